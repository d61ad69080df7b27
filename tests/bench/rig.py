# SPDX-License-Identifier: LGPL-2.1-or-later
"""What the benchmark handles in the guest: the daemon's process, devices, and the unprivileged client."""
import collections
import contextlib
import glob
import os
import pathlib
import signal
import subprocess
import time

MANAGER = ("org.mediagraph1", "/org/mediagraph1", "org.mediagraph1.Manager")
TRACING = pathlib.Path("/sys/kernel/tracing")
VIMC = "/dev/media0"
CLIENT = "/usr/local/bin/bench-client"
BARE = {f"the same calls by a bare {name} program": f"/usr/local/bin/bare-{name.lower()}"
        for name in ("GDBus", "sd-bus")}
AS_BOB = ("setpriv", "--reuid=bob", "--regid=bob", "--init-groups", "env", "HOME=/home/bob",
          "LIBCAMERA_LOG_LEVELS=*:ERROR")
# The daemon feeds its watchdog for a while after the last call, and is idle only then.
WATCHDOG_SECONDS = 30
# By then it has given back what it took to publish a device.
TRIM_SECONDS = 2

# From <linux/media.h>.
IO_V4L, FORMATTER, BRIDGE = 0x10001, 0x4002, 0x5002
ENABLED_IMMUTABLE = 3


def output_of(*argv):
    return subprocess.run(argv, check=True, stdout=subprocess.PIPE, text=True).stdout


def device_path(node):
    """Waits until the daemon has published `node`."""
    for _ in range(100):
        done = subprocess.run(["busctl", "call", *MANAGER, "FindDevice", "s", node], capture_output=True,
                              text=True)
        if done.returncode == 0:
            return done.stdout.split('"')[1]
        time.sleep(0.2)
    raise TimeoutError(f"{node} was not published: {done.stderr}")


def main_pid(unit):
    return int(output_of("systemctl", "show", "--value", "--property=MainPID", unit))


def cpu_microseconds(pid):
    """Of all its threads. The clock's id is made as clock_getcpuclockid() makes it."""
    return time.clock_gettime_ns(~pid << 3 | 2) / 1000


class Daemon:
    """A fresh mediagraphd, so that no row inherits another's heap or timers."""

    def __init__(self, pid=None):
        if not pid:
            output_of("systemctl", "restart", "mediagraphd")
        self.pid = pid or main_pid("mediagraphd")
        self.proc = pathlib.Path(f"/proc/{self.pid}")
        self.settle()

    @classmethod
    def simulated(cls):
        """The one that mediagraph-sim runs, while the service is stopped."""
        [pid] = [int(program.parent.name) for program in pathlib.Path("/proc").glob("[0-9]*/exe")
                 if os.path.exists(program) and os.path.realpath(program).endswith("/mediagraphd")]
        return cls(pid)

    def settle(self):
        """Waits until it has done nothing for longer than it keeps a media node open."""
        before = None
        while before != (before := cpu_microseconds(self.pid)):
            time.sleep(0.12)

    @contextlib.contextmanager
    def stopped(self):
        """Keeps its reaction to media-ctl out of media-ctl's time: the guest has one CPU."""
        os.kill(self.pid, signal.SIGSTOP)
        try:
            yield
        finally:
            os.kill(self.pid, signal.SIGCONT)
        self.settle()

    def kibibytes(self, *fields):
        time.sleep(TRIM_SECONDS)
        rows = (line.split() for line in (self.proc / "smaps_rollup").read_text().splitlines())
        return sum(int(row[1]) for row in rows if row[0].rstrip(":") in fields)

    def private_mebibytes(self):
        self.settle()
        return self.kibibytes("Private_Clean", "Private_Dirty") / 1024

    def wake_times(self, seconds):
        """The moments at which the scheduler wakes any of its threads."""
        event = TRACING / "events/sched/sched_wakeup"
        threads = [task.name for task in (self.proc / "task").iterdir()]
        (event / "filter").write_text(" || ".join(f"pid == {thread}" for thread in threads))
        (event / "enable").write_text("1")

        def traced():
            lines = (TRACING / "trace").read_text().splitlines()
            return [float(line.partition(": sched_wakeup:")[0].split()[-1])
                    for line in lines if ": sched_wakeup:" in line]

        device_count()
        if not traced():
            raise RuntimeError("the trace did not show the daemon waking for a call")
        time.sleep(WATCHDOG_SECONDS)
        (TRACING / "trace").write_text("")
        time.sleep(seconds)
        (event / "enable").write_text("0")
        return traced()


def device_count():
    return int(output_of("busctl", "get-property", *MANAGER, "Devices").split()[1])


