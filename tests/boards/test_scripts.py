# SPDX-License-Identifier: LGPL-2.1-or-later
"""`mediagraphctl media-ctl` beside the real media-ctl, on real drivers."""
import os
import random

import pytest

from harness import CAROL, off, on, refused, v4l2
from harness.board import SOC
from harness.ctl import ctl
from harness.media_ctl import apply, as_of_1_22, link_text, put_state, state_of

LINES = 6
CODES = ["SRGGB10_1X10", "SRGGB8_1X8", "UYVY8_1X16", "UYVY8_2X8", "YUYV8_2X8", "RGB888_1X24", "YUV8_1X24"]
SIZES = ["640x480", "1280x720", "1640x1232", "1920x1080", "321x243", "9000x9000"]
COLOURS = ["field:none", "field:interlaced", "colorspace:srgb", "colorspace:raw", "xfer:709", "ycbcr:709",
           "quantization:full-range"]
# The frames that each script asks v4l2-ctl for.
FRAMES = {"a64": 10, "am654-fpdlink+streams": 110, "imx8mp": 200, "msm8916": 20, "pi4": 10, "pi4-hdmi": 10,
          "pi5": 10, "pi5-fpdlink+streams": 20, "rk3399": 30}


@pytest.fixture
def shut_out(guest, board):
    """CAROL can open every node but the media node: as its owner she has no rights, whatever her groups."""
    os.chown(board.node, CAROL.uid, -1)
    os.chmod(board.node, 0o060)
    yield
    os.chown(board.node, 0, -1)
    os.chmod(board.node, 0o660)


@pytest.mark.boards(*FRAMES)
def test_the_boards_script_runs_unchanged_and_leaves_the_same_state(guest, board, start, shut_out):
    def run_script(**options):
        done = guest.run(SOC / "boards" / f"{board.name}.sh", **options)
        assert (done.stdout + done.stderr).count("<") >= FRAMES[board.name + "+streams" * board.streams]
        assert "VIDIOC_STREAMON" not in done.stdout + done.stderr
        return state_of(board)

    expected = run_script()
    assert expected != start == put_state(board, start)
    assert "(-13)" in guest.run("media-ctl", "-p", user=CAROL, status=1).stdout
    assert run_script(user=CAROL, env={"PATH": f"/usr/libexec/mediagraph:{os.environ['PATH']}"}) == expected


def test_it_prints_what_media_ctl_prints(guest, board):
    camera = board.cameras()[0]
    for words in (["-p", "--get-v4l2", f"'{camera}':0", "--get-dv", f"'{camera}':0"], ["--print-dot"]):
        assert as_of_1_22(ctl(guest, "media-ctl", *words).stdout) == guest.run("media-ctl", *words).stdout


def random_format(chance, state, name, pad):
    def rarely(part):
        return chance.random() < (0.5 if (name, pad, 0, part) in state else 0.02)

    def area():
        return f"({chance.choice([0, 8, 33])},{chance.choice([0, 4])})/{chance.choice(SIZES)}"

    properties = [f"fmt:{chance.choice(CODES)}/{chance.choice(SIZES)}"]
    properties += chance.sample(COLOURS, chance.randrange(3))
    # A sensor shows a crop, but few can set it.
    properties += [f"crop:{area()}"] * (rarely("crop") and not name.startswith(("imx", "ov")))
    properties += [f"compose:{area()}"] * rarely("compose")
    properties += [f"@1/{chance.choice([8, 15, 30, 60])}"] * rarely("interval")
    if chance.random() < 0.2:
        chance.shuffle(properties)
    return f"'{name}':{pad}[{' '.join(properties)}]"


def random_line(chance, board, state):
    pads = sorted(key[:2] for key in state if isinstance(key, tuple) and len(key) == 3)
    links = sorted(link for link, flags in board.links().items() if not flags & 2)
    chosen = chance.choices(pads, k=chance.randint(1, 4))
    formats = ",".join(random_format(chance, state, *pad) for pad in chosen)
    options = [[chance.choice(["-V", "-f", "--set-v4l2"]), formats]]
    if links and chance.random() < 0.6:
        changes = [chance.choice([on, on, off])(chance.choice(links)) for _ in range(chance.randint(1, 2))]
        options += [["-l", link_text(*changes)]] + [["-r"]] * (chance.random() < 0.4)
    chance.shuffle(options)
    return [word for option in options for word in option]


