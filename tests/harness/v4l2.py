# SPDX-License-Identifier: LGPL-2.1-or-later
"""
V4L2 by ioctl, inside this process: frames, formats and routing tables. Nothing here asks the daemon.

    assert v4l2.capture("/dev/video0", 3).picture == (640, 480, "YUYV")    # a path or a descriptor
    with v4l2.Stream("/dev/video0") as stream:                             # goes on in a thread
        before = v4l2.all_formats(board)
        stream.wait_frames(2)                                              # two more, from now on
"""
import collections
import contextlib
import ctypes
import errno
import fcntl
import itertools
import os
import select
import struct
import threading

from . import kernel
from .wait import DEADLINE, wait_until

CAPTURE, CAPTURE_MPLANE, MMAP, ACTIVE, FIELD_NONE, BUFFER_ERROR = 1, 9, 1, 1, 1, 0x40
VIDEO_NODE, SUBDEV_NODE, LENS = 0x200, 0x203, 0x20003
CROP, COMPOSE = 0, 0x100
VBLANK, HBLANK, PIXEL_RATE = 0x9e0901, 0x9e0902, 0x9f0902
BUFFER, PLANE = struct.Struct("=5I4x32x2IQI12x"), struct.Struct("=2I56x")
PAD_FORMAT, SELECTION = struct.Struct("=2I5I3H22xI28x"), struct.Struct("=4I2i3I28x")
ROUTE, ROUTING, MOST_ROUTES = struct.Struct("=5I20x"), struct.Struct("=IIQI44x"), 64

Picture = collections.namedtuple("Picture", "width height pixel_format")
VideoFormat = collections.namedtuple("VideoFormat", "picture buffer_type field colorspace planes")
PadFormat = collections.namedtuple("PadFormat", "width height code field colorspace ycbcr quantization xfer")
Captured = collections.namedtuple("Captured", "picture frames format")


def fourcc(name):
    return int.from_bytes(name.ljust(4).encode(), "little")


def fourcc_name(number):
    return number.to_bytes(4, "little").decode("latin-1").rstrip()


def ioctl(fd, number, data, direction=3):
    return fcntl.ioctl(fd, direction << 30 | len(data) << 16 | ord("V") << 8 | number, data)


def optional(function, *args):
    """None for what a driver does not have."""
    try:
        return function(*args)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTTY, errno.ENODATA):
            raise
        return None


@contextlib.contextmanager
def opened(node):
    """A descriptor, on which a sub-device's stream numbers count, for a path or for another descriptor."""
    fd = os.dup(node) if isinstance(node, int) else os.open(node, os.O_RDWR)
    try:
        optional(ioctl, fd, 102, struct.pack("Q", 1))
        yield fd
    finally:
        os.close(fd)


def buffer_type(fd):
    """0 for a node that captures no pictures."""
    capabilities = struct.unpack_from("I", ioctl(fd, 0, bytes(104), 2), 88)[0]
    return CAPTURE_MPLANE if capabilities & 0x1000 else CAPTURE if capabilities & 1 else 0


def _video_format(fd, number, *members):
    kind = buffer_type(fd)
    data = ioctl(fd, number, struct.pack(f"I4x{len(members)}I", kind, *members).ljust(208, b"\0"))[8:]
    width, height, pixel_format, field, *rest = struct.unpack_from("7I", data)
    picture = Picture(width, height, fourcc_name(pixel_format))
    if kind == CAPTURE:
        return VideoFormat(picture, kind, field, rest[2], [(rest[0], rest[1])])
    planes = [struct.unpack_from("2I", data, 20 + 20 * plane)[::-1] for plane in range(data[180])]
    return VideoFormat(picture, kind, field, rest[0], planes)


def video_format(fd):
    """Its planes are (bytes a line, size)."""
    return _video_format(fd, 4)


def set_video_format(fd, width, height, pixel_format):
    return _video_format(fd, 5, width, height, fourcc(pixel_format), FIELD_NONE)


def _enumerate(ask):
    return list(itertools.takewhile(lambda row: row is not None, (optional(ask, n) for n in range(512))))


def pixel_formats(fd, code=0):
    kind = buffer_type(fd)
    return _enumerate(lambda n: fourcc_name(
        struct.unpack_from("I", ioctl(fd, 2, struct.pack("2I40xI12x", n, kind, code)), 44)[0]))


