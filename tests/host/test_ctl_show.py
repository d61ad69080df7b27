# SPDX-License-Identifier: LGPL-2.1-or-later
"""mediagraphctl show, of devices and of files."""
import json
import os
import pathlib
import re
import xml.etree.ElementTree as xml

import pytest

from harness import BOB, CAROL, graphs
from harness.ctl import FAILED, NOT_FOUND, ctl, ctl_json, hold

VIMC = pathlib.Path(__file__).parents[1] / "data/vimc.txt"
TWIN = VIMC.with_name("hidden-crossbar.txt")
NO_BUS = {"DBUS_SYSTEM_BUS_ADDRESS": "unix:path=/nonexistent"}
SVG = "{http://www.w3.org/2000/svg}"


def drawn(svg, kind):
    """The lines of text of each node, or each edge, of a picture."""
    return [[text.text for text in group.iter(f"{SVG}text")]
            for group in xml.fromstring(svg).iter(f"{SVG}g") if group.get("class") == kind]


def test_a_device_is_shown_with_its_holders(sim):
    device = sim.plug(graphs.phone(model="Phone"))
    carol = sim.client(CAROL)
    lease = carol.acquire(device, *graphs.BACK_PIPELINE, application="Booth")
    holder = f'"Booth" (lease {lease.rpartition("/")[2]}, user carol, pid {carol.pid})'

    head, front, _, csi, *_ = ctl(sim, "show", user=BOB).stdout.split("\n\n")
    assert re.search(rf"^Model +Phone$.*^Id +{device.id}$", head, re.M | re.S) and "held" not in front
    assert csi.startswith("csi  (entity ") and csi.split("\n")[1:] == [
        f"  held by {holder}",
        '  pad 0 sink    <- "front 1-003c":0  disabled',
        '                <- "back 1-004c":0  enabled',
        '  pad 1 source  -> "isp":0  enabled',
        '                -> "raw":0  disabled',
    ]
    assert "disabled" not in ctl(sim, "show", "--enabled").stdout

    nodes = drawn(ctl(sim, "show", "--format", "svg").stdout, "node")
    assert (len(nodes), sum(holder in lines for lines in nodes)) == (6, 4)
    assert [held["path"] for held in ctl_json(sim, "show")["leases"]] == [lease]


def test_json_loads_in_the_simulator(simulator, tmp_path):
    first = simulator(VIMC)
    ctl(first, "link", "--reset", "Debayer B:1->Scaler:0[1]")
    saved = tmp_path / "saved.json"
    saved.write_text(ctl(first, "show", "--json").stdout)
    second = simulator(saved)
    assert second.files[0].enabled() == {graphs.B_SCALER}
    assert second.run("media-ctl", "-p").stdout == first.run("media-ctl", "-p").stdout


def test_a_file_needs_no_daemon(sim, tmp_path):
    clean = ctl(sim, "show", VIMC, env=NO_BUS).stdout
    assert '  pad 1 source  -> "RGB/YUV Capture":0  enabled, immutable\n' in clean
    assert ctl(sim, "show", "-", input=ctl(sim, "show", VIMC, "--json").stdout, env=NO_BUS).stdout == clean

    mailed = tmp_path / "mailed"
    quoted = "".join(f"> {line}\r\n" for line in ["$ media-ctl -p", *VIMC.read_text().splitlines()])
    mailed.write_bytes(quoted.replace("  ", "\xa0 ").encode("utf-16"))
    assert ctl(sim, "show", mailed, env=NO_BUS).stdout == clean


def test_a_file_with_two_devices_takes_a_choice(sim):
    both = VIMC.read_text() + VIMC.read_text().replace("VIMC MDEV", "Second")
    assert '1  "vimc"  "Second"' in ctl(sim, "show", "-", input=both, status=NOT_FOUND).stderr
    for selector in ("1", "Second"):
        assert ctl_json(sim, "show", "-d", selector, "-", input=both)["device"]["model"] == "Second"


def test_a_bad_file_is_refused_with_the_cause(sim, tmp_path):
    assert "-d" in ctl(sim, "show", "vimc", status=NOT_FOUND).stderr
    cut = VIMC.read_text().partition('<- "Debayer B"')[0]
    assert "Scaler" in ctl(sim, "show", "-", input=cut, status=FAILED).stderr
    with open(tmp_path / "huge", "w") as huge:
        huge.truncate(16 * 2**20 + 1)
    assert "16 MiB" in ctl(sim, "show", huge.name, status=FAILED).stderr


def test_svg_without_graphviz_says_what_to_install(sim):
    done = sim.run(sim.prefix / "bin/mediagraphctl", "show", "-f", "svg", VIMC, env={"PATH": "/nonexistent"},
                   status=FAILED)
    assert "install Graphviz" in done.stderr


