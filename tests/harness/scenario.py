# SPDX-License-Identifier: LGPL-2.1-or-later
"""Plays the other side of one of tests/library's scenarios, which use libmediagraph from C."""
import ast
import os
import pathlib
import select
import subprocess

from .users import CAROL
from .wait import DEADLINE


class Scenario:
    """As a context manager, it lets the program run to its end, which must be a success."""

    def __init__(self, world, name, user=CAROL, env=None):
        program = pathlib.Path(os.environ["MEDIAGRAPH_BUILD"], "tests/library/scenario")
        self.process = world.spawn(program, name, user=user, env=env, stdin=subprocess.PIPE,
                                   stdout=subprocess.PIPE, bufsize=0)
        self.pid, self.user = self.process.pid, user

    def read(self):
        assert select.select([self.process.stdout], [], [], DEADLINE)[0], "the scenario is stuck"
        line = self.process.stdout.readline().decode()
        assert line, "the scenario has ended"
        return line.removesuffix("\n")

    def read_value(self):
        return ast.literal_eval(self.read())

    def reach(self, word):
        assert self.read() == word

    def resume(self, until=None):
        self.process.stdin.write(b"\n")
        if until:
            self.reach(until)

    def __enter__(self):
        return self

    def __exit__(self, kind, *exception):
        if kind is None:
            rest, _ = self.process.communicate(b"\n", timeout=DEADLINE)
            assert (self.process.returncode, rest) == (0, b"")