def bus_codes(fd, pad):
    return _enumerate(
        lambda n: struct.unpack_from("I", ioctl(fd, 2, struct.pack("4I32x", pad, n, 0, ACTIVE)), 8)[0])


def pad_format(fd, pad, stream=0):
    return PadFormat(*PAD_FORMAT.unpack(ioctl(fd, 4, PAD_FORMAT.pack(ACTIVE, pad, *[0] * 8, stream)))[2:10])


def set_pad_format(fd, pad, width, height, code, stream=0):
    asked = PAD_FORMAT.pack(ACTIVE, pad, width, height, code, FIELD_NONE, 0, 0, 0, 0, stream)
    return PadFormat(*PAD_FORMAT.unpack(ioctl(fd, 5, asked))[2:10])


def rectangle(fd, pad, target, stream=0):
    """(left, top, width, height)"""
    return SELECTION.unpack(ioctl(fd, 61, SELECTION.pack(ACTIVE, pad, target, 0, 0, 0, 0, 0, stream)))[4:8]


def set_rectangle(fd, pad, target, area, stream=0):
    return SELECTION.unpack(ioctl(fd, 62, SELECTION.pack(ACTIVE, pad, target, 0, *area, stream)))[4:8]


def interval(fd, pad, stream=0):
    return struct.unpack_from("2I", ioctl(fd, 21, struct.pack("I8xI32x", pad, stream)), 4)


def control(fd, identifier):
    value = ctypes.create_string_buffer(struct.pack("=I16x", identifier))
    ioctl(fd, 71, struct.pack("2I16xQ", 0, 1, ctypes.addressof(value)))
    return struct.unpack_from("=q" if identifier == PIXEL_RATE else "=i", value, 12)[0]


def _routing(fd, number, wires):
    rows = b"".join(ROUTE.pack(*wire, 1) for wire in wires)
    table = ctypes.create_string_buffer(rows, ROUTE.size * MOST_ROUTES)
    answer = ioctl(fd, number, ROUTING.pack(ACTIVE, MOST_ROUTES, ctypes.addressof(table), len(wires)))
    return [row[:4] for row in list(ROUTE.iter_unpack(table.raw))[:ROUTING.unpack(answer)[3]] if row[4] & 1]


def routing(fd):
    """The active rows, as (sink pad, sink stream, source pad, source stream)."""
    return _routing(fd, 38, [])


def set_routing(fd, wires):
    return _routing(fd, 39, wires)


Node = collections.namedtuple("Node", "path is_video n_pads")


def nodes(device):
    """Each entity's own Node, by name. Lenses are left out, since opening one powers it."""
    rows = kernel.read_topology(device.fd)
    interfaces = {row[0]: row[1:] for row in rows["interfaces"]}
    entities = {row[0]: row[1:3] for row in rows["entities"]}
    found = {}
    for _, source, sink, flags in rows["links"]:
        if flags >> 28 == 1:
            (kind, _, major, minor), (name, function) = interfaces[source], entities[sink]
            if function != LENS and kind in (VIDEO_NODE, SUBDEV_NODE):
                path = f"/dev/{os.path.basename(os.readlink(f'/sys/dev/char/{major}:{minor}'))}"
                found[name] = Node(path, kind == VIDEO_NODE, sum(pad[1] == sink for pad in rows["pads"]))
    return found


def _subdev_formats(fd, name, n_pads):
    wires = optional(routing, fd)
    yield (name, "routing"), wires
    yield (name, "vblank"), optional(control, fd, VBLANK)
    ends = {end for wire in wires or () for end in (wire[:2], wire[2:])}
    for pad, stream in ends or [(pad, 0) for pad in range(n_pads)]:
        yield (name, pad, stream), optional(pad_format, fd, pad, stream)
        yield (name, pad, stream, "crop"), optional(rectangle, fd, pad, CROP, stream)
        yield (name, pad, stream, "compose"), optional(rectangle, fd, pad, COMPOSE, stream)
        yield (name, pad, stream, "interval"), optional(interval, fd, pad, stream)


