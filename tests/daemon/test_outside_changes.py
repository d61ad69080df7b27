# SPDX-License-Identifier: LGPL-2.1-or-later
"""Programs that change links without the broker."""
import errno
import fcntl
import os
import time

from harness import CAROL, DAVE, graphs, off, on, refused
from harness.graphs import A_RAW, A_SCALER, B_SCALER, INPUT_SCALER, lane


def test_media_ctl_shows_without_being_asked_for(world):
    device = world.plug(graphs.lanes(1))
    watcher = world.client().watch()
    link = f"{device.path}/links/{graphs.link_id(watcher.topology(device), lane(0))}"
    before = watcher.get_all(device)

    # The ten-second timer alone would need thirty seconds to find four changes, one after another.
    start = time.monotonic()
    for enable in (True, False, True, False):
        watcher.signals.clear()
        device.media_ctl((*lane(0), enable))
        watcher.wait_signal("PropertiesChanged", link)
        assert watcher.changes(link) == {"Enabled": enable, "Flags": int(enable)}
    assert time.monotonic() - start < 29
    after = watcher.get_all(device)
    assert after["Generation"] > before["Generation"]
    assert after["TopologyVersion"] == before["TopologyVersion"]


def test_decisions_and_get_topology_rest_on_a_fresh_read(world):
    device = world.plug(graphs.vimc_shape())
    carol = world.client(CAROL)
    device.set_link(A_SCALER, False)
    assert graphs.enabled_in(carol.topology(device)) == set()

    generation = carol.get(device, "Generation")
    device.set_link(INPUT_SCALER, True)
    with refused("Stale"):
        carol.acquire(device, B_SCALER, generation=generation)
    device.set_link(INPUT_SCALER, False)
    device.set_link(A_SCALER, True)
    with refused("Conflict", '"Debayer A":1 -> "Scaler":0'):
        carol.setup(device, on(B_SCALER))


def test_disturbed_lease_is_repaired_and_the_change_waits_for_its_end(world):
    device = world.plug(graphs.vimc_shape())
    carol = world.client(CAROL).watch_leases()
    lease = carol.acquire(device, B_SCALER)

    device.set_link(INPUT_SCALER, True)
    assert carol.wait_signal("Disturbed", lease) == ([graphs.link_id(carol.topology(device), INPUT_SCALER)],)
    assert device.enabled() == {B_SCALER}
    carol.release(lease)
    assert device.enabled() == {INPUT_SCALER}


def test_outside_change_elsewhere_disturbs_nobody(world):
    device = world.plug(graphs.lanes(2))
    carol = world.client(CAROL).watch_leases()
    lease = carol.acquire(device, lane(0))
    device.set_link(lane(1), True)
    carol.release(lease)
    assert device.enabled() == {lane(1)}
    assert [signal.member for signal in carol.signals] == ["Ended"]


def test_going_back_adds_no_second_feed(world):
    device = world.plug(graphs.vimc_shape())
    carol = world.client(CAROL)
    lease = carol.acquire(device, A_RAW)
    assert device.enabled() == set()
    device.set_link(B_SCALER, True)
    carol.release(lease)
    assert device.enabled() == {B_SCALER}


def test_fifth_repair_in_ten_seconds_ends_the_lease(world):
    device = world.plug(graphs.lanes(1))
    carol = world.client(CAROL).watch_leases()
    lease = carol.acquire(device, lane(0))
    for _ in range(5):
        device.set_link(lane(0), False)
        carol.call(device, "GetTopology")
    assert carol.wait_ended(lease) == "overridden"
    assert [signal.member for signal in carol.signals] == ["Disturbed"] * 4 + ["Ended"]
    assert device.enabled() == set()


def test_lease_that_cannot_be_repaired_ends(world):
    device = world.plug(graphs.lanes(2))
    carol = world.client(CAROL).watch_leases()
    lease, bystander = (carol.acquire(device, lane(n)) for n in range(2))
    device.fail(2, errno.EBUSY)
    device.media_ctl(off(lane(0)))
    assert carol.wait_ended(lease) == "overridden"
    assert carol.leases() == [bystander]
    assert device.enabled() == {lane(1)}


def test_locked_device_is_refused_with_the_pid_and_can_still_be_read(world):
    device = world.plug(graphs.lanes(1))
    carol = world.client(CAROL)
    with device.open_node() as node:
        fcntl.lockf(node, fcntl.LOCK_EX | fcntl.LOCK_NB)
        with refused("Locked", os.getpid()):
            carol.acquire(device, lane(0))
        with refused("Locked", os.getpid()):
            carol.setup(device, on(lane(0)))
        assert carol.find_routes(device, ("cam0", "")) == [lane(0)]
        assert graphs.enabled_in(carol.topology(device)) == set()
        waiter = carol.start_acquire(device, lane(0), wait_ms=600_000)
        carol.call(device, "GetTopology")
        assert not waiter.done()
    assert waiter.outcome() == "ok"
    assert device.enabled() == {lane(0)}


def test_lock_is_held_from_the_first_lease_to_the_last(world):
    device = world.plug(graphs.lanes(2))
    carol, dave = world.client(CAROL), world.client(DAVE)
    carol.setup(device, on(lane(0)), off(lane(1)))
    assert not device.is_locked()
    first = carol.acquire(device, lane(0))
    assert device.is_locked()
    second = dave.acquire(device, lane(1))
    carol.release(first)
    assert device.is_locked()
    dave.release(second)
    assert not device.is_locked()
