# SPDX-License-Identifier: LGPL-2.1-or-later
"""The real libcamera as a holder: with a lent device, and on its own."""
import signal
import subprocess

from harness import CAROL, DAVE, DEADLINE, wait_equal
from harness.ctl import LEASE_ENDED, Background, ctl, ctl_json
from harness.graphs import A_SCALER, B_SCALER, INPUT_SCALER

# Small, since emulation is slow.
CAM = ("cam", "-c1", "--stream", "width=96,height=96")


def test_cam_captures_from_a_lent_device_and_the_links_go_back(guest, vimc):
    watcher = guest.client().watch()
    done = ctl(guest, "run", "--lend", "-d", "vimc", "--", *CAM, "-C5", user=CAROL)
    assert done.stdout.count("seq: ") == 5
    _, lease = watcher.wait_signal("InterfacesAdded")
    assert lease["org.mediagraph1.Lease"].items() >= {"Application": "cam", "Lent": True}.items()
    watcher.sync()
    assert not watcher.seen("Disturbed") and "Locked" not in watcher.changes(vimc)
    assert vimc.enabled() == {A_SCALER}


def test_cam_waits_its_turn_and_yields(guest, vimc):
    dave = guest.client(DAVE).watch_leases()
    first = dave.acquire(vimc, INPUT_SCALER)
    cam = Background(guest, "run", "--lend", "--route", "Sensor B", "--wait", "--yield", "--", *CAM, "-C",
                     user=CAROL)
    assert dave.wait_signal("ReleaseRequested", first) == ("cam",)
    dave.release(first)
    cam.out.expect("seq: ")
    assert vimc.enabled() == {B_SCALER}

    second = dave.acquire(vimc, INPUT_SCALER, wait_ms=600_000)
    assert cam.wait() == LEASE_ENDED and vimc.enabled() == {INPUT_SCALER}
    dave.release(second)
    assert vimc.enabled() == {A_SCALER}


def test_cam_on_its_own_is_reported_with_its_pid(guest, vimc):
    watcher = guest.client().watch(member="PropertiesChanged", path=vimc.path)

    def announced():
        watcher.drain()
        return watcher.changes(vimc).get("LockPid")

    cam = guest.spawn(*CAM, "-C", stdout=subprocess.DEVNULL)
    wait_equal(announced, cam.pid)
    assert ctl_json(guest, "leases")["locks"] == [{"device": vimc.id, "pid": cam.pid, "program": "cam"}]
    cam.send_signal(signal.SIGINT)
    cam.wait(DEADLINE)
    wait_equal(announced, 0)
