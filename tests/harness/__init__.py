# SPDX-License-Identifier: LGPL-2.1-or-later
"""
Drives the shipped daemon from outside, in the simulator or on a real kernel.

    from harness import BOB, CAROL, graphs, refused

    def test_a_stranger_is_refused(world):           # or `sim` on the host, `guest` and `vimc` in the guest
        device = world.plug(graphs.vimc_shape())     # or simulator(dump).files[0]
        carol = world.client(CAROL).watch_leases()   # in the guest also: world.client(guest.login(ALICE))
        lease = carol.acquire(device, graphs.B_SCALER, application="Booth")
        assert device.enabled() == {graphs.B_SCALER} # the driver's word, not the daemon's
        with refused("AccessDenied"):
            world.client(BOB).release(lease)
        assert "Booth" in world.run("mediagraphctl", "leases", user=BOB).stdout
        carol.close()                                # as if the program had died
        device.wait_enabled({graphs.A_SCALER})

CAROL and DAVE are in the group video; BOB has no rights. A test also fails if the daemon crashed, or logged a
critical or a sanitizer report.

    world.py       World and Device: programs, devices, the daemon's life and log, polkit rules
    simulator.py   what only the simulator can do      guest.py   what only the guest can do
    client.py      the daemon's methods and signals    agent.py   password prompts
    graphs.py      graphs to order                     ../conftest.py   the fixtures
"""
from . import graphs
from .client import DENIALS, MANAGER, NAME, off, on, refused
from .connection import BusError
from .users import ALICE, BOB, CAROL, DAVE, ROOT
from .wait import DEADLINE, is_running, wait_equal, wait_until

__all__ = ["ALICE", "BOB", "CAROL", "DAVE", "DEADLINE", "DENIALS", "MANAGER", "NAME", "ROOT", "BusError",
           "graphs", "is_running", "off", "on", "refused", "wait_equal", "wait_until"]
