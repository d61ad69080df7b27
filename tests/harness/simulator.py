# SPDX-License-Identifier: LGPL-2.1-or-later
"""The staged daemon inside mediagraph-sim, with its own bus and the real polkitd."""
import contextlib
import os
import pathlib
import signal
import socket
import subprocess

from .client import Client
from .users import ROOT
from .wait import DEADLINE, wait_until
from .world import Device, World

REPORT_AND_STAY = r"env -0; printf '\0'; exec cat"


class SimulatedDevice(Device):
    def __init__(self, world, slot, graph=None):
        super().__init__(world, None, slot, graph)
        self.node = self.info()["node"]

    def info(self):
        return dict(field.split("=") for field in self.command("info"))

    def _names(self):
        return dict(field.split(" ", 1) for field in self.command("entities"))

    def wires(self):
        """{entity name: {(sink pad, sink stream, source pad, source stream)}} of the active ones."""
        names, wires = self._names(), {}
        for entity, *ends, flags in map(str.split, self.command("wires")):
            if int(flags) & 1:
                wires.setdefault(names[entity], set()).add(tuple(map(int, ends)))
        return wires

    def formats(self):
        """{(entity name, pad, stream): (bus code name, width, height)}"""
        names = self._names()
        return {(names[entity], int(pad), int(stream)): (code, int(width), int(height))
                for entity, pad, stream, code, width, height in map(str.split, self.command("formats"))}

    def opens(self):
        """{path: how often it has been opened}"""
        return {path: int(count) for path, count in map(str.split, self.command("opens"))}

    def links(self):
        names = self._names()
        return {(names[source], int(source_pad), names[sink], int(sink_pad)): int(flags)
                for source, source_pad, sink, sink_pad, flags in map(str.split, self.command("links"))}

    def set_link(self, link, enable):
        self.command("set", *link, int(enable))

    def repeat_add(self):
        self.command("uevent", "add")

    @property
    def file(self):
        return self.world.environment["UMOCKDEV_DIR"] + self.node

    def fail_many(self, count, times, errno):
        """Makes `times` link changes in a row fail, from the `count`th on."""
        self.command("fail", count, errno, times)

    @contextlib.contextmanager
    def held(self, count, when="before", ioctl="SETUP_LINK"):
        """Stalls the `count`th such ioctl, before or after it takes effect, until the block ends."""
        self.command("hold", count, when, ioctl)
        try:
            yield
        finally:
            self.command("resume")

    def wait_held(self):
        wait_until(lambda: self.info()["held"] == "1", "the daemon to reach the stalled ioctl")


class Simulator(World):
    """`files` are the Devices of the dumps that it was given."""

    def __init__(self, *dumps, env=None):
        prefix = pathlib.Path(os.environ["MEDIAGRAPH_PREFIX"])
        self._process = subprocess.Popen(
            [prefix / "bin/mediagraph-sim", *dumps, "--", "sh", "-c", REPORT_AND_STAY],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, env={**os.environ, **(env or {})})
        self._stopped_on_purpose = False
        try:
            self._connect(prefix)
            self.files = [SimulatedDevice(self, slot).wait_published() for slot in range(len(dumps))]
            self.plugged.update(enumerate(self.files))
        except BaseException:
            self._end()
            raise

    def _connect(self, prefix):
        listing = b""
        while not listing.endswith(b"\0\0"):
            listing += (more := self._process.stdout.read1())
            assert more, "the simulator did not start"
        inside = dict(os.fsdecode(entry).split("=", 1) for entry in listing[:-2].split(b"\0"))
        super().__init__(inside["DBUS_SYSTEM_BUS_ADDRESS"].removeprefix("unix:path="), inside,
                         pathlib.Path(inside["MEDIAGRAPH_SIM_STATE"]),
                         pathlib.Path(inside["MEDIAGRAPH_SIM_RULES"]), prefix)
        self._control = self._open_control()

    def _open_control(self):
        with socket.socket(socket.AF_UNIX) as control:
            control.settimeout(DEADLINE)
            control.connect(self.environment["MEDIAGRAPH_SIM_CONTROL"])
            return control.makefile("rwb")

    def command(self, *fields):
        """Returns the fields of the reply."""
        self._control.write(os.fsencode("\t".join(map(str, fields)) + "\n"))
        self._control.flush()
        status, *reply = os.fsdecode(self._control.readline()).removesuffix("\n").split("\t")
        assert status == "ok", f"{fields}: {reply}"
        return reply

    def register(self, slot, graph):
        self.command("register", slot)
        return SimulatedDevice(self, slot, graph)

    def _check_daemon(self, *expected):
        status = self.command("status", "daemon")
        assert status[:len(expected)] == list(expected), f"the daemon's status is {status}"

    def stop_daemon(self, how=signal.SIGTERM):
        self._check_daemon("running")
        self._stopped_on_purpose = True
        self.command({signal.SIGTERM: "stop", signal.SIGKILL: "kill"}[how], "daemon")
        self._check_daemon(*(("exited", "0") if how == signal.SIGTERM else ("killed", "9")))
        self.wait_daemon(running=False)

    def start_daemon(self, wait=True):
        self._stopped_on_purpose = False
        if wait:
            self.command("start", "daemon")
        else:
            with self._open_control() as control:
                control.write(b"start\tdaemon\n")

    def stop_polkit(self):
        self.command("kill", "polkitd")
        wait_until(lambda: not self.root.call_bus("NameHasOwner", "s", "org.freedesktop.PolicyKit1"))

    def start_polkit(self):
        self.command("start", "polkitd")

    def replace_bus(self):
        """Starts a new bus with polkitd on it. The daemon must be stopped, and all clients are lost."""
        self.command("kill", "polkitd")
        self.command("stop", "bus")
        self.command("start", "bus")
        self.start_polkit()
        self.root.close()
        self.root = Client(self.bus_socket, ROOT, own_pid=False)

    def log(self):
        """Also holds the lines of the bus and of polkitd."""
        return pathlib.Path(self.environment["MEDIAGRAPH_SIM_LOG"]).read_text(errors="backslashreplace")

    def _end(self):
        self._process.stdin.close()
        self._process.stdout.close()
        return self._process.wait(2 * DEADLINE)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        """Fails unless the daemon is still alive, and stops cleanly with the test's clients still there."""
        with contextlib.ExitStack() as steps:
            for step in (self._end, self._control.close, self.root.close, self.clear, self.check_log):
                steps.callback(step)
            if not self._stopped_on_purpose:
                self.stop_daemon()
        assert self._process.returncode == 0
