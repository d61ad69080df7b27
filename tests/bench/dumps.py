# SPDX-License-Identifier: LGPL-2.1-or-later
"""Graphs with wires and formats, larger than the guest's drivers make, as media-ctl prints them."""
import pathlib

FIXED = "ENABLED,IMMUTABLE"


def write(name, entities, links, wires):
    """
    `entities` gives each one's pads as "i" and "o": one with only an "o" is a sensor, and one with only an
    "i" a video node. A link is (source, pad, sink, pad, flags). `wires` gives each routing table, as pairs of
    pads.
    """
    text = "Media device information\ndriver bench\ndriver version 6.12.0\nDevice topology\n"
    for number, (entity, pads) in enumerate(entities.items()):
        own, table = [link for link in links if entity in (link[0], link[2])], wires.get(entity, ())
        kind, node = ("Node subtype V4L", "video") if pads == "i" else (
            f"V4L2 subdev subtype {'Sensor' if pads == 'o' else 'Unknown'}", "v4l-subdev")
        text += (f"- entity {100 * number + 1}: {entity} ({len(pads)} pads, {len(own)} links, "
                 f"{len(table)} routes)\ntype {kind} flags 0\ndevice node name /dev/{node}{number}\n")
        text += "routes:\n" * bool(table) + "".join(f"{a}/0 -> {b}/0 [ACTIVE]\n" for a, b in table)
        for index, pad in enumerate(pads):
            text += f"pad{index}: {'SINK' if pad == 'i' else 'SOURCE'}\n"
            text += "[stream:0 fmt:UYVY8_1X16/1920x1080 field:none]\n" * (pads != "i")
            for source, source_pad, sink, sink_pad, flags in own:
                if (source, source_pad) == (entity, index):
                    text += f'-> "{sink}":{sink_pad} [{flags}]\n'
                elif (sink, sink_pad) == (entity, index):
                    text += f'<- "{source}":{source_pad} [{flags}]\n'
    path = pathlib.Path(f"/tmp/{name}.txt")
    path.write_text(text)
    return path


def crossbar(count):
    """`count` cameras, wired straight through one crossbar to as many nodes."""
    entities, links = {"x": "i" * count + "o" * count}, []
    for n in range(count):
        entities |= {f"cam{n}": "o", f"cap{n}": "i"}
        links += [(f"cam{n}", 0, "x", n, FIXED), ("x", count + n, f"cap{n}", 0, FIXED)]
    return write(f"crossbar-{count}", entities, links, {"x": [(n, count + n) for n in range(count)]})


def camss(shape):
    """One rig.camss_shape(), with a sensor at each PHY and a routing table in each decoder."""
    names = [name for name, _, _ in shape[0]]
    entities = {name: pads for name, _, pads in shape[0]}
    links = [(names[a], i, names[b], j, FIXED if flags else "") for a, i, b, j, flags in shape[1]]
    for n, phy in enumerate(name for name in names if name.startswith("phy")):
        entities[f"cam{n}"] = "o"
        links.append((f"cam{n}", 0, phy, 0, FIXED))
    return write("camss", entities, links, {name: [(0, 1)] for name in names if name.startswith("decoder")})
