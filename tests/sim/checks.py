# SPDX-License-Identifier: LGPL-2.1-or-later
"""checks.py NAME: runs one check inside a simulator whose slots 0 and 1 both hold dual-camera.txt."""
import concurrent.futures
import contextlib
import os
import signal
import stat
import subprocess
import sys
import time

from driver import Media, simulator

REAR = (27, 0, 1, 1)
CHECKS = {}


def check(function):
    CHECKS[function.__name__] = function


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def rear_is_on():
    return "27 0 1 1 1" in simulator("links", 0)


def is_held():
    return "held=1" in simulator("info", 0)


def published():
    return subprocess.check_output(["busctl", "get-property", "org.mediagraph1", "/org/mediagraph1",
                                    "org.mediagraph1.Manager", "Devices"], text=True).split()[2:]


@check
def old_kernels():
    for slot, version in (2, "4.18.0"), (3, "4.5.0"):
        simulator("device", slot, "old", "", "", "", version)
        simulator("entity", slot, "scaler", 0x4005, "Io")
        simulator("register", slot)
    assert Media("/dev/media2").topology(pads=2)["pads"] == [[0x1000002, 1, 5, 0], [0x1000003, 1, 2, 0]]
    assert Media("/dev/media3").topology()["result"] == "ENOTTY"
    assert Media("/dev/media3").links(1) == [[[1, 0, 5], [1, 1, 2]], []]


@check
def growth_between_calls():
    media = Media("/dev/media0")
    simulator("grow", 0, 1, 3)
    assert media.topology()["counts"][0] == 7
    assert media.topology(entities=7)["result"] == "ENOSPC"
    assert media.topology(entities=10)["entities"][-1][1] == "grown 9"
    assert "enospc=1" in simulator("info", 0)


@check
def hung_device_stalls_no_other():
    simulator("hang", 0, "DEVICE_INFO")
    with concurrent.futures.ThreadPoolExecutor() as pool:
        hung = pool.submit(Media("/dev/media0").info)
        wait_for(is_held)
        queued = pool.submit(Media("/dev/media0").setup, *REAR, 1)
        assert Media("/dev/media1").setup(*REAR, 1) == "ok"
        assert not hung.done() and not rear_is_on()
        simulator("resume", 0)
        assert (hung.result()[0], queued.result()) == ("duo-isp", "ok")

        simulator("delay", 0, 600000)
        slow = pool.submit(Media("/dev/media0").setup, *REAR, 0)
        wait_for(lambda: "setups=2" in simulator("info", 0))
        assert Media("/dev/media1").setup(*REAR, 0) == "ok"
        simulator("unplug", 0)
        assert slow.result() == "EIO"


@check
def caller_killed_while_held():
    for when, effect in ("before", False), ("after", True):
        simulator("hold", 0, 1, when)
        with subprocess.Popen(["media-ctl", "-l", "27:0->1:1[1]"]) as caller:
            wait_for(is_held)
            caller.kill()
        simulator("resume", 0)
        assert Media("/dev/media0").info()[0] == "duo-isp"
        assert rear_is_on() == effect


@check
def driver_fails_several_times():
    media = Media("/dev/media0")
    simulator("fail", 0, 2, 5, 2)
    assert [media.setup(*REAR, flags) for flags in (1, 0, 0, 0)] == ["ok", "EIO", "EIO", "ok"]


@check
def replug_is_a_new_device():
    folder = "/sys/devices/platform/sim.0/media0"
    before, inode = Media("/dev/media0"), os.stat(folder).st_ino
    simulator("set", 0, "rear", 0, "duo-mux", 1, 1)
    assert rear_is_on()
    simulator("replug", 0)
    assert (before.info(), Media("/dev/media0").info()[0]) == ("EIO", "duo-isp")
    assert os.stat(folder).st_ino != inode and not rear_is_on()
    for _ in range(300):
        with contextlib.closing(Media("/dev/media0")) as media:
            simulator("replug", 0)
            assert media.info() == "EIO"


@check
def nodes_are_devices_with_their_own_numbers():
    numbers = []
    for path in "/dev/media0", "/dev/media1":
        numbers += [os.makedev(*row[3:]) for row in Media(path).whole_topology()["interfaces"]]
    nodes = [os.fstat(Media(f"/dev/{name}").fd) for name in os.listdir("/dev") if name.startswith("v")]
    assert all(stat.S_ISCHR(node.st_mode) for node in nodes)
    assert sorted(node.st_rdev for node in nodes) == sorted(set(numbers)) and len(nodes) == 14


@check
def failed_opens_leave_nothing_behind():
    simulator("openable", 0, 0)
    control = os.geteuid()
    os.seteuid(control or 65534)
    descriptors = len(os.listdir("/proc/self/fd"))
    for path, refusal in [("/dev/media0", PermissionError), ("/dev/media9", FileNotFoundError)] * 60:
        with contextlib.suppress(refusal):
            Media(path)
            raise AssertionError(f"{path} opened")
    assert len(os.listdir("/proc/self/fd")) == descriptors
    os.seteuid(control)
    simulator("openable", 0, 1)
    assert stat.S_IMODE(os.stat("/dev/media0").st_mode) == 0o660


@check
def bad_commands_are_refused():
    before = simulator("links", 0), simulator("entities", 0)
    for words, answer in [
        ((), "EINVAL"), (("dance",), "EINVAL"), (("links", 128), "EINVAL"), (("links", 9), "ENODEV"),
        (("links", 0, 0), "E2BIG"), (("register", 0), "EEXIST"), (("drop", 0, 99), "EINVAL"),
        (("link", 0, 0, 0, 1, 0, 0), "EINVAL"), (("entity", 0, "e", "-1", ""), "EINVAL"),
        (("entity", 0, "e", 1, "x"), "EINVAL"), (("load", "/nonexistent"), "EINVAL"),
        (("stop", "me"), "EINVAL"),
    ]:
        assert simulator(*words) == answer, words
    assert (simulator("links", 0), simulator("entities", 0)) == before


@check
def events_wait_for_a_stopped_daemon():
    pid = int(simulator("start", "daemon")[1])
    paths = published()
    os.kill(pid, signal.SIGSTOP)
    for _ in range(5):
        simulator("replug", 0)
    simulator("unplug", 1)
    os.kill(pid, signal.SIGCONT)
    wait_for(lambda: published() == paths[:1])


@check
def daemon_crashes_on_cue():
    for when, effect in ("before", False), ("after", True):
        assert simulator("start", "daemon")[0] == "running"
        simulator("crash", 0, 1, when)
        assert subprocess.run(["mediagraphctl", "link", "-d", "0", "27:0->1:1[1]"]).returncode != 0
        wait_for(lambda: simulator("status", "daemon") == ["killed", "9"])
        assert rear_is_on() == effect


@check
def services_restart():
    for service in "daemon", "polkitd", "bus":
        assert simulator("stop", service)[0] != "running"
    for service in "bus", "polkitd", "daemon":
        assert simulator("start", service)[0] == "running"
    assert len(published()) == 2
    assert simulator("stop", "daemon") == ["exited", "0"]


if __name__ == "__main__":
    CHECKS[sys.argv[1]]()
