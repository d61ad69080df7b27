# SPDX-License-Identifier: LGPL-2.1-or-later
"""mediagraphctl check, held to what the real drivers do at STREAMON."""
import errno
import json
import os
import random

import pytest

from harness import BOB, v4l2
from harness.ctl import ctl
from harness.random_states import RandomStates

STATES = int(os.environ.get("MEDIAGRAPH_TEST_STATES", 12))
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
            started = {node["name"]: start(states.fds[node["name"]]) for node in verdict["nodes"]}
            passes = set(started.values()) == {"ok"}
            assert done.returncode == bool(kinds)
            if (any(node["ready"] and started[node["name"]] != "ok" for node in verdict["nodes"])
                    or (passes and kinds & VALIDATED) or not (kinds or passes)):
                wrong.append(f"{states.story}\n{started}\n{[one['message'] for one in verdict['findings']]}")
            seen.append((passes, sorted(kinds)))
    print("check:", name, sum(passes for passes, _ in seen), "of", len(seen), "start;", seen)
    assert "\n\n".join(wrong) == ""
    assert {passes for passes, _ in seen} == {True, False}


def test_check_finds_nothing_exactly_when_streamon_passes(board):
    compare(board, board.name)


@pytest.mark.boards("imx8mp+streams", "am654-fpdlink+streams", "pi5-fpdlink+streams")
def test_and_likewise_with_routing_tables(board):
    compare(board, f"{board.name}+streams")
