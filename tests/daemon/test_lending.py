# SPDX-License-Identifier: LGPL-2.1-or-later
"""Device.Lend, and programs that take the device lock on their own. This process stands in for libcamera."""
import contextlib
import fcntl
import os
import signal

import pytest

from harness import BOB, CAROL, DAVE, DENIALS, graphs, off, on, refused, wait_equal
from harness.graphs import A_RAW, A_SCALER, B_SCALER, INPUT_SCALER, lane


@contextlib.contextmanager
def locked(device):
    with device.open_node() as node:
        fcntl.lockf(node, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield node


def switch(device, old, new):
    device.set_link(old, False)
    device.set_link(new, True)


def lock_holder(client, device):
    properties = client.get_all(device)
    return properties["Locked"], properties["LockPid"]


@pytest.fixture
def device(world):
    return world.plug(graphs.vimc_shape())


def test_a_lent_device_is_left_to_its_holder_and_comes_back_to_rest(world, device):
    carol = world.client(CAROL).watch_leases()
    lease = carol.lend(device, application="Booth")
    held, topology = carol.get_all(lease), carol.topology(device)
    assert (held["Lent"], held["Links"], held["Application"]) == (True, [], "Booth")
    assert held["Entities"] == [entity[0] for entity in topology.entities]
    assert device.enabled() == {A_SCALER}

    with locked(device):
        for old, new in [(A_SCALER, B_SCALER), (B_SCALER, A_SCALER)] * 3 + [(A_SCALER, INPUT_SCALER)]:
            switch(device, old, new)
            assert graphs.enabled_in(carol.topology(device)) == device.enabled() == {new}
        assert lock_holder(carol, device) == (False, 0)
    assert carol.signals == []
    carol.release(lease)
    assert device.enabled() == {A_SCALER} and not device.is_locked() and not device.state_file.exists()


def test_others_are_told_who_has_a_lent_device(world, device):
    carol, dave = world.client(CAROL), world.client(DAVE)
    lease = carol.lend(device, application="Booth")
    for call in (dave.start_acquire(device, A_RAW), dave.start_acquire_routes(device, ("Sensor B", "")),
                 dave.start_lend(device), dave.start_setup(device, off(A_SCALER)),
                 dave.start_setup(device, reset=True), carol.start_acquire(device, A_RAW)):
        with refused("Conflict", 'lent to "Booth"', carol.pid):
            call.result()
    with refused("NotSupported", "is lent"):
        carol.configure(lease)
    assert device.enabled() == {A_SCALER} and not device.is_locked()


def test_lending_needs_permission_and_takes_no_format(world, device):
    assert world.client(BOB).start_lend(device).outcome() in DENIALS
    with refused("InvalidArgs", "format"):
        world.client(CAROL).lend(device, format={})


def test_lending_queues_like_any_lease(world):
    device = world.plug(graphs.lanes(2))
    carol, dave = world.client(CAROL).watch_leases(), world.client(DAVE).watch_leases()
    first = carol.acquire(device, lane(0), application="First")
    assert carol.get(first, "Lent") is False
    with refused("Conflict", "First"):
        dave.lend(device)
    lending = dave.start_lend(device, application="Second", wait_ms=600_000)
    assert carol.wait_signal("ReleaseRequested", first) == ("Second",)
    with refused("Conflict", 'promised to "Second"'):
        carol.acquire(device, lane(1))
    third = carol.start_acquire(device, lane(1), application="Third", wait_ms=600_000)

    carol.release(first)
    second = lending.result()
    assert dave.wait_signal("ReleaseRequested", second) == ("Third",)
    assert device.enabled() == set() and not device.is_locked()
    dave.release(second)
    assert third.outcome() == "ok" and device.enabled() == {lane(1)} and device.is_locked()


def test_lent_and_ordinary_leases_replace_each_other(world, device):
    carol = world.client(CAROL)
    lent = carol.lend(device, replaces=carol.acquire(device, B_SCALER))
    assert carol.leases() == [lent]
    with locked(device), refused("Locked", os.getpid()):
        carol.acquire(device, INPUT_SCALER, replaces=lent)
    with refused("NotFound"):
        carol.acquire(device, lane(9), replaces=lent)
    assert carol.leases() == [lent] and device.enabled() == {B_SCALER} and not device.is_locked()

    last = carol.acquire(device, INPUT_SCALER, replaces=lent)
    assert device.enabled() == {INPUT_SCALER} and device.is_locked()
    carol.release(last)
    assert device.enabled() == {A_SCALER}


def test_a_lent_device_stays_lent_across_a_restart_and_a_late_entity(world, device):
    carol = world.client(CAROL)
    lease = carol.lend(device)
    with locked(device):
        switch(device, A_SCALER, B_SCALER)
        world.restart_daemon(signal.SIGKILL)
        device.add_entity("late", graphs.SENSOR, "o")
        entities = [entity[0] for entity in carol.topology(device).entities]
        assert carol.get(lease, "Lent") and carol.get(lease, "Entities") == entities
        assert device.enabled() == {B_SCALER}
    world.restart_daemon()
    assert carol.leases() == [lease] and not device.is_locked()
    carol.release(lease)
    assert device.enabled() == {A_SCALER}


def test_links_go_back_only_when_a_revoked_borrower_lets_go_of_the_lock(world, device):
    carol = world.client(CAROL)
    lease = carol.lend(device)
    with locked(device):
        switch(device, A_SCALER, B_SCALER)
        world.root.revoke(lease)
        assert lock_holder(carol, device) == (True, os.getpid())
        world.restart_daemon(signal.SIGKILL)
        switch(device, B_SCALER, INPUT_SCALER)
        assert graphs.enabled_in(carol.topology(device)) == device.enabled() == {INPUT_SCALER}
    device.wait_enabled({A_SCALER})
    wait_equal(device.state_file.exists, False)


def test_a_lock_without_a_lease_is_announced_and_waited_for(world, device):
    carol = world.client(CAROL).watch(member="PropertiesChanged", path=device.path)
    assert lock_holder(carol, device) == (False, 0)
    with locked(device) as node:
        carol.read_until(lambda: carol.changes(device) == {"Locked": True, "LockPid": os.getpid()}, "news")
        with refused("Locked", os.getpid()):
            carol.lend(device)

        # libcamera keeps the node open when it lets go of a camera.
        fcntl.lockf(node, fcntl.LOCK_UN)
        carol.read_until(lambda: carol.changes(device) == {"Locked": False, "LockPid": 0}, "news")
        fcntl.lockf(node, fcntl.LOCK_EX)
        waiting = carol.start_lend(device, wait_ms=600_000)
        carol.setup(device, on(A_SCALER), dry_run=True)
        assert not waiting.done()
    assert waiting.outcome() == "ok"


def test_the_daemons_own_lock_is_not_an_outsiders(world, device):
    carol = world.client(CAROL)
    carol.acquire(device, B_SCALER)
    world.restart_daemon(signal.SIGKILL)
    carol.topology(device)
    assert device.is_locked() and lock_holder(carol, device) == (False, 0)
