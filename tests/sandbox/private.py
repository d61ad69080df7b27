# SPDX-License-Identifier: LGPL-2.1-or-later
"""A private session bus beside the simulator. Its apps are sandboxed with bubblewrap, as Flatpak's are."""
import contextlib
import os
import pathlib
import shutil
import socket
import subprocess
import tempfile

from harness import CAROL, DEADLINE, wait_until
from harness.client import Client
from harness.connection import Connection

from .desktop import APP, DESKTOP, PORTAL, PROBE, STORE, Desktop, Probe, install_back_end

CONFIG = """<busconfig>
  <type>session</type><listen>unix:path={0}/bus</listen><servicedir>{0}/services</servicedir>
  <policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>
</busconfig>"""


def call_connect(caller, **options):
    return caller.start(PORTAL, "/org/freedesktop/portal/mediagraph", "org.mediagraph1.Portal", "Connect",
                        "a{sv}", options)


class PortalClient(Client):
    """A client of the daemon on the descriptor that Connect returned."""

    def __init__(self, world, fd):
        self._portal_fd = fd
        super().__init__(world.bus_socket, CAROL)

    def _authenticate(self):
        self.socket.close()
        self.socket = socket.socket(fileno=self._portal_fd)
        super()._authenticate()

    def wait_closed(self):
        with contextlib.suppress(ConnectionError):
            self.read_until(lambda: False, "the connection to close")


class PrivateDesktop(Desktop):
    """Carol's session. She is in `video`, so polkit lets her take leases."""

    def __init__(self, world, stack):
        self.world, self._stack = world, stack
        self.folder = pathlib.Path(stack.enter_context(tempfile.TemporaryDirectory(dir="/tmp")))
        shutil.chown(self.folder, CAROL.name)
        install_back_end(self.folder / "services", self.folder / "portals")
        for name in (DESKTOP, STORE):
            shutil.copy(f"/usr/share/dbus-1/services/{name}.service", self.folder / "services")
        (self.folder / "bus.conf").write_text(CONFIG.format(self.folder))
        self.environment = {
            "DBUS_SESSION_BUS_ADDRESS": f"unix:path={self.folder}/bus", "HOME": str(self.folder),
            "XDG_RUNTIME_DIR": str(self.folder), "XDG_DESKTOP_PORTAL_DIR": f"{self.folder}/portals",
            "XDG_CURRENT_DESKTOP": "test", "GSETTINGS_BACKEND": "memory", "LD_PRELOAD": "",
        }
        # What it activates exits when it does.
        bus = self.spawn("dbus-daemon", f"--config-file={self.folder}/bus.conf", "--print-address",
                         stdout=subprocess.PIPE)
        assert bus.stdout.readline()
        super().__init__(f"{self.folder}/bus", CAROL)
        stack.callback(self.bus.close)
        self.portal = self.spawn(self.world.prefix / "libexec/mediagraph-portal",
                                 env={"G_DEBUG": "fatal-warnings"})
        self.wait_name(PORTAL)

    def spawn(self, *argv, env=None, **options):
        process = self.world.spawn(*argv, user=CAROL, env={**self.environment, **(env or {})}, **options)
        self._stack.callback(process.wait, DEADLINE)
        self._stack.callback(process.terminate)
        return process

    def _new_path(self):
        folder = tempfile.mkdtemp(dir=self.folder)
        shutil.chown(folder, CAROL.name)
        return pathlib.Path(folder, "file")

    def info_file(self, text):
        """bubblewrap's arguments for a .flatpak-info of this text."""
        path = self._new_path()
        path.write_text(text)
        return "--ro-bind", path, "/.flatpak-info"

    def _sandbox(self, info):
        links = [word for name in ("bin", "lib", "lib64") if os.path.exists(f"/{name}")
                 for word in ("--ro-bind", f"/{name}", f"/{name}")]
        return ("bwrap", "--die-with-parent", "--ro-bind", "/usr", "/usr", *links,
                "--ro-bind", "/etc", "/etc", "--bind", "/tmp", "/tmp", "--bind", "/proc", "/proc",
                "--dev", "/dev", *info)

    def caller(self, app=APP, info=None):
        """A connection to the session bus through a sandboxed proxy, which is all that a Flatpak app has."""
        path = self._new_path()
        proxy = self.spawn(*self._sandbox(info or self.info_file(f"[Application]\nname={app}\n")),
                           "xdg-dbus-proxy", "--fd=1", f"unix:path={self.bus_socket}", path, "--filter",
                           "--call=org.freedesktop.portal.*=*", stdout=subprocess.PIPE)
        assert proxy.stdout.read(1)
        connection = Connection(str(path), CAROL)
        self._stack.callback(connection.close)
        return connection

    def connect(self, caller):
        call = call_connect(caller)
        handle = call.result()
        client = PortalClient(self.world, call.reply.fds[handle])
        self._stack.callback(client.close)
        return client

    def probe(self):
        """An app that has no address for the system bus."""
        sandbox = self._sandbox(self.info_file(f"[Application]\nname={APP}\n"))
        return Probe(self.spawn(*sandbox, PROBE, env={"DBUS_SYSTEM_BUS_ADDRESS": "unix:path=/nonexistent"},
                                stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0))

    def wait_proxies(self, count):
        wait_until(lambda: len(self.proxies()) == count, f"the portal to have {count} proxies")
