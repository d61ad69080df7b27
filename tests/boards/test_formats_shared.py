# SPDX-License-Identifier: LGPL-2.1-or-later
"""Formats where cameras share a link or a crossbar."""
import pytest

from harness import CAROL, DAVE, refused, v4l2
from harness.client import pack_format
from harness.pictures import assert_streams, camera_named, configured, deliver, picture_of

VGA, HD = (640, 480), (1920, 1080)


@pytest.mark.boards("am654-fpdlink+streams")
@pytest.mark.parametrize("order", [1, -1])
def test_a_later_lease_takes_its_camera_as_the_first_laid_it_out(guest, board, order):
    carol, dave = guest.client(CAROL), guest.client(DAVE)
    first, second = board.cameras()[::order]
    raw = {"pixel_format": "RG10"}
    lease = carol.acquire_routes(board, (first, ""), application="Booth", format=pack_format(VGA, **raw))
    with v4l2.Stream(carol.get(lease, "Format")["node"]) as stream:
        before = v4l2.all_formats(board)
        for size, keys in [(None, {}), (VGA, {}), ((642, 480), raw), (None, raw)]:
            assert picture_of(deliver(dave, board, second, size=size, **keys)) == (*VGA, "RG10")
        for other in (pack_format(HD), pack_format((642, 480), pixel_format="RGGB")):
            with refused("Busy", "Booth", "RG10/640x480"):
                dave.acquire_routes(board, (second, ""), format=other)
        assert v4l2.all_formats(board) == before
        waiting = dave.start_acquire_routes(board, (second, ""), format=pack_format(HD), wait_ms=60000)
        stream.wait_frames()
        assert not waiting.done()

    # It need not let go: with its stream stopped, the link can carry two sizes.
    answer = dave.get(waiting.result(), "Format")
    with v4l2.Stream(answer["node"]) as stream:
        assert stream.wait_frames(1).format.picture[:2] == HD
        assert_streams(carol.get(lease, "Format"))


@pytest.mark.boards("am654-fpdlink+streams")
def test_a_holder_that_asks_for_no_format_is_not_stopped_by_the_other_camera(guest, board):
    carol, (first, second) = guest.client(CAROL), board.cameras()
    deliver(carol, board, first, size=VGA)
    with v4l2.opened(v4l2.nodes(board)[second].path) as sensor:
        v4l2.set_pad_format(sensor, 0, *HD, v4l2.pad_format(sensor, 0).code)
    lease = carol.acquire_routes(board, (first, ""))
    names = {row[0]: row[1] for row in carol.topology(board).entities}
    assert v4l2.capture(v4l2.nodes(board)[names[carol.get(lease, "Routes")[0][1]]].path).frames == 2


@pytest.mark.boards("am654-fpdlink+streams", "pi5-fpdlink+streams")
def test_one_lease_with_two_routes_streams_both(guest, board):
    carol = guest.client(CAROL)
    asked = [(camera, "") for camera in board.cameras()]
    lease = carol.acquire_routes(board, *asked, format=pack_format(VGA))
    routes = carol.get(lease, "Format")["routes"]
    with v4l2.Stream(routes[0]["node"]) as one, v4l2.Stream(routes[1]["node"]) as other:
        for stream, route in zip((one, other), routes):
            assert stream.wait_frames(1).format.picture == picture_of(route) and route["width"] == 640
        board.wait_powered(*board.cameras())


@pytest.mark.boards("imx8mp", "imx8mp+streams")
def test_a_pipe_that_borrows_its_neighbours_line_buffer_breaks_no_stream(guest, board):
    carol, dave = guest.client(CAROL), guest.client(DAVE)
    wide, other = (camera_named(board, "ov5640"), "mxc_isi.0.capture"), camera_named(board, "imx219")
    with configured(carol, board, *wide, (2592, 1944)) as (lease, answer):
        assert answer["width"] == 2592
        with refused("Busy", "mxc_isi.1", "2048"):
            dave.acquire_routes(board, (other, ""))

    with configured(dave, board, other, size=VGA) as (_, theirs), v4l2.Stream(theirs["node"]) as stream:
        assert deliver(carol, board, *wide)["width"] <= 2048
        assert deliver(carol, board, *wide, (2592, 1944))["width"] <= 2048
        stream.wait_frames(1)
