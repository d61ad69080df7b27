# SPDX-License-Identifier: LGPL-2.1-or-later
"""Profiles, and settings under a lease, on real drivers."""
import os
import pathlib

import pytest
from gi.repository import GLib

from harness import CAROL, v4l2, wait_until
from harness.board import SOC
from harness.ctl import ctl, hold
from harness.guest import KernelDevice
from harness.media_ctl import put_state, state_of
from harness.profiles import installed

RAW = "[fmt:SRGGB10_1X10/640x480 field:none]"
SIZE = {"width": GLib.Variant("u", 1280), "height": GLib.Variant("u", 720)}
FAKEHW = pathlib.Path("/sys/kernel/debug/fakehw")
I2C = pathlib.Path("/sys/bus/i2c")


def without(part, state):
    return {key: value for key, value in state.items() if key[-1] != part}


@pytest.mark.boards("a64", "am654-fpdlink+streams", "imx8mp", "imx8mp+streams", "msm8916", "pi4", "pi4-hdmi",
                    "pi5", "rk3399")
def test_a_saved_profile_brings_back_a_pipeline_that_streams(guest, board, start):
    lease = guest.root.acquire_routes(board, (board.cameras()[0], ""))
    node = guest.root.call(lease, "Configure", "a{sv}", SIZE)["node"]
    saved, profile = state_of(board), ctl(guest, "save").stdout
    guest.root.release(lease)
    # After a change of size, ov5640 takes its default interval and goes on reporting the last one.
    assert put_state(board, without("interval", start)) != saved

    assert ctl(guest, "apply", "-", input=profile, user=CAROL).stderr == ""
    # A profile holds no controls.
    assert without("vblank", state_of(board)) == without("vblank", saved)
    assert v4l2.capture(node).frames == 2


@pytest.mark.boards("imx8mp+streams")
def test_run_holds_a_routing_table_only_while_it_lasts(guest, board, start):
    holder = hold(guest, "--route", "imx219", "mxc_isi.0.capture", "-R", "crossbar [1/0 -> 3/0 [1]]",
                  "-V", f"imx219:0 {RAW}",
                  script="echo held; echo $MEDIAGRAPH_NODE $MEDIAGRAPH_SIZE; exec cat")
    node, size = holder.out.line().split()
    assert (1, 0, 3, 0) in state_of(board)["crossbar", "routing"]
    assert size == "640x480" and v4l2.capture(node).picture[:2] == (640, 480)
    board.wait_powered(board.cameras()[0])
    assert holder.finish() == 0
    assert state_of(board)["crossbar", "routing"] == start["crossbar", "routing"]


@pytest.mark.boards("rk3399")
def test_run_gives_frames_from_a_profile_and_from_formats_of_its_own(guest, board, start):
    capture = ("--", "sh", "-c", "v4l2-ctl -d $MEDIAGRAPH_NODE --stream-mmap --stream-count=3 -V")
    done = ctl(guest, "run", "--route", "imx219", "rkisp1_mainpath", "--pixel-format=YUYV",
               "--size=1640x1232", "-V",
               "rkisp1_isp:0 [crop:(16,8)/800x600], rkisp1_resizer_mainpath:1 [fmt:YUYV8_2X8/400x300]",
               *capture)
    assert "<<<" in done.stdout + done.stderr and "400/300" in done.stdout
    assert state_of(board)["rkisp1_isp", 0, 0, "crop"] == (16, 8, 800, 600)


@pytest.fixture
def replug(guest, board):
    """The function that plugs the board in again: as media1, with its sensor unbound and no daemon."""
    def unplug():
        board.close()
        FAKEHW.write_text("remove")
        wait_until(lambda: board.path not in guest.root.devices(), "the board to go")

    def again():
        unplug()
        guest.run("sh", "-ec", "modprobe vimc; udevadm settle")
        (I2C / "drivers_autoprobe").write_text("0")
        guest.stop_daemon()
        overlay = pathlib.Path(f"/lib/modules/{os.uname().release}/boards/{board.name}.dtbo")
        FAKEHW.write_bytes(overlay.read_bytes())
        return KernelDevice(guest, "/dev/media1")

    yield again
    (I2C / "drivers_autoprobe").write_text("1")
    guest.start_daemon()
    unplug()
    guest.unload("vimc")
    guest.run(SOC / "plug", board.name)


@pytest.mark.boards("pi4")
def test_a_replug_with_other_numbers_and_a_late_sensor_needs_no_client(guest, board, replug):
    guest.run(SOC / "boards/pi4.sh")
    saved, nodes = without("vblank", state_of(board)), v4l2.nodes(board)
    with installed(guest, camera=ctl(guest, "save", "--at-plug").stdout):
        device = replug()
        guest.wait_log('Waiting to apply the profile .*camera.conf: line .*No entity matches "imx219"')
        (I2C / "drivers_probe").write_text(next(I2C.glob("devices/*-0010")).name)
        guest.wait_log("Applied the profile /etc/mediagraph/profiles/camera.conf\n")
    try:
        assert without("vblank", state_of(device)) == saved and v4l2.nodes(device) != nodes
        assert v4l2.capture(v4l2.nodes(device)["unicam-image"].path).picture == (1920, 1080, "pRAA")
    finally:
        device.close()