@pytest.fixture
def boards():
    extra = os.environ.get("MEDIAGRAPH_BOARDS")
    return [VIMC, *(sorted(pathlib.Path(extra).glob("*.txt")) if extra else [])]


def test_every_board_is_drawn_whole(sim, boards):
    for board in boards:
        graph = json.loads(ctl(sim, "show", "--json", board).stdout)
        done = ctl(sim, "show", "--format", "svg", board)
        lines = [line for node in drawn(done.stdout, "node") for line in node]
        assert all(entity["name"] in lines for entity in graph["entities"]), board
        assert len(drawn(done.stdout, "edge")) == sum(link["type"] != "interface" for link in graph["links"])
        assert "Warning" not in done.stderr, board


def entity_lines(text, name):
    return next(part for part in text.split("\n\n") if part.startswith(f"{name}  (")).splitlines()[1:]


def test_formats_wires_and_timings_are_shown_from_a_file_and_from_its_device(simulator):
    sim = simulator(TWIN)
    filed, live = (ctl(sim, "show", *file, user=BOB).stdout for file in ([TWIN], []))
    assert entity_lines(filed, "switch")[:2] == ["  wires         0/0 -> 3/0  active, from a hidden table",
                                                 "                1/0 -> 4/0  active, from a hidden table"]
    assert entity_lines(filed, "left 1-003c")[1:] == [
        "                UYVY8_1X16/1280x720 field:none @1/30 colorspace:srgb",
        "                  crop:(16,250)/2560x1440  crop.bounds:(-4,0)/2592x1944"]
    assert entity_lines(filed, "hdmi 2-000f")[2:] == ["                set to 640x480p59",
                                                      "                detects 1280x720p60"]
    for name in "switch", "scaler", "left 1-003c", "hdmi 2-000f":
        assert entity_lines(live, name) == entity_lines(filed, name)
    assert entity_lines(live, "scaled capture")[1].strip() == "YUYV/640x360 field:none colorspace:rec709"

    filed, live = (ctl_json(sim, "show", *file) for file in ([TWIN], []))
    assert all(live[kind] == filed[kind] != [] for kind in ("entities", "pad_formats", "timings"))
    assert [(row["pixel_format_name"], len(row["offers"])) for row in live["video_formats"]] == [
        ("YUYV", 1), ("RGB3", 2)]


def test_a_link_whose_ends_disagree_stands_out(sim):
    broken = TWIN.read_text().replace("1280x720@1/30", "640x480@1/30")
    line = "the ends disagree: UYVY8_1X16/640x480 is sent, UYVY8_1X16/1280x720 expected"
    assert ctl(sim, "show", "-", input=broken).stdout.count(line) == 2
    assert "disagree" not in ctl(sim, "show", TWIN).stdout + ctl(sim, "show", "-f", "dot", TWIN).stdout

    picture = xml.fromstring(ctl(sim, "show", "-f", "svg", "-", input=broken).stdout)
    edges = [group for group in picture.iter(f"{SVG}g") if group.get("class") == "edge"]
    red = [[text.text for text in edge.iter(f"{SVG}text")] for edge in edges
           if edge.find(f"{SVG}path").get("stroke") == "#d1001f"]
    assert (len(edges), red) == (5, [["UYVY8_1X16/640x480", "≠ UYVY8_1X16/1280x720"]])


def test_a_shared_entity_shows_whose_pads_and_wires_are_whose(simulator):
    sim = simulator(TWIN)
    for name, camera in ("One", "left"), ("Two", "hdmi"):
        hold(sim, "--application", name, "--route", camera, user=CAROL)
    lines = [re.sub(r" \(.*\)", "", line) for line in entity_lines(ctl(sim, "show").stdout, "switch")[:2]]
    assert lines == ['  held by "One": pad 0, pad 3, wire 0/0 -> 3/0',
                     '  held by "Two": pad 1, pad 4, wire 1/0 -> 4/0']

    picture = xml.fromstring(ctl(sim, "show", "-f", "svg").stdout)
    switch = next(group for group in picture.iter(f"{SVG}g") if group.findtext(f"{SVG}title") == "e1")
    colours = {text.text[:5]: text.get("fill") for text in switch.iter(f"{SVG}text")}
    assert colours["0/0 -"] == colours['"One"'] != colours['"Two"'] == colours["1/0 -"]


def test_showing_formats_opens_no_lens_and_writes_nothing(simulator):
    sim = simulator(VIMC.with_name("dual-camera.txt"))
    device, = sim.files
    assert len(ctl_json(sim, "show", user=BOB)["pad_formats"]) == 5
    assert device.opens()["/dev/v4l-subdev4"] == 0 < device.opens()["/dev/v4l-subdev3"]
    assert (device.info()["formats"], device.info()["routings"]) == ("0", "0")
