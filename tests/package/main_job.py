# SPDX-License-Identifier: LGPL-2.1-or-later
"""What the product is for, done with nothing but the installed command line on real drivers."""
import contextlib
import pathlib
import subprocess

from harness import ALICE, BOB, CAROL, NAME, graphs
from harness.board import Board

# What tests/package/run built.
WORK = pathlib.Path(__file__).parents[3]


def run_words(link, *command):
    return ["mediagraphctl", "run", "--link", '"{}":{}->"{}":{}[1]'.format(*link), "--", *command]


@contextlib.contextmanager
def holding(machine, user, link):
    """Yields a mediagraphctl that holds `link`, and kills it afterwards."""
    pipe = subprocess.PIPE
    with machine.spawn(*run_words(link, "cat"), user=user, stdin=pipe, stdout=pipe, bufsize=0) as holder:
        try:
            holder.stdin.write(b"started\n")
            assert holder.stdout.readline() == b"started\n"
            yield holder
        finally:
            holder.kill()


def check_first_use_starts_the_service(machine):
    assert not machine.root.call_bus("NameHasOwner", "s", NAME)
    machine.run("mediagraphctl", "list", user=BOB)
    assert pathlib.Path(f"/proc/{machine.daemon_pid()}").owner() == "mediagraph"


def check_a_real_camera_gives_frames(machine):
    """camss is routed by an installed quirk. Call this before any other driver is loaded."""
    with contextlib.closing(Board(machine, "msm8916").wait_published()):
        capture = "v4l2-ctl -d $MEDIAGRAPH_NODE --stream-mmap --stream-count=3 --stream-to=-"
        done = machine.run("mediagraphctl", "run", "--route", "ov5640", "--size=640x480",
                           "--pixel-format=UYVY", "--", "sh", "-c", capture, user=CAROL, encoding=None)
        assert len(done.stdout) == 3 * 640 * 480 * 2


def check_main_job(machine):
    vimc = machine.load_vimc()
    with holding(machine, machine.login(ALICE), graphs.B_SCALER) as holder:
        assert vimc.enabled() == {graphs.B_SCALER}
        rival = machine.run(*run_words(graphs.A_SCALER, "true"), user=CAROL, status=None)
        assert rival.returncode != 0
        assert "Scaler" in rival.stderr and str(holder.pid) in rival.stderr
        assert vimc.enabled() == {graphs.B_SCALER}
    vimc.wait_enabled({graphs.A_SCALER})
