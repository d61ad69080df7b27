# SPDX-License-Identifier: LGPL-2.1-or-later
"""What a lease owns, who may end it, and where its links go afterwards."""
import itertools

from harness import BOB, CAROL, DAVE, graphs, on, refused, wait_equal
from harness.graphs import (A_RAW, A_SCALER, B_RAW, B_SCALER, BRIDGE, ENABLED, IMMUTABLE, INPUT_SCALER,
                            IO_V4L, SENSOR, lane)


def test_second_lease_names_the_holder(sim):
    device = sim.plug(graphs.vimc_shape())
    carol, dave = sim.client(CAROL), sim.client(DAVE)
    carol.acquire(device, B_SCALER, application="Booth")
    # The raw node shares a block with the debayer, and holding a lease gives no right to a second.
    for client, link in itertools.product((dave, carol, sim.root), (A_SCALER, B_SCALER, B_RAW)):
        with refused("Conflict", "Booth", carol.pid):
            client.acquire(device, link)
    assert device.enabled() == {B_SCALER}


def test_resting_state_returns_whatever_the_order_of_release(sim):
    device = sim.plug(graphs.vimc_shape())
    carol = sim.client(CAROL)
    for taken, released in itertools.product(itertools.permutations((A_RAW, B_RAW, INPUT_SCALER)), repeat=2):
        leases = {link: carol.acquire(device, link) for link in taken}
        assert device.enabled() == {INPUT_SCALER}
        for link in released:
            carol.release(leases.pop(link))
            at_rest = set() if A_RAW in leases else {A_SCALER}
            assert device.enabled() == ({INPUT_SCALER} if INPUT_SCALER in leases else at_rest)


def test_leaving_the_bus_ends_leases_on_every_device(sim):
    devices = [sim.plug(graphs.lanes(2)) for _ in range(2)]
    watcher, carol, carol_again = sim.client(BOB).watch_leases(), sim.client(CAROL), sim.client(CAROL)
    leases = [carol.acquire(device, lane(0)) for device in devices]
    kept = carol_again.acquire(devices[0], lane(1))
    carol.close()
    assert [watcher.wait_ended(lease) for lease in leases] == ["owner-gone"] * 2
    assert [device.enabled() for device in devices] == [{lane(1)}, set()]
    assert watcher.leases() == [kept]


def test_caller_that_leaves_at_once_holds_nothing(sim):
    device = sim.plug(graphs.lanes(1))
    for user in (CAROL, sim.root.user) * 10:
        client = sim.client(user)
        client.start_acquire(device, lane(0))
        client.close()
    sim.root.release(sim.root.acquire(device, lane(0), wait_ms=30_000))
    device.wait_enabled(set())
    device.wait_unlocked()


def test_caller_that_leaves_between_two_ioctls_holds_nothing(sim):
    device = sim.plug(graphs.phone())
    carol = sim.client(CAROL)
    with device.held(3):
        carol.start_acquire(device, *graphs.BACK_PIPELINE)
        device.wait_held()
        carol.close()
        sim.wait_left(carol)
    device.wait_unlocked()
    assert device.enabled() == graphs.PHONE_AT_REST
    wait_equal(sim.root.leases, [])


def test_only_the_owning_connection_may_use_a_lease(sim):
    device = sim.plug(graphs.lanes(2))
    carol = sim.client(CAROL)
    lease = carol.acquire(device, lane(0))
    for other in (sim.client(CAROL), sim.client(DAVE), sim.client(BOB), sim.root):
        for call in (other.begin(lease, "Release"), other.begin(lease, "OpenNode", "s", "out0"),
                     other.begin(lease, "AllocateRequest")):
            assert call.outcome() == "AccessDenied"
    for other in (sim.client(CAROL), sim.root):
        with refused("AccessDenied"):
            other.acquire(device, lane(1), replaces=lease)
    assert carol.leases() == [lease]


def test_releasing_twice_ends_a_lease_once(sim):
    device = sim.plug(graphs.lanes(1))
    carol = sim.client(CAROL).watch_leases()
    lease = carol.acquire(device, lane(0))
    first, second = carol.begin(lease, "Release"), carol.begin(lease, "Release")
    assert first.outcome() == "ok"
    assert second.outcome() in ("ok", "NotFound", "UnknownObject")
    assert carol.acquire(device, lane(0)) != lease
    assert len(carol.seen("Ended")) == 1


def test_impossible_leases_are_refused(sim):
    dead = ("cam", 0, "off", 0)
    graph = graphs.vimc_shape().entity("cam", SENSOR, "o").entity("off", IO_V4L, "i").link(dead, IMMUTABLE)
    device = sim.plug(graph)
    with refused("Conflict", '"Debayer B":1 -> "Scaler":0', '"RGB/YUV Input":0 -> "Scaler":0'):
        sim.root.acquire(device, B_SCALER, INPUT_SCALER)
    with refused("Immutable", '"cam":0 -> "off":0'):
        sim.root.acquire(device, dead)
    with refused("NoRoute"):
        sim.root.find_routes(device, ("cam", "off"))
    sim.root.acquire(device, B_SCALER, B_SCALER)
    assert device.enabled() == {B_SCALER}


def test_side_links_are_cut_unless_listed_and_must_connect_pads_need_one(sim):
    feed, picture = ("cam", 0, "isp", 0), ("isp", 2, "video", 0)
    parameters, statistics = ("params", 0, "isp", 1), ("isp", 3, "stats", 0)
    graph = graphs.Graph().entity("cam", SENSOR, "o").entity("isp", BRIDGE, "IiooI")
    graph.entity("params", IO_V4L, "o").entity("video", IO_V4L, "i").entity("stats", IO_V4L, "i")
    device = sim.plug(graph.link(feed).link(picture).link(parameters, ENABLED).link(statistics, ENABLED))
    carol = sim.client(CAROL)

    with refused("NotConnected", '"isp":0'):
        carol.acquire(device, picture)
    lease = carol.acquire(device, feed, picture)  # pad 4 has no links, and so needs none
    assert device.enabled() == {feed, picture}
    lease = carol.acquire(device, feed, picture, statistics, replaces=lease)
    assert device.enabled() == {feed, picture, statistics}
    carol.release(lease)
    assert device.enabled() == {parameters, statistics}


def test_lease_on_links_that_are_already_on_leaves_them_on(sim):
    device = sim.plug(graphs.lanes(1))
    carol = sim.client(CAROL)
    carol.setup(device, on(lane(0)))
    generation = carol.get(device, "Generation")
    carol.release(carol.acquire(device, lane(0)))
    assert device.enabled() == {lane(0)}
    assert carol.get(device, "Generation") == generation


def test_callers_words_stay_text_in_errors_and_logs(sim):
    device = sim.plug(graphs.lanes(1))
    words = "%s%n\x1b[2J\nMEDIAGRAPH_UID=0\u202e"
    lease = sim.client(CAROL).acquire(device, lane(0), application=words, reason=words)
    assert sim.root.get(lease, "Application") == words
    with refused("Conflict", "%s%n") as refusal:
        sim.root.acquire(device, lane(0))
    for text in (refusal.value.text, sim.log()):
        assert not any(raw in text for raw in ("\x1b", "\nMEDIAGRAPH", "\u202e"))
