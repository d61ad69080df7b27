# SPDX-License-Identifier: LGPL-2.1-or-later
"""mediagraphsrc on the real drivers, for a user who can open no node."""
import pathlib
import re

import pytest

from harness import BOB, v4l2
from harness.board import SENSOR_DRIVERS
from harness.gstreamer import Player, admit_bob, environment, structures

VGA = "video/x-raw,width=640,height=480"
BAYER = "video/x-bayer,format=rggb,width=1640,height=1232"
# The camera, its caps, and the bytes of a pixel. Without an ISP an imx219 gives only Bayer data.
SHOTS = {
    "a64": [("ov5640", VGA, 2)],
    "am654-fpdlink": [("imx219*", BAYER, 1)],
    "imx8mp": [("ov5640", VGA, 2)],
    "msm8916": [("ov5640", VGA, 2)],
    "pi4": [("imx219", BAYER, 1)],
    "pi4-hdmi": [("tc358743", "video/x-raw,format=UYVY,width=1280,height=720", 2)],
    "pi5": [("imx219", BAYER, 1)],
    "pi5-fpdlink": [("imx219*", BAYER, 1)],
    "rk3399": [("ov5640", VGA, 2), ("imx219", VGA, 2)],
}


def time_powered(board):
    devices = pathlib.Path("/sys/bus/i2c/devices")
    return {name: (devices / name.split()[1] / "power/runtime_active_time").read_text()
            for name in board.cameras() if name.startswith(SENSOR_DRIVERS)}


def test_gst_launch_captures_by_the_cameras_name(guest, board):
    admit_bob(guest)
    assert {pathlib.Path(node.path).stat().st_mode & 0o7 for node in v4l2.nodes(board).values()} == {0}
    for name, caps, pixel_size in SHOTS[board.name]:
        camera = next(each for each in board.cameras() if each.startswith(name.rstrip("*")))
        board.wait_powered()
        before = time_powered(board)
        frames = pathlib.Path(f"/tmp/{camera}.raw")
        log = guest.run("gst-launch-1.0", "-v", "mediagraphsrc", f"camera={camera if '*' in name else name}",
                        "num-buffers=2", "!", caps, "!", "filesink", f"location={frames}", user=BOB,
                        env=environment()).stdout
        [agreed] = structures(re.search(r"mediagraphsrc0.GstPad:src: caps = (.*)", log)[1])
        assert frames.stat().st_size == 2 * int(agreed["width"]) * int(agreed["height"]) * pixel_size
        woken = {each for each, time in time_powered(board).items() if time != before[each]}
        assert woken == {camera} & set(before)
        frames.unlink()


@pytest.mark.boards("imx8mp")
def test_two_pipelines_stream_at_once_each_from_its_own_sensor(guest, board):
    admit_bob(guest)
    bayer, colour = board.cameras()
    board.wait_powered()
    with Player(guest, user=BOB) as first, Player(guest) as second:
        first.launch("camera=ov5640", f"{VGA},framerate=15/1")
        [frame] = first.frames(1)
        assert (frame.caps["framerate"], frame.dmabuf, board.powered()) == ("15/1", 1, {colour})
        assert frame.duration == int(first.ask("latency")[1]) == 10**9 // 15
        with v4l2.opened(v4l2.nodes(board)[colour].path) as sensor:
            assert v4l2.interval(sensor, 0) == (1, 15)

        second.launch("camera=imx219", "video/x-bayer,width=640,height=480")
        assert second.frames(3) and first.frames(3) and board.powered() == {bayer, colour}
        first.set_state("NULL")
        board.wait_powered(bayer)
        assert second.frames(6)


@pytest.mark.boards("a64")
def test_jpeg_is_offered_too(guest, board):
    with Player(guest) as player:
        player.launch("camera=ov5640", "image/jpeg,width=640,height=480")
        assert player.frames(2)[1].caps["type"] == "image/jpeg"
        with v4l2.opened(v4l2.nodes(board)["sun6i-csi-capture"].path) as node:
            assert v4l2.video_format(node).picture == (640, 480, "JPEG")


@pytest.mark.boards("pi4-hdmi")
def test_a_bridge_is_a_device_before_it_has_an_edid_and_has_its_signals_size_after(guest, board):
    [bridge] = board.cameras()
    guest.run("v4l2-ctl", "-d", v4l2.nodes(board)[bridge].path, "--clear-edid", "0")
    with Player(guest) as player:
        assert player.ask("monitor") == ["1"]
        found = player.camera("added")
        assert (found.name, {each["width"] for each in found.caps}) == (bridge, {"[ 1, 2147483647 ]"})
        player.launch(f'camera="{found.camera}"')
        assert player.frames(1)[0].caps["width"] == "1280"
        player.set_state("NULL")
        sizes = {(each["width"], each["height"]) for each in player.camera("changed").caps}
        assert sizes == {("1280", "720")}
