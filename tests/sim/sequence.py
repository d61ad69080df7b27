# SPDX-License-Identifier: LGPL-2.1-or-later
"""
sequence.py kernel|simulator: puts one sequence of ioctls to media devices, and prints each answer on a line.

It builds a device with mcgraph's commands, and then uses vimc, which must be there already.
"""
import contextlib
import errno
import glob
import json
import os
import select
import stat
import struct
import subprocess
import sys
import time

import driver
from driver import NEXT, Media

SLOT = 127
SENSOR, MUX, CAPTURE, LENS = 0x20001, 0x5001, 0x10001, 0x20003
REQBUFS, STREAMON = 0xc0145608, 0x40045612


def note(what, answer):
    print(f"{what}: {json.dumps(answer)}")


def find(name):
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline:
        for path in glob.glob("/dev/media*"):
            with contextlib.closing(Media(path)) as media:
                if media.info()[0] == name:
                    return path
    sys.exit(f"no device has the driver {name}")


def enumerate_all(media):
    id_ = 0
    while isinstance(entity := media.entity(id_ | NEXT), list):
        id_ = entity[0]
        note(f"entity {id_}", entity)
        note(f"links of {id_}", media.links(id_))
    note("past the last entity", entity)


def build(command):
    note("entity before device", command("entity", SLOT, "early", SENSOR, "o"))
    for words in [
        ("device", "a-driver-with-a-long-name", "model " * 8, "", ""),
        ("device", "again", "", "", ""),
        ("entity", "front", SENSOR, "o"),                            # id 1
        ("entity", "x" * 30 + "é" + "y" * 30 + "é", SENSOR, "o"),    # id 3
        ("entity", "mux", MUX, "iio"),                               # id 5
        ("entity", b"cap\xff", CAPTURE, "i"),                        # id 9
        ("entity", "front", LENS, ""),                               # id 11
        ("link", 0, 0, 2, 0, 1), ("link", 1, 0, 2, 0, 0), ("link", 1, 0, 2, 1, 4), ("link", 2, 2, 3, 0, 3),
        ("link", 0, 0, 3, 0, 2), ("link", 0, 0, 9, 0, 0), ("register",),
    ]:
        note(f"command {words[0]}", command(words[0], SLOT, *words[1:]))
    return find("a-driver-with-a")


def read(media):
    note("info", media.info())
    enumerate_all(media)
    note("entity by a pad's number", media.entity(2))
    note("links of no entity", media.links(99))
    note("counts", media.topology())
    note("topology", media.whole_topology())
    note("exact room", media.topology(entities=5, pads=6, links=5))
    note("too few entities", media.topology(entities=4, pads=64, links=64))
    note("too few pads", media.topology(entities=64, pads=2, links=64))
    note("no room", media.topology(links=0))
    note("null argument", media.call(driver.INFO, None)[0])
    note("unknown ioctl", media.call(0xc0047c63, bytes(4))[0])
    note("request", media.call(driver.REQUEST_ALLOC, bytes(4))[0])


def change(media, command):
    for what, link in [
        ("second feed", (3, 0, 5, 0, 1)), ("same again", (3, 0, 5, 0, 1)), ("disable", (1, 0, 5, 0, 0)),
        ("dynamic without its flag", (3, 0, 5, 1, 1)), ("dynamic", (3, 0, 5, 1, 5)),
        ("immutable as it is", (5, 2, 9, 0, 3)), ("immutable without its flag", (5, 2, 9, 0, 1)),
        ("immutable off", (5, 2, 9, 0, 2)), ("immutable on", (1, 0, 9, 0, 3)),
        ("extra flag", (1, 0, 5, 0, 5)),
        ("no such link", (1, 0, 5, 1, 1)), ("backwards", (5, 0, 1, 0, 1)), ("no such pad", (1, 7, 5, 0, 1)),
        ("no such entity", (2, 0, 5, 0, 1)),
    ]:
        note(what, media.setup(*link))
    command("fail", SLOT, 2, errno.ETIMEDOUT)
    note("second change fails", [media.setup(1, 0, 5, 0, flags) for flags in (0, 1, 1, 0, 0)])
    note("after the changes", media.whole_topology())

    command("entity", SLOT, "late", SENSOR, "oo")
    command("link", SLOT, 5, 1, 2, 1, 0)
    note("grown", media.whole_topology())
    command("drop", SLOT, 1)
    note("shrunk", media.whole_topology())
    enumerate_all(media)


