# SPDX-License-Identifier: LGPL-2.1-or-later
"""Simulated boards whose entities have routing tables."""
from .graphs import BRIDGE, ENABLED, FIXED, IO_V4L, SENSOR, VID_MUX, Graph


class WiredGraph(Graph):
    """Every entity has a node, and every stream a format."""

    def __init__(self, **info):
        super().__init__(**info)
        self.tables = []

    def table(self, name, wiring, wires):
        self.tables.append((name, wiring, wires))
        return self

    def commands(self):
        yield from super().commands()
        for name, function, _ in self.entities:
            yield "node", name, "/dev/video0" if function == IO_V4L else "/dev/v4l-subdev0"
        for table in self.tables:
            yield "wire", *table
        yield "fill", "UYVY8_1X16", 1920, 1080


def crossbar(width=2, wiring="table", **info):
    """camN reaches capN through the crossbar x. The cameras' links are mutable, and off."""
    graph = WiredGraph(**info).entity("x", VID_MUX, "I" * width + "o" * width)
    for n in range(width):
        graph.entity(f"cam{n}", SENSOR, "o").entity(f"cap{n}", IO_V4L, "i")
        graph.link((f"cam{n}", 0, "x", n)).link(("x", width + n, f"cap{n}", 0), FIXED)
    return graph.table("x", wiring, " ".join(f"{n}/0-{width + n}/0" for n in range(width)))


def serdes(**info):
    """Two cameras share the link from des to rx, which is wired for cam0 alone. With driver="cal" they are
    independent."""
    graph = WiredGraph(**info).entity("des", BRIDGE, "iio").entity("rx", BRIDGE, "ioo")
    for n in range(2):
        graph.entity(f"cam{n}", SENSOR, "o").entity(f"cap{n}", IO_V4L, "i")
        graph.link((f"cam{n}", 0, "des", n), FIXED).link(("rx", 1 + n, f"cap{n}", 0), ENABLED * (n == 0))
    graph.link(("des", 2, "rx", 0), FIXED)
    return graph.table("des", "table", "0/0-2/0").table("rx", "table", "0/0-1/0")
