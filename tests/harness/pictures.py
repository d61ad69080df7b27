# SPDX-License-Identifier: LGPL-2.1-or-later
"""Configured leases on a board, and whether they keep their word."""
import contextlib

from . import v4l2
from .board import SOC
from .client import pack_format
from .ctl import hold
from .users import CAROL

EVERY_BOARD = [*(overlay.stem for overlay in (SOC / "boards").glob("*.dtso")),
               "am654-fpdlink+streams", "imx8mp+streams", "pi5-fpdlink+streams"]

# With the streams API off, a deserializer's hidden table leads from its first camera alone.
UNROUTABLE = "imx219 2-0010"


def routable_cameras(board):
    hidden = "fpdlink" in board.name and not board.streams
    return [name for name in board.cameras() if not (hidden and name == UNROUTABLE)]


def camera_named(board, model):
    return next(name for name in board.cameras() if name.startswith(model))


def picture_of(answer):
    """Of a Configure answer, or of a mode."""
    return v4l2.Picture(answer["width"], answer["height"], v4l2.fourcc_name(answer["pixel-format"]))


def assert_streams(answer):
    """The node gives a frame, in exactly the format that was reported."""
    captured = v4l2.capture(answer["node"], 1)
    assert captured.picture == picture_of(answer)
    assert (captured.format.buffer_type, captured.format.planes) == (answer["buffer-type"], answer["planes"])


@contextlib.contextmanager
def configured(client, board, camera, sink="", size=None, **keys):
    """Holds a lease that was granted with this format. Gives its path and its Format."""
    lease = client.acquire_routes(board, (camera, sink), format=pack_format(size, **keys))
    try:
        yield lease, client.get(lease, "Format")
    finally:
        client.release(lease)


def deliver(client, board, camera, sink="", size=None, **keys):
    """Takes a lease with this format, checks that it streams as reported, lets go and returns the report."""
    with configured(client, board, camera, sink, size, **keys) as (_, answer):
        assert_streams(answer)
        return answer


@contextlib.contextmanager
def running(guest, camera, *words):
    """Holds `mediagraphctl run --route CAMERA`. Gives the node and Picture that its command is told of."""
    script = 'echo held; echo "$MEDIAGRAPH_NODE $MEDIAGRAPH_SIZE $MEDIAGRAPH_PIXEL_FORMAT"; exec cat'
    holder = hold(guest, "--route", camera, *words, script=script, user=CAROL)
    node, size, pixel_format = holder.out.line().split()
    yield node, v4l2.Picture(*map(int, size.split("x")), pixel_format)
    assert (holder.finish(), holder.err.rest()) == (0, "")
