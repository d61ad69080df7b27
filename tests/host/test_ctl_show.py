# SPDX-License-Identifier: LGPL-2.1-or-later
"""mediagraphctl show, of devices and of files."""
import json
import os
import pathlib
import re
import xml.etree.ElementTree as xml

import pytest

from harness import BOB, CAROL, graphs
from harness.ctl import FAILED, NOT_FOUND, ctl, ctl_json

VIMC = pathlib.Path(__file__).parents[1] / "data/vimc.txt"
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
