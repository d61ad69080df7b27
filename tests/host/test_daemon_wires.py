# SPDX-License-Identifier: LGPL-2.1-or-later
"""Wires on the bus, and leases that share an entity."""
import json
import pathlib
import signal

import pytest

from harness import BOB, CAROL, DAVE, graphs, refused, wait_equal, wait_until, wired
from harness.client import pack_format
from harness.graphs import lane

STRAIGHT, CROSSED = {(0, 0, 2, 0), (1, 0, 3, 0)}, {(0, 0, 3, 0), (1, 0, 2, 0)}
CASES = pathlib.Path(__file__).parents[1] / "data/cases"


def set_formats(device, entity, *pads, width=640):
    for pad in pads:
        device.command("format", entity, pad, 0, "SRGGB10_1X10", width, 480)


def ids_of(client, device):
    return {name: id_ for id_, name, _, _ in client.topology(device).entities}


@pytest.mark.parametrize("wiring, kernel", [("table", "6.12.0"), ("table", "6.6.0"), ("probe", "6.12.0")])
def test_wires_are_published_in_either_abi_and_when_hidden(sim, wiring, kernel):
    device = sim.plug(wired.crossbar(wiring=wiring, kernel=kernel))
    bob, rows = sim.client(BOB), [(0, 0, 2, 0, 1), (1, 0, 3, 0, 1)]
    crossbar = ids_of(bob, device)["x"]
    assert bob.call(device, "GetWires") == [(crossbar, wiring, rows)]
    entity = bob.get_all(f"{device.path}/entities/{crossbar}")
    assert (entity["Wiring"], entity["Wires"]) == (wiring, rows)
    assert (device.info()["formats"], device.info()["routings"]) == ("0", "0")

    if wiring == "probe":
        with refused("NoRoute", "streams API is off"):
            sim.root.acquire_routes(device, ("cam0", "cap1"))
    else:
        sim.root.acquire_routes(device, ("cam0", "cap1"))
        assert device.wires()["x"] == CROSSED


def test_a_long_table_is_read_whole(sim):
    device = sim.plug(wired.crossbar(20))
    assert len(sim.root.call(device, "GetWires")[0][2]) == 20


@pytest.mark.parametrize("wiring", ["table", "probe"])
def test_two_leases_own_their_wires_of_one_entity(sim, wiring):
    device = sim.plug(wired.crossbar(wiring=wiring))
    carol, dave, watcher = sim.client(CAROL), sim.client(DAVE), sim.client(BOB).watch()
    ids = ids_of(carol, device)
    path = f"{device.path}/entities/{ids['x']}"
    first = carol.acquire_routes(device, ("cam0", ""), application="Booth")
    second = dave.acquire(device, ("cam1", 0, "x", 1))

    for n, lease in enumerate((first, second)):
        held = carol.get_all(lease)
        assert held["Entities"] == sorted(ids[name] for name in ("x", f"cam{n}", f"cap{n}"))
        assert held["Wires"] == [(ids["x"], n, 0, 2 + n, 0)]
        assert len(held["Pads"]) == 4
    assert carol.get(first, "Routes") == [(ids["cam0"], ids["cap0"])]
    with refused("Conflict", "Booth"):
        dave.acquire_routes(device, ("cam0", ""))
    watcher.sync()
    assert watcher.changes(path) == {"Lease": first, "Leases": [first, second]}
    carol.release(first)
    watcher.sync()
    assert watcher.changes(path) == {"Lease": second, "Leases": [second]}
    assert device.enabled() == {("cam1", 0, "x", 1)}


def test_a_lease_opens_its_whole_block_until_another_has_a_part(simulator):
    sim = simulator(CASES / "crossbar.txt")
    carol = sim.client(CAROL)
    lease = carol.acquire_routes(sim.files[0], ("camA", ""))
    carol.call(lease, "OpenNode", "s", "capB")
    sim.client(DAVE).acquire_routes(sim.files[0], ("camB", ""))
    carol.call(lease, "OpenNode", "s", "xbar")
    with refused("AccessDenied"):
        carol.call(lease, "OpenNode", "s", "capB")


def test_a_rewired_crossbar_leaves_a_way_for_the_other_camera_and_goes_back_last(sim):
    device = sim.plug(wired.crossbar())
    set_formats(device, "x", 1, 3)
    carol, dave, before = sim.client(CAROL), sim.client(DAVE), device.formats()
    first = carol.acquire_routes(device, ("cam0", "cap1"))
    device.command("stream", "cap1", 1)
    second = dave.acquire_routes(device, ("cam1", ""))
    device.command("stream", "cap1", 0)
    carol.release(first)
    assert (device.wires()["x"], device.info()["routings"]) == (CROSSED, "1")
    dave.release(second)
    assert (device.wires()["x"], device.formats()) == (STRAIGHT, before)


