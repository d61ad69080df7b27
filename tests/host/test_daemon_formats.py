# SPDX-License-Identifier: LGPL-2.1-or-later
"""Configure, the option `format` and ListCameras: callers' mistakes, and drivers' faults."""
import errno
import pathlib
import signal

import pytest
from gi.repository import GLib

from harness import BOB, CAROL, DAVE, DENIALS, refused, wait_equal
from harness.cameras import node_of
from harness.client import pack_format
from harness.graphs import A_SCALER, vimc_shape

DATA = pathlib.Path(__file__).parents[1] / "data"
SCALED = ("Sensor B", "RGB/YUV Capture")


@pytest.fixture
def sim(simulator, vimc_dump):
    return simulator(vimc_dump)


@pytest.fixture
def vimc(sim):
    return sim.files[0]


def test_only_the_holder_configures_and_everyone_hears_of_it(sim, vimc):
    carol, bob = sim.client(CAROL), sim.client(BOB).watch()
    lease = carol.acquire_routes(vimc, SCALED)
    for stranger in (sim.client(DAVE), sim.root):
        with refused("AccessDenied"):
            stranger.configure(lease, (320, 240))
    answer = carol.configure(lease, (320, 240))
    (route,) = answer["routes"]
    ids = {entity[1]: entity[0] for entity in bob.topology(vimc).entities}
    assert (route.pop("source"), route["entity"]) == (ids["Sensor B"], ids["RGB/YUV Capture"])
    assert {**route, "routes": answer["routes"]} == answer
    assert (route["width"], route["height"], route["planes"]) == (320, 240, [(960, 230400)])
    assert bob.changes(lease)["Format"] == bob.get(lease, "Format")

    sim.set_rule("return polkit.Result.NO;")
    assert carol.begin(lease, "Configure", "a{sv}", {}).outcome() in DENIALS


@pytest.mark.parametrize("keys, words", [
    ({"size": GLib.Variant("u", 1)}, 'no key "size"; it has width'),
    ({"\x1b[2J": GLib.Variant("u", 1)}, "\\x1b"),
    ({"width": GLib.Variant("i", 640)}, "width has type u, not i"),
    (pack_format(width=640), "both width and height"),
    (pack_format(interval=(1, 0)), "1/0 is not an interval"),
    (pack_format(crop=(-2, 0, 16, 16)), "(-2,0)/16x16"),
    (pack_format(crop=(2, 2, 0, 16)), "(2,2)/0x16"),
    (pack_format(crop=(0, 0, 16, 2**32 - 1)), "not a part of any picture"),
])
def test_a_format_that_makes_no_sense_is_named(sim, vimc, keys, words):
    carol = sim.client(CAROL)
    with refused("InvalidArgs", words):
        carol.acquire_routes(vimc, SCALED, format=keys)
    with refused("InvalidArgs", words):
        carol.call(carol.acquire_routes(vimc, SCALED), "Configure", "a{sv}", keys)


def test_a_lease_keeps_the_size_that_it_asked_for_and_the_next_does_not(sim, vimc):
    carol, route = sim.client(CAROL), ("Sensor A", "Raw Capture 0")
    lease = carol.acquire_routes(vimc, route, format=pack_format((320, 240)))
    answer = carol.get(lease, "Format")
    sim.restart_daemon(signal.SIGKILL)
    vimc.wait_published()
    assert carol.get(lease, "Format") == answer
    assert carol.configure(lease, pixel_format=answer["pixel-format"]) == answer
    carol.release(lease)
    lease = carol.acquire_routes(vimc, route, format=pack_format(pixel_format=answer["pixel-format"]))
    assert carol.get(lease, "Format")["width"] == 640


def test_a_driver_that_fails_at_any_write_leaves_no_lease_and_no_change(sim, vimc):
    carol, before = sim.client(CAROL), vimc.formats()
    for count in range(1, 20):
        vimc.command("fail", count, errno.EIO, 1, "S_FMT")
        call = carol.start_acquire_routes(vimc, SCALED, format=pack_format((320, 240)))
        if call.outcome() == "ok":
            break
        assert call.outcome() == "Failed"
        assert (vimc.formats(), vimc.enabled(), carol.leases()) == (before, {A_SCALER}, [])
    assert 3 < count < 19


@pytest.mark.parametrize("count", [1, 3])
def test_a_daemon_that_dies_half_way_puts_the_formats_back(sim, vimc, count):
    carol, before = sim.client(CAROL), vimc.formats()
    lease = carol.acquire_routes(vimc, SCALED)
    vimc.command("crash", count, "after", "S_FMT")
    assert carol.begin(lease, "Configure", "a{sv}", pack_format((320, 240))).outcome() == "NoReply"
    wait_equal(lambda: sim.command("status", "daemon"), ["killed", "9"])
    assert vimc.formats() != before
    sim.start_daemon()
    wait_equal(vimc.formats, before)


def test_a_lease_that_takes_no_format_is_granted_only_an_empty_one(sim):
    carol, device = sim.client(CAROL), sim.plug(vimc_shape())
    with refused("NotSupported", "takes a format"):
        carol.acquire(device, A_SCALER, format=pack_format((320, 240)))
    assert carol.get(carol.acquire(device, A_SCALER, format={}), "Format") == {}


def test_cameras_are_listed_for_anyone_and_once_for_each_graph(sim, vimc):
    bob = sim.client(BOB)
    listed = bob.call(vimc, "ListCameras")
    modes = {name: modes for _, name, modes in listed}
    assert {mode["sink"] for mode in modes["Sensor B"]} == {"Raw Capture 1", "RGB/YUV Capture"}
    assert (vimc.info()["formats"], vimc.info()["setups"]) == ("0", "0")

    sim.client(CAROL).acquire_routes(vimc, SCALED, format=pack_format((320, 240)))
    calls = vimc.info()["v4l2"]
    assert (bob.call(vimc, "ListCameras"), vimc.info()["v4l2"]) == (listed, calls)
    vimc.command("drop", "Raw Capture 1")
    modes = {name: modes for _, name, modes in bob.call(vimc, "ListCameras")}
    assert {mode["sink"] for mode in modes["Sensor B"]} == {"RGB/YUV Capture"}


def test_a_bridge_follows_its_signal_and_says_when_there_is_none(simulator):
    sim = simulator(DATA / "hidden-crossbar.txt")
    carol, device = sim.client(CAROL), sim.files[0]
    bridge = "hdmi 2-000f"
    lease = carol.acquire_routes(device, (bridge, ""))
    device.command("signal", bridge, 1024, 768, 60)
    assert carol.configure(lease)["height"] == 768
    device.command("signal", bridge, 0)
    before = device.formats()
    with refused("NoSignal", bridge):
        carol.configure(lease)
    assert device.formats() == before
    assert [modes for _, name, modes in carol.call(device, "ListCameras") if name == bridge] == [[]]


def test_a_v4l2_node_that_goes_before_the_media_node_is_an_unplug(sim, vimc):
    carol, before = sim.client(CAROL), vimc.formats()
    pathlib.Path(sim.environment["UMOCKDEV_DIR"] + node_of(sim, vimc, "Scaler")).unlink()
    with refused("DeviceGone", "Scaler"):
        carol.acquire_routes(vimc, SCALED, format=pack_format((320, 240)))
    assert (vimc.formats(), vimc.enabled(), carol.leases()) == (before, {A_SCALER}, [])
