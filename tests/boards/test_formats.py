# SPDX-License-Identifier: LGPL-2.1-or-later
"""What particular drivers make of formats, and what must not leak from one lease into the next."""
import errno
import signal

import pytest

from harness import BOB, CAROL, refused, v4l2, wait_until
from harness.client import pack_format
from harness.pictures import (assert_streams, camera_named, configured, deliver, picture_of, routable_cameras,
                              running)

SRGGB8, JPEG = 0x3014, 0x4001
VGA = (640, 480)


def test_plain_calls_give_a_configured_node_to_a_user_who_cannot_open_it(guest, board):
    guest.add_rule(f"if (subject.user == '{BOB.name}') return polkit.Result.YES;")
    bob = guest.client(BOB)
    wait_until(lambda: guest.polkit_allows(bob, "open-node"), "the rule")
    lease = bob.acquire_routes(board, (routable_cameras(board)[0], ""))
    assert bob.get(lease, "Format") == {}
    answer = bob.configure(lease, VGA)
    with v4l2.open_node(bob, lease, answer["node"]) as node:
        assert v4l2.capture(node.fileno()).picture == picture_of(answer)
    assert answer["width"] == (1280 if board.name == "pi4-hdmi" else 640)


@pytest.mark.boards("a64", "imx8mp", "msm8916", "rk3399")
def test_a_raw_or_jpeg_capture_leaves_no_trace(guest, board):
    carol, camera = guest.client(CAROL), camera_named(board, "ov5640")
    plain = deliver(carol, board, camera, size=VGA)
    assert picture_of(plain).pixel_format in ("YUYV", "UYVY")
    whole = deliver(carol, board, camera, pixel_format=plain["pixel-format"])
    for code in (SRGGB8, JPEG) if board.name in ("a64", "imx8mp") else (SRGGB8,):
        keys = {"pixel_format": "RGGB"} if code == SRGGB8 else {}
        assert deliver(carol, board, camera, size=(1280, 720), bus_code=code, **keys)["bus-code"] == code
        if board.name == "a64":
            guest.restart_daemon(signal.SIGKILL if code == JPEG else signal.SIGTERM)
        assert deliver(carol, board, camera, pixel_format=plain["pixel-format"]) == whole
        assert deliver(carol, board, camera, size=VGA) == plain


@pytest.mark.boards("a64")
def test_a_node_that_takes_any_pairing_is_given_a_true_one(guest, board):
    carol, camera = guest.client(CAROL), board.cameras()[0]
    deliver(carol, board, camera, size=(1280, 720), pixel_format="RGGB")
    with configured(carol, board, camera, pixel_format="YUYV") as (lease, answer):
        assert_streams(answer)
        with v4l2.opened(answer["node"]) as node:
            v4l2.set_video_format(node, answer["width"], answer["height"], "UYVY")
        with pytest.raises(OSError) as caught:
            v4l2.capture(answer["node"])
        assert caught.value.errno == errno.EINVAL
        assert carol.configure(lease) == answer


@pytest.mark.boards("rk3399")
def test_bayer_data_is_not_scaled_and_colour_keeps_its_shape(guest, board):
    carol, camera = guest.client(CAROL), camera_named(board, "imx219")
    with configured(carol, board, camera, size=(1280, 720), pixel_format="RG10") as (lease, raw):
        formats = v4l2.all_formats(board)
        assert formats[camera, 0, 0][:2] == formats["rkisp1_resizer_mainpath", 1, 0][:2]
        assert formats[camera, 0, 0][:2] == picture_of(raw)[:2]

        assert picture_of(carol.configure(lease, (1280, 720))) == (1280, 720, "YUYV")
        *_, width, height = v4l2.all_formats(board)["rkisp1_resizer_mainpath", 0, 0, "crop"]
        assert width >= 1280 and abs(width * 9 / 16 - height) < 2


@pytest.mark.boards("rk3399")
def test_an_empty_sink_is_the_nearest_node_that_has_the_format(guest, board):
    answer = deliver(guest.client(CAROL), board, camera_named(board, "imx219"), size=VGA, pixel_format="RGBP")
    assert answer["node"] == v4l2.nodes(board)["rkisp1_selfpath"].path


@pytest.mark.boards("rk3399")
def test_a_path_too_narrow_for_the_sensor_scales_all_of_its_picture(guest, board):
    carol, camera = guest.client(CAROL), camera_named(board, "imx219")
    answer = deliver(carol, board, camera, "rkisp1_selfpath", (3280, 2464))
    assert answer["width"] / answer["height"] == pytest.approx(3280 / 2464, rel=0.01)
    assert answer["crop"][2] > 3270 and answer["width"] == 1920


@pytest.mark.boards("rk3399")
def test_every_route_of_a_lease_is_set_up(guest, board):
    carol, camera = guest.client(CAROL), camera_named(board, "imx219")
    sinks = ("rkisp1_mainpath", "rkisp1_selfpath")
    lease = carol.acquire_routes(board, *[(camera, sink) for sink in sinks], format=pack_format((800, 600)))
    routes = carol.get(lease, "Format")["routes"]
    assert [route["node"] for route in routes] == [v4l2.nodes(board)[sink].path for sink in sinks]
    with v4l2.Stream(routes[0]["node"]) as main:
        assert v4l2.capture(routes[1]["node"]).picture == (800, 600, "YUYV")
        assert main.wait_frames(1).format.picture == (800, 600, "YUYV")


