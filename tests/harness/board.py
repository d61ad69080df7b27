# SPDX-License-Identifier: LGPL-2.1-or-later
"""One of tests/guest/soc/boards, on the kernel's own drivers. Nothing here asks the daemon."""
import os
import pathlib

import pytest

from . import kernel
from .guest import KernelDevice
from .wait import wait_equal

SOC = pathlib.Path(__file__).parents[1] / "guest/soc"
SENSOR_DRIVERS = ("imx219", "ov5640")


class Board(KernelDevice):
    def __init__(self, world, name):
        super().__init__(world, "/dev/media0")
        self.name, _, variant = name.partition("+")
        self.streams = variant == "streams"
        plugged = world.run(SOC / "plug", self.name, variant, status=None)
        if plugged.returncode:
            pytest.exit(f"{plugged.stdout}{plugged.stderr}", os.EX_TEMPFAIL)

    def entities(self):
        """The names of all entities."""
        return [row[1] for row in kernel.read_topology(self.fd)["entities"]]

    def cameras(self):
        """The names of the sensors and bridges, in order."""
        return sorted(name for name in self.entities() if name.startswith((*SENSOR_DRIVERS, "tc358743")))

    def powered(self):
        """The sensors that are on. One stays on for a second after its stream."""
        return {name for name in self.cameras() if name.startswith(SENSOR_DRIVERS) and pathlib.Path(
            f"/sys/bus/i2c/devices/{name.split()[1]}/power/runtime_status").read_text() == "active\n"}

    def wait_powered(self, *names):
        wait_equal(self.powered, set(names))
