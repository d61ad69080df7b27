# SPDX-License-Identifier: LGPL-2.1-or-later
"""v4l2_checks.py NAME: runs one check inside a simulator whose slot 0 holds hidden-crossbar.txt."""
import concurrent.futures
import os
import socket
import subprocess
import sys

from checks import is_held, wait_for
from driver import Media, simulator
from node import BAYER, COMPOSE, COMPOSE_BOUNDS, CROP, CROP_BOUNDS, RGB24, TRY, UYVY, YUYV, Node

SWITCH, SCALER, LEFT, HDMI = (f"/dev/v4l-subdev{n}" for n in range(4))
SCALED, PLAIN = "/dev/video0", "/dev/video1"
STRAIGHT, CROSSED = [[0, 0, 3, 0, 1], [1, 0, 4, 0, 1]], [[0, 0, 4, 0, 1], [1, 0, 3, 0, 1]]
CHECKS = {}


def check(function):
    CHECKS[function.__name__] = function


def info():
    return dict(field.split("=") for field in simulator("info", 0))


def show_table():
    assert simulator("wire", 0, "switch", "table", "0/0-3/0 1/0-4/0") == []
    return Node(SWITCH)


def build(slot, version, pads, *steps):
    """A device with one entity, whose node it returns."""
    for step in (["device", "made", "", "", "", version], ["entity", "part", 0x5001, pads],
                 ["node", "part", f"/dev/v4l-subdev{10 * slot}"], *steps, ["register"]):
        assert simulator(step[0], slot, *step[1:]) == []
    return Node(f"/dev/v4l-subdev{10 * slot}")


@check
def a_format_passes_through_the_rectangles():
    scaler = Node(SCALER)
    assert scaler.format(0, 800, 600, UYVY) == [800, 600, UYVY]
    assert (scaler.rectangle(0, COMPOSE_BOUNDS), scaler.format(1)) == ([0, 0, 800, 600], [800, 600, YUYV])
    assert scaler.rectangle(0, COMPOSE, 5, 5, 400, 900) == [0, 0, 400, 600]
    assert scaler.rectangle(1, CROP_BOUNDS) == [0, 0, 400, 600]
    assert scaler.rectangle(1, CROP, 100, 0, 400, 200) == [100, 0, 300, 200]
    assert scaler.format(1, 64, 64, RGB24) == [300, 200, YUYV]
    assert scaler.rectangle(0, CROP) == scaler.rectangle(1, CROP_BOUNDS, 0, 0, 8, 8) == "EINVAL"
    scaler.format(0, 320, 240, BAYER)
    assert (scaler.format(1), scaler.code(1, 0), scaler.code(1, 1)) == ([320, 240, BAYER], BAYER, "EINVAL")


@check
def a_sensor_keeps_to_what_the_dump_shows():
    left = Node(LEFT)
    assert left.format(0, 9000, 480, BAYER) == [2592, 480, UYVY]
    assert (left.size(0, UYVY, 0), left.size(0, BAYER, 0)) == ([16, 2592, 16, 1944], "EINVAL")
    assert left.interval(0, 1, 100) == [1, 30]
    assert left.interval(0, 1, 14) == left.interval(0) == [1, 15]
    assert Node(SCALER).interval(0) == "ENOTTY"
    simulator("mode", 0, "left", "SRGGB10_1X10", 640, 480)
    simulator("mode", 0, "left", BAYER, 1920, 1080)
    assert left.format(0, 1600, 900, UYVY) == [1920, 1080, BAYER]
    assert [left.size(0, BAYER, n) for n in (0, 2)] == [[640, 640, 480, 480], "EINVAL"]


@check
def a_bridge_takes_its_size_from_its_timings():
    hdmi = Node(HDMI)
    assert (hdmi.timings(99), hdmi.timings(88)) == ([1280, 720], [640, 480])
    assert hdmi.format(0, 1280, 720, RGB24) == [640, 480, RGB24]
    assert (hdmi.timings(87, [4000, 720]), hdmi.timings(87, [1280, 720])) == ("ERANGE", [1280, 720])
    assert hdmi.format(0) == [1280, 720, RGB24]
    simulator("signal", 0, "hdmi", 0)
    assert (hdmi.timings(99), Node(LEFT).timings(99)) == ("ENOLINK", "ENOTTY")
    subprocess.run(["v4l2-ctl", "-d", HDMI, "--set-edid", "type=hdmi"], check=True, capture_output=True)
    assert b"00 ff ff ff ff ff ff 00" in subprocess.check_output(["v4l2-ctl", "-d", HDMI, "--get-edid"])


