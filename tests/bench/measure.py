# SPDX-License-Identifier: LGPL-2.1-or-later
"""Measures the chosen rows in the guest, and prints them as the tables of docs/performance.md."""
import collections
import contextlib
import os
import statistics

import rig
from options import parse_options
from rig import VIMC

TO_B = '"Debayer A":1->"Scaler":0[0],"Debayer B":1->"Scaler":0[1]'
TO_A = '"Debayer B":1->"Scaler":0[0],"Debayer A":1->"Scaler":0[1]'
# Even, so that a burst of switches leaves the links as it found them.
WARM_UP, BURST = 4, 40
# Wake-ups this close together are one event that passes from thread to thread.
SAME_EVENT_SECONDS = 0.5


class Report:
    def __init__(self):
        self.targets, self.times = [], collections.defaultdict(list)
        self.cpu = None

    def median(self, work):
        return statistics.median(self.times[work])

    def add(self, work, measured, target="", met=None):
        self.targets.append((work, target, measured, {True: "yes", False: "no", None: ""}[met]))

    def add_speed(self, work, rival, factor=None, target=""):
        ratio = self.median(rival) / self.median(work)
        pace = f"{ratio:.1f} times faster" if ratio >= 1 else f"{1 / ratio:.1f} times slower"
        trips = self.median(work) / self.median(PING)
        self.add(work, f"{pace} than {rival}; {trips:.1f} round trips", target, factor and ratio >= factor)

    def add_parts(self, work, *parts):
        shares = (f"{part} {self.median(part) / self.median(work):.0%}" for part in parts)
        self.add("Of which, each measured alone", ", ".join(shares))

    def add_growth(self, work, small, large):
        self.add(f"Ten times camss: {work}", f"{large / small:.1f} times", "at most 12 times",
                 large <= 12 * small)

    def print(self):
        def table(head, rows):
            print("\n| " + " | ".join(head) + " |\n" + "|---" * len(head) + "|")
            for row in rows:
                print("| " + " | ".join(row) + " |")

        def spread(times):
            deciles = statistics.quantiles(times, n=10, method="inclusive")
            return (*(f"{deciles[n] / 1000:.2f}" for n in (4, 0, 8)), str(len(times)))

        table(("Work", "Target", "Measured", "Met"), self.targets)
        if self.times:
            table(("Work", "Median, ms", "10th percentile", "90th percentile", "Samples"),
                  [(work[0].upper() + work[1:], *spread(times)) for work, times in self.times.items()])
        if self.cpu:
            table(("CPU time of a call, mean ms", *self.cpu.pids),
                  [(work, *(f"{spent[name] / self.cpu.calls[work] / 1000:.2f}" for name in self.cpu.pids))
                   for work, spent in self.cpu.spent.items()])


PING, PING_RESTED = "`Peer.Ping`", "`Peer.Ping`, after a pause"
CTL_LINK, CTL_PRINT = "`media-ctl -l`", "`media-ctl -p`"
SWITCH, SWITCH_RESTED = "Switch vimc's scaler input", "Switch vimc's scaler input, after a pause"
READ, READ_RESTED = "Read vimc's graph", "Read vimc's graph, after a pause"
LEASE = "First lease on a new connection"
CONNECT, POLKIT = "connecting to the bus", "polkit's check"
TOOL, TOOL_START = "The whole `mediagraphctl link` process", "starting the process"


def vimc_round(rows, daemon, client, device, cpu):
    """Yields each kind of work with its times. Every row's rival is measured in the same round."""
    def burst_and_rested(name, rested_name, *order):
        for _ in range(2):
            daemon.settle()
            yield rested_name, client.time(1, *order)
        with cpu.charging(name, WARM_UP + BURST):
            client.time(WARM_UP, *order)
            yield name, client.time(BURST, *order)
            daemon.settle()

    yield from burst_and_rested(PING, PING_RESTED, "ping")
    if "switch" in rows:
        yield from burst_and_rested(SWITCH, SWITCH_RESTED, "switch", device)
    if rows & {"switch", "lease", "tool"}:
        with daemon.stopped():
            for links in (TO_B, TO_A) * 2:
                yield CTL_LINK, client.time(1, "run", "/usr/bin/media-ctl", "-d", VIMC, "-l", links)
    if "read" in rows:
        yield from burst_and_rested(READ, READ_RESTED, "read", device)
        with daemon.stopped():
            yield CTL_PRINT, client.time(4, "run", "/usr/bin/media-ctl", "-d", VIMC, "-p")
    for links in (TO_B, TO_A):
        if "tool" in rows:
            yield TOOL, client.time(1, "run", "/usr/bin/mediagraphctl", "link", "-d", VIMC, links)
            daemon.settle()
            yield TOOL_START, client.time(1, "run", "/usr/bin/mediagraphctl", "--version")
    for _ in range(2):
        if "lease" in rows:
            with cpu.charging(f"{LEASE}, and its release", 1):
                yield LEASE, client.time(1, "lease", device)
                daemon.settle()
        if rows & {"lease", "tool"}:
            yield CONNECT, client.time(1, "connect")
            daemon.settle()
            yield POLKIT, client.time(1, "polkit")


