# SPDX-License-Identifier: LGPL-2.1-or-later
"""Running mediagraphctl: to its end, in the background, or at a terminal."""
import fcntl
import json
import os
import pty
import re
import select
import struct
import subprocess
import termios

from .wait import DEADLINE, wait_until

FAILED, USAGE, NOT_FOUND, UNAVAILABLE, LEASE_ENDED, CONFLICT, DENIED = 1, 64, 66, 69, 74, 75, 77


def ctl(world, *words, **options):
    return world.run("mediagraphctl", *words, **options)


def ctl_json(world, *words, **options):
    document = json.loads(ctl(world, *words, "--json", **options).stdout)
    assert document["version"] == 1
    return document


class Stream:
    """A program's output as it arrives."""

    def __init__(self, fd):
        self.fd, self.unread = fd, b""

    def _read_more(self):
        assert select.select([self.fd], [], [], DEADLINE)[0], f"silence after {self.unread!r}"
        try:
            data = os.read(self.fd, 65536)
        except OSError:  # a terminal's end of file
            data = b""
        self.unread += data
        return bool(data)

    def expect(self, pattern):
        """Returns everything up to the end of the next match."""
        while not (match := re.search(pattern.encode(), self.unread)):
            assert self._read_more(), f"no {pattern!r} in {self.unread!r}"
        text, self.unread = self.unread[:match.end()], self.unread[match.end():]
        return text.decode()

    def line(self):
        return self.expect("\n").rstrip("\r\n")

    def rest(self):
        while self._read_more():
            pass
        return self.unread.decode()


class Background:
    """mediagraphctl, with its three streams on pipes."""

    def __init__(self, world, *words, **options):
        pipe = subprocess.PIPE
        self.process = world.spawn("mediagraphctl", *words, stdin=pipe, stdout=pipe, stderr=pipe, **options)
        self.out, self.err = Stream(self.process.stdout.fileno()), Stream(self.process.stderr.fileno())

    def finish(self):
        """Closes its input, and returns its exit status."""
        self.process.stdin.close()
        return self.wait()

    def wait(self):
        return self.process.wait(DEADLINE)


def hold(world, *words, script="echo held; exec cat", **options):
    """Starts `run`, and returns once the script has said "held". By default it ends with its input."""
    holder = Background(world, "run", *words, "--", "sh", "-c", script, **options)
    holder.out.expect("held\n")
    return holder


class Terminal(Stream):
    """A program in the foreground of a terminal of its own."""

    def __init__(self, world, *argv, user=None, env=None):
        master, slave = pty.openpty()
        super().__init__(master)
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", 50, 300, 0, 0))
        if user:
            os.fchown(slave, user.uid, -1)
        self.process = world.spawn("setsid", "--ctty", *argv, stdin=slave, stdout=slave, stderr=slave,
                                   env={"TERM": "xterm", **(env or {})}, **({"user": user} if user else {}))
        os.close(slave)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.close(self.fd)

    def type(self, text):
        os.write(self.fd, text.encode())

    def wait(self):
        return self.process.wait(DEADLINE)

    def type_password(self, text):
        """A prompt throws away what is typed before it has turned the echo off."""
        wait_until(lambda: not termios.tcgetattr(self.fd)[3] & termios.ECHO, "the prompt to listen")
        self.type(f"{text}\n")
