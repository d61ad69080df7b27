# SPDX-License-Identifier: LGPL-2.1-or-later
"""Raw V4L2 ioctls, for programs that test the simulator itself."""
import ctypes
import errno
import os
import struct

from driver import LIBC

TRY, ACTIVE = 0, 1
CROP, CROP_BOUNDS, COMPOSE, COMPOSE_BOUNDS = 0, 2, 0x100, 0x102
UYVY, YUYV, YUV24, RGB24, BAYER = 0x200f, 0x2011, 0x2025, 0x100a, 0x300f
ROUTE = struct.Struct("=5I20x")


class Node:
    """Each method returns what the kernel wrote, or the name of its errno."""

    def __init__(self, path, streams=True):
        self.fd = path if isinstance(path, int) else os.open(path, os.O_RDWR)
        if streams:
            self.client_caps(1)

    def close(self):
        os.close(self.fd)

    def call(self, number, layout, *fields, pick=slice(None), direction=3):
        size = struct.calcsize(layout)
        buffer = ctypes.create_string_buffer(struct.pack(layout, *fields), size)
        request = direction << 30 | size << 16 | ord("V") << 8 | number
        failed = LIBC.ioctl(self.fd, ctypes.c_ulong(request), buffer)
        self.argument = list(struct.unpack(layout, buffer.raw))
        return errno.errorcode[ctypes.get_errno()] if failed else self.argument[pick]

    def capabilities(self):
        return self.call(0, "=4xI56x", 0, pick=0, direction=2)

    def client_caps(self, wanted=None):
        if wanted is None:
            return self.call(101, "=Q", 0, pick=0, direction=2)
        return self.call(102, "=Q", wanted, pick=0)

    def format(self, pad, *wanted, stream=0, which=ACTIVE):
        """Width, height and code."""
        return self.call(5 if wanted else 4, "=6I32xI28x", which, pad, *(wanted or [0] * 3), 1, stream,
                         pick=slice(2, 5))

    def rectangle(self, pad, target, *wanted, which=ACTIVE):
        return self.call(62 if wanted else 61, "=3I4x2i2I32x", which, pad, target, *(wanted or [0] * 4),
                         pick=slice(3, 7))

    def interval(self, pad, *wanted):
        return self.call(22 if wanted else 21, "=3I36x", pad, *(wanted or [0, 0]), pick=slice(1, 3))

    def code(self, pad, index):
        return self.call(2, "=4I32x", pad, index, 0, ACTIVE, pick=2)

    def size(self, pad, code, index):
        """The least and greatest width, then height."""
        return self.call(74, "=8I32x", index, pad, code, 0, 0, 0, 0, ACTIVE, pick=slice(3, 7))

    def routing(self, wanted=None, which=ACTIVE, room=16, old=False):
        """Rows of four are active."""
        rows = [[*row, 1][:5] for row in wanted or []]
        table = ctypes.create_string_buffer(b"".join(ROUTE.pack(*row) for row in rows), ROUTE.size * 300)
        number, place = 38 if wanted is None else 39, ctypes.addressof(table)
        count = (self.call(number, "=IIQ24x", which, room if wanted is None else len(rows), place, pick=1)
                 if old else self.call(number, "=IIQI44x", which, room, place, len(rows), pick=3))
        return count if isinstance(count, str) else list(map(list, ROUTE.iter_unpack(table.raw)))[:count]

    def timings(self, number, wanted=None):
        """The size. `number` is 99 to detect, 88 to get and 87 to set."""
        return self.call(number, "=3I120x", 0, *(wanted or [0, 0]), pick=slice(1, 3),
                         direction=2 if number == 99 else 3)

    def buffer_type(self):
        capabilities = self.call(0, "=88xI12x", 0, pick=0, direction=2)
        return 9 if capabilities & 0x1000 else 1

    def picture(self, *wanted, number=5):
        """Width, height and pixel format."""
        width, height, name = wanted or (0, 0, "")
        got = self.call(number if wanted else 4, "=I4x2I4sI184x", self.buffer_type(),
                        width, height, name.encode(), 1)
        return got if isinstance(got, str) else [got[1], got[2], got[3].decode()]

    def pixel_format(self, index, code=0):
        got = self.call(2, "=2I36x4sI12x", index, self.buffer_type(), b"", code, pick=2)
        return got if isinstance(got, str) else got.decode()

    def buffers(self, count):
        got = self.call(8, "=3I8x", count, self.buffer_type(), 1)
        return got if isinstance(got, str) else "ok"

    def stream(self, on=True):
        got = self.call(18 if on else 19, "=I", self.buffer_type(), direction=1)
        return got if isinstance(got, str) else "ok"