def use_node(path, media, command):
    with contextlib.closing(Media(path, os.O_RDONLY)) as reader, contextlib.closing(Media(path)) as rival:
        note("read-only descriptor", reader.setup(1, 0, 5, 0, 1))
        note("locks", [media.lock(), rival.lock()])
    status = os.fstat(media.fd)
    note("a character device", [stat.S_ISCHR(status.st_mode), status.st_rdev == os.stat(path).st_rdev != 0])
    note("polls readable", select.select([media.fd], [], [], 0)[0] == [media.fd])
    command("remove", SLOT)
    note("unplugged", [media.info(), media.entity(1), media.setup(1, 0, 5, 0, 0), media.topology(),
                       media.call(0xc0047c63, bytes(4))[0], os.path.exists(path)])


@contextlib.contextmanager
def real_stream(path):
    def media_ctl(*words):
        return subprocess.check_output(["media-ctl", "-d", path, *words], text=True)

    def formats(*pads):
        media_ctl("-V", ",".join(f"{pad}[fmt:{code}/640x480]" for pad, code in pads))

    formats(('"Sensor A":0', "SBGGR8_1X8"), ('"Debayer A":0', "SBGGR8_1X8"), ('"Scaler":0', "RGB888_1X24"),
            ('"Scaler":1', "RGB888_1X24"))
    node = media_ctl("-e", "Raw Capture 0").strip()
    subprocess.run(["v4l2-ctl", "-d", node, "-v", "width=640,height=480,pixelformat=BA81"], check=True)
    subprocess.run(["v4l2-ctl", "-d", media_ctl("-e", "RGB/YUV Capture").strip(), "-v",
                    "width=640,height=480,pixelformat=RGB3"], check=True)
    with contextlib.closing(Media(node)) as video:
        assert video.call(REQBUFS, struct.pack("5I", 2, 1, 1, 0, 0))[0] == "ok"
        for index in range(2):
            assert video.call(0xc058560f, struct.pack("=II52xI24x", index, 1, 1))[0] == "ok"  # QBUF
        assert video.call(STREAMON, struct.pack("I", 1))[0] == "ok"
        yield


@contextlib.contextmanager
def simulated_stream(path):
    assert driver.simulator("stream", 0, "Raw Capture 0", 1) == []
    yield
    assert driver.simulator("stream", 0, "Raw Capture 0", 0) == []


def use_vimc(stream):
    path = find("vimc")
    a_scaler, b_scaler = (5, 1, 21, 0), (8, 1, 21, 0)
    with contextlib.closing(Media(path)) as media:
        enumerate_all(media)
        note("vimc's pads", media.topology(pads=64)["pads"])
        with stream(path):
            note("scaler in the stream", [media.setup(*a_scaler, 1), media.setup(*a_scaler, 0),
                                          media.setup(*b_scaler, 1)])
        note("stream over", media.setup(*a_scaler, 0))
        with stream(path):
            note("scaler cut off", [media.setup(*b_scaler, 1), media.setup(*a_scaler, 1),
                                    media.setup(*b_scaler, 0)])
        note("restored", media.setup(*a_scaler, 1))


def main(side):
    sides = {"kernel": (driver.mcgraph, real_stream), "simulator": (driver.simulator, simulated_stream)}
    command, stream = sides[side]
    path = build(command)
    with contextlib.closing(Media(path)) as media:
        read(media)
        change(media, command)
        use_node(path, media, command)
    use_vimc(stream)


main(sys.argv[1])
