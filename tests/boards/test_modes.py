# SPDX-License-Identifier: LGPL-2.1-or-later
"""Device.ListCameras on real drivers."""
import random

import pytest

from harness import BOB, CAROL, v4l2
from harness.client import pack_format
from harness.pictures import EVERY_BOARD, camera_named, deliver, picture_of, routable_cameras


def list_modes(client, board):
    return {name: modes for _, name, modes in client.call(board, "ListCameras")}


def as_set(modes):
    return {(mode["sink"], *picture_of(mode), tuple(mode.get("intervals", ()))) for mode in modes}


# camss keeps a write master after a failed start, and the stand-in hardware serves only the first two.
@pytest.mark.untouched("msm8916")
@pytest.mark.boards(*EVERY_BOARD)
def test_every_listed_mode_streams_as_listed(guest, board):
    carol, shuffler = guest.client(CAROL), random.Random(1)
    if board.name == "pi4-hdmi":
        deliver(carol, board, board.cameras()[0])  # which gives the bridge its EDID
    listed = list_modes(guest.client(BOB), board)
    assert sorted(listed) == board.cameras()
    assert [camera for camera in board.cameras() if listed[camera]] == routable_cameras(board)

    nodes = v4l2.nodes(board)
    for camera, modes in listed.items():
        print(f"{camera}: {len(modes)} modes")
        for mode in shuffler.sample(modes, len(modes)):
            size, keys = picture_of(mode)[:2], {"pixel_format": mode["pixel-format"]}
            if "intervals" in mode:
                keys["interval"] = shuffler.choice(mode["intervals"])
            answer = deliver(carol, board, camera, mode["sink"], size, **keys)
            assert (picture_of(answer), answer["node"]) == (picture_of(mode), nodes[mode["sink"]].path)
            assert answer["interval"] == keys.get("interval", answer["interval"])


@pytest.mark.boards("imx8mp+streams", "rk3399", "am654-fpdlink+streams", "pi4-hdmi")
def test_listing_is_the_same_during_a_stream_and_disturbs_nothing(guest, board):
    carol, camera = guest.client(CAROL), board.cameras()[-1]
    lease = carol.acquire_routes(board, (camera, ""), format=pack_format((640, 480)))
    with v4l2.Stream(carol.get(lease, "Format")["node"]) as stream:
        guest.restart_daemon()  # which forgets the list
        before = v4l2.all_formats(board), board.enabled()
        during = list_modes(carol, board)
        assert (v4l2.all_formats(board), board.enabled()) == before
        stream.wait_frames(1)
    carol.release(lease)
    for name, modes in list_modes(carol, board).items():
        assert modes and as_set(during[name]) == as_set(modes)


@pytest.mark.boards("am654-fpdlink", "am654-fpdlink+streams")
def test_of_eight_nodes_alike_one_is_listed_for_each_camera(guest, board):
    listed = list_modes(guest.client(BOB), board)
    for camera in routable_cameras(board):
        assert {mode["sink"] for mode in listed[camera]} == {"CAL output 0", "CAL output 1"}
        assert {picture_of(mode).pixel_format for mode in listed[camera]} == {"RGGB", "RG10"}


@pytest.mark.boards("rk3399")
def test_a_scaler_adds_common_sizes_to_colour_formats_alone(guest, board):
    modes = list_modes(guest.client(BOB), board)[camera_named(board, "imx219")]
    sizes = {name: [picture_of(mode)[:2] for mode in modes
                    if mode["sink"] == "rkisp1_mainpath" and picture_of(mode).pixel_format == name]
             for name in ("YUYV", "RG10")}
    assert sizes["RG10"] == [(3280, 2464), (1920, 1080), (1640, 1232), (640, 480)]
    assert set(sizes["YUYV"]) > {*sizes["RG10"], (1280, 720), (320, 240)}
    assert picture_of(modes[0]) == (3280, 2464, "YUYV")
