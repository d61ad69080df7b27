# SPDX-License-Identifier: LGPL-2.1-or-later
"""A change happens wholly or not at all, with the flags that the driver expects."""
import errno

from harness import CAROL, graphs, off, on, refused
from harness.graphs import (A_RAW, A_SCALER, B_SCALER, BACK_CSI, BACK_PIPELINE, CSI_RAW, DYNAMIC, ENABLED,
                            FRONT_CSI, PHONE_AT_REST, lane)

STEPS = len(BACK_PIPELINE ^ PHONE_AT_REST)


def published(client, device):
    return graphs.enabled_in(client.topology(device))


def test_immutable_link_can_be_enabled_but_not_disabled(world):
    device = world.plug(graphs.vimc_shape())
    carol = world.client(CAROL)
    before, generation = device.links(), carol.get(device, "Generation")

    assert carol.setup(device, on(A_RAW)) == []
    with refused("Immutable", '"Sensor A":0 -> "Raw Capture 0":0'):
        carol.setup(device, off(A_SCALER), off(A_RAW))
    assert device.links() == before
    assert carol.get(device, "Generation") == generation


def test_dynamic_link_toggles_and_stays_dynamic(world):
    graph = graphs.Graph().entity("cam0", graphs.SENSOR, "o").entity("out0", graphs.IO_V4L, "i")
    device = world.plug(graph.link(lane(0), DYNAMIC))
    carol = world.client(CAROL)

    carol.setup(device, on(lane(0)))
    assert device.links() == {lane(0): DYNAMIC | ENABLED}
    carol.setup(device, off(lane(0)))
    assert device.links() == {lane(0): DYNAMIC}
    lease = carol.acquire(device, lane(0))
    assert device.links() == {lane(0): DYNAMIC | ENABLED}
    carol.release(lease)
    assert device.links() == {lane(0): DYNAMIC}


def test_driver_error_at_any_step_of_acquire_changes_nothing(world):
    device = world.plug(graphs.phone())
    carol = world.client(CAROL)
    for step in range(1, STEPS + 1):
        device.fail(step, errno.EREMOTEIO)
        with refused("Failed", "Remote I/O error", '"csi"' if step < STEPS else '"video"'):
            carol.acquire(device, *BACK_PIPELINE)
        assert device.enabled() == published(carol, device) == PHONE_AT_REST
        assert carol.leases() == []

    lease = carol.acquire(device, *BACK_PIPELINE)
    assert device.enabled() == BACK_PIPELINE
    carol.release(lease)
    assert device.enabled() == PHONE_AT_REST


def test_driver_error_at_any_step_of_setup_changes_nothing(world):
    device = world.plug(graphs.phone())
    carol = world.client(CAROL)
    for step in range(1, STEPS + 1):
        device.fail(step, errno.EBUSY)
        with refused("Busy"):
            carol.setup(device, *map(on, BACK_PIPELINE), reset=True)
        assert device.enabled() == published(carol, device) == PHONE_AT_REST

    # Nor did the resting state move.
    carol.release(carol.acquire(device, *BACK_PIPELINE))
    assert device.enabled() == PHONE_AT_REST


def test_driver_error_at_any_step_of_a_swap_keeps_the_old_lease(world):
    device = world.plug(graphs.phone())
    carol = world.client(CAROL).watch_leases()
    old = carol.acquire(device, FRONT_CSI, CSI_RAW)
    for step in range(1, STEPS + 1):
        device.fail(step, errno.ETIMEDOUT)
        with refused("Failed"):
            carol.acquire(device, *BACK_PIPELINE, replaces=old)
        assert device.enabled() == {FRONT_CSI, CSI_RAW}
        assert carol.leases() == [old]
    assert carol.signals == []


def test_errno_of_a_driver_is_not_taken_for_an_unplug(world):
    device = world.plug(graphs.phone())
    carol = world.client(CAROL)
    for code in (errno.EIO, errno.ENODEV, errno.ENXIO, errno.EPERM, errno.EINVAL):
        device.fail(2, code)
        with refused("Failed"):
            carol.acquire(device, BACK_CSI, CSI_RAW)
        assert device.enabled() == PHONE_AT_REST
    assert device.path in carol.devices()


def test_release_ends_the_lease_even_if_the_driver_objects(world):
    device = world.plug(graphs.vimc_shape())
    carol = world.client(CAROL).watch_leases()
    lease = carol.acquire(device, B_SCALER)

    device.fail(1, errno.EBUSY)
    carol.release(lease)
    assert carol.wait_ended(lease) == "released"
    assert device.enabled() != {A_SCALER, B_SCALER}
    device.wait_enabled({A_SCALER})


def test_unplug_during_a_transaction_is_device_gone(world):
    device = world.plug(graphs.phone())
    carol = world.client(CAROL)
    device.delay(2000)
    calls = [carol.start_acquire(device, *BACK_PIPELINE)]
    device.wait_journal()
    calls += [carol.start_setup(device, off(CSI_RAW)), carol.begin(device, "GetTopology")]
    carol.sync()

    device.unplug()
    assert [call.outcome() for call in calls] == ["DeviceGone"] * 3
    assert carol.leases() == []
    assert world.plug(graphs.phone(), device.slot).enabled() == PHONE_AT_REST
