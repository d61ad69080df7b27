# SPDX-License-Identifier: LGPL-2.1-or-later
"""Alice's login in the guest: her systemd, her bus, and a real Flatpak app that has no permissions."""
import os
import pathlib
import re
import shutil
import subprocess
import tempfile

from harness import ALICE, ROOT
from harness.gstreamer import plugin_file

from .desktop import APP, PROBE, Desktop, Probe, install_back_end

RUNTIME = "org.example.Platform"
CAPTURE = f"{os.environ['MEDIAGRAPH_BUILD']}/examples/capture"


def copy_into(folder, *files):
    folder.mkdir(parents=True, exist_ok=True)
    for file in files:
        shutil.copy(file, folder)


class FlatpakDesktop(Desktop):
    def __init__(self, guest):
        self.guest, self.home = guest, pathlib.Path(f"/home/{ALICE.name}")
        install_back_end(pathlib.Path("/usr/share/dbus-1/services"),
                         pathlib.Path("/usr/share/xdg-desktop-portal/portals"))
        user = guest.login(ALICE)
        runtime_directory = f"/run/user/{user.uid}"
        self.environment = {"HOME": str(self.home), "XDG_RUNTIME_DIR": runtime_directory,
                            "DBUS_SESSION_BUS_ADDRESS": f"unix:path={runtime_directory}/bus"}
        super().__init__(f"{runtime_directory}/bus", user)
        self.bus.call_bus("ReloadConfig")
        self.systemctl("set-environment", "XDG_CURRENT_DESKTOP=test")
        with tempfile.TemporaryDirectory() as folder:
            os.chmod(folder, 0o755)
            self._install_app(pathlib.Path(folder))

    def run(self, *argv, **options):
        return self.guest.run(*argv, user=self.user, env=self.environment, cwd="/", **options)

    def systemctl(self, *arguments):
        return self.run("systemctl", "--user", *arguments).stdout

    def _install_app(self, folder):
        """The runtime is the guest's own GLib, GStreamer and busybox. The app bundles our parts."""
        runtime, app, repository = folder / "runtime", folder / "app", folder / "repository"
        launch, plugins = shutil.which("gst-launch-1.0"), [*map(plugin_file, ("coreelements", "mediagraph"))]
        for library in set(re.findall(r"(/\S+) \(0x", self.guest.run("ldd", launch, *plugins).stdout)):
            place = pathlib.Path(library.removeprefix("/usr").lstrip("/")).parent
            copy_into(app / "files/lib" if "libmediagraph" in library else runtime / "usr" / place, library)
        copy_into(runtime / "usr/bin", shutil.which("busybox"), "/sbin/ldconfig", launch)
        copy_into(app / "files/lib/gstreamer-1.0", *plugins)
        copy_into(app / "files/bin", CAPTURE, PROBE)
        for empty in (runtime / "files", app / "export"):
            empty.mkdir()
        (runtime / "usr/etc").mkdir()
        (runtime / "usr/etc/ld.so.conf").touch()  # asks Flatpak for its own, which has /app/lib
        (runtime / "metadata").write_text(f"[Runtime]\nname={RUNTIME}\n")
        (app / "metadata").write_text(
            f"[Application]\nname={APP}\nruntime={RUNTIME}/{os.uname().machine}/master\ncommand=capture\n")

        self.guest.run("flatpak", "build-export", "--runtime", repository, runtime, user=ROOT)
        self.guest.run("flatpak", "build-export", repository, app, user=ROOT)
        self.run("flatpak", "remote-add", "--user", "--no-gpg-verify", "local", repository)
        self.run("flatpak", "install", "--user", "--noninteractive", "local", APP)

    def start(self, command, *arguments):
        argv = "flatpak", "run", "--die-with-parent", f"--command={command}", APP, *arguments
        return self.guest.spawn(*argv, user=self.user, env=self.environment, cwd="/", stdin=subprocess.PIPE,
                                stdout=subprocess.PIPE, bufsize=0)

    def probe(self):
        return Probe(self.start("probe"))

    def close(self):
        """Leaves none of the session's services to take the one CPU from later tests."""
        self.bus.close()
        self.systemctl("stop", "dbus.socket", "dbus.service")