def test_a_table_is_never_written_under_a_stream_and_its_formats_are_kept(sim):
    device = sim.plug(wired.crossbar(3))
    device.command("lax", "x", 1)
    set_formats(device, "x", 0, 3)
    carol, dave = sim.client(CAROL).watch_leases(), sim.client(DAVE)
    lease = carol.acquire_routes(device, ("cam0", ""), application="Booth")
    device.command("stream", "cap0", 1)
    with refused("Busy", "Booth", '"x"'):
        dave.acquire_routes(device, ("cam1", "cap2"))
    assert (device.info()["routings"], device.enabled()) == ("0", {("cam0", 0, "x", 0)})

    waiter = dave.start_acquire_routes(device, ("cam1", "cap2"), wait_ms=20000, application="Scanner")
    assert carol.wait_signal("ReleaseRequested", lease) == ("Scanner",)
    device.command("stream", "cap0", 0)
    assert waiter.outcome() == "ok"
    assert device.wires()["x"] >= {(0, 0, 3, 0), (1, 0, 5, 0)}
    assert device.formats()["x", 0, 0] == device.formats()["x", 3, 0] == ("SRGGB10_1X10", 640, 480)


def test_a_table_goes_back_once_its_stream_has_stopped(sim):
    device = sim.plug(wired.crossbar())
    device.command("lax", "x", 1)
    lease = sim.root.acquire_routes(device, ("cam0", "cap1"))
    device.command("stream", "cap1", 1)
    sim.root.release(lease)
    assert device.wires()["x"] == CROSSED
    device.command("stream", "cap1", 0)
    wait_equal(lambda: device.wires()["x"], STRAIGHT)
    wait_until(lambda: not device.state_file.exists(), "the device to be at rest")


def test_a_waiter_for_one_camera_does_not_hold_up_the_other(sim):
    device = sim.plug(wired.crossbar())
    carol = sim.client(CAROL).watch_leases()
    first = carol.acquire_routes(device, ("cam0", ""))
    waiter = sim.client(DAVE).start_acquire_routes(device, ("cam0", ""), wait_ms=20000)
    carol.wait_signal("ReleaseRequested", first)
    second = carol.acquire_routes(device, ("cam1", ""))
    carol.release(first)
    assert waiter.outcome() == "ok"
    assert not carol.seen("ReleaseRequested", second)


def test_links_that_need_other_wires_get_them(sim):
    device = sim.plug(wired.serdes())
    sim.root.acquire(device, *sim.root.find_routes(device, ("cam1", "")))
    assert device.wires() == {"des": {(1, 0, 2, 0)}, "rx": {(0, 0, 1, 0)}}


def test_the_first_lease_lays_out_the_other_stream_and_it_stays_for_the_second(sim):
    device = sim.plug(wired.serdes(driver="cal"))
    carol, dave, rest = sim.client(CAROL), sim.client(DAVE), (device.wires(), device.enabled())
    both = {"des": {(0, 0, 2, 0), (1, 0, 2, 1)}, "rx": {(0, 0, 1, 0), (0, 1, 2, 0)}}
    first = carol.acquire_routes(device, ("cam0", ""), application="Booth")
    assert device.wires() == both
    with refused("Conflict", "Booth"):
        dave.setup(device, ("rx", 2, "cap1", 0, False))
    device.command("stream", "cap0", 1)
    second = dave.acquire_routes(device, ("cam1", ""))
    device.command("stream", "cap1", 1)
    device.command("stream", "cap0", 0)
    carol.release(first)
    sim.restart_daemon(signal.SIGKILL)
    carol.release(carol.acquire_routes(device.wait_published(), ("cam0", "")))
    assert device.wires() == both
    device.command("stream", "cap1", 0)
    dave.release(second)
    assert (device.wires(), device.enabled()) == rest


def test_a_driver_that_will_not_lay_out_the_others_still_grants_the_first(sim):
    device = sim.plug(wired.serdes(driver="cal"))
    before = device.wires()
    device.command("fail", 2, 7, 1, "S_ROUTING")
    sim.root.acquire_routes(device, ("cam0", ""))
    assert (device.wires(), device.enabled()) == (before, {("rx", 1, "cap0", 0)})


def test_a_table_that_is_refused_undoes_everything(sim):
    device = sim.plug(wired.serdes())
    set_formats(device, "des", 0, 2)
    before = device.wires(), device.enabled(), device.formats()
    device.command("fail", 2, 5, 2, "S_ROUTING")
    with refused("Failed", 'routing table of "rx"', "EIO"):
        sim.root.acquire_routes(device, ("cam0", ""), ("cam1", ""))
    assert (device.wires(), device.enabled(), device.formats()) == before


