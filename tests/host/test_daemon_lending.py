# SPDX-License-Identifier: LGPL-2.1-or-later
"""What mcgraph cannot show of lending and locks: routing tables, and how often an idle daemon looks."""
import ctypes
import os
import time

from harness import CAROL, graphs, wired

IN_OPEN_OR_CLOSE, EVENT_SIZE = 0x38, 16
IDLE_INTERVAL = 10


def test_a_borrowers_routing_table_stays_until_the_lease_ends(sim):
    device = sim.plug(wired.crossbar())
    at_rest = device.wires()
    carol = sim.client(CAROL).watch_leases()
    lease = carol.lend(device)
    device.command("wire", "x", "table", "0/0-3/0")
    sim.restart_daemon()
    carol.topology(device)
    assert device.wires() == {"x": {(0, 0, 3, 0)}} != at_rest and carol.signals == []
    carol.release(lease)
    assert device.wires() == at_rest


def test_neither_its_own_opens_nor_a_finished_visit_keep_the_daemon_looking(sim):
    device = sim.plug(graphs.lanes(1))
    device.open_node().close()
    sim.root.topology(device)
    time.sleep(1)

    libc = ctypes.CDLL(None)
    with open(libc.inotify_init1(os.O_NONBLOCK), "rb", buffering=0) as events:
        began = time.monotonic()
        assert libc.inotify_add_watch(events.fileno(), os.fsencode(device.file), IN_OPEN_OR_CLOSE) >= 0
        sim.root.topology(device)
        time.sleep(2)
        looks = len(events.read(4096)) / EVENT_SIZE / 2
        assert 1 <= looks <= 2 + (time.monotonic() - began) // IDLE_INTERVAL
