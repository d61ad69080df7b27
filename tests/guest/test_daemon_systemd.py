# SPDX-License-Identifier: LGPL-2.1-or-later
"""Crashes and stalls, with the real systemd and the real kernel."""
import concurrent.futures
import fcntl
import signal

import pytest

from harness import CAROL, DAVE, DEADLINE, graphs, wait_equal, wait_until
from harness.graphs import BACK_PIPELINE, PHONE_AT_REST, lane


@pytest.mark.mcgraph
def test_lock_has_no_gap_across_a_kill_or_a_restart(guest):
    device = guest.plug(graphs.lanes(1))
    carol = guest.client(CAROL)
    stored = guest.unit_property("NFileDescriptorStore")
    lease = carol.acquire(device, lane(0))

    with device.open_node() as node:
        # The kernel wakes this rival the moment that the lock is let go.
        rival = concurrent.futures.ThreadPoolExecutor().submit(fcntl.lockf, node, fcntl.LOCK_EX)
        for how in (signal.SIGKILL, signal.SIGTERM, signal.SIGKILL):
            guest.restart_daemon(how)
            assert carol.leases() == [lease]
            assert not rival.done()
        carol.release(lease)
        rival.result(DEADLINE)
    wait_equal(lambda: guest.unit_property("NFileDescriptorStore"), stored)


@pytest.mark.mcgraph
def test_descriptor_of_an_unplugged_device_leaves_the_store(guest):
    device = guest.plug(graphs.lanes(1))
    guest.client(CAROL).acquire(device, lane(0))
    wait_equal(lambda: guest.unit_property("NFileDescriptorStore"), 1)
    device.unplug()
    wait_equal(lambda: guest.unit_property("NFileDescriptorStore"), 0)


@pytest.mark.mcgraph
def test_kill_between_two_ioctls_is_undone(guest):
    device = guest.plug(graphs.phone())
    carol = guest.client(CAROL)
    device.delay(2000)
    call = carol.start_acquire(device, *BACK_PIPELINE)
    half_made = wait_until(lambda: (now := device.enabled()) != PHONE_AT_REST and [now])[0]

    guest.stop_daemon(signal.SIGKILL)
    device.delay(0)
    assert half_made != BACK_PIPELINE and call.outcome() == "NoReply"
    guest.start_daemon()
    device.wait_enabled(PHONE_AT_REST)
    device.wait_unlocked()
    assert carol.leases() == []


@pytest.mark.mcgraph
def test_ioctl_that_hangs_delays_no_other_caller(guest):
    stuck, healthy = (guest.plug(graphs.lanes(1)) for _ in range(2))
    carol, dave = guest.client(CAROL), guest.client(DAVE)
    dave.setup(healthy)
    # Longer than the guest itself may stall. Whoever waits behind the ioctl waits for all of it.
    stuck.delay(40_000)
    call = carol.start_acquire(stuck, lane(0))
    stuck.wait_journal()

    dave.release(dave.acquire(healthy, lane(0)))
    assert dave.get(stuck, "Leases") == []
    assert not call.done()
    assert call.outcome() == "ok"
    stuck.delay(0)
