# SPDX-License-Identifier: LGPL-2.1-or-later
import os
import pathlib
import re
import subprocess

from harness import DEADLINE

DEMO = pathlib.Path(__file__).parents[2] / "tools/demo"


def test_the_demo_tells_its_story():
    done = subprocess.run([DEMO, os.environ["MEDIAGRAPH_PREFIX"]], stdout=subprocess.PIPE, text=True,
                          stdin=subprocess.DEVNULL, timeout=3 * DEADLINE, check=True)
    results = [re.sub(r"(?m)^\$ .*\n", "", step.partition("\n")[2]) for step in done.stdout.split("\n# ")[1:]]
    _, held, refused, beside, _, handed_over, sized, broken, mended = results
    assert re.findall(r"input is (.*)\.", done.stdout) == ["Debayer A", "Debayer B", "Debayer A"]
    assert "Booth" in held and "Booth" in refused and "Scanner has" not in refused
    assert "Scanner has /dev/video0" in beside and "Scanner has /dev/video2" in handed_over
    assert "RGB888_1X24/320x240" in sized and "RGB3/320x240" in sized and "disagree" not in sized
    assert "sends RGB888_1X24/160x120, but" in broken and "not ready" in broken
    assert mended.strip() == '"Raw Capture 1" (/dev/video1): ready, with RGB3/160x120'
