# SPDX-License-Identifier: LGPL-2.1-or-later
"""A stuck device or a greedy user costs nobody else anything."""
import collections
import signal

from harness import BOB, CAROL, DAVE, MANAGER, NAME, graphs, on, refused, wait_until
from harness.graphs import lane
from harness.users import User

FOR_EVER = 600_000
IN_FLIGHT, LEASES = 32, 64


def test_stuck_device_delays_no_other_caller(sim):
    stuck = [sim.plug(graphs.lanes(1, driver=f"stuck{n}")) for n in range(2)]
    healthy = sim.plug(graphs.lanes(1))
    carol, dave = sim.client(CAROL), sim.client(DAVE)
    with stuck[0].held(1), stuck[1].held(1):
        calls = [carol.start_acquire(device, lane(0)) for device in stuck]
        for device in stuck:
            device.wait_held()

        for client in (dave, carol):
            client.release(client.acquire(healthy, lane(0)))
        assert dave.find("stuck0") == stuck[0].path
        assert dave.objects()[stuck[0].path]["Leases"] == []
        sim.plug(graphs.lanes(1)).unplug()
        assert not any(call.done() for call in calls)
    assert [call.outcome() for call in calls] == ["ok", "ok"]


def test_device_that_is_stuck_at_start_up_delays_no_other(sim):
    stuck, healthy = (sim.plug(graphs.lanes(1)) for _ in range(2))
    carol = sim.client(CAROL)
    carol.acquire(stuck, lane(0))
    sim.stop_daemon(signal.SIGKILL)
    carol.close()
    with stuck.held(1):
        sim.start_daemon()
        stuck.wait_held()
        sim.client(DAVE).acquire(healthy, lane(0))
    stuck.wait_enabled(set())


def test_sizes_are_accepted_up_to_their_limits_and_no_further(sim):
    device = sim.plug(graphs.lanes(1))
    carol = sim.client(CAROL)

    def text(extra):
        return "é" * 128 + "x" * extra

    requests = [
        ("ok", lambda extra: carol.start_setup(device, *[on(lane(0))] * (4096 + extra))),
        ("ok", lambda extra: carol.start_acquire(device, *[lane(0)] * (4096 + extra))),
        ("ok", lambda extra: carol.start_acquire_routes(device, *[("cam0", "")] * (64 + extra))),
        ("ok", lambda extra: carol.begin(device, "FindRoutes", "a(ss)", [("cam0", "")] * (64 + extra))),
        ("ok", lambda extra: carol.start_acquire(device, lane(0), application=text(extra))),
        ("ok", lambda extra: carol.start_acquire(device, lane(0), reason=text(extra))),
        ("ok", lambda extra: carol.start_acquire(device, lane(0), wait_ms=FOR_EVER + extra)),
        ("NotFound", lambda extra: carol.start_acquire(device, ("cam0", 0, text(extra), 0))),
        ("NotFound", lambda extra: carol.start_acquire_routes(device, (text(extra), ""))),
        ("NotFound", lambda extra: carol.begin(MANAGER, "FindDevice", "s", text(extra))),
    ]
    for at_limit, start in requests:
        assert [start(1).outcome(), start(0).outcome()] == ["LimitsExceeded", at_limit]
        for lease in carol.leases():
            carol.release(lease)


