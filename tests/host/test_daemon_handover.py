# SPDX-License-Identifier: LGPL-2.1-or-later
"""Passing a pipeline on: replaces, wait-ms and Revoke."""
import errno
import fcntl
import time

import pytest

from harness import BOB, CAROL, DAVE, DENIALS, MANAGER, graphs, refused
from harness.graphs import BACK_CSI, CSI_RAW, FRONT_CSI, lane

FOR_EVER = 600_000


@pytest.fixture
def device(sim):
    return sim.plug(graphs.lanes(3))


@pytest.fixture
def holder(sim):
    return sim.client(CAROL).watch_leases()


def queue(sim, holder, device, name, *links, **options):
    """Starts a waiter, and returns it with its call once `holder` has been asked on its behalf."""
    waiter = sim.client(DAVE).watch_leases()
    call = waiter.start_acquire(device, *links, application=name, **{"wait_ms": FOR_EVER, **options})
    holder.wait_signal("ReleaseRequested", where=lambda application: application == name)
    return waiter, call


def test_front_camera_becomes_back_in_one_step_ahead_of_a_waiter(sim, holder):
    device = sim.plug(graphs.phone())
    front = holder.acquire_routes(device, ("front", "raw"))
    _, waiting = queue(sim, holder, device, "Next", FRONT_CSI)

    with device.held(1):
        swap = holder.start_acquire_routes(device, ("back", "raw"), replaces=front)
        device.wait_held()
        assert holder.leases() == [front]
    back = swap.result()
    assert holder.wait_ended(front) == "replaced"
    assert holder.leases() == [back]
    assert device.enabled() == {BACK_CSI, CSI_RAW}

    # The new lease is in the waiter's way too, and is told so.
    assert holder.wait_signal("ReleaseRequested", back) == ("Next",)
    holder.release(back)
    assert waiting.outcome() == "ok"


def test_refused_swap_keeps_the_old_lease(sim, device, holder):
    old = holder.acquire(device, lane(0))
    sim.client(DAVE).acquire(device, lane(1))
    with refused("Conflict"):
        holder.acquire(device, lane(1), replaces=old)
    with refused("NotFound"):
        holder.acquire(device, ("nothing", 0, "out0", 0), replaces=old)
    assert old in holder.leases() and holder.signals == []
    assert device.enabled() == {lane(0), lane(1)}


def test_replaces_must_name_a_live_lease(device, holder):
    ended = holder.acquire(device, lane(0))
    holder.release(ended)
    for path in (ended, device.path, MANAGER, f"{MANAGER}/leases/0"):
        assert holder.start_acquire(device, lane(1), replaces=path).outcome() in ("NotFound", "InvalidArgs")
    assert holder.leases() == []


def test_lease_on_another_device_can_be_replaced(sim, device, holder):
    other = sim.plug(graphs.lanes(1))
    old = holder.acquire(other, lane(0))
    device.fail(1, errno.EIO)
    with refused("Failed"):
        holder.acquire(device, lane(0), replaces=old)
    assert holder.leases() == [old]

    new = holder.acquire(device, lane(0), replaces=old)
    assert [signal.args for signal in holder.seen("Ended", old)] == [("replaced",)]
    assert holder.leases() == [new]
    assert (device.enabled(), other.enabled()) == ({lane(0)}, set())


def test_one_lease_cannot_be_replaced_twice(device, holder):
    old = holder.acquire(device, lane(0))
    calls = [holder.start_acquire(device, lane(n), replaces=old) for n in (1, 2)]
    assert [call.outcome() for call in calls] == ["ok", "NotFound"]
    assert device.enabled() == {lane(1)}


def test_waiters_are_served_in_order(sim, device, holder):
    lease = holder.acquire(device, lane(0))
    waiters = [queue(sim, holder, device, f"waiter {n}", lane(0)) for n in range(4)]
    while waiters:
        holder.release(lease)
        holder, call = waiters.pop(0)
        lease = call.result()
        assert holder.leases() == [lease]
        assert not any(later.done() for _, later in waiters)
        if waiters:
            holder.wait_signal("ReleaseRequested", lease)