class Client:
    """bench-client, run by a member of `video` who has no other rights."""

    def __init__(self, *wrapper):
        self.process = subprocess.Popen([*AS_BOB, *wrapper, CLIENT], stdin=subprocess.PIPE,
                                        stdout=subprocess.PIPE, text=True)

    def time(self, count, *order):
        print(count, *order, sep="\t", file=self.process.stdin, flush=True)
        times = [int(word) for word in self.process.stdout.readline().split()]
        if len(times) != count:
            raise RuntimeError(f"bench-client failed at {order}")
        return times

    def close(self):
        self.process.communicate()


class CpuMeter:
    """Adds up the CPU time of each process that has a part in a call, by kind of work."""

    def __init__(self, daemon, client):
        units = {"The bus": "dbus", "polkitd": "polkit", "journald": "systemd-journald"}
        self.pids = {"The client": client.process.pid, "mediagraphd": daemon.pid,
                     **{name: main_pid(unit) for name, unit in units.items()}, "systemd": 1}
        self.spent = collections.defaultdict(collections.Counter)
        self.calls = collections.Counter()

    @contextlib.contextmanager
    def charging(self, work, calls):
        before = {name: cpu_microseconds(pid) for name, pid in self.pids.items()}
        yield
        for name, pid in self.pids.items():
            self.spent[work][name] += cpu_microseconds(pid) - before[name]
        self.calls[work] += calls

    def each(self, work, name):
        """Microseconds a call."""
        return self.spent[work][name] / self.calls[work]


@contextlib.contextmanager
def vimc():
    """Loads the driver, and yields a fresh Daemon and the device's path."""
    output_of("modprobe", "vimc")
    output_of("udevadm", "settle")
    yield Daemon(), device_path(VIMC)
    output_of("rmmod", "vimc")


def camss_shape(copies):
    """
    Entities and links in the shape of Qualcomm's camss on a Fairphone 5, `copies` times over: five PHYs that
    each reach five decoders, which each reach 17 output lines. That is 44 entities and 127 links a copy.
    """
    entities, links = [], []

    def add(name, function, pads):
        entities.append((name, function, pads))
        return len(entities) - 1

    for copy in range(copies):
        phys = [add(f"phy{copy}.{n}", BRIDGE, "io") for n in range(5)]
        decoders = [add(f"decoder{copy}.{n}", BRIDGE, "ioooo") for n in range(5)]
        links += [(phy, 1, decoder, 0, 0) for phy in phys for decoder in decoders]
        for engine, lines in enumerate((3, 3, 3, 4, 4)):
            for n in range(lines):
                line = add(f"line{copy}.{engine}.{n}", FORMATTER, "io")
                links.append((line, 1, add(f"video{copy}.{engine}.{n}", IO_V4L, "i"), 0, ENABLED_IMMUTABLE))
                links += [(decoder, 1 + n, line, 0, 0) for decoder in decoders]
    return entities, links


def mcgraph(*commands):
    with open("/sys/kernel/debug/mcgraph", "wb", buffering=0) as control:
        for fields in commands:
            control.write("\t".join(map(str, fields)).encode())


@contextlib.contextmanager
def camss_devices(daemon, count, copies):
    """Plugs devices in, and yields their paths and the CPU time that the daemon took to publish them."""
    entities, links = camss_shape(copies)
    for slot in range(count):
        mcgraph(("device", slot, "bench", "Benchmark", "", f"platform:bench{slot}"),
                *(("entity", slot, *entity) for entity in entities),
                *(("link", slot, *link) for link in links))
    before = cpu_microseconds(daemon.pid)
    mcgraph(*(("register", slot) for slot in range(count)))
    output_of("udevadm", "settle")
    daemon.settle()
    spent = cpu_microseconds(daemon.pid) - before
    if device_count() != count:
        raise RuntimeError("the daemon fell idle before it had published the devices")
    yield [device_path(node) for node in glob.glob("/dev/media*")], spent
    mcgraph(*(("remove", slot) for slot in range(count)))
    output_of("udevadm", "settle")
    daemon.settle()


def prepare(has_mcgraph):
    subprocess.run(["systemd-sysusers", "mediagraph.conf"], check=True, capture_output=True)
    output_of("systemctl", "reload", "dbus")
    output_of("usermod", "--append", "--groups", "video", "bob")
    output_of("systemctl", "start", "polkit")
    if has_mcgraph:
        output_of("modprobe", "mcgraph")
    for kind, folder in (("debugfs", "/sys/kernel/debug"), ("tracefs", TRACING)):
        if has_mcgraph and not os.path.ismount(folder):
            output_of("mount", "-t", kind, "none", folder)
    # Until they are written back, the pages of a program just installed count as its private, dirty memory.
    os.sync()