def test_leases_are_counted_per_user_across_connections_devices_and_restarts(sim):
    devices = [sim.plug(graphs.lanes(LEASES // 2 + 2)) for _ in range(2)]
    carols = [sim.client(CAROL) for _ in devices]
    leases = [carol.acquire(device, lane(n)) for carol, device in zip(carols, devices)
              for n in range(LEASES // 2)]
    spare, last = lane(LEASES // 2), lane(LEASES // 2 + 1)
    for _ in range(2):
        with refused("LimitsExceeded"):
            sim.client(CAROL).acquire(devices[0], spare)
        sim.restart_daemon()
    sim.client(DAVE).acquire(devices[0], last)

    carols[0].release(carols[0].acquire(devices[0], spare, replaces=leases[0]))
    calls = [carols[0].start_acquire(device, spare) for device in devices]
    assert sorted(call.outcome() for call in calls) == ["LimitsExceeded", "ok"]


def test_requests_in_flight_are_counted_per_user_and_refunded(sim):
    device = sim.plug(graphs.lanes(3))
    sim.root.acquire(device, lane(0))
    holder, carols = sim.client(CAROL), [sim.client(CAROL) for _ in range(4)]
    lease = holder.acquire(device, lane(2))
    for carol in carols:
        calls = [carol.start_acquire(device, lane(0), wait_ms=FOR_EVER) for _ in range(IN_FLIGHT // 4)]
        carol.sync()
        assert not any(call.done() for call in calls)

    wait_until(lambda: holder.start_setup(device).outcome() == "LimitsExceeded")
    dave = sim.client(DAVE)
    dave.release(dave.acquire(device, lane(1)))
    holder.release(lease)  # letting go is never refused
    carols[0].close()
    wait_until(lambda: holder.start_acquire(device, lane(1)).outcome() == "ok")


def test_another_user_gets_a_lease_during_a_flood(sim):
    device = sim.plug(graphs.lanes(2))
    sim.root.acquire(device, lane(0))
    dave, flooders = sim.client(DAVE), [sim.client(user) for user in (CAROL, BOB) * 10]
    calls = []
    for _ in range(3):
        calls += [call for flooder in flooders for _ in range(10)
                  for call in (flooder.start_acquire(device, lane(0)), flooder.begin(device, "GetTopology"))]
        dave.release(dave.acquire(device, lane(1)))
    outcomes = collections.Counter(call.outcome() for call in calls)
    assert set(outcomes) <= {"ok", "Conflict", "InteractiveAuthorizationRequired", "LimitsExceeded"}


def start_listing(client):
    return client.start(NAME, MANAGER, "org.freedesktop.DBus.ObjectManager", "GetManagedObjects")


def test_user_who_never_reads_replies_stalls_nobody(simulator):
    # dbus-daemon counts unread replies against their sender, and stops listening to it at 127 MiB.
    sim = simulator(env={"MEDIAGRAPH_SIM_BUS": "dbus-daemon"})
    device = sim.plug(graphs.crossbar(9))
    deaf = [sim.client(BOB, own_pid=False) for _ in range(16)]
    for client in deaf * 100:
        start_listing(client)
    sim.wait_log(f"user {BOB.uid} have left too many replies unread")
    carol = sim.client(CAROL)
    carol.release(carol.acquire_routes(device, ("sensor0", "")))
    with refused("LimitsExceeded", "unread"):
        sim.client(BOB).devices()

    for client in deaf:
        client.close()
        sim.wait_left(client)
    assert sim.client(BOB).devices() == [device.path]


def test_user_who_never_collects_descriptors_stalls_nobody(simulator, vimc_dump):
    # It also stops listening at 64 unread descriptors.
    sim = simulator(vimc_dump, env={"MEDIAGRAPH_SIM_BUS": "dbus-daemon"})
    carol, dave = sim.client(CAROL), sim.client(DAVE)
    lease = carol.acquire(sim.files[0], graphs.A_RAW)
    for _ in range(40):  # these fill her socket, so that what follows stays with the bus
        start_listing(carol)
    for _ in range(100):
        carol.begin(lease, "OpenNode", "s", "Raw Capture 0")
        dave.topology(sim.files[0])
    sim.wait_log(f"user {CAROL.uid} have left too many replies unread")
    dave.acquire(sim.files[0], graphs.B_SCALER)


def test_user_who_reads_replies_is_never_turned_away(sim):
    device = sim.plug(graphs.crossbar(9))
    bob = sim.client(BOB)
    for _ in range(20):
        calls = [start_listing(bob) for _ in range(5)] + [bob.begin(device, "GetTopology") for _ in range(20)]
        assert {call.outcome() for call in calls} == {"ok"}


def test_stuck_device_does_not_keep_the_daemon_from_stopping(sim):
    device = sim.plug(graphs.phone())
    with device.held(2):
        sim.client(CAROL).start_acquire(device, *graphs.BACK_PIPELINE)
        device.wait_held()
        sim.stop_daemon()
    sim.start_daemon()
    device.wait_enabled(graphs.PHONE_AT_REST)


def test_open_prompts_cannot_use_up_the_daemons_calls_to_polkit(sim):
    # dbus-daemon lets a connection await 128 replies, and these users alone could ask for 160.
    device = sim.plug(graphs.lanes(1))
    for name in ("bob", "alice", "nobody", "daemon", "bin"):
        client = sim.client(User(name))
        agent = sim.agent(client)
        for _ in range(IN_FLIGHT):
            client.start_acquire(device, lane(0), interactive=True)
        client.sync()
        agent.wait_prompt()
    sim.client(CAROL).acquire(device, lane(0))
    assert device.enabled() == {lane(0)}


def test_hundreds_of_callers_cannot_use_up_the_daemons_match_rules(sim):
    # dbus-daemon allows 512 rules, and each user 256 connections.
    device = sim.plug(graphs.lanes(1))
    for client in [sim.client(user, own_pid=False) for user in (CAROL, DAVE, BOB) * 175]:
        client.call(device, "GetTopology")
    carol = sim.client(CAROL)
    carol.acquire(device, lane(0))
    carol.close()
    device.wait_enabled(set())


def test_log_is_rate_limited_and_one_user_cannot_silence_another(sim):
    device = sim.plug(graphs.lanes(1))
    carol = sim.client(CAROL)
    for _ in range(500):
        carol.release(carol.acquire(device, lane(0), application="Noisy"))
    sim.client(DAVE).acquire(device, lane(0), application="Quiet")
    sim.wait_log("Quiet")
    assert 0 < sim.log().count("Noisy") < 500
