# SPDX-License-Identifier: LGPL-2.1-or-later
"""The daemon among the drivers that mediagraph-sim makes up from dumps."""
import os
import pathlib

import pytest

from harness import CAROL
from harness.ctl import ctl, ctl_json

DATA = pathlib.Path(__file__).parents[1] / "data"
EXTRA = [pathlib.Path(folder) for folder in [os.environ.get("MEDIAGRAPH_BOARDS")] if folder]
BOARDS = [board for folder in [DATA, *EXTRA] for board in sorted(folder.glob("*.txt"))]


def tables(graph):
    return {entity["id"]: (entity["wiring"], entity["wires"]) for entity in graph["entities"]
            if entity.get("wiring") in ("table", "probe")}


def test_the_daemon_finds_the_tables_and_formats_of_each_file_and_no_others(simulator):
    for first in range(0, len(BOARDS), 32):
        boards = BOARDS[first:first + 32]
        sim = simulator(*boards)
        for board, device in zip(boards, sim.files):
            filed, live = ctl_json(sim, "show", board), ctl_json(sim, "show", "-d", device.node)
            assert tables(live) == tables(filed), board.name
            assert live["pad_formats"] == filed.get("pad_formats", []), board.name
            assert live["timings"] == filed.get("timings", []), board.name


@pytest.mark.parametrize("name, route, last_pad, picture", [
    ("vimc.txt", ["Sensor B", "RGB/YUV Capture"], ("Scaler", 1, 0), "RGB3"),
    ("hidden-crossbar.txt", ["left"], ("scaler", 1, 0), "YUYV"),
])
def test_run_sets_a_size_on_the_formats_in_the_dump(simulator, name, route, last_pad, picture):
    sim = simulator(DATA / name)
    done = ctl(sim, "run", "--route", *route, "--size", "320x240", "--",
               "sh", "-c", "v4l2-ctl -d $MEDIAGRAPH_NODE --get-fmt-video")
    assert "320/240" in done.stdout and picture in done.stdout and done.stderr == ""
    assert sim.files[0].formats()[last_pad][1:] == (320, 240)


def test_a_dump_with_no_formats_is_leased_quietly(simulator, tmp_path):
    bare = tmp_path / "bare.txt"
    lines = (DATA / "vimc.txt").read_text().splitlines(keepends=True)
    bare.write_text("".join(line for line in lines if "fmt:" not in line and "crop" not in line))
    done = ctl(simulator(bare), "run", "--route", "Sensor B", "RGB/YUV Capture", "--", "true", user=CAROL)
    assert (done.stdout, done.stderr) == ("", "")
