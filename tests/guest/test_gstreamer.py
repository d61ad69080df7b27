# SPDX-License-Identifier: LGPL-2.1-or-later
"""mediagraphsrc's frames, on vimc and vivid. ../boards has the real drivers."""
import pathlib

import pytest

from harness import BOB, graphs, v4l2, wait_until
from harness.gstreamer import NOT_FOUND, READ, Player, admit_bob, check_colour_bars, environment

SMALL = "video/x-raw,format=RGB,width=320,height=240"
SENSOR = 'camera="Sensor B"'
VIVID = "vivid-000-vid-cap"
SECOND = 10**9
CAMERA_APP_PLUGINS = """camerabin app audioconvert audiorate audioresample audiotestsrc encoding jpeg
    jpegformat multifile ogg theora videoconvertscale videocrop videorate volume vorbis""".split()


@pytest.fixture
def player(guest):
    with Player(guest) as started:
        yield started


def node_format(device, name):
    with v4l2.opened(v4l2.nodes(device)[name].path) as fd:
        return v4l2.video_format(fd)


def test_frames_are_the_drivers_own_memory_and_are_stamped(vimc, player):
    player.launch(SENSOR, SMALL)
    frames = player.frames(6)
    assert vimc.enabled() == {graphs.B_SCALER}
    assert node_format(vimc, "RGB/YUV Capture").picture == (320, 240, "RGB3")
    assert {(frame.size, frame.memories, frame.dmabuf, frame.stride) for frame in frames} == {(230400, 1, 1,
                                                                                               960)}
    assert frames[0].caps["colorimetry"] == "sRGB"
    times = [frame.time for frame in frames]
    assert times == sorted(set(times)) and all(0 < frame.time < frame.now for frame in frames)
    live, least, most = map(int, player.ask("latency"))
    # Where the rate is set by blanking, it comes in whole lines.
    assert (live, least, most) == (1, pytest.approx(SECOND // 30, rel=1e-3), least * 4)

    # Downstream may insist on DMABuf, and may change its mind while it holds frames.
    player.send("keep 2", "filter video/x-bayer,format=grbg,width=640,height=480")
    wait_until(lambda: player.frames(1)[0].caps["type"] == "video/x-bayer", "the new caps")
    assert player.frames(1)[0].size == 640 * 480
    player.send(f"filter {SMALL.replace('x-raw', 'x-raw(memory:DMABuf)')}")
    wait_until(lambda: player.frames(1)[0].caps["type"] == "video/x-raw(memory:DMABuf)", "the new caps")


def test_frames_that_are_kept_stay_valid_and_stop_nothing(guest, vimc, player):
    player.send("keep 7")
    player.launch(SENSOR, SMALL)
    player.frames(10)
    assert player.set_state("NULL") == "SUCCESS"
    assert (guest.root.leases(), vimc.enabled()) == ([], {graphs.A_SCALER})
    assert player.launch(SENSOR, SMALL.replace("320", "640").replace("240", "480")) == "ASYNC"
    assert player.frames(1)[0].size == 640 * 480 * 3
    player.send("keep 0")
    assert player.expect("dropped") == ["7"]


def test_a_pause_leaves_no_stale_frame_and_a_revocation_stops_the_stream(guest, vimc, player):
    player.launch(SENSOR, SMALL)
    [before] = player.frames(1)
    player.set_state("PAUSED")
    player.set_state("PLAYING")
    times = [before.time, *(frame.time for frame in player.frames(5))]
    assert times == sorted(set(times))

    guest.root.revoke(*guest.root.leases())
    assert player.error() == (READ, "The lease ended (revoked)")
    vimc.wait_enabled({graphs.A_SCALER})


def test_padded_planes_are_described_or_else_packed(guest, player, tmp_path):
    guest.unload("vivid")
    guest.run("modprobe", "vivid", "multiplanar=2", "node_types=0x1", "num_inputs=1", "input_types=0x3")
    vivid = guest.load("vivid")
    node, tight, packed = v4l2.nodes(vivid)[VIVID].path, tmp_path / "tight", pathlib.Path("/tmp/packed.raw")
    for pixel_format, strides in (("NM12", [384, 320]), ("YU12", [384])):
        picture = f"width=320,height=180,pixelformat={pixel_format},field=none"
        guest.run("v4l2-ctl", "-d", node, "-c", "osd_text_mode=2", "-v", picture, "--stream-mmap",
                  "--stream-count=1", f"--stream-to={tight}")
        guest.run("v4l2-ctl", "-d", node, "-v", f"{picture},bytesperline=384")
        assert [stride for stride, _ in node_format(vivid, VIVID).planes] == strides
        player.launch(f"camera={VIVID} sink={VIVID} num-buffers=1", sink=f"filesink location={packed}")
        player.expect("eos")
        player.set_state("NULL")
        assert packed.read_bytes() == tight.read_bytes()

    guest.run("v4l2-ctl", "-d", node, "-v", "pixelformat=NM12,bytesperline=384")
    player.send("strides")
    player.launch(f"camera={VIVID} sink={VIVID}")
    [frame] = player.frames(1)
    assert (frame.caps["format"], frame.size, frame.memories, frame.dmabuf, frame.stride) == (
        "NV12", 384 * 180 + 320 * 90, 2, 1, 384)

    pathlib.Path("/sys/bus/platform/drivers/vivid/unbind").write_text("vivid.0")
    assert player.error() == (NOT_FOUND, "The device is gone")
    player.set_state("NULL")
    guest.unload("vivid")


def test_cheese_lists_the_camera_and_camerabin_takes_a_photo(guest, vimc):
    admit_bob(guest)
    script, photo = pathlib.Path(__file__).parents[1] / "gst/camera-app.py", pathlib.Path("/tmp/photo.jpg")
    lines = guest.run("python3", script, "Sensor A", photo, "/tmp/photo.rgb", user=BOB,
                      env={**environment(*CAMERA_APP_PLUGINS), "G_DEBUG": ""}).stdout.splitlines()
    listed = {name: sizes.split() for name, sizes in (line.split("\t") for line in lines)}
    assert set(listed) == {"Sensor A", "Sensor B", "RGB/YUV Input"}
    assert {"640x480", "1280x720"} <= set(listed["Sensor A"])
    assert photo.read_bytes().startswith(b"\xff\xd8")
    check_colour_bars(pathlib.Path("/tmp/photo.rgb").read_bytes(), 640, 480, tolerance=12)
