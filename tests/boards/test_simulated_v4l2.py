# SPDX-License-Identifier: LGPL-2.1-or-later
"""The simulator's V4L2 is worth only as much as it is like the real drivers'."""
import contextlib
import pathlib
import subprocess
import sys

import pytest

from harness import v4l2

SEQUENCE = [sys.executable, "-S", str(pathlib.Path(__file__).parents[1] / "sim/v4l2_sequence.py")]
CAMERAS = [("ov5640 0-003c", 0, "csis-70010000.csi", 0), ("imx219 0-0010", 0, "csis-70020000.csi", 0)]
UYVY = 0x200f


def answers(*argv):
    return subprocess.check_output(argv, text=True, timeout=300).splitlines()


@pytest.mark.boards("imx8mp", "imx8mp+streams")
def test_one_sequence_of_v4l2_ioctls_gives_the_same_results(board, tmp_path):
    graph = tmp_path / "board.json"
    with contextlib.ExitStack() as undo:
        for link in CAMERAS:
            undo.callback(board.set_link, link, link in board.enabled())
            board.set_link(link, True)
        # The simulator learns what a driver does from one state of it, so that state must be a usual one.
        for name in "ov5640 0-003c", "csis-70010000.csi", "crossbar", "mxc_isi.0":
            with v4l2.opened(v4l2.nodes(board)[name].path) as fd:
                v4l2.set_pad_format(fd, 0, 640, 480, UYVY)
        graph.write_text("\n".join(answers("mediagraphctl", "show", "--json")))
        real = answers(*SEQUENCE, graph)
    simulated = answers("mediagraph-sim", "--no-daemon", graph, "--", *SEQUENCE, graph)

    refusal = "EBUSY" if board.streams else "ENOTTY"
    assert any(line.startswith(f'routing while streaming: ["{refusal}", "{refusal}"') for line in real)
    assert 'links while streaming: [[["EBUSY", "ok"], ["ok", "ok"]]]' in real
    assert "\n".join(f"{one}\n{other}" for one, other in zip(real, simulated) if one != other) == ""
    assert len(simulated) == len(real)