def test_only_holders_in_the_way_are_asked_and_only_once(sim, device, holder):
    leases = [holder.acquire(device, lane(n)) for n in range(3)]
    with refused("Conflict"):
        sim.client(DAVE).acquire(device, lane(2), wait_ms=0)
    _, call = queue(sim, holder, device, "Next", lane(0), lane(1))
    holder.topology(device)
    holder.release(leases[0])
    holder.topology(device)
    assert not call.done()
    assert sorted(signal.path for signal in holder.seen("ReleaseRequested")) == sorted(leases[:2])


def test_later_request_does_not_overtake_a_waiter(sim, device, holder):
    lease = holder.acquire(device, lane(0))
    first, call = queue(sim, holder, device, "First", lane(0), lane(1))
    late = sim.client(CAROL)
    with refused("Conflict", "First"):
        late.acquire(device, lane(1))
    behind = late.start_acquire(device, lane(1), wait_ms=FOR_EVER)
    late.acquire(device, lane(2))  # which nobody is waiting for
    assert not behind.done()
    assert device.enabled() == {lane(0), lane(2)}

    holder.release(lease)
    first.release(call.result())
    assert behind.outcome() == "ok"


def test_waiter_that_times_out_holds_nothing(sim, device, holder):
    lease = holder.acquire(device, lane(0), application="Booth")
    start = time.monotonic()
    _, call = queue(sim, holder, device, "Hasty", lane(0), lane(1), wait_ms=2000)
    behind = sim.client(CAROL).start_acquire(device, lane(1), wait_ms=FOR_EVER)
    with refused("Conflict", "Booth"):
        call.result()
    assert time.monotonic() - start >= 2
    second = behind.result()
    holder.release(lease)
    assert holder.leases() == [second]


def test_waiter_that_leaves_holds_nothing(sim, device, holder):
    lease = holder.acquire(device, lane(0))
    leaver, _ = queue(sim, holder, device, "Leaver", lane(0), lane(1))
    behind = sim.client(CAROL).start_acquire(device, lane(1), wait_ms=FOR_EVER)
    leaver.close()
    second = behind.result()
    holder.release(lease)
    assert holder.leases() == [second]
    assert device.enabled() == {lane(1)}


def test_waiter_gets_its_turn_however_the_lease_ends(sim, device):
    for end in (lambda holder, lease: holder.close(), lambda holder, lease: sim.root.revoke(lease),
                lambda holder, lease: holder.acquire(device, lane(1), replaces=lease)):
        holder = sim.client(CAROL).watch_leases()
        lease = holder.acquire(device, lane(0))
        waiter, call = queue(sim, holder, device, "Next", lane(0))
        end(holder, lease)
        waiter.release(call.result())


def test_waiter_is_told_when_its_request_can_no_longer_be_granted(sim, device, holder):
    holder.acquire(device, lane(0))
    _, dropped = queue(sim, holder, device, "Dropped", lane(0), lane(1))
    _, unplugged = queue(sim, holder, device, "Unplugged", lane(0))
    device.drop_entity("cam1")
    assert dropped.outcome() == "NotFound"
    device.unplug()
    assert unplugged.outcome() == "DeviceGone"


def test_hopeless_request_does_not_wait(device, holder):
    with refused("NoRoute"):
        holder.acquire_routes(device, ("cam0", "out1"), wait_ms=FOR_EVER)
    with refused("Stale"):
        holder.acquire(device, lane(0), wait_ms=FOR_EVER, generation=0)


def test_waiting_swap_keeps_the_old_lease_until_its_turn(sim, device, holder):
    lease = holder.acquire(device, lane(0))
    dave = sim.client(DAVE).watch_leases()
    old = dave.acquire(device, lane(1))
    swap = dave.start_acquire(device, lane(0), replaces=old, wait_ms=FOR_EVER)
    holder.wait_signal("ReleaseRequested", lease)
    assert device.enabled() == {lane(0), lane(1)}
    holder.release(lease)
    assert holder.leases() in ([old], [swap.result()])
    assert dave.wait_ended(old) == "replaced"
    assert device.enabled() == {lane(0)}


