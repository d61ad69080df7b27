# SPDX-License-Identifier: LGPL-2.1-or-later
"""Leases outlive the daemon."""
import signal

import pytest

from harness import CAROL, DAVE, graphs, refused, wait_equal
from harness.graphs import A_SCALER, B_SCALER, lane


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL], ids=["restart", "kill"])
def test_live_holder_keeps_its_lease(world, how):
    device = world.plug(graphs.vimc_shape())
    carol, dave = world.client(CAROL).watch_leases(), world.client(DAVE)
    lease = carol.acquire(device, B_SCALER, application="Booth", reason="a portrait")
    described, generation = carol.get_all(lease), carol.get(device, "Generation")

    world.restart_daemon(how)
    assert carol.leases() == carol.get(device, "Leases") == [lease]
    assert carol.get_all(lease) == described
    assert carol.get(device, "Generation") >= generation
    assert carol.signals == []
    assert device.enabled() == {B_SCALER}
    assert device.is_locked()
    with refused("Conflict", "Booth", carol.pid):
        dave.acquire(device, A_SCALER)
    with refused("AccessDenied"):
        dave.release(lease)

    carol.close()
    device.wait_enabled({A_SCALER})
    device.wait_unlocked()


def test_links_of_a_holder_that_died_meanwhile_go_back(world):
    device = world.plug(graphs.lanes(2))
    carol, dave = world.client(CAROL), world.client(DAVE)
    kept, lost = carol.acquire(device, lane(0)), dave.acquire(device, lane(1))

    world.stop_daemon()
    dave.close()
    assert device.enabled() == {lane(0), lane(1)}
    world.start_daemon()
    device.wait_enabled({lane(0)})
    wait_equal(carol.leases, [kept])
    assert carol.acquire(device, lane(1)) not in (kept, lost)


def test_state_from_an_earlier_plug_is_not_applied(world):
    device = world.plug(graphs.vimc_shape())
    carol = world.client(CAROL)
    carol.acquire(device, B_SCALER)

    world.stop_daemon()
    device.unplug(wait=False)
    again = world.plug(graphs.vimc_shape(), device.slot, wait=False)
    again.set_link(A_SCALER, False)
    world.start_daemon()
    assert again.wait_published().path == device.path
    assert graphs.enabled_in(carol.topology(again)) == again.enabled() == set()
    assert carol.leases() == []
    assert not again.is_locked()
