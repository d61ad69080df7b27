# SPDX-License-Identifier: LGPL-2.1-or-later
"""mediagraphctl check, held to what the real drivers do at STREAMON."""
import contextlib
import errno
import functools
import json
import os
import random

import pytest

from harness import BOB, v4l2, wait_until
from harness.ctl import ctl, ctl_json
from harness.random_states import RandomStates

STATES = int(os.environ.get("MEDIAGRAPH_TEST_STATES", 12))
BRIDGE = "tc358743 0-000f"
# The kernel validates these. With the other kinds it may start, and then hang or give the wrong picture.
VALIDATED = {"link-format", "node-format", "must-connect", "no-wire"}


def start(fd):
    """"ok", or the errno of STREAMON."""
    try:
        with v4l2.Buffers(fd, 2).start():
            return "ok"
    except OSError as error:
        return errno.errorcode[error.errno]


def compare(board, name):
    seen, wrong = [], []
    with RandomStates(board, random.Random(f"{name} {os.environ.get('MEDIAGRAPH_TEST_SEED', 1)}")) as states:
        for _ in range(STATES):
            states.next()
            done = ctl(board.world, "check", "--json", user=BOB, status=None)
            verdict = json.loads(done.stdout)
            kinds = {finding["kind"] for finding in verdict["findings"]}
            ready = {node["name"]: node["ready"] for node in verdict["nodes"]}
            started = {node: start(states.fds[node]) for node in {*ready, *states.reached()}}
            passes = {started[node] for node in ready} == {"ok"}
            assert done.returncode == bool(kinds)
            # Of two feeds, a driver looks at whichever it finds first.
            validated = kinds & VALIDATED and "two-feeds" not in kinds
            missed = [node for node in ready if ready[node] and started[node] != "ok"]
            overlooked = [node for node in started if started[node] == "ok" and node not in ready]
            if missed or overlooked or (passes and validated) or not (kinds or passes):
                wrong.append(f"{states.story}\n{started}\n{[one['message'] for one in verdict['findings']]}")
            seen.append((passes, sorted(kinds)))
    print("check:", name, sum(passes for passes, _ in seen), "of", len(seen), "start;", seen)
    assert "\n\n".join(wrong) == ""
    assert {passes for passes, _ in seen} == {True, False}


@contextlib.contextmanager
def signal(board):
    """Has the bridge locked on to its sender, and leaves it with no EDID. Gives v4l2-ctl for the bridge."""
    v4l2_ctl = functools.partial(board.world.run, "v4l2-ctl", "-d", v4l2.nodes(board)[BRIDGE].path)
    v4l2_ctl("--set-edid", "type=hdmi")
    try:
        wait_until(lambda: "Active width: 1280" in v4l2_ctl("--query-dv-timings", status=None).stdout)
        v4l2_ctl("--set-dv-bt-timings", "query")
        yield v4l2_ctl
    finally:
        v4l2_ctl("--clear-edid")


def test_check_finds_nothing_exactly_when_streamon_passes(board):
    with signal(board) if board.name == "pi4-hdmi" else contextlib.nullcontext():
        compare(board, board.name)


@pytest.mark.boards("imx8mp+streams", "am654-fpdlink+streams", "pi5-fpdlink+streams")
def test_and_likewise_with_routing_tables(board):
    compare(board, f"{board.name}+streams")


def mend(board):
    """Runs the first command of each verdict until there is none, and returns those findings."""
    mended = []
    while findings := ctl_json(board.world, "check", user=BOB, status=None)["findings"]:
        assert len(mended) < 6, findings
        board.world.run("sh", "-c", findings[0]["command"])
        mended.append(findings[0])
    return mended


@pytest.mark.boards("pi4-hdmi")
def test_the_commands_mend_a_bridge_whose_timings_are_not_applied(board):
    with signal(board) as v4l2_ctl:
        v4l2_ctl("--set-dv-bt-timings", "cvt,width=640,height=480,fps=60")
        first = mend(board)[0]
        assert (first["kind"], first["expected"]) == ("timings", "1280x720p60")
        assert first["found"].startswith("640x480p")
        assert v4l2.capture(v4l2.nodes(board)["unicam-image"].path).picture[:2] == (1280, 720)