def test_route_waiter_takes_whichever_path_comes_free(sim, holder):
    device = sim.plug(graphs.crossbar(2).entity("extra", graphs.SENSOR, "o")
                      .link(("extra", 0, "decoder0", 0)).link(("extra", 0, "decoder1", 0)))
    for freed in range(2):
        leases = [holder.acquire_routes(device, (f"sensor{n}", "")) for n in range(2)]
        dave = sim.client(DAVE)
        call = dave.start_acquire_routes(device, ("extra", ""), wait_ms=FOR_EVER, application=dave.name)
        holder.wait_signal("ReleaseRequested", where=lambda application: application == dave.name)
        holder.release(leases.pop(freed))
        dave.release(call.result())
        holder.release(leases.pop())


def test_waiter_keeps_its_place_while_another_program_has_the_lock(sim, device):
    first, late = sim.client(CAROL), sim.client(DAVE)
    with device.open_node() as node:
        fcntl.lockf(node, fcntl.LOCK_EX)
        with refused("Locked"):
            first.acquire(device, lane(0), wait_ms=50)
        call = first.start_acquire(device, lane(0), wait_ms=FOR_EVER, application="First")
        assert first.start_acquire(device, lane(1)).outcome() == "Locked"  # so the waiter has been tried
    with refused("Conflict", "First"):
        late.acquire(device, lane(0))
    assert call.outcome() == "ok"


def test_waiter_outlasts_a_stream_that_the_last_holder_left_running(sim, holder):
    device = sim.plug(graphs.phone())
    lease = holder.acquire(device, BACK_CSI, CSI_RAW)
    device.command("stream", "raw", 1)
    _, call = queue(sim, holder, device, "Next", FRONT_CSI, CSI_RAW)
    holder.release(lease)
    holder.topology(device)
    assert not call.done()
    device.command("stream", "raw", 0)
    assert call.outcome() == "ok"
    assert device.enabled() == {FRONT_CSI, CSI_RAW}


def test_cancelled_call_gives_up_its_place_and_its_prompt(sim, device, holder):
    lease = holder.acquire(device, lane(0))
    waiter, call = queue(sim, holder, device, "Fickle", lane(0), lane(1))
    assert not sim.client(DAVE).cancel(call)  # only its own caller can
    assert waiter.cancel(call) and not waiter.cancel(call)
    assert call.outcome() == "Cancelled"
    holder.acquire(device, lane(1), replaces=lease)

    bob = sim.client(BOB)
    agent = sim.agent(bob)
    call = bob.start_acquire(device, lane(0), interactive=True)
    prompt = agent.wait_prompt()
    assert bob.cancel(call)
    agent.wait_cancelled(prompt)
    assert call.outcome() == "Cancelled"
    assert device.enabled() == {lane(1)}


def test_call_that_is_being_carried_out_cannot_be_cancelled(device, holder):
    with device.held(1):
        call = holder.start_acquire(device, lane(0))
        device.wait_held()
        assert not holder.cancel(call)
    assert [call.result()] == holder.leases()


def test_revoke_needs_an_administrator(sim, device, holder):
    lease = holder.acquire(device, lane(0))
    for client in (sim.client(DAVE), sim.client(BOB), holder):
        assert client.begin(lease, "Revoke").outcome() in DENIALS
    assert device.enabled() == {lane(0)}

    dave = sim.client(DAVE)
    agent = sim.agent(dave)
    call = dave.begin(lease, "Revoke", interactive=True)
    prompt = agent.wait_prompt()
    assert prompt.args[0] == "org.mediagraph1.revoke"
    agent.accept(prompt)
    assert call.outcome() == "ok"
    assert holder.wait_ended(lease) == "revoked"
    assert device.enabled() == set()


def test_late_revoke_spares_the_next_holder(sim, device, holder):
    lease = holder.acquire(device, lane(0))
    dave = sim.client(DAVE)
    agent = sim.agent(dave)
    call = dave.begin(lease, "Revoke", interactive=True)
    prompt = agent.wait_prompt()
    holder.release(lease)
    following = holder.acquire(device, lane(0))
    agent.accept(prompt)
    assert call.outcome() in ("NotFound", "UnknownObject")
    assert holder.leases() == [following]
