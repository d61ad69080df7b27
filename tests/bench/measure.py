# SPDX-License-Identifier: LGPL-2.1-or-later
"""measure.py PLACE OPTION...: one run in one guest, on "6.12" or a board. The figures go to figures.json."""
import contextlib
import json
import os
import pathlib
import sys

import boards
import dumps
import rig
from options import parse_options
from report import Report
from rig import VIMC

TO_B = '"Debayer A":1->"Scaler":0[0],"Debayer B":1->"Scaler":0[1]'
TO_A = '"Debayer B":1->"Scaler":0[0],"Debayer A":1->"Scaler":0[1]'
SIMULATED = "/org/mediagraph1/devices/bench_sim_"
# Even, so that a burst of switches leaves the links as it found them.
WARM_UP, BURST = 4, 40
# Wake-ups this close together are one event that passes from thread to thread.
SAME_EVENT_SECONDS = 0.5

PING, PING_RESTED = "`Peer.Ping`", "`Peer.Ping`, after a pause"
CTL_LINK, CTL_PRINT = "`media-ctl -l`", "`media-ctl -p`"
SWITCH, SWITCH_RESTED = "Switch vimc's scaler input", "Switch vimc's scaler input, after a pause"
READ, READ_RESTED = "Read vimc's graph", "Read vimc's graph, after a pause"
LEASE = "First lease on a new connection"
CONNECT, POLKIT = "connecting to the bus", "polkit's check"
TOOL, TOOL_START = "The whole `mediagraphctl link` process", "starting the process"
FRAME, CAM = "From a request to vimc's first frame", "`cam -C1`"
FRAME_ANEW = "The same when polkit has yet to be asked"
GRANT, STREAM = "a grant with formats on vimc", "From asking vimc for buffers to its first frame"
# libcamera gives vimc only sizes that divide by six.
FRAME_SIZE, OTHER_SIZE = (480, 360), (600, 450)


def vimc_round(rows, daemon, client, device, cpu):
    """Yields each kind of work with its times. Every row's rival is measured in the same round."""
    def burst_and_rested(name, rested_name, *order):
        with cpu.charging(name, WARM_UP + BURST):
            client.time(WARM_UP, *order)
            yield name, client.time(BURST, *order)
            daemon.settle()
        for _ in range(2):
            yield rested_name, client.time(1, *order)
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
    for work, program in rig.BARE.items() if "tool" in rows else ():
        for debayer in "BA":
            yield work, client.time(1, "run", program, device, debayer)
            daemon.settle()
    if "frame" in rows:
        route = (device, "Sensor B", "RGB/YUV Capture")
        # The first also has polkit's answers remembered for the second.
        for work, order in (*((STREAM, "stream"), (FRAME, "frame")) * 2, (FRAME_ANEW, "frame-anew")):
            yield GRANT, client.time(1, "grant", *route, *OTHER_SIZE)
            daemon.settle()
            yield work, client.time(1, order, *route, *FRAME_SIZE)
        with daemon.stopped():
            stream = "--stream=width={},height={}".format(*FRAME_SIZE)
            yield CAM, client.time(1, "run", "/usr/bin/cam", "-c1", "-C1", stream)
            client.time(1, "run", "/usr/bin/media-ctl", "-d", VIMC, "-l", TO_A)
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
        cpu = rig.CpuMeter(daemon, client)
        for _ in range(options.rounds):
            for work, times in vimc_round(rows, daemon, client, device, cpu):
                report.times[work] += times

    if "switch" in rows:
        report.add_faster(SWITCH, CTL_LINK)
        report.add_faster(SWITCH_RESTED, CTL_LINK)
        report.add_faster(PING, CTL_LINK)
        others = cpu.each(SWITCH, "The bus") + cpu.each(SWITCH, "The client") + cpu.each(PING, "mediagraphd")
        report.add("A switch, if the daemon did no more than for a ping", report.median(CTL_LINK) / others,
                   f"times as fast as {CTL_LINK}")
    if "read" in rows:
        report.add_faster(READ, CTL_PRINT)
        report.add_faster(READ_RESTED, CTL_PRINT)
    if "lease" in rows:
        report.add_slower(LEASE, CTL_LINK)
    if "tool" in rows:
        for work in (TOOL, *rig.BARE, TOOL_START, CONNECT, POLKIT):
            report.add_slower(work, CTL_LINK)
    if "frame" in rows:
        for work in (FRAME, FRAME_ANEW, STREAM):
            report.add_faster(work, CAM)
    for work in cpu.spent:
        for name in cpu.pids:
            report.add(f"CPU time: {work}: {name}", cpu.each(work, name) / 1000, "ms")


