# SPDX-License-Identifier: LGPL-2.1-or-later
"""Changing the policy of a simulator's private bus."""
import pathlib


def add_bus_policy(sim, rule):
    """Adds an <allow/> or <deny/> that comes before all others."""
    path = pathlib.Path(sim.bus_socket).with_name("bus.conf")
    policy = f"<policy context='mandatory'>{rule}</policy></busconfig>"
    path.write_text(path.read_text().replace("</busconfig>", policy))
    sim.root.call_bus("ReloadConfig")