def _node_formats(fd, name, node):
    if not node.is_video:
        return _subdev_formats(fd, name, node.n_pads)
    return [(name, optional(video_format, fd))] if buffer_type(fd) else []


@contextlib.contextmanager
def watching(device, names=None):
    """Gives a quicker all_formats(), which keeps the nodes open: those of all entities, or of those named."""
    with contextlib.ExitStack() as stack:
        watched = [(stack.enter_context(opened(node.path)), name, node)
                   for name, node in nodes(device).items() if names is None or name in names]
        yield lambda: {key: value for row in watched for key, value in _node_formats(*row)
                       if value is not None}


def all_formats(device):
    """
    All that stands, by NAME for a capture node; else by (NAME, PAD, STREAM), that and "crop", "compose" or
    "interval", (NAME, "routing") and (NAME, "vblank").
    """
    with watching(device) as look:
        return look()


class Buffers:
    """A capture node that has buffers, with its format as it stands. A refusal is an OSError."""

    def __init__(self, node, count=3):
        self.fd = os.dup(node) if isinstance(node, int) else os.open(node, os.O_RDWR)
        self.frames, self.count, self.format = 0, 0, None
        self._planes = ctypes.create_string_buffer(PLANE.size * 8)
        with self._closing_on_error():
            self.format = video_format(self.fd)
            self.count = self._request(count)

    @contextlib.contextmanager
    def _closing_on_error(self):
        try:
            yield
        except OSError:
            self.close()
            raise

    def _request(self, count):
        asked = struct.pack("3I8x", count, self.format.buffer_type, MMAP)
        return struct.unpack_from("I", ioctl(self.fd, 8, asked))[0]

    def _exchange(self, number, index=0):
        kind = self.format.buffer_type
        planes = (ctypes.addressof(self._planes), 8) if kind == CAPTURE_MPLANE else (0, 0)
        return BUFFER.unpack(ioctl(self.fd, number, BUFFER.pack(index, kind, 0, 0, 0, 0, MMAP, *planes)))

    def start(self):
        with self._closing_on_error():
            for index in range(self.count):
                self._exchange(15, index)
            ioctl(self.fd, 18, struct.pack("I", self.format.buffer_type), 1)
        return self

    def take(self, seconds):
        """Counts a sound frame, if one comes in time. Returns whether any buffer came."""
        if not select.select([self.fd], [], [], seconds)[0]:
            return False
        index, _, _, flags, *_ = self._exchange(17)
        self.frames += not flags & BUFFER_ERROR
        self._exchange(15, index)
        return True

    def close(self):
        """Frees the buffers too, which closing a copy of a descriptor would not."""
        if self.fd is None:
            return
        with contextlib.suppress(OSError):
            if self.count:
                ioctl(self.fd, 19, struct.pack("I", self.format.buffer_type), 1)
                self._request(0)
        os.close(self.fd)
        self.fd = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


def capture(node, count=2):
    """Streams `count` frames from a path or a descriptor, or fails. If STREAMON does, it is an OSError."""
    with Buffers(node, 2).start() as buffers:
        for _ in range(count + 30):
            assert buffers.take(DEADLINE), f"{node} started, but gave {buffers.frames} frames"
            if buffers.frames == count:
                return Captured(buffers.format.picture, buffers.frames, buffers.format)
        raise AssertionError(f"{node} gives damaged frames")


class Stream(Buffers):
    """Streams until it is closed, and counts in `frames`."""

    def __init__(self, node):
        self._thread, self._stop, self.error = None, False, None
        super().__init__(node)
        self.start()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def _run(self):
        try:
            while not self._stop:
                self.take(0.05)
        except OSError as error:
            self.error = error

    def wait_frames(self, count=2):
        """Waits for that many new frames, beyond those that may have been waiting in its buffers."""
        target = self.frames + self.count + count
        wait_until(lambda: self.error or self.frames >= target, "frames")
        assert not self.error
        return self

    def close(self):
        self._stop = True
        if self._thread:
            self._thread.join()
        super().close()


def open_node(client, lease, name):
    """The lease's descriptor for an entity, as a file to close. Pass its fileno() to the functions above."""
    call = client.begin(lease, "OpenNode", "s", name)
    call.result()
    return open(call.reply.fds[0], "r+b", buffering=0)