def measure_outside(report, client, options):
    work = "Announce a change that `media-ctl -l` made"
    with rig.vimc() as (daemon, _):
        for links in (TO_B, TO_A) * options.rounds:
            report.times[work] += client.time(1, "notice", "/usr/bin/media-ctl", "-d", VIMC, "-l", links)
            daemon.settle()
    report.add(f"{work}, at the slowest", max(report.times[work]) / 1e6, "s")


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
        report.add_slower(f"{sizes[10]}: {work}", f"{sizes[1]}: {work}")
    small, large = (heap_growth(client, copies) for copies in sizes)
    report.add("Ten times camss: memory", large / small, "times camss's")


def measure_crossbar(report, _, options):
    works = {4: "A grant with formats, of 4 cameras on a crossbar", 40: "The same of 40 cameras"}
    for count, work in works.items():
        route = (f"{SIMULATED}0", f"cam{count - 1}", "")
        with contextlib.closing(rig.Client("mediagraph-sim", dumps.crossbar(count), "--")) as client:
            times = [client.time(1, "grant", *route, *size)[0]
                     for size in (FRAME_SIZE, OTHER_SIZE) * (options.rounds // 2 + 2)]
        report.times[work] = times[2:]
    report.add_slower(works[40], works[4])


def measure_memory(report, client, options):
    daemon = rig.Daemon()
    with rig.camss_devices(daemon, 8, 1) as (devices, _):
        for device in devices:
            client.time(1, "read", device)
        report.add("Private memory with eight camss-sized devices", daemon.private_mebibytes(), "MiB")

    # Or the two daemons would share their code, which would then count as private to neither.
    rig.output_of("systemctl", "stop", "mediagraphd")
    files = [dumps.camss(rig.camss_shape(1))] * 8
    with contextlib.closing(rig.Client("mediagraph-sim", *files, "--")) as user:
        user.time(1, "await", len(files))
        for device in (f"{SIMULATED}{n}" for n in range(len(files))):
            user.time(1, "read", device)
            user.time(1, "grant", device, "cam0", "", *FRAME_SIZE)
        report.add("The same with wires and formats", rig.Daemon.simulated().private_mebibytes(), "MiB")


def measure_idle(report, client, options):
    for count, work in ((8, "Idle with eight devices"), (0, "Idle with no device")):
        daemon = rig.Daemon()
        with rig.camss_devices(daemon, count, 1):
            moments = daemon.wake_times(options.idle_seconds)
        events = sum(now - last > SAME_EVENT_SECONDS for last, now in zip([0, *moments], moments))
        report.add(work, events * 60 / options.idle_seconds, "wake-ups a minute")


MEASURES = {"switch": measure_vimc, "read": measure_vimc, "lease": measure_vimc, "tool": measure_vimc,
            "frame": measure_vimc, "outside": measure_outside, "scale": measure_scale,
            "crossbar": measure_crossbar, "memory": measure_memory, "idle": measure_idle}


def main():
    place, report = sys.argv.pop(1), Report()
    options, on_board = parse_options(), place in boards.SIZES
    rig.prepare(has_mcgraph=not on_board)
    with contextlib.closing(rig.Client()) as client:
        if on_board:
            boards.measure(place, report, client, options)
        else:
            for measure in dict.fromkeys(MEASURES[row] for row in MEASURES if row in options.rows):
                measure(report, client, options)
    print(f"{place}: Linux {os.uname().release}", file=sys.stderr)
    pathlib.Path("figures.json").write_text(json.dumps(report.all_figures()))


if __name__ == "__main__":
    main()
