# SPDX-License-Identifier: LGPL-2.1-or-later
"""The shell recipe in docs/picture-formats.md, with no library and no tool of ours."""
import json
import os
import subprocess

from harness import CAROL, NAME, v4l2, wait_equal
from harness.pictures import picture_of, routable_cameras

HOLD = "/tmp/hold"
ADDRESS = f"unixexec:path=sh,argv1=-c,argv2=cat%20-%20{HOLD}%7csystemd-stdio-bridge%7ccat"


def test_busctl_on_a_held_connection_gets_a_configured_node(guest, board):
    def busctl(*words):
        done = guest.run("busctl", "--json=short", *words, user=CAROL, stderr=subprocess.DEVNULL)
        return json.loads(done.stdout)["data"]

    os.mkfifo(HOLD)
    lease, = busctl(f"--address={ADDRESS}", "call", NAME, board.path, f"{NAME}.Device", "AcquireRoutes",
                    "a(ss)a{sv}", "1", routable_cameras(board)[0], "",
                    *"1 format a{sv} 2 width u 1280 height u 720".split())
    try:
        answer = busctl("get-property", NAME, lease, f"{NAME}.Lease", "Format")
        answer = {key: value["data"] for key, value in answer.items()}
        with v4l2.Stream(answer["node"]) as stream:
            assert stream.wait_frames(1).format.picture == picture_of(answer)
        assert guest.root.leases() == [lease]
    finally:
        open(HOLD, "w").close()
    wait_equal(guest.root.leases, [])
