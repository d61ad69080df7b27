# SPDX-License-Identifier: LGPL-2.1-or-later
"""The user's side of a session: permissions, dialogs, and the portal's processes."""
import contextlib
import os
import pathlib
import select

from harness import DEADLINE, BusError, wait_equal
from harness.connection import Connection

APP = "org.example.Camera"
PORTAL = "org.freedesktop.portal.MediaGraph"
DESKTOP = "org.freedesktop.portal.Desktop"
STORE = "org.freedesktop.impl.portal.PermissionStore"
BACK_END = "org.freedesktop.impl.portal.desktop.test"
PROBE = f"{os.environ['MEDIAGRAPH_BUILD']}/tests/sandbox/probe"


def install_back_end(services, portals):
    script = pathlib.Path(__file__).with_name("back_end.py")
    for folder in (services, portals):
        folder.mkdir(parents=True, exist_ok=True)
    (services / f"{BACK_END}.service").write_text(
        f"[D-BUS Service]\nName={BACK_END}\nExec=/usr/bin/python3 {script}\n")
    (portals / "test.portal").write_text(
        f"[portal]\nDBusName={BACK_END}\nUseIn=test\n"
        "Interfaces=org.freedesktop.impl.portal.Access;org.freedesktop.impl.portal.Lockdown;\n")


class Desktop:
    def __init__(self, bus_socket, user):
        self.bus_socket, self.user = bus_socket, user
        self.bus = Connection(bus_socket, user)

    def pid_of(self, name):
        return self.bus.call_bus("GetConnectionUnixProcessID", "s", name)

    def wait_name(self, name, owned=True):
        wait_equal(lambda: self.bus.call_bus("NameHasOwner", "s", name), owned)

    def proxies(self):
        """The portal's children."""
        portal, children = str(self.pid_of(PORTAL)), []
        for status in (pathlib.Path("/proc", pid, "stat") for pid in os.listdir("/proc") if pid.isdigit()):
            with contextlib.suppress(FileNotFoundError, ProcessLookupError):
                if status.read_text().rpartition(")")[2].split()[1] == portal:
                    children.append(status.parent.name)
        return children

    def store(self, member, signature, *args):
        return self.bus.start(STORE, "/" + STORE.replace(".", "/"), STORE, member, signature, *args).result()

    def set_permission(self, answer, app=APP):
        self.store("SetPermission", "sbssas", "devices", True, "camera", app, [answer])

    def permission(self, app=APP):
        return self.store("GetPermission", "sss", "devices", "camera", app)

    def forget_permissions(self):
        with contextlib.suppress(BusError):  # there may be none
            self.store("Delete", "ss", "devices", "camera")

    def _back_end(self, member, signature="", *args):
        return self.bus.start(BACK_END, "/org/freedesktop/portal/desktop", "org.mediagraph1.TestDesktop",
                              member, signature, *args).result()

    def dialogs(self):
        """The apps about which the user is being asked."""
        return self._back_end("Dialogs")

    def answer_dialog(self, allow):
        wait_equal(self.dialogs, [APP])
        self._back_end("Answer", "b", allow)

    def disable_camera(self, disabled=True):
        self._back_end("DisableCamera", "b", disabled)


class Probe:
    """A running probe.c. `process` has unbuffered pipes for its input and output."""

    def __init__(self, process):
        self.process, self.events = process, []

    def _read(self):
        assert select.select([self.process.stdout], [], [], DEADLINE)[0], f"silence after {self.events}"
        line = self.process.stdout.readline().decode()
        assert line, f"the app exited after {self.events}"
        return line.rstrip("\n")

    def send(self, *order):
        self.process.stdin.write("\t".join(order).encode() + b"\n")

    def answer(self):
        while (line := self._read()).startswith("event "):
            self.events.append(line.removeprefix("event "))
        return line

    def ask(self, *order):
        self.send(*order)
        return self.answer()

    def wait_event(self, event):
        while event not in self.events:
            self.events.append(self._read().removeprefix("event "))

    def exit(self):
        self.process.stdin.close()
        assert self.process.wait(DEADLINE) == 0