@check
def a_hidden_table_shows_only_in_trial_formats():
    switch, other = Node(SWITCH), Node(SWITCH)
    assert (switch.routing(), switch.client_caps(), switch.capabilities()) == ("ENOTTY", 0, 0)
    assert switch.format(2) == switch.format(2, which=TRY) == "EINVAL"
    switch.format(1, 96, 64, UYVY, which=TRY)
    assert [switch.format(pad, which=TRY) for pad in (3, 4)] == [[1280, 720, UYVY], [96, 64, UYVY]]
    assert switch.format(4) == other.format(4, which=TRY) == [640, 480, RGB24]


@check
def an_entity_with_no_table_gives_no_wires_away():
    mux = build(1, "6.12.0", "iioo", *(["format", "part", pad, 0, UYVY, 64, 48] for pad in range(3)))
    mux.format(0, 96, 64, UYVY, which=TRY)
    assert [mux.format(pad, which=TRY) for pad in (2, 3)] == [[64, 48, UYVY], [0, 0, 0]]
    assert mux.format(2, 8, 8, UYVY, which=TRY) == [96, 64, UYVY]
    mux.format(0, 32, 32, BAYER)
    assert (mux.format(2), mux.format(3)) == ([32, 32, BAYER], "EINVAL")
    assert build(2, "6.12.0", "io").format(0) == "ENOTTY"


@check
def a_new_table_wipes_formats():
    switch = show_table()
    switch.format(0, 96, 64, BAYER)
    assert switch.routing(CROSSED, which=TRY) == CROSSED
    assert (switch.routing(), switch.format(3)) == (STRAIGHT, [96, 64, BAYER])
    assert switch.routing(STRAIGHT) == STRAIGHT
    assert switch.format(3) == [1920, 1080, UYVY]
    assert switch.routing([[0, 0, 3, 0], [1, 0, 3, 1]]) == [[0, 0, 3, 0, 1], [1, 0, 3, 1, 1]]
    switch.format(1, 96, 64, BAYER)
    assert (switch.format(3, stream=1), switch.format(4)) == ([96, 64, BAYER], "EINVAL")
    assert Node(SWITCH, streams=False).format(3, stream=1) == [1920, 1080, UYVY]
    assert switch.routing([[3, 0, 0, 0]]) == "EINVAL"
    assert switch.routing([[0, 0, 4, 0], [1, 0, 4, 0]]) == "ENXIO"
    assert (simulator("wires", 0), info()["routings"]) == (["1 0 0 3 0 1", "1 1 0 3 1 1"], "4")
    simulator("replug", 0)
    assert (switch.routing(), Node(SWITCH).routing()) == ("ENODEV", STRAIGHT)


@check
def the_routing_layout_follows_the_version():
    old = build(1, "6.6.0", "iio", ["wire", "part", "table", "0/0-2/0 1/0-2/1:0"])
    assert (old.routing(), show_table().routing(old=True)) == ("ENOTTY", "ENOTTY")
    assert (old.routing(old=True, room=1), old.argument[1]) == ("ENOSPC", 2)
    assert old.routing(old=True) == [[0, 0, 2, 0, 1], [1, 0, 2, 1, 0]]
    old.routing([[1, 0, 2, 0]], old=True)
    assert simulator("wires", 1) == ["1 1 0 2 0 1"]


@check
def a_stream_holds_pads():
    switch = show_table()
    simulator("stream", 0, "plain capture", 1)
    assert switch.format(1, 8, 8, UYVY) == switch.routing(CROSSED) == "EBUSY"
    assert Node(HDMI).format(0, 8, 8, UYVY) == "EBUSY"
    assert Node(PLAIN).buffers(0) == Node(PLAIN).picture(8, 8, "YUYV") == "EBUSY"
    assert switch.format(0, 8, 8, UYVY) == switch.format(1, 8, 8, UYVY, which=TRY) == [8, 8, UYVY]
    assert (Node(SCALED).buffers(0), simulator("stream", 0, "scaled capture", 1)) == ("ok", [])
    simulator("lax", 0, "switch", 1)
    assert switch.routing(CROSSED) == CROSSED


