# SPDX-License-Identifier: LGPL-2.1-or-later
"""The shell recipe in docs/picture-formats.md, with no library and no tool of ours."""
import json
import os

from harness import CAROL, NAME, v4l2, wait_equal, wait_until
from harness.pictures import picture_of, routable_cameras

HOLD, RELAY = "/tmp/hold", "/tmp/relay"


def is_listening():
    with open("/proc/net/unix") as sockets:
        return any(row[-1] == RELAY and int(row[3], 16) for row in map(str.split, sockets))


def test_busctl_on_a_held_connection_gets_a_configured_node(guest, board):
    def busctl(*words):
        done = guest.run("busctl", "--json=short", *words, user=CAROL)
        return json.loads(done.stdout)["data"]

    os.mkfifo(HOLD)
    guest.spawn("systemd-socket-activate", "-l", RELAY, "--accept", "--inetd", "sh", "-c",
                f"cat - {HOLD} | systemd-stdio-bridge | cat", user=CAROL)
    wait_until(is_listening, "the relay")
    lease, = busctl(f"--address=unix:path={RELAY}", "call", NAME, board.path, f"{NAME}.Device",
                    "AcquireRoutes", "a(ss)a{sv}", "1", routable_cameras(board)[0], "",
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
