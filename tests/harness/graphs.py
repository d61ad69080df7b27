# SPDX-License-Identifier: LGPL-2.1-or-later
"""Graphs to order, which both the simulator and the mcgraph module can build."""

# Entity functions and link flags, from <linux/media.h>.
IO_V4L, SENSOR, LENS = 0x10001, 0x20001, 0x20003
SCALER, VID_MUX, BRIDGE = 0x4005, 0x5001, 0x5002
ENABLED, IMMUTABLE, DYNAMIC = 1, 2, 4
FIXED = ENABLED | IMMUTABLE


class Graph:
    def __init__(self, driver="testcam", model="Test camera", serial="", bus_info="platform:testcam",
                 kernel=""):
        """Only the simulator heeds `kernel`, a release such as "4.14"."""
        self.info = (driver, model, serial, bus_info, kernel)
        self.entities, self.links = [], []

    def entity(self, name, function, pads):
        """`pads` has a letter for each pad: i for a sink, o for a source; capitals for MUST_CONNECT."""
        self.entities.append((name, function, pads))
        return self

    def link(self, link, flags=0):
        """`link` is (source, pad, sink, pad). An entity is given by name, or by position if names repeat."""
        self.links.append((link, flags))
        return self

    def link_fields(self, link, flags):
        names = [entity[0] for entity in self.entities]
        source, sink = (end if isinstance(end, int) else names.index(end) for end in (link[0], link[2]))
        return source, link[1], sink, link[3], flags

    def commands(self):
        """The commands that build this graph, each without its slot."""
        yield "device", *self.info
        for entity in self.entities:
            yield "entity", *entity
        for link in self.links:
            yield "link", *self.link_fields(*link)


# The mutable links of vimc. Only the first is enabled when the driver loads.
A_SCALER = ("Debayer A", 1, "Scaler", 0)
B_SCALER = ("Debayer B", 1, "Scaler", 0)
INPUT_SCALER = ("RGB/YUV Input", 0, "Scaler", 0)
# Three of its immutable ones.
A_RAW = ("Sensor A", 0, "Raw Capture 0", 0)
B_RAW = ("Sensor B", 0, "Raw Capture 1", 0)
SCALER_CAPTURE = ("Scaler", 1, "RGB/YUV Capture", 0)


def vimc_shape(**info):
    """The data links of vimc, on a device that can also be made to fail, stall or go."""
    graph = Graph(**info)
    for side, raw in (("A", "Raw Capture 0"), ("B", "Raw Capture 1")):
        sensor, debayer = f"Sensor {side}", f"Debayer {side}"
        graph.entity(sensor, SENSOR, "o").entity(debayer, BRIDGE, "io").entity(raw, IO_V4L, "i")
        graph.link((sensor, 0, debayer, 0), FIXED).link((sensor, 0, raw, 0), FIXED)
    graph.entity("RGB/YUV Input", SENSOR, "o").entity("Scaler", SCALER, "io")
    graph.entity("RGB/YUV Capture", IO_V4L, "i").link(SCALER_CAPTURE, FIXED)
    return graph.link(A_SCALER, ENABLED).link(B_SCALER).link(INPUT_SCALER)


FRONT_CSI = ("front 1-003c", 0, "csi", 0)
BACK_CSI = ("back 1-004c", 0, "csi", 0)
CSI_ISP = ("csi", 1, "isp", 0)
CSI_RAW = ("csi", 1, "raw", 0)
ISP_VIDEO = ("isp", 1, "video", 0)
PHONE_AT_REST = frozenset({FRONT_CSI, CSI_RAW})
BACK_PIPELINE = frozenset({BACK_CSI, CSI_ISP, ISP_VIDEO})


def phone(**info):
    """Two cameras on one receiver, every link mutable. Taking BACK_PIPELINE is five link changes."""
    graph = Graph(**info).entity("front 1-003c", SENSOR, "o").entity("back 1-004c", SENSOR, "o")
    graph.entity("csi", BRIDGE, "io").entity("isp", SCALER, "io")
    graph.entity("raw", IO_V4L, "i").entity("video", IO_V4L, "i")
    for link in (FRONT_CSI, BACK_CSI, CSI_ISP, CSI_RAW, ISP_VIDEO):
        graph.link(link, ENABLED if link in PHONE_AT_REST else 0)
    return graph


def lane(number):
    return (f"cam{number}", 0, f"out{number}", 0)


def lanes(count, **info):
    """Pipelines that share nothing: lane(0), lane(1) and so on, all disabled."""
    graph = Graph(**info)
    for number in range(count):
        source, _, sink, _ = lane(number)
        graph.entity(source, SENSOR, "o").entity(sink, IO_V4L, "i").link(lane(number))
    return graph


def crossbar(width, **info):
    """Shaped like camss: `width` sensors, each of which can reach any capture node through any decoder."""
    graph = Graph(**info)
    for n in range(width):
        graph.entity(f"sensor{n} 4-001{n}", SENSOR, "o").entity(f"phy{n}", BRIDGE, "io")
        graph.entity(f"decoder{n}", BRIDGE, "io").entity(f"dma{n}", SCALER, "io")
        graph.entity(f"video{n}", IO_V4L, "i")
        graph.link((f"sensor{n} 4-001{n}", 0, f"phy{n}", 0), FIXED)
        graph.link((f"dma{n}", 1, f"video{n}", 0), FIXED)
        for other in range(width):
            graph.link((f"phy{n}", 1, f"decoder{other}", 0)).link((f"decoder{n}", 1, f"dma{other}", 0))
    return graph


def _data_links(topology):
    names = {entity[0]: entity[1] for entity in topology.entities}
    ends = {id_: (names[entity], index) for id_, entity, index, _ in topology.pads}
    return [((*ends[source], *ends[sink]), id_, flags)
            for id_, source, sink, flags in topology.links if flags >> 28 == 0]


def links_in(topology):
    """The flags of every data link in a reply to GetTopology, by (source, pad, sink, pad)."""
    return {link: flags for link, _, flags in _data_links(topology)}


def enabled_in(topology):
    """The mutable links that are enabled in a reply to GetTopology."""
    return {link for link, flags in links_in(topology).items() if flags & FIXED == ENABLED}


def link_ids(topology):
    return {link: id_ for link, id_, _ in _data_links(topology)}


def link_id(topology, link):
    return link_ids(topology)[link]
