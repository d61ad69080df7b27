# SPDX-License-Identifier: LGPL-2.1-or-later
"""A lease's descriptors and formats on real drivers. The library's side is in tests/library/."""
import os
import pathlib
import re
import subprocess

import pytest

from harness import BOB, DAVE, ROOT, graphs, refused, wait_until
from harness.scenario import Scenario

SOURCE = pathlib.Path(__file__).parents[2]
EXAMPLES = {"c": [pathlib.Path(os.environ["MEDIAGRAPH_BUILD"], "examples/capture")],
            "python": [SOURCE / "examples/capture.py"]}
RAW_NODE, SCALED_NODE, VIVID_NODE = "Raw Capture 0", "RGB/YUV Capture", "vivid-000-vid-cap"


def node_of(entity):
    names = pathlib.Path("/sys/class/video4linux").glob("*/name")
    return next(f"/dev/{name.parent.name}" for name in names if name.read_text() == f"{entity}\n")


def stream(guest, entity, path, count):
    """Returns how many bytes v4l2-ctl captured with the formats as they are."""
    guest.run("v4l2-ctl", "-d", node_of(entity), "--stream-mmap", f"--stream-count={count}",
              f"--stream-to={path}")
    return path.stat().st_size


def test_only_the_owner_opens_only_its_own_nodes(guest, vimc):
    with Scenario(guest, "nodes") as program:
        lease = program.read()
        assert "123" in guest.run("v4l2-ctl", "-d", node_of("Lens A"), "-C", "focus_absolute").stdout
        for stranger in (guest.client(DAVE), guest.client(ROOT)):
            with refused("AccessDenied"):
                stranger.call(lease, "OpenNode", "s", "Sensor A")
            with refused("AccessDenied"):
                stranger.call(lease, "AllocateRequest")


def test_a_path_that_leads_to_another_device_is_not_handed_out(guest, vimc):
    dave, node = guest.client(DAVE), pathlib.Path(node_of(RAW_NODE))
    lease = dave.acquire(vimc, graphs.A_RAW)
    aside = node.rename(f"{node}.aside")
    try:
        node.symlink_to(node_of(SCALED_NODE))
        with refused("Failed", node, "is not the character device"):
            dave.call(lease, "OpenNode", "s", RAW_NODE)
    finally:
        aside.rename(node)

    opened = dave.begin(lease, "OpenNode", "s", RAW_NODE)
    assert opened.outcome() == "ok"
    with open(opened.reply.fds[0], "rb") as handed:
        assert os.fstat(handed.fileno()).st_rdev == node.stat().st_rdev


def test_a_format_streams_or_names_the_link_and_changes_nothing(guest, vimc, tmp_path):
    with Scenario(guest, "formats") as program:
        program.reach("SRGGB12_1X12 RG12 64x48, 128 a line, 6144 in all")
        assert stream(guest, RAW_NODE, tmp_path / "raw", 2) == 2 * 64 * 48 * 2
        program.resume("SGRBG10_1X10 RGB3 64x48, 192 a line, 9216 in all")
        program.resume('The ends of the link "Sensor B":0 -> "Debayer B":0 cannot agree: '
                       "the source sends RGB888_1X24/320x240, but the sink needs SRGGB8_1X8/320x240")
        program.resume('The ends of the link "Scaler":1 -> "RGB/YUV Capture":0 cannot agree: '
                       "the source sends RGB888_1X24/320x240, but the sink needs YUYV/320x240")
        assert stream(guest, SCALED_NODE, tmp_path / "scaled", 2) == 2 * 64 * 48 * 3
        assert stream(guest, "Raw Capture 1", tmp_path / "side", 2) == 2 * 64 * 48 * 2
    guest.unload("vimc")  # which forgets these unusual formats


def test_two_pipelines_stream_at_once(guest, vimc, tmp_path):
    with Scenario(guest, "side-by-side") as program:
        program.reach("set")
        raw = tmp_path / "raw"
        streamer = guest.spawn("v4l2-ctl", "-d", node_of(RAW_NODE), "--stream-mmap", f"--stream-to={raw}",
                               stderr=subprocess.DEVNULL)
        wait_until(lambda: raw.exists() and raw.stat().st_size >= 320 * 240, "a raw frame")
        assert stream(guest, SCALED_NODE, tmp_path / "scaled", 2) == 2 * 320 * 240 * 3
        assert streamer.poll() is None


def test_a_request_runs_on_vivid(guest):
    guest.unload("vivid")
    guest.run("modprobe", "vivid", "multiplanar=2", "node_types=0x1", "num_inputs=1")
    guest.load("vivid")
    with Scenario(guest, "media-request"):
        pass
    # The examples ask for 320x240, which older kernels' vivid lacks.
    sizes = guest.run("v4l2-ctl", "-d", node_of(VIVID_NODE), "--list-framesizes=YUYV").stdout
    height = 240 if "320x240" in sizes else 180
    for example in EXAMPLES.values():
        assert guest.run(*example, VIVID_NODE, "/tmp/vivid.raw", VIVID_NODE).stdout == f"320x{height} YUYV\n"
        assert os.path.getsize("/tmp/vivid.raw") == 320 * height * 2
    guest.unload("vivid")


@pytest.mark.parametrize("language", EXAMPLES)
def test_the_example_needs_no_access_to_the_nodes(guest, vimc, language):
    guest.add_rule(f"if (subject.user == '{BOB.name}') return polkit.Result.YES;")
    bob = guest.client(BOB)
    wait_until(lambda: guest.polkit_allows(bob, "open-node"), "the rule")
    assert guest.run("test", "-r", node_of(RAW_NODE), user=BOB, status=None).returncode == 1

    frame = pathlib.Path(f"/tmp/frame-{language}.raw")
    size, pixel_format = guest.run(*EXAMPLES[language], "Sensor A", frame, user=BOB).stdout.split()
    assert size == "320x240"
    assert f"'{pixel_format}'" in guest.run("v4l2-ctl", "-d", node_of(RAW_NODE), "-V").stdout
    assert len(frame.read_bytes()) == 320 * 240
    assert len(set(frame.read_bytes())) > 1


def test_the_python_in_the_guide_for_app_authors_runs(guest, vimc):
    guide = (SOURCE / "docs/app-authors.md").read_text()
    program = "".join(re.findall(r"```python\n(.*?)```", guide, re.DOTALL)) + """
from gi.repository import GLib
loop = GLib.MainLoop()
lease.connect("ended", lambda *args: loop.quit())
lease.release_async(None, lambda lease, result: lease.release_finish(result))
loop.run()
"""
    lines = guest.run("python3", "-c", program, user=DAVE).stdout.splitlines()
    assert (lines[0], lines[-1]) == ("640 480", "stop streaming: released")
    assert f"{vimc.id} Sensor B" in lines
