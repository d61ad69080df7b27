# SPDX-License-Identifier: LGPL-2.1-or-later
"""Simulated devices whose sub-devices have nodes and formats."""
from . import graphs, wired

MODES = [("UYVY8_1X16", 640, 480), ("UYVY8_1X16", 1280, 720), ("SRGGB8_1X8", 1640, 1232)]


def plug_with_formats(sim, graph):
    """Every pad starts with the first of the sensors' modes."""
    slot = sim.build(graph)
    for name, function, _ in graph.entities:
        sim.command("node", slot, name, "/dev/video0" if function == graphs.IO_V4L else "/dev/v4l-subdev0")
    sim.command("fill", slot, *MODES[0])
    for name, function, _ in graph.entities:
        for mode in MODES if function == graphs.SENSOR else ():
            sim.command("mode", slot, name, *mode)
    device = sim.plugged[slot] = sim.register(slot, graph)
    return device.wait_published()


def node_of(world, device, entity):
    return world.run("media-ctl", "-d", device.node, "-e", entity).stdout.strip()


def both_wired():
    """A deserializer whose tables lead cam0 to cap0 and cam1 to cap1, over links that are always on."""
    graph = wired.serdes()
    graph.links = [(link, graphs.FIXED) for link, _ in graph.links]
    graph.tables = [("des", "table", "0/0-2/0 1/0-2/1"), ("rx", "table", "0/0-1/0 0/1-2/0")]
    return graph
