#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""
Saves one frame from a sensor, and prints its format. It opens no device, so it works in a sandbox too.

    ./capture.py 'Sensor A' frame.raw
"""
import ctypes
import fcntl
import mmap
import os
import pathlib
import sys
from ctypes import c_uint32, c_ulong

import gi

gi.require_version("MediaGraph", "1")
from gi.repository import GLib, MediaGraph  # noqa: E402

# Python has no binding for V4L2. These are from <linux/videodev2.h>, with unused members run together.
REQBUFS, QBUF, DQBUF, STREAMON, STREAMOFF = 8, 15, 17, 18, 19
MEMORY_MMAP, VIDEO_CAPTURE_MPLANE = 1, 9


class Plane(ctypes.Structure):
    _fields_ = [("bytesused", c_uint32), ("length", c_uint32), ("m", c_ulong), ("data_offset", c_uint32),
                ("rest", c_uint32 * 11)]


class Buffer(ctypes.Structure):
    _fields_ = [("index", c_uint32), ("type", c_uint32), ("bytesused", c_uint32), ("flags", c_uint32 * 2),
                ("timestamp", c_ulong * 2), ("timecode", c_uint32 * 5), ("memory", c_uint32), ("m", c_ulong),
                ("length", c_uint32), ("rest", c_uint32 * 2)]


def ioctl(fd: int, number: int, argument: "ctypes._CData") -> None:
    direction = 1 if number in (STREAMON, STREAMOFF) else 3
    fcntl.ioctl(fd, direction << 30 | ctypes.sizeof(argument) << 16 | ord("V") << 8 | number, argument)


def read_frame(fd: int, kind: int) -> bytes:
    """Of a format with several planes, this returns the first."""
    pool = (c_uint32 * 5)(4, kind, MEMORY_MMAP)
    planes = (Plane * 8)()
    buffer = Buffer(type=kind, memory=MEMORY_MMAP, m=ctypes.addressof(planes), length=len(planes))
    ioctl(fd, REQBUFS, pool)
    for index in range(pool[0]):
        buffer.index = index
        ioctl(fd, QBUF, buffer)
    ioctl(fd, STREAMON, c_uint32(kind))
    ioctl(fd, DQBUF, buffer)
    place = planes[0] if kind == VIDEO_CAPTURE_MPLANE else buffer
    with mmap.mmap(fd, place.bytesused, prot=mmap.PROT_READ, offset=place.m & 0xffffffff) as memory:
        frame = memory[planes[0].data_offset:]  # Some drivers put a header first.
    ioctl(fd, STREAMOFF, c_uint32(kind))
    return frame


def main(sensor: str, path: str, sink: str | None = None) -> None:
    client = MediaGraph.Client.new(MediaGraph.ClientFlags.NO_SIGNALS)
    request = MediaGraph.Request()
    request.add_route(sensor, sink)  # None stands for the nearest capture node.
    request.set_format(320, 240, 0, 0)
    lease = client.find_device(sensor).acquire(request)
    picture = lease.get_format()
    fd = lease.open_capture()
    pathlib.Path(path).write_bytes(read_frame(fd, picture.get_buffer_type()))
    os.close(fd)
    lease.release()
    pixel_format = MediaGraph.pixel_format_to_string(picture.get_pixel_format())
    print(f"{picture.get_width()}x{picture.get_height()} {pixel_format}")


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit("usage: capture.py SENSOR FILE [CAPTURE_ENTITY]")
    try:
        main(*sys.argv[1:])
    except GLib.Error as error:
        sys.exit(error.message)
