# SPDX-License-Identifier: LGPL-2.1-or-later
"""A camera's name gives its frames, on drivers that nothing has touched since they probed."""
import pytest

from harness import CAROL, refused, v4l2
from harness.board import SENSOR_DRIVERS, SOC
from harness.client import pack_format
from harness.pictures import UNROUTABLE, configured, picture_of, routable_cameras

pytestmark = pytest.mark.untouched

BOARDS = [overlay.stem for overlay in (SOC / "boards").glob("*.dtso")]


@pytest.mark.boards(*BOARDS, "am654-fpdlink+streams", "imx8mp+streams", "pi5-fpdlink+streams")
def test_every_camera_gives_its_own_frames_by_name_alone(guest, board):
    carol = guest.client(CAROL)
    for camera in routable_cameras(board):
        with configured(carol, board, camera) as (_, answer), v4l2.Stream(answer["node"]) as stream:
            assert stream.wait_frames(1).format.picture == picture_of(answer)
            if camera.startswith(SENSOR_DRIVERS):
                board.wait_powered(camera)
            else:
                assert stream.format.picture[:2] == (1280, 720)


@pytest.mark.boards("am654-fpdlink", "pi5-fpdlink")
def test_a_camera_that_the_kernel_cannot_route_is_refused_with_the_cause(guest, board):
    before = v4l2.all_formats(board), board.enabled()
    with refused("NoRoute", UNROUTABLE, "streams API"):
        guest.client(CAROL).acquire_routes(board, (UNROUTABLE, ""), format=pack_format())
    assert (v4l2.all_formats(board), board.enabled()) == before