@pytest.mark.boards("pi4", "rk3399")
def test_a_sound_pipeline_is_left_alone_and_a_broken_one_keeps_its_source(guest, board):
    carol, camera = guest.client(CAROL), camera_named(board, "imx219")
    first = deliver(carol, board, camera, size=(1640, 1232), pixel_format="RGGB", interval=(1, 10))
    before = v4l2.all_formats(board)
    assert deliver(carol, board, camera) == first
    assert v4l2.all_formats(board) == before

    with v4l2.opened(v4l2.nodes(board)[camera].path) as sensor:
        v4l2.set_pad_format(sensor, 0, *VGA, first["bus-code"])
    mended = deliver(carol, board, camera)
    assert (mended["width"], mended["bus-code"]) == (640, first["bus-code"])


@pytest.mark.boards("pi4-hdmi")
def test_a_bridge_gets_an_edid_and_the_timings_of_its_signal(guest, board):
    bridge = v4l2.nodes(board)[board.cameras()[0]].path
    guest.run("v4l2-ctl", "-d", bridge, "--set-dv-bt-timings", "index=0", "--clear-edid", "0")
    assert v4l2.all_formats(board)[board.cameras()[0], 0, 0].width != 1280
    answer = deliver(guest.client(CAROL), board, board.cameras()[0], size=VGA, pixel_format="UYVY")
    assert (picture_of(answer), answer["interval"]) == ((1280, 720, "UYVY"), (1, 60))
    assert "6d 65 64 69 61" in " ".join(guest.run("v4l2-ctl", "-d", bridge, "--get-edid").stdout.split())


@pytest.mark.boards("pi4", "pi5")
def test_an_interval_is_set_by_blanking_for_one_lease(guest, board):
    carol, camera = guest.client(CAROL), board.cameras()[0]
    usual = deliver(carol, board, camera, size=VGA)
    ticks, rate = deliver(carol, board, camera, size=VGA, interval=(1, 12))["interval"]
    with v4l2.opened(v4l2.nodes(board)[camera].path) as sensor:
        pixels = (640 + v4l2.control(sensor, v4l2.HBLANK)) * (480 + v4l2.control(sensor, v4l2.VBLANK))
        assert pixels / v4l2.control(sensor, v4l2.PIXEL_RATE) == pytest.approx(ticks / rate)
    assert rate / ticks == pytest.approx(12, rel=0.001)
    assert deliver(carol, board, camera, size=VGA) == usual


@pytest.mark.boards("a64", "imx8mp")
def test_an_interval_is_set_on_the_pad_for_one_lease(guest, board):
    carol, camera = guest.client(CAROL), camera_named(board, "ov5640")
    for size, keys, expected in [(VGA, {"interval": (1, 14)}, (1, 15)), ((1280, 720), {}, (1, 30)),
                                 (VGA, {"interval": (1, 60)}, (1, 60)), (VGA, {}, (1, 30))]:
        answer = deliver(carol, board, camera, size=size, **keys)
        assert answer["interval"] == v4l2.all_formats(board)[camera, 0, 0, "interval"] == expected


@pytest.mark.boards("imx8mp", "rk3399")
def test_a_crop_is_a_part_of_the_sensors_whole_picture_for_one_lease(guest, board):
    carol, camera, part = guest.client(CAROL), camera_named(board, "ov5640"), (400, 300, 1280, 960)
    cropper = ("rkisp1_isp", 0, 0, "crop") if board.name == "rk3399" else ("mxc_isi.0", 1, 0, "crop")
    usual = deliver(carol, board, camera, size=VGA)
    answer = deliver(carol, board, camera, crop=part)
    formats = v4l2.all_formats(board)
    assert (answer["crop"], picture_of(answer)[:2]) == (part, part[2:])
    assert (formats[cropper], formats[camera, 0, 0][:2]) == (part, (2592, 1944))

    answer = deliver(carol, board, camera, size=VGA, crop=part)
    assert (answer["crop"], picture_of(answer)[:2]) == (part, VGA)
    assert deliver(carol, board, camera, size=VGA) == usual


@pytest.mark.boards("rk3399")
def test_run_takes_a_rate_and_a_crop(guest, board):
    camera = camera_named(board, "ov5640")
    with running(guest, camera, "--fps", "15", "--crop", "16,8/800x600") as (node, picture):
        formats = v4l2.all_formats(board)
        assert v4l2.capture(node).picture == picture == (800, 600, "YUYV")
        assert formats["rkisp1_isp", 0, 0, "crop"] == (16, 8, 800, 600)
    with running(guest, camera, "--fps", "15", "--size", "640x480"):
        assert v4l2.all_formats(board)[camera, 0, 0, "interval"] == (1, 15)


@pytest.mark.boards("pi4", "a64")
def test_a_refused_format_grants_nothing(guest, board):
    carol = guest.client(CAROL)
    before = v4l2.all_formats(board), board.enabled()
    with refused("FormatMismatch", "crop"):
        carol.acquire_routes(board, (board.cameras()[0], ""), format=pack_format(crop=(0, 0, 320, 240)))
    assert (v4l2.all_formats(board), board.enabled(), carol.leases()) == (*before, [])


@pytest.mark.boards("pi4", "imx8mp", "msm8916")
def test_nothing_is_written_under_buffers(guest, board):
    carol = guest.client(CAROL)
    with configured(carol, board, camera_named(board, "imx219"), size=VGA) as (lease, answer):
        with v4l2.Buffers(answer["node"]):
            before = v4l2.all_formats(board)
            with refused("Busy", "has buffers", "640x480"):
                carol.configure(lease, (1920, 1080))
            assert carol.configure(lease, VGA) == carol.configure(lease) == answer
            assert v4l2.all_formats(board) == before
        assert_streams(carol.configure(lease, (1920, 1080)))
