# SPDX-License-Identifier: LGPL-2.1-or-later
"""A kill at each change that a grant makes on a real driver, routing tables included."""
import re
import subprocess

import pytest

from harness import DAVE, v4l2
from harness.client import pack_format
from harness.ctl import Stream

# Debian 12's strace has no name for S_ROUTING.
TABLE = "S_ROUTING|0x56, 0x27,"
CHANGE = re.compile(f"SETUP_LINK|S_FMT|{TABLE}")


def trace(guest, *options):
    """Attaches strace to the daemon's ioctls."""
    tracer = guest.spawn("strace", "-f", "-e", "trace=ioctl", "-e", "verbose=none", *options, "-p",
                         str(guest.daemon_pid()), stderr=subprocess.PIPE)
    output = Stream(tracer.stderr.fileno())
    output.expect("attached.*\n")
    return tracer, output


def find_changes(guest, grant):
    """Which of the worker's ioctls, counted from 1, change something."""
    tracer, output = trace(guest)
    lease = grant().result()
    tracer.terminate()
    ioctls = [line for line in output.rest().splitlines() if "ioctl(" in line]
    return lease, {number: line for number, line in enumerate(ioctls, 1) if CHANGE.search(line)}


@pytest.mark.boards("am654-fpdlink+streams")
def test_a_kill_at_each_change_of_a_grant_loses_nothing(guest, board):
    dave, camera = guest.client(DAVE), board.cameras()[1]

    def grant():
        return dave.start_acquire_routes(board, (camera, ""), format=pack_format((1920, 1080)))

    def reset():
        dave.release(dave.acquire_routes(board, (camera, ""), format=pack_format((640, 480))))

    reset()
    lease, changes = find_changes(guest, grant)
    dave.release(lease)

    # The link and the two tables come first. Formats are then tried on trial tables, and at last written.
    numbers = list(changes)
    first_table, second_table, *_ = (number for number in numbers if re.search(TABLE, changes[number]))
    assert "SETUP_LINK" in changes[numbers[0]]
    reset()
    before = board.enabled(), v4l2.all_formats(board)
    for number in (numbers[0], first_table, first_table + 3, second_table, *numbers[-7::3]):
        guest.expect_kill()
        tracer, _ = trace(guest, "-e", f"inject=ioctl:signal=KILL:when={number + 1}")
        assert grant().outcome() == "NoReply", number
        tracer.wait()
        guest.wait_daemon()
        dave.topology(board)
        assert (board.enabled(), v4l2.all_formats(board)) == before, number
        assert dave.leases() == []
