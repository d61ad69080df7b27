# SPDX-License-Identifier: LGPL-2.1-or-later
"""The guard against unread replies, on a bus that will not say how many there are."""
from harness import BOB, graphs
from harness.bus_policy import add_bus_policy

WARNING = "cannot tell which callers leave replies unread"


def keep_busy(sim):
    """Enough for the daemon to ask the bus several times."""
    sim.plug(graphs.crossbar(9))
    bob = sim.client(BOB)
    for _ in range(200):
        assert bob.start("org.mediagraph1", "/org/mediagraph1", "org.freedesktop.DBus.ObjectManager",
                         "GetManagedObjects").outcome() == "ok"


def test_a_bus_that_refuses_is_warned_of_once(simulator):
    sim = simulator(env={"MEDIAGRAPH_SIM_BUS": "dbus-daemon"})
    add_bus_policy(sim, "<deny send_destination='org.freedesktop.DBus' "
                        "send_interface='org.freedesktop.DBus.Debug.Stats'/>")
    keep_busy(sim)
    warning, = [line for line in sim.log().splitlines() if WARNING in line]
    assert "AccessDenied" in warning and sim.log().count('member="GetConnectionStats"') > 1


def test_neither_bus_is_warned_of_as_it_comes(sim):
    keep_busy(sim)
    assert WARNING not in sim.log()