@check
def streams_on_one_link_freeze_together():
    build(1, "6.12.0", "iioo", ["wire", "part", "table", "0/0-2/0 0/1-3/0 1/0-3/1"],
          *(["entity", name, 0x10001, "i"] for name in "ab"), ["link", "part", 2, "a", 0, 1],
          ["link", "part", 3, "b", 0, 1], ["fill", UYVY, 64, 48])
    assert simulator("stream", 1, "a", 1) == []
    assert Node("/dev/v4l-subdev10").format(1, 8, 8, UYVY) == "EBUSY"
    assert Media("/dev/media1").setup(1, 3, 10, 0, 0) == "EBUSY"
    assert simulator("stream", 1, "b", 1) == []


@check
def buffers_belong_to_an_open_file():
    owner, other = Node(SCALED), Node(SCALED)
    assert (owner.picture(), owner.pixel_format(0, RGB24)) == ([640, 360, "YUYV"], "RGB3")
    assert (owner.picture(64, 48, "????", number=64), owner.picture()[0]) == ([64, 48, "YUYV"], 640)
    assert (owner.stream(), owner.buffers(2), owner.stream()) == ("EINVAL", "ok", "ok")
    assert other.buffers(0) == other.stream() == "EBUSY"
    copy = os.dup(owner.fd)
    owner.close()
    assert Node(SCALER).format(0, 8, 8, UYVY) == "EBUSY"
    os.close(copy)
    assert (other.buffers(0), Node(SCALER).format(0, 8, 8, UYVY)) == ("ok", [8, 8, UYVY])


@check
def streamon_validates_the_pipeline():
    video, left = Node(SCALED), Node(LEFT)
    for picture, size, outcome in (((640, 360, "RGB3"), 720, "EPIPE"), ((640, 480, "YUYV"), 720, "EPIPE"),
                                   ((640, 360, "YUYV"), 480, "EPIPE"), ((640, 360, "YUYV"), 720, "ok")):
        left.format(0, 1280, size, UYVY)
        assert (video.buffers(0), video.picture(*picture), video.buffers(1)) == ("ok", list(picture), "ok")
        assert video.stream() == outcome


@check
def descriptors_are_many_and_can_be_passed_on():
    nodes = [Node(SWITCH) for _ in range(200)]
    assert (info()["opens"], info()["v4l2"], info()["ioctls"]) == ("200", "200", "0")
    assert f"{SWITCH} 200" in simulator("opens", 0)
    nodes[-1].format(0, 96, 64, UYVY, which=TRY)
    here, there = socket.socketpair()
    socket.send_fds(here, [b"."], [nodes[-1].fd])
    code = ("import node, socket; fd, = socket.recv_fds(socket.socket(fileno=0), 1, 1)[1];"
            "print(node.Node(fd).format(3, which=node.TRY))")
    printed = subprocess.check_output([sys.executable, "-Bc", code], stdin=there, cwd=sys.path[0], text=True)
    assert printed == f"{[96, 64, UYVY]}\n"


@check
def changes_can_be_failed_and_held():
    switch = show_table()
    simulator("fail", 0, 2, 5, 1, "change")
    assert switch.format(0, 8, 8, UYVY, which=TRY) == switch.format(0, 8, 8, UYVY) == [8, 8, UYVY]
    assert (switch.routing(CROSSED), switch.routing()) == ("EIO", STRAIGHT)
    with concurrent.futures.ThreadPoolExecutor() as pool:
        for when, width, seen in ("before", 16, 8), ("after", 32, 32):
            simulator("hold", 0, 1, when, "S_FMT")
            held = pool.submit(Node(SWITCH).format, 0, width, 8, UYVY)
            wait_for(is_held)
            assert (switch.format(3)[0], Media("/dev/media0").info()[0]) == (seen, "twin")
            simulator("resume", 0)
            assert held.result()[0] == width
    simulator("hang", 0, "any")
    assert (switch.format(3)[0], info()["formats"]) == (32, "3")


@check
def a_caller_that_dies_while_held_changes_nothing():
    show_table()
    simulator("hold", 0, 1, "before", "S_ROUTING")
    code = f"import node; node.Node('{SWITCH}').routing({CROSSED})"
    with subprocess.Popen([sys.executable, "-Bc", code], cwd=sys.path[0]) as caller:
        wait_for(is_held)
        caller.kill()
    simulator("resume", 0)
    assert Node(SWITCH).routing() == STRAIGHT


if __name__ == "__main__":
    CHECKS[sys.argv[1]]()
