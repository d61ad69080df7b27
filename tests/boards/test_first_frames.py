# SPDX-License-Identifier: LGPL-2.1-or-later
"""A camera's name gives its frames, on drivers that nothing has touched since they probed."""
import pytest

from harness import CAROL, refused, v4l2
from harness.board import SENSOR_DRIVERS
from harness.client import pack_format
from harness.pictures import EVERY_BOARD, UNROUTABLE, routable_cameras, running

pytestmark = pytest.mark.untouched


@pytest.mark.boards(*EVERY_BOARD)
def test_every_camera_gives_its_own_frames_by_name_alone(guest, board):
    for camera in routable_cameras(board):
        with running(guest, camera) as (node, picture), v4l2.Stream(node) as stream:
            assert stream.wait_frames(1).format.picture == picture
            if camera.startswith(SENSOR_DRIVERS):
                board.wait_powered(camera)
            else:
                assert picture[:2] == (1280, 720)


@pytest.mark.boards("am654-fpdlink", "pi5-fpdlink")
def test_a_camera_that_the_kernel_cannot_route_is_refused_with_the_cause(guest, board):
    before = v4l2.all_formats(board), board.enabled()
    with refused("NoRoute", UNROUTABLE, "streams API"):
        guest.client(CAROL).acquire_routes(board, (UNROUTABLE, ""), format=pack_format())
    assert (v4l2.all_formats(board), board.enabled()) == before
