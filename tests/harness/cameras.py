# SPDX-License-Identifier: LGPL-2.1-or-later
"""Simulated devices whose sub-devices have nodes and formats."""
from . import graphs

MODES = [("UYVY8_1X16", 640, 480), ("UYVY8_1X16", 1280, 720), ("SRGGB8_1X8", 1640, 1232)]


def plug_with_formats(sim, graph, modes=MODES, wires=None):
    """Every pad starts with the first of the sensors' modes. `wires` has some entities' routing tables."""
    slot = sim.build(graph)
    for name, function, _ in graph.entities:
        sim.command("node", slot, name, "/dev/video0" if function == graphs.IO_V4L else "/dev/v4l-subdev0")
    for name, table in (wires or {}).items():
        sim.command("wire", slot, name, "table", table)
        for source_or_sink in {end for wire in table.split() for end in wire.split("-")}:
            sim.command("format", slot, name, *source_or_sink.split("/"), *modes[0])
    sim.command("fill", slot, *modes[0])
    for name, function, _ in graph.entities:
        for mode in modes if function == graphs.SENSOR else ():
            sim.command("mode", slot, name, *mode)
    device = sim.plugged[slot] = sim.register(slot, graph)
    return device.wait_published()


def node_of(world, device, entity):
    return world.run("media-ctl", "-d", device.node, "-e", entity).stdout.strip()


def plug_crossbar(sim):
    """camA reaches capA, and camB capB."""
    graph = graphs.Graph().entity("camA", graphs.SENSOR, "o").entity("camB", graphs.SENSOR, "o")
    graph.entity("xbar", graphs.BRIDGE, "iioo").entity("capA", graphs.IO_V4L, "i")
    graph.entity("capB", graphs.IO_V4L, "i")
    for link in (("camA", 0, "xbar", 0), ("camB", 0, "xbar", 1), ("xbar", 2, "capA", 0),
                 ("xbar", 3, "capB", 0)):
        graph.link(link, graphs.FIXED)
    return plug_with_formats(sim, graph, wires={"xbar": "0/0-2/0 1/0-3/0"})


def plug_deserializer(sim):
    """Two cameras as streams on one link: camA reaches capA, and camB capB."""
    graph = graphs.Graph().entity("camA", graphs.SENSOR, "o").entity("camB", graphs.SENSOR, "o")
    graph.entity("des", graphs.BRIDGE, "iio").entity("rx", graphs.BRIDGE, "ioo")
    graph.entity("capA", graphs.IO_V4L, "i").entity("capB", graphs.IO_V4L, "i")
    graph.link(("camA", 0, "des", 0)).link(("camB", 0, "des", 1))
    for link in (("des", 2, "rx", 0), ("rx", 1, "capA", 0), ("rx", 2, "capB", 0)):
        graph.link(link, graphs.FIXED)
    return plug_with_formats(sim, graph, wires={"des": "0/0-2/0 1/0-2/1", "rx": "0/0-1/0 0/1-2/0"})
