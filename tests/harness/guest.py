# SPDX-License-Identifier: LGPL-2.1-or-later
"""The installed service on a real kernel. Starting a process is slow here, so one Guest serves all tests."""
import dataclasses
import glob
import json
import math
import os
import pathlib
import pwd
import signal
import socket
import subprocess
import tempfile
import time

from . import kernel
from .client import MANAGER, NAME
from .connection import PROPERTIES, BusError
from .graphs import A_SCALER, B_SCALER, INPUT_SCALER
from .users import write_accounts
from .wait import wait_equal, wait_until
from .world import Device, World

UNIT = "mediagraphd.service"
SYSTEMD = "org.freedesktop.systemd1"
LOGIND = "org.freedesktop.login1"
CONTROL = "/sys/kernel/debug/mcgraph"
SD_MESSAGE_UNIT_PROCESS_EXIT = "98e322203f7a4ed290d09fe03c09fe15"


class KernelDevice(Device):
    _fd = None

    @property
    def fd(self):
        """Stays open, since closing the node would prompt the daemon to read the graph."""
        if self._fd is None:
            self._fd = os.open(self.node, os.O_RDWR)
        return self._fd

    def close(self):
        if self._fd is not None:
            os.close(self._fd)
            self._fd = None

    def links(self):
        rows = kernel.read_topology(self.fd)
        return kernel.data_links(rows["entities"], rows["pads"], rows["links"])

    def set_link(self, link, enable):
        kernel.setup_link(self.fd, link, enable)

    def repeat_add(self):
        pathlib.Path(f"/sys/bus/media/devices/{os.path.basename(self.node)}/uevent").write_text("add")
        self.world.run("udevadm", "settle")

    def unplug(self, wait=True):
        self.close()
        super().unplug(wait)


