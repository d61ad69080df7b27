# SPDX-License-Identifier: LGPL-2.1-or-later
"""
v4l2_sequence.py GRAPH: puts one sequence of V4L2 ioctls to the imx8mp board, real or simulated, and prints
every answer. GRAPH is its JSON graph, which says where the nodes are. Both cameras must be linked.
"""
import json
import sys

from driver import Media
from node import ACTIVE, BAYER, COMPOSE, COMPOSE_BOUNDS, CROP, CROP_BOUNDS, TRY, UYVY, YUV24, Node

STRAIGHT, CROSSED = [[0, 0, 3, 0], [1, 0, 4, 0]], [[0, 0, 4, 0], [1, 0, 3, 0]]
graph = json.load(open(sys.argv[1]))
ids = {entity["name"]: entity["id"] for entity in graph["entities"]}


def node(name, **options):
    interface, = (link["source"] for link in graph["links"]
                  if link["type"] == "interface" and link["sink"] == ids[name])
    return Node(next(row["path"] for row in graph["interfaces"] if row["id"] == interface), **options)


def say(label, *answers):
    print(f"{label}: {json.dumps(answers)}")


def all_pads(subdev, **options):
    return [subdev.format(pad, **options) for pad in range(6)]


def rectangles(which=ACTIVE):
    return [pipe.rectangle(pad, target, which=which)
            for pad in (0, 1) for target in (CROP_BOUNDS, CROP, COMPOSE_BOUNDS, COMPOSE)]


def set_chain():
    for subdev in sensor, receiver, crossbar, pipe:
        say("chain", subdev.format(0, 640, 480, UYVY))
    say("node", video.picture(640, 480, "YUYV"))


sensor, receiver, crossbar, pipe, video = map(
    node, ("ov5640 0-003c", "csis-70010000.csi", "crossbar", "mxc_isi.0", "mxc_isi.0.capture"))
other = node("mxc_isi.0.capture")

say("capabilities", [[subdev.capabilities(), subdev.client_caps()] for subdev in (crossbar, pipe)])
say("client", node("mxc_isi.0").client_caps(0xff), video.client_caps(), video.buffer_type())
say("as found", all_pads(crossbar), all_pads(pipe), rectangles(), video.picture())
say("bad arguments", crossbar.format(0, which=7), crossbar.format(0, stream=1), pipe.format(0, stream=1))
say("no streams asked for", (plain := node("crossbar", streams=False)).format(0, stream=1), plain.routing())
say("not there", pipe.interval(0), crossbar.rectangle(0, CROP), sensor.timings(99), pipe.routing())
say("interval", sensor.interval(0, 1, 15), sensor.interval(0), sensor.interval(0, 1, 30))

say("trial", crossbar.format(1, 800, 600, BAYER, which=TRY), crossbar.format(4, which=TRY),
    crossbar.format(4), crossbar.format(2, which=TRY),
    node("crossbar").format(4, which=TRY) == [800, 600, BAYER])
say("source follows sink", crossbar.format(0, 1280, 720, UYVY), crossbar.format(3, 64, 64, BAYER))
for which in TRY, ACTIVE:
    say("convert", pipe.format(0, 1280, 720, UYVY, which=which), pipe.format(1, which=which),
        rectangles(which))
    say("scale", pipe.rectangle(0, COMPOSE, 8, 8, 640, 900, which=which), pipe.format(1, which=which))
    say("crop", pipe.rectangle(1, CROP, 600, 20, 320, 240, which=which),
        pipe.format(1, 64, 64, YUV24, which=which))
    say("cannot be set", pipe.rectangle(0, CROP, 0, 0, 8, 8, which=which), rectangles(which))
    say("raw", pipe.format(0, 640, 480, BAYER, which=which), pipe.format(1, which=which))
say("lists", pipe.code(1, 0), pipe.code(1, 1), crossbar.code(3, 0), crossbar.code(3, 1), crossbar.code(2, 0),
    video.pixel_format(0, BAYER), video.pixel_format(0, YUV24), video.pixel_format(0, 0xfffe))

say("table", crossbar.routing(), crossbar.routing(room=1), crossbar.routing(old=True))
say("trial table", crossbar.routing(CROSSED, which=TRY), crossbar.routing(which=TRY), crossbar.routing(),
    all_pads(crossbar))
for table in ([[3, 0, 0, 0]], [[0, 64, 3, 0]], [[0, 0, 9, 0]], [[0, 0, 3, 0], [1, 0, 3, 0]],
              [[0, 0, 3, 0], [1, 0, 3, 0, 0]], [[0, n, 3, n] for n in range(9)]):
    say("bad table", crossbar.routing(table))
say("more rows than room", crossbar.routing(STRAIGHT, room=1), crossbar.routing(room=300))
for table in CROSSED, [[1, 0, 3, 0], [1, 0, 4, 0]], [[0, 0, 3, 0], [1, 0, 4, 0, 0]], STRAIGHT, STRAIGHT:
    say("new table", crossbar.routing(table), all_pads(crossbar))
    say("then", crossbar.format(1, 320, 240, BAYER), all_pads(crossbar))

set_chain()
say("no buffers", video.stream(), video.picture(64, 48, "YUYV", number=64), video.picture())
say("buffers", video.buffers(2), other.buffers(0), other.buffers(2), other.stream(),
    other.picture(64, 48, "YUYV"))
say("broken link", receiver.format(0, 800, 600, UYVY), video.stream(), receiver.format(0, 640, 480, UYVY))
say("start", video.stream(), video.stream(), video.buffers(0))
say("routing while streaming", crossbar.routing(CROSSED), crossbar.routing(STRAIGHT),
    crossbar.routing(CROSSED, which=TRY), crossbar.routing())
say("formats while streaming", [crossbar.format(pad, 640, 480, UYVY) for pad in range(5)],
    pipe.format(0, 64, 64, UYVY), node("crossbar").format(0, 64, 64, UYVY, which=TRY))

media = Media("/dev/media0")
links = [(ids[source], 0, ids[sink], 0) for source, sink in
         (("ov5640 0-003c", "csis-70010000.csi"), ("imx219 0-0010", "csis-70020000.csi"))]
say("links while streaming", [[media.setup(*link, flags) for flags in (0, 1)] for link in links])
say("stop", video.stream(False), other.buffers(0), crossbar.routing(STRAIGHT), video.buffers(0))
set_chain()
say("unlinked", video.buffers(2), media.setup(*links[0], 0), video.stream(), media.setup(*links[0], 1))
say("start again", video.stream())
video.close()
say("closed", other.buffers(0), crossbar.format(0, 640, 480, UYVY))