def test_random_command_lines_end_as_with_media_ctl_or_change_nothing(guest, board, start):
    chance, before, changes = random.Random(board.name), start, 0
    for _ in range(LINES):
        before = put_state(board, before)
        line = random_line(chance, board, before)
        real = guest.run("media-ctl", *line, status=None)
        expected = state_of(board) if real.returncode == 0 else before
        assert put_state(board, before) == before, line

        ours = ctl(guest, "media-ctl", *line, status=None)
        assert (ours.returncode == 0) == (real.returncode == 0), (line, real.stdout, ours.stderr)
        assert state_of(board) == expected, (line, ours.stderr)
        before, changes = expected, changes + (expected != before)
    assert changes >= LINES // 3


@pytest.mark.boards("am654-fpdlink+streams")
def test_routes_and_streams_are_set_and_printed(guest, board, start):
    raw = "[fmt:SRGGB10_1X10/640x480 field:none]"
    ctl(guest, "media-ctl", "-V", f"'ds90ub960 0-003d':1/0 {raw}, 'ds90ub960 0-003d':4/1 {raw}", "-R",
        "'ds90ub960 0-003d' [0/0->4/0[1], 1/0->4/1[1]], 'CAMERARX0' [0/0->1/0[1], 0/1->2/0[1]]")
    state = state_of(board)
    assert state["CAMERARX0", "routing"] == [(0, 0, 1, 0), (0, 1, 2, 0)]
    assert state["CAMERARX0", 0, 1][:3] == (640, 480, 0x300f) != state["CAMERARX0", 0, 0][:3]

    printed = ctl(guest, "media-ctl", "-p", "-e", "CAMERARX0").stdout
    assert "2 routes)\n" in printed
    assert "\troutes:\n\t\t0/0 -> 1/0 [ACTIVE]\n\t\t0/1 -> 2/0 [ACTIVE]\n" in printed
    assert "\t\t[stream:1 fmt:SRGGB10_1X10/640x480 field:none" in printed


@pytest.mark.boards("am654-fpdlink+streams")
def test_a_failure_puts_back_links_tables_and_the_formats_that_a_table_wiped(guest, board, start):
    apply(guest.root, board, formats="'CAMERARX0':0 [fmt:SRGGB10_1X10/800x600]")
    before = state_of(board)
    with refused("Failed", '"CAMERARX0":0/5', "no active route"):
        apply(guest.root, board, reset=True, links="'CAMERARX0':2 -> 'CAL output 1':0 [1]",
              routes="'CAMERARX0' [0/1 -> 2/0 [1]]",
              formats="'imx219 1-0010':0 [fmt:SRGGB8_1X8/1920x1080], 'CAMERARX0':0/5 [fmt:Y8_1X8/64x64]")
    assert state_of(board) == before


@pytest.mark.boards("imx8mp")
def test_a_kernel_without_streams_is_named_as_the_cause(guest, board, start):
    with refused("NotSupported", "streams API is off"):
        apply(guest.root, board, routes="crossbar [0/0 -> 4/0 [1]]")
    with refused("Failed", "only stream 0"):
        apply(guest.root, board, formats="crossbar:0/1 [fmt:UYVY8_1X16/320x240]")
    assert state_of(board) == start


@pytest.mark.boards("imx8mp", "imx8mp+streams")
def test_beside_a_lease_only_the_other_camera_can_be_set_up(guest, board, start):
    holder, raw = guest.client(CAROL), "[fmt:SRGGB10_1X10/640x480 field:none]"
    lease = holder.acquire_routes(board, ("ov5640", ""), application="Booth")
    node = holder.call(lease, "Configure", "a{sv}", {})["node"]
    before = state_of(board)
    for held in ("ov5640:0", "crossbar:0", "mxc_isi.0:1"):
        with refused("Conflict", '"Booth"'):
            apply(guest.root, board, formats=f"imx219:0 {raw}, {held} {raw}")
    with refused("AccessDenied", "not part of lease"):
        apply(holder, lease, formats=f"crossbar:1 {raw}")
    assert state_of(board) == before

    apply(guest.root, board, formats=f"imx219:0 {raw}, crossbar:1 {raw}")
    assert state_of(board)["crossbar", 4, 0][:3] == (640, 480, 0x300f)
    assert v4l2.capture(node).frames == 2
    holder.release(lease)


@pytest.mark.boards("pi4-hdmi")
def test_timings_go_back_when_a_later_step_fails(guest, board, start):
    timings = "1920x1080p clock:148500000 horizontal:88/44/148 vertical:4/5/36"
    with refused("NotSupported", "video node"):
        apply(guest.root, board, timings=f"tc358743:0 [{timings}]", formats="unicam-image:0 [fmt:Y8_1X8/8x8]")
    assert state_of(board) == start
    apply(guest.root, board, timings=f"tc358743:0 [{timings}]")
    assert state_of(board)["tc358743 0-000f", 0, 0][:2] == (1920, 1080)
