# SPDX-License-Identifier: LGPL-2.1-or-later
"""libmediagraph's formats and wires. The library's side is tests/library/format-scenarios.c."""
import pathlib

import pytest

from harness import graphs, wired
from harness.cameras import both_wired, node_of, plug_with_formats
from harness.ctl import FAILED, Background, ctl
from harness.scenario import Scenario


def test_a_lease_knows_the_format_that_was_last_set(sim):
    device = plug_with_formats(sim, graphs.lanes(2))
    with Scenario(sim, "configure") as program:
        for resume, width in ((lambda: None, 1280), (program.resume, 640)):
            resume()
            told = program.read_value()
            assert told == sim.root.get(*sim.root.leases(), "Format")
            assert [(route["node"], route["width"]) for route in told["routes"]] == [
                (node_of(sim, device, name), width) for name in ("out1", "out0")]
            assert {row.split()[4] for row in device.command("formats")} == {str(width)}


def test_no_signal_has_its_own_error_and_can_be_waited_for(simulator):
    sim = simulator(pathlib.Path(__file__).parents[1] / "data/hidden-crossbar.txt")
    bridge = "hdmi 2-000f"
    sim.files[0].command("signal", bridge, 0)
    with Scenario(sim, "no-signal"):
        pass

    words = ("run", "--route", bridge, "--pixel-format", "RGB3")
    assert "signal" in ctl(sim, *words, "--", "true", status=FAILED).stderr
    waiter = Background(sim, *words, "--wait", "--", "printenv", "MEDIAGRAPH_SIZE")
    waiter.err.expect("to appear")
    sim.files[0].command("signal", bridge, 1280, 720, 60)
    assert (waiter.out.rest(), waiter.wait()) == ("1280x720\n", 0)


@pytest.mark.parametrize("build", [wired.crossbar, both_wired])
def test_the_capture_node_is_the_one_that_the_wires_lead_to(sim, build):
    sim.plug(build())
    with Scenario(sim, "wired-captures"):
        pass