def test_a_kill_at_each_step_of_rewiring_loses_nothing(sim):
    device = sim.plug(wired.crossbar(3))
    set_formats(device, "x", 0, 3)
    set_formats(device, "x", 1, 4, width=672)
    carol, dave = sim.client(CAROL), sim.client(DAVE)
    bystander = carol.acquire_routes(device, ("cam0", ""))
    before, halfway = (device.wires(), device.enabled(), device.formats()), []
    for step in range(1, 5):
        for when in ("before", "after"):
            with device.held(step, when, "change"):
                dave.start_acquire_routes(device, ("cam1", "cap2"))
                device.wait_held()
                sim.stop_daemon(signal.SIGKILL)
            halfway.append((device.wires(), device.enabled(), device.formats()))
            sim.start_daemon()
            sim.root.topology(device.wait_published())
            assert (device.wires(), device.enabled(), device.formats()) == before, (step, when)
            assert carol.leases() == [bystander]
    assert any(formats["x", 0, 0] != before[2]["x", 0, 0] for _, _, formats in halfway)


@pytest.mark.parametrize("sink, table", [("cap1", CROSSED), ("cap0", STRAIGHT)])
def test_a_reset_table_and_its_formats_are_repaired(sim, sink, table):
    device = sim.plug(wired.crossbar())
    carol = sim.client(CAROL).watch_leases()
    lease = carol.acquire_routes(device, ("cam0", sink), format=pack_format((640, 480)))
    formats = device.formats()
    assert formats["x", 0, 0] == ("UYVY8_1X16", 640, 480)
    device.command("wire", "x", "table", "0/0-2/0 1/0-3/0")
    wait_equal(lambda: (device.wires()["x"], device.formats()), (table, formats))
    carol.sync()
    assert len(carol.seen("Disturbed", lease)) == (table == CROSSED)


def test_a_lease_of_links_follows_a_table_that_its_holder_writes(sim):
    device = sim.plug(wired.serdes())
    carol = sim.client(CAROL).watch()
    lease = carol.acquire(device, ("rx", 1, "cap0", 0))
    device.command("wire", "des", "table", "1/0-2/0")
    assert (ids_of(carol, device)["des"], 1, 0, 2, 0) in carol.get(lease, "Wires")
    assert device.wires()["des"] == {(1, 0, 2, 0)}
    assert "Wires" in carol.changes(lease) and not carol.seen("Disturbed", lease)


def test_a_lease_from_before_wires_keeps_its_whole_block(simulator):
    sim = simulator(CASES / "crossbar.txt")
    device, carol = sim.files[0], sim.client(CAROL)
    lease = carol.acquire_routes(device, ("camA", ""), application="Booth")
    everything = sorted(ids_of(carol, device).values())
    sim.stop_daemon(signal.SIGKILL)
    state = json.loads(device.state_file.read_text())
    old = {name: state["leases"][0][name]
           for name in ("serial", "since", "owner", "uid", "pid", "application", "reason", "links")}
    device.state_file.write_text(json.dumps(
        {**{name: state[name] for name in ("version", "bus", "plug", "enabled", "resting", "journal")},
         "leases": [{**old, "entities": everything}]}))
    for _ in range(2):
        sim.start_daemon()
        assert carol.get(lease, "Entities") == everything
        with refused("Conflict", "Booth"):
            sim.root.acquire_routes(device.wait_published(), ("camB", ""))
        sim.stop_daemon()
    assert device.info()["routings"] == "0"


def test_no_lens_is_opened_to_find_wires(sim):
    device = sim.plug(wired.crossbar().entity("lens", graphs.LENS, "").entity("cam9", graphs.SENSOR, "o")
                      .entity("out9", graphs.IO_V4L, "i").link(lane(9)))
    sim.root.call(device, "GetWires")
    assert [path for path, count in device.opens().items() if count] == ["/dev/v4l-subdev0"]


def test_a_lease_whose_wire_has_no_feed_is_named_as_what_keeps_a_shared_link_from_streaming(sim):
    graph = wired.serdes(driver="cal")
    graph.tables[-1] = ("rx", "table", "0/1-1/0")
    device, carol, dave = sim.plug(graph), sim.client(CAROL), sim.client(DAVE)
    lease = carol.acquire(device, ("rx", 1, "cap0", 0), application="Booth")
    for options in ({}, {"format": pack_format((640, 480))}):
        with refused("Conflict", '"rx"', "Booth"):
            dave.acquire_routes(device, ("cam0", "cap1"), **options)
    waiting = dave.start_acquire_routes(device, ("cam0", "cap1"), wait_ms=60_000, **options)
    dave.sync()
    carol.release(lease)
    assert dave.get(waiting.result(), "Format")["width"] == 640


def test_a_waiter_for_wires_in_an_entity_that_has_gone_keeps_nobody_else_out(sim):
    graph = wired.serdes(driver="cal").entity("lone", graphs.SENSOR, "o").entity("own", graphs.IO_V4L, "i")
    device, carol, dave = sim.plug(graph.link(("lone", 0, "own", 0))), sim.client(CAROL), sim.client(DAVE)
    carol.watch_leases()
    lease = carol.acquire_routes(device, ("cam0", ""))
    waiting = dave.start_acquire_routes(device, ("cam0", ""), wait_ms=60_000)
    carol.wait_signal("ReleaseRequested", lease)
    device.drop_entity("des")
    carol.acquire(device, ("lone", 0, "own", 0))
    assert waiting.outcome() == "NoRoute"
