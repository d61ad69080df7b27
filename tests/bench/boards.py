# SPDX-License-Identifier: LGPL-2.1-or-later
"""The benchmark's rows on a board's real drivers."""
import pathlib
import re
import shutil

import rig

SOC = pathlib.Path(__file__).with_name("soc")
# What each board's script sets, and another size to start from, so that there is work to do.
SIZES = {"pi5": ((1920, 1080), (640, 480)), "rk3399": ((640, 480), (1280, 720))}
CAPS = "video/x-raw,format=YUY2,width=640,height=480"


def script_without_capture(board):
    text = re.sub(r" --stream-(mmap|count=\d+)", "", (SOC / "boards" / f"{board}.sh").read_text())
    path = pathlib.Path(f"/tmp/{board}.sh")
    path.write_text(re.sub(r"(?m)^(v4l2-ctl -d /dev/video\d+( &)?|wait \$!)\n", "", text))
    path.chmod(0o755)
    return path


def measure_run(board, report, client, options, daemon, device):
    ours, theirs = f"`mediagraphctl run --size` on `{board}`", f"the script of `{board}`"
    size, other = SIZES[board]
    parts = {f"On `{board}`, {work}": ("run", program, device, "imx219", *size)
             for work, program in rig.BARE.items()} | {f"On `{board}`, polkit's check": ("polkit",)}
    run = ("run", "/usr/bin/mediagraphctl", "run", "--route", "imx219", f"--size={size[0]}x{size[1]}",
           "--", "true")
    script = script_without_capture(board)
    for _ in range(options.rounds + 1):
        for work, order in {ours: run, **parts}.items():
            client.time(1, "grant", device, "imx219", "", *other)
            daemon.settle()
            report.times[work] += client.time(1, *order)
        with daemon.stopped():
            report.times[theirs] += client.time(1, "run", script)
            client.time(1, "run", "/usr/bin/media-ctl", "-r")

    # The first round fills the page cache.
    for work in (theirs, ours, *parts):
        del report.times[work][0]
    for work in (ours, *parts):
        report.add_slower(work, theirs)


def measure_modes(board, report, client, options, device):
    for _ in range(max(options.rounds // 3, 1)):
        daemon = rig.Daemon()
        report.times[f"listing the modes of `{board}`, first"] += client.time(1, "modes", device)
        report.times[f"listing the modes of `{board}`, again"] += client.time(5, "modes", device)
    report.add(f"Private memory on `{board}`, with its modes listed", daemon.private_mebibytes(), "MiB")


def measure_gstreamer(report, options):
    meter = ("python3", shutil.copy(pathlib.Path(__file__).with_name("frame_cost.py"), "/tmp"))
    ours, theirs = "CPU time of `mediagraphsrc` for a frame", "`v4l2src`"
    lease = ("mediagraphctl", "run", "--route", "ov5640", "--size", "640x480", "--pixel-format", "YUYV", "--")
    for _ in range(max(options.rounds // 3, 1)):
        for work, argv in ((ours, (*meter, f"mediagraphsrc camera=ov5640 ! {CAPS}")),
                           (theirs, (*lease, *meter, f"v4l2src device={{node}} ! {CAPS}"))):
            report.times[work].append(float(rig.output_of(*rig.AS_BOB, *argv)))
    report.add_slower(ours, theirs)


def measure(board, report, client, options):
    rig.output_of(SOC / "plug", board)
    daemon, device = rig.Daemon(), rig.device_path("/dev/media0")
    measure_run(board, report, client, options, daemon, device)
    measure_modes(board, report, client, options, device)
    if board == "rk3399":
        measure_gstreamer(report, options)
