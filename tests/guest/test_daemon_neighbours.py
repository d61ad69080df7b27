# SPDX-License-Identifier: LGPL-2.1-or-later
"""Living beside the real libcamera, media-ctl and the kernel's own streaming rules."""
import re
import signal
import subprocess

from harness import CAROL, DAVE, DEADLINE, graphs, off, on, refused
from harness.graphs import A_RAW, A_SCALER, B_RAW, B_SCALER, INPUT_SCALER

# Small, since emulation is slow. Ask for several frames: on Linux 6.1, vimc does not start with one buffer.
CAM = ("cam", "-c1", "--stream", "width=96,height=96")


def wait_output(process, pattern):
    lines = []
    for line in process.stdout:
        if re.search(pattern, line):
            return
        lines.append(line)
    raise AssertionError(f"{process.args} ended without printing {pattern!r}: {lines}")


def stream_raw_a(guest, vimc):
    """Streams from Raw Capture 0 without the lock or a lease, until the returned process is ended."""
    for sensor_pad in ('"Sensor A":0', '"Debayer A":0'):
        guest.run("media-ctl", "-d", vimc.node, "-V", f"{sensor_pad}[fmt:SBGGR8_1X8/64x48]")
    node = guest.run("media-ctl", "-d", vimc.node, "-e", "Raw Capture 0").stdout.strip()
    process = guest.spawn("v4l2-ctl", "-d", node, "--set-fmt-video=width=64,height=48,pixelformat=BA81",
                          "--stream-mmap", stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    assert process.stderr.read(1) == b"<", process.stderr.read()
    return process


def test_locked_with_libcameras_pid_while_it_streams(guest, vimc):
    carol = guest.client(CAROL)
    cam = guest.spawn(*CAM, "-C", stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    wait_output(cam, "seq: ")
    with refused("Locked", cam.pid):
        carol.acquire(vimc, A_RAW)
    with refused("Locked", cam.pid):
        carol.setup(vimc, on(INPUT_SCALER), reset=True)
    waiting = carol.start_acquire(vimc, INPUT_SCALER, wait_ms=600_000)
    assert graphs.enabled_in(carol.topology(vimc)) == vimc.enabled() == {B_SCALER}

    cam.send_signal(signal.SIGINT)
    assert cam.wait(DEADLINE) == 0
    assert waiting.outcome() == "ok"
    assert vimc.enabled() == {INPUT_SCALER}


def test_libcamera_backs_off_while_a_lease_is_held(guest, vimc):
    carol = guest.client(CAROL)
    lease = carol.acquire(vimc, B_SCALER)
    turned_away = guest.run(*CAM, "-C4", status=None)
    assert turned_away.returncode != 0 and "Failed to acquire" in turned_away.stdout + turned_away.stderr
    vimc.wait_enabled({B_SCALER})
    carol.release(lease)
    assert "seq: " in guest.run(*CAM, "-C4").stdout


def test_lease_is_repaired_after_cam_lists_cameras(guest, vimc):
    guest.run("cam", "-l")
    as_libcamera_leaves_them = vimc.enabled()
    carol = guest.client(CAROL).watch_leases()
    carol.setup(vimc, on(INPUT_SCALER), reset=True)
    lease = carol.acquire(vimc, A_SCALER)
    assert as_libcamera_leaves_them not in ({A_SCALER}, {INPUT_SCALER})

    guest.run("cam", "-l")
    disturbed, = carol.wait_signal("Disturbed", lease)
    assert graphs.link_id(carol.topology(vimc), A_SCALER) in disturbed
    vimc.wait_enabled({A_SCALER})
    carol.release(lease)
    assert vimc.enabled() == as_libcamera_leaves_them


def test_lease_is_repaired_after_media_ctl(guest, vimc):
    carol = guest.client(CAROL).watch_leases()
    lease = carol.acquire(vimc, B_SCALER)
    vimc.media_ctl(off(B_SCALER), on(INPUT_SCALER))
    carol.wait_signal("Disturbed", lease)
    vimc.wait_enabled({B_SCALER})
    carol.release(lease)
    assert vimc.enabled() == {INPUT_SCALER}


def test_streaming_link_goes_back_once_the_stream_stops(guest, vimc):
    carol, dave = guest.client(CAROL).watch_leases(), guest.client(DAVE)
    lease = carol.acquire(vimc, A_RAW)
    stream = stream_raw_a(guest, vimc)
    # A lease is cut off from the rest, so its stream gets in nobody's way.
    dave.release(dave.acquire(vimc, B_RAW))

    carol.release(lease)
    assert carol.wait_ended(lease) == "released"
    assert dave.leases() == [] and vimc.enabled() == set()
    with refused("Busy", '"Raw Capture 0" is in use'):
        dave.acquire(vimc, A_SCALER)

    stream.kill()
    vimc.wait_enabled({A_SCALER})
    vimc.wait_unlocked()
