# SPDX-License-Identifier: LGPL-2.1-or-later
"""Small boards, each made up after a fault seen on a real one."""
import os
import pathlib
import time

import pytest

from harness import CAROL, DAVE, graphs, refused, wait_until
from harness.ctl import CONFLICT, ctl

CASES = pathlib.Path(__file__).parents[1] / "data/cases"
QUIRKS = "[Quirks]\nVersion=1\n[test]\nDriver=demo\nEvidence=none\n"


@pytest.fixture
def case(simulator):
    def start(name):
        sim = simulator(CASES / f"{name}.txt")
        return sim, sim.files[0]
    return start


def node_for(sim, *words):
    return ctl(sim, "run", *words, "--", "printenv", "MEDIAGRAPH_NODE", user=CAROL).stdout.strip()


@pytest.mark.parametrize("name", ["crossbar", "serdes"])
def test_each_camera_comes_out_where_its_wires_lead(case, name):
    sim, device = case(name)
    assert [node_for(sim, "--route", camera) for camera in ("camA", "camB")] == ["/dev/video0", "/dev/video1"]
    assert device.info()["routings"] == "0"


def test_two_cameras_on_a_crossbar_get_a_node_each(case):
    sim, device = case("crossbar")
    assert sim.root.find_routes(device, ("camA", ""), ("camB", "")) == [
        ("camA", 0, "xbar", 0), ("xbar", 2, "capA", 0), ("camB", 0, "xbar", 1), ("xbar", 3, "capB", 0)]
    assert node_for(sim, "--route", "camA", "--", "mediagraphctl", "run", "--route", "camB") == "/dev/video1"


def test_streams_on_one_link_go_in_one_lease(case):
    sim, device = case("serdes")
    lease = sim.client(CAROL).acquire_routes(device, ("camB", ""), application="Booth")
    assert device.enabled() == {("rx", 2, "ch1", 0)}
    assert "Booth" in ctl(sim, "run", "--route", "camA", "--", "true", status=CONFLICT).stderr
    sim.root.revoke(lease)
    sim.client(CAROL).acquire_routes(device, ("camA", ""), ("camB", ""))
    assert device.enabled() == {("rx", 1, "ch0", 0), ("rx", 2, "ch1", 0)}


@pytest.mark.parametrize("order", [("camA", "camB"), ("camB", "camA")])
def test_the_order_of_routes_does_not_decide(case, order):
    sim, device = case("greedy")
    sim.client(CAROL).acquire_routes(device, *((camera, "") for camera in order))
    assert device.enabled() == {("camA", 0, "txb", 0), ("txb", 1, "capB", 0), ("camB", 0, "txa", 0),
                                ("txa", 1, "capA", 0)}


def test_a_route_keeps_its_metadata_links(case):
    sim, device = case("isp")
    before = device.enabled()
    sim.client(CAROL).acquire_routes(device, ("cam", "mainpath"))
    assert before - device.enabled() == {("csi", 2, "rawwr", 0)}


def test_a_pad_that_must_be_connected_gets_its_only_link(case):
    sim, device = case("mustconnect")
    links = sim.root.find_routes(device, ("cam", ""))
    assert links == [("cam", 0, "isp", 0), ("isp", 2, "cap", 0), ("cfg", 0, "isp", 1)]
    with refused("NotConnected", '"isp":1'):
        sim.root.acquire(device, *links[:2])
    sim.root.acquire_routes(device, ("cam", ""))
    assert device.enabled() == set(links)


def test_a_node_or_a_name_without_its_prefix_names_an_entity(simulator):
    sim = simulator(CASES / "unfed.txt", CASES / "vendor-name.txt")
    assert sim.root.find_routes(sim.files[0], ("cam", "/dev/video0"))[-1] == ("csi", 1, "cap", 0)
    for name in ("gc2053", "gc2053 2-0037"):
        assert sim.root.find_routes(sim.files[1], (name, "")) == [("m01_b_gc2053 2-0037", 0, "cap", 0)]
    with refused("NotFound"):
        sim.root.find_routes(sim.files[1], ("2053", ""))


def test_a_link_that_cannot_go_back_is_tried_once_a_second(case):
    sim, device = case("onesink")
    ctl(sim, "run", "--route", "camB", "--", "mediagraph-sim", "--control", "stream", "0", "cap", "1")
    first, began = int(device.info()["setups"]), time.monotonic()
    wait_until(lambda: int(device.info()["setups"]) >= first + 6, "three rounds of two links")
    assert time.monotonic() - began > 1.5
    device.command("stream", "cap", 0)
    device.wait_enabled({("camA", 0, "csi", 0)})


def test_no_lease_is_granted_over_an_outsiders_stream(case):
    sim, device = case("crossbar")
    device.command("stream", "capA", 1)
    with refused("Busy", '"capA"', "/dev/video0"):
        sim.root.acquire_routes(device, ("camA", ""))
    sim.root.acquire_routes(device, ("camB", ""))
    waiter = sim.client(CAROL).start_acquire_routes(device, ("camA", ""), wait_ms=20000)
    device.command("stream", "capA", 0)
    assert waiter.outcome() == "ok"


def write_quirk(sim, name, text):
    folder = pathlib.Path(sim.environment["MEDIAGRAPH_SIM_CONFIG"]) / "quirks"
    folder.mkdir(exist_ok=True)
    if text is None:
        (folder / name).symlink_to(os.devnull)
    else:
        (folder / name).write_text(text)
    sim.restart_daemon()


def test_a_quirk_lets_two_leases_share_a_link_and_a_broken_one_stops_nothing(case):
    sim, device = case("serdes")
    write_quirk(sim, "10-broken.quirks", QUIRKS + "Entity=*\nIndependent=true\n")
    write_quirk(sim, "20-test.quirks", QUIRKS + "Entity=*\nIndependentStreams=true\n")
    sim.client(CAROL).acquire_routes(device.wait_published(), ("camA", ""))
    device.command("stream", "ch0", 1)
    sim.client(DAVE).acquire_routes(device, ("camB", ""))
    assert device.enabled() == {("rx", 1, "ch0", 0), ("rx", 2, "ch1", 0)}
    sim.wait_log(r'10-broken\.quirks: \[test\]: the key "Independent" is unknown')


def test_a_shipped_quirk_steers_routes_until_it_is_turned_off(sim):
    graph = graphs.Graph(driver="qcom-camss").entity("cam", graphs.SENSOR, "o")
    graph.entity("msm_csid1", graphs.BRIDGE, "ioooo").link(("cam", 0, "msm_csid1", 0))
    for name, pad in (("msm_vfe0_rdi0", 1), ("msm_vfe1_rdi1", 2), ("msm_vfe1_rdi0", 1)):
        graph.entity(name, graphs.IO_V4L, "i").link(("msm_csid1", pad, name, 0))
    device = sim.plug(graph)
    assert sim.root.find_routes(device, ("cam", ""))[-1][2] == "msm_vfe1_rdi0"
    with refused("NoRoute", "the hardware sends nothing along"):
        sim.root.find_routes(device, ("cam", "msm_vfe0_rdi0"))
    with refused("NoRoute", "other streams"):
        sim.root.find_routes(device, ("cam", "msm_vfe1_rdi1"))
    write_quirk(sim, "50-qualcomm.quirks", None)
    assert sim.root.find_routes(device.wait_published(), ("cam", ""))[-1][2] == "msm_vfe0_rdi0"