class Guest(World):
    def __init__(self):
        write_accounts("/etc")
        if not os.path.ismount("/sys/kernel/debug"):
            subprocess.run(["mount", "-t", "debugfs", "none", "/sys/kernel/debug"], check=True)
        super().__init__("/run/dbus/system_bus_socket", dict(os.environ), pathlib.Path("/run/mediagraph"),
                         pathlib.Path("/etc/polkit-1/rules.d"), pathlib.Path("/usr"))
        self._drivers, self._logins = {}, {}
        self._entries, self._marks, self._killed = [], 0, False
        self._follow_journal()

    def _follow_journal(self):
        self._journal_file = tempfile.NamedTemporaryFile(prefix="journal-")
        self._journal_reader = open(self._journal_file.name, "rb")
        self._journal_rest = b""
        self._journalctl = subprocess.Popen(
            ["journalctl", "--follow", "--lines=all", "--all", "--output=json", f"_SYSTEMD_UNIT={UNIT}", "+",
             f"UNIT={UNIT}", "+", "SYSLOG_IDENTIFIER=mediagraphd", "+", "SYSLOG_IDENTIFIER=harness"],
            stdout=self._journal_file)
        self.journal()
        self._entries.clear()

    def journal(self):
        """This test's journal entries by or about the daemon, up to this moment."""
        self._marks += 1
        mark, sent = f"mark {os.getpid()} {self._marks}", -math.inf

        def caught_up():
            # journalctl overlooks an entry that it meets half written, until another one follows.
            nonlocal sent
            if time.monotonic() > sent + 1:
                sent = time.monotonic()
                with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sender:
                    sender.sendto(f"SYSLOG_IDENTIFIER=harness\nMESSAGE={mark}\n".encode(),
                                  "/run/systemd/journal/socket")
            *lines, self._journal_rest = (self._journal_rest + self._journal_reader.read()).split(b"\n")
            entries = [json.loads(line) for line in lines]
            self._entries += [entry for entry in entries if entry.get("SYSLOG_IDENTIFIER") != "harness"]
            return any(entry["MESSAGE"] == mark for entry in entries)

        wait_until(caught_up, "the journal")
        return list(self._entries)

    def log(self):
        return "".join(f"{entry.get('GLIB_DOMAIN', '')}{'-CRITICAL' if int(entry['PRIORITY']) < 3 else ''} "
                       f"{entry['MESSAGE']}\n" for entry in self.journal())

    def command(self, *fields):
        if not os.path.exists(CONTROL):
            self.run("modprobe", "mcgraph")
        with open(CONTROL, "wb", buffering=0) as control:
            control.write(os.fsencode("\t".join(map(str, fields))))

    def _node_below(self, name):
        found = wait_until(lambda: glob.glob(f"/sys/devices/platform/{name}/media*"), f"the node of {name}")
        return f"/dev/{os.path.basename(found[0])}"

    def register(self, slot, graph):
        self.command("register", slot)
        return KernelDevice(self, self._node_below(f"mcgraph.{slot}"), slot, graph)

    def load(self, driver):
        """Loads vimc or vivid if need be, and returns its Device. It stays loaded for later tests."""
        if not os.path.exists(f"/sys/module/{driver}"):
            self.run("modprobe", driver)
        if driver not in self._drivers:
            self._drivers[driver] = KernelDevice(self, self._node_below(f"{driver}.0"))
            self.run("udevadm", "settle")
        return self._drivers[driver].wait_published()

    def load_vimc(self):
        device = self.load("vimc")
        if device.enabled() != {A_SCALER}:
            for link in (B_SCALER, INPUT_SCALER, A_SCALER):
                device.set_link(link, link == A_SCALER)
            self.root.topology(device)
        return device

    def unload(self, driver):
        """Unloads a driver, which works only if nobody has its nodes open."""
        device = self._drivers.pop(driver, None)
        if device:
            device.close()
        if os.path.exists(f"/sys/module/{driver}"):
            wait_until(lambda: self.run("rmmod", driver, status=None).returncode == 0, f"{driver} to unload")
        if device:
            wait_until(lambda: device.path not in self.root.devices(), f"{driver} to go")

    def _logind(self, member, signature="", *args):
        return self.root.start(LOGIND, "/org/freedesktop/login1", f"{LOGIND}.Manager", member, signature,
                               *args).result()

    def login(self, user):
        """Makes a local session of `user` the active one, and returns the User who acts inside it."""
        if user not in self._logins:
            unit = f"login-{user.name}-{os.getpid()}.service"
            self.run("systemd-run", "-q", f"--unit={unit}", "-p", f"User={user.name}", "-p", "PAMName=login",
                     "-E", "XDG_SEAT=seat0", "-E", f"XDG_VTNR={len(self._logins) + 1}",
                     "-E", "XDG_SESSION_TYPE=wayland", "sleep", "infinity")
            procs = pathlib.Path(f"/proc/{wait_until(lambda: self.unit_property('MainPID', unit))}/cgroup")
            wait_until(lambda: "/session-" in procs.read_text(), f"{user.name}'s session")
            cgroup = procs.read_text().strip().rpartition(":")[2]
            self._logins[user] = (cgroup.rpartition("session-")[2].removesuffix(".scope"),
                                  dataclasses.replace(user, cgroup=f"/sys/fs/cgroup{cgroup}"))
        session, inside = self._logins[user]
        self._logind("ActivateSession", "s", session)
        state = pathlib.Path(f"/run/systemd/users/{pwd.getpwnam(user.name).pw_uid}")
        wait_until(lambda: f"\nACTIVE_SESSIONS={session}" in state.read_text(), "the session to be active")
        return inside

    def systemd(self, member, signature="", *args):
        return self.root.start(SYSTEMD, "/org/freedesktop/systemd1", f"{SYSTEMD}.Manager", member, signature,
                               *args).result()

    def unit_property(self, name, unit=UNIT, interface="Service"):
        path = self.systemd("LoadUnit", "s", unit)
        call = self.root.start(SYSTEMD, path, PROPERTIES, "Get", "ss", f"{SYSTEMD}.{interface}", name)
        return call.result()

    def restart_unit(self, unit, verb="RestartUnit"):
        self.systemd("ResetFailed")  # also the count of starts, which systemd limits
        job = self.systemd(verb, "ss", unit, "replace")
        wait_until(lambda: job not in [row[4] for row in self.systemd("ListJobs")], f"{verb} {unit}")

    def stop_polkit(self):
        """The bus starts it again for its next caller."""
        self.restart_unit("polkit.service", "StopUnit")

    def start_polkit(self):
        self.restart_unit("polkit.service", "StartUnit")

    def stop_daemon(self, how=signal.SIGTERM):
        """systemd starts a killed daemon again by itself."""
        if how == signal.SIGTERM:
            self.restart_unit(UNIT, "StopUnit")
            return
        pid, self._killed = self.daemon_pid(), True
        os.kill(pid, how)
        wait_until(lambda: not os.path.exists(f"/proc/{pid}"), "the daemon to die")

    def expect_kill(self):
        """The test is about to have the daemon killed by other means."""
        self._killed = True

    def start_daemon(self):
        if not self._killed:
            self.restart_unit(UNIT, "StartUnit")
        self.wait_daemon()

    def restart_daemon(self, how=signal.SIGTERM):
        if how == signal.SIGTERM:
            self.restart_unit(UNIT)
        else:
            self.stop_daemon(how)
        self.wait_daemon()

    def _remove_rule(self):
        rule = self.rules_directory / "00-test.rules"
        if rule.exists():
            rule.unlink()
            self.restart_unit("polkit.service")

    def begin_test(self):
        """Starts the daemon by D-Bus activation, if need be. On a busy host that can outlast the bus."""
        ping = (NAME, MANAGER, "org.freedesktop.DBus.Peer", "Ping")
        wait_until(lambda: self.root.start(*ping).outcome() != "TimedOut", "the daemon", seconds=180)
        self.root.sync()

    def end_test(self):
        """Clears up, and fails if the daemon crashed, logged a fault or kept a lease."""
        try:
            self.clear()
            self._remove_rule()
            for device in list(self.plugged.values()):
                device.unplug()
            wait_equal(lambda: self.root.get(MANAGER, "Leases"), [])
        except BusError as error:
            raise AssertionError(f"the daemon does not answer: {error}") from None
        finally:
            try:
                self.check_log()
                deaths = [entry["MESSAGE"] for entry in self._entries
                          if entry.get("MESSAGE_ID") == SD_MESSAGE_UNIT_PROCESS_EXIT
                          and not (self._killed and entry.get("EXIT_STATUS") == "9")]
                assert not deaths
            finally:
                self._entries, self._killed = [], False

    def close(self):
        self._journalctl.terminate()
        self._journalctl.wait()
        self._journal_reader.close()
        self.root.close()