def measure_vimc(report, client, options):
    rows = set(options.rows)
    with rig.vimc() as (daemon, device):
        # The first round fills the page cache.
        list(vimc_round(rows, daemon, client, device, rig.CpuMeter(daemon, client)))
        report.cpu = rig.CpuMeter(daemon, client)
        for _ in range(options.rounds):
            for work, times in vimc_round(rows, daemon, client, device, report.cpu):
                report.times[work] += times

    if "switch" in rows:
        report.add_speed(SWITCH, CTL_LINK, 10, "10 times faster; about 4 round trips")
        report.add_speed(SWITCH_RESTED, CTL_LINK)
    if "read" in rows:
        report.add_speed(READ, CTL_PRINT, 15, "15 times faster")
        report.add_speed(READ_RESTED, CTL_PRINT)
    if "lease" in rows:
        report.add_speed(LEASE, CTL_LINK, 1, "no slower")
        report.add_parts(LEASE, CONNECT, POLKIT)
    if "tool" in rows:
        report.add_speed(TOOL, CTL_LINK)
        report.add_parts(TOOL, TOOL_START, CONNECT, POLKIT)


def measure_outside(report, client, options):
    work = "Announce a change that `media-ctl -l` made"
    with rig.vimc() as (daemon, _):
        for links in (TO_B, TO_A) * options.rounds:
            report.times[work] += client.time(1, "notice", "/usr/bin/media-ctl", "-d", VIMC, "-l", links)
            daemon.settle()
    slowest = max(report.times[work]) / 1e6
    report.add(work, f"{slowest:.2f} s at the slowest", "within a second", slowest <= 1)


def heap_growth(client, copies):
    """Of four devices, since one of the small ones takes only a few pages."""
    daemon = rig.Daemon()
    before = daemon.kibibytes("Anonymous")
    with rig.camss_devices(daemon, 4, copies) as (devices, _):
        for device in devices:
            client.time(1, "read", device)
            client.time(1, "route", device, "phy0.0")
        daemon.settle()
        return daemon.kibibytes("Anonymous") - before


def measure_scale(report, client, options):
    sizes = {1: "camss", 10: "Ten times camss"}
    daemon = rig.Daemon()
    for _ in range(max(options.rounds // 3, 2)):
        for copies, size in sizes.items():
            with rig.camss_devices(daemon, 1, copies) as ([device], spent):
                times = {"read": client.time(BURST, "read", device),
                         "route": client.time(BURST, "route", device, f"phy{copies - 1}.0"),
                         "publish": [spent], "list every object": client.time(1, "objects")}
            for work, values in times.items():
                report.times[f"{size}: {work}"] += values
    for work in times:
        report.add_growth(work, *(report.median(f"{size}: {work}") for size in sizes.values()))
    small, large = (heap_growth(client, copies) for copies in sizes)
    report.add_growth(f"memory ({small // 4} and {large // 4} KiB a device)", small, large)


def measure_memory(report, client, options):
    def private():
        daemon.settle()
        total = daemon.kibibytes("Private_Clean", "Private_Dirty") / 1024
        return total, f"{total:.2f} MiB, of which {daemon.kibibytes('Anonymous') / 1024:.2f} anonymous"

    daemon = rig.Daemon()
    with rig.camss_devices(daemon, 8, 1) as (devices, _):
        for device in devices:
            client.time(1, "read", device)
        total, text = private()
        report.add("Private memory with eight camss-sized devices", text, "3 MiB", total <= 3)
        client.time(1, "objects")
        report.add("The same, after listing every object", private()[1])


def measure_idle(report, client, options):
    for count, work, allowed in ((8, "Idle with eight devices", 1), (0, "Idle with no device", 0)):
        daemon = rig.Daemon()
        with rig.camss_devices(daemon, count, 1):
            moments = daemon.wake_times(options.idle_seconds)
        events = sum(now - last > SAME_EVENT_SECONDS for last, now in zip([0, *moments], moments))
        report.add(work,
                   f"{events} wake-ups in {options.idle_seconds} s ({len(moments)} counting each thread's)",
                   "one wake-up in ten seconds" if allowed else "no wake-up",
                   events <= allowed * -(-options.idle_seconds // 10))


MEASURES = {"switch": measure_vimc, "read": measure_vimc, "lease": measure_vimc, "tool": measure_vimc,
            "outside": measure_outside, "scale": measure_scale, "memory": measure_memory,
            "idle": measure_idle}


def main():
    options, report = parse_options(), Report()
    rig.prepare()
    with contextlib.closing(rig.Client()) as client:
        try:
            for measure in dict.fromkeys(MEASURES[row] for row in MEASURES if row in options.rows):
                measure(report, client, options)
        finally:
            print(f"Linux {os.uname().release}, {options.rounds} rounds.")
            report.print()


if __name__ == "__main__":
    main()
