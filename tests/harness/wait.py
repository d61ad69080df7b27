# SPDX-License-Identifier: LGPL-2.1-or-later
"""Waiting for a condition, never for a fixed time."""
import os
import time

# Long enough for an emulated guest on a loaded machine. Only a failing test waits this long.
DEADLINE = int(os.environ.get("MEDIAGRAPH_TEST_DEADLINE", 60))


def wait_until(condition, what=None, seconds=DEADLINE):
    """Returns the first true value of condition()."""
    end = time.monotonic() + seconds
    pause = 0.002
    while not (value := condition()):
        if time.monotonic() > end:
            raise TimeoutError(f"waited {seconds} s for {what or condition}")
        time.sleep(pause)
        pause = min(pause * 1.5, 0.1)
    return value


def wait_equal(read, expected, seconds=DEADLINE):
    """Waits until read() gives `expected`, and shows what it gave instead if it never does."""
    try:
        wait_until(lambda: read() == expected, seconds=seconds)
    except TimeoutError:
        assert read() == expected


def is_running(pid):
    """A zombie does not count."""
    try:
        with open(f"/proc/{pid}/stat") as stat:
            return stat.read().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False
