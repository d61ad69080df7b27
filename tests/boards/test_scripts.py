# SPDX-License-Identifier: LGPL-2.1-or-later
"""The stand-in hardware streams when it is set up by hand, so a failure elsewhere in this suite is ours."""
import pytest

from harness.board import SOC


@pytest.mark.boards("a64", "am654-fpdlink+streams", "imx8mp", "msm8916", "pi4", "pi4-hdmi", "pi5",
                    "pi5-fpdlink+streams", "rk3399")
def test_the_boards_own_script_captures(guest, board):
    done = guest.run(SOC / "boards" / f"{board.name}.sh")
    assert "<" * 5 in done.stdout + done.stderr
