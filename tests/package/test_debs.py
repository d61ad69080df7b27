# SPDX-License-Identifier: LGPL-2.1-or-later
"""The life of the Debian packages, in a guest that has never had them. Each test follows on the last."""
import fcntl
import os

import pytest

from harness import BOB, CAROL, DAVE, NAME, graphs, gstreamer, refused
from main_job import (WORK, check_a_real_camera_gives_frames, check_first_use_starts_the_service,
                      check_main_job, holding)

PACKAGES = ["gir1.2-mediagraph-1", "gstreamer1.0-mediagraph", "libmediagraph-1-0", "libmediagraph-common",
            "libmediagraph-dev", "mediagraph", "mediagraph-portal", "mediagraph-sim", "mediagraph-tools"]
DEBS = sorted((WORK / "debs").glob("*.deb"))


def dpkg(machine, *words):
    assert machine.spawn("dpkg", *words).wait() == 0


def test_they_install_and_the_first_use_starts_the_service(machine):
    assert sorted(deb.name.partition("_")[0] for deb in DEBS) == PACKAGES
    dpkg(machine, "--install", *DEBS)
    check_first_use_starts_the_service(machine)


def test_they_do_the_main_job(machine):
    check_a_real_camera_gives_frames(machine)
    check_main_job(machine)


def test_the_library_is_found_by_python_and_by_pkg_config(machine):
    script = "import gi; gi.require_version('MediaGraph', '1'); from gi.repository import MediaGraph as m; " \
             "print(m.Client.__gtype__.name)"
    assert machine.run("python3", "-c", script, user=BOB).stdout == "MgClient\n"
    assert "-lmediagraph" in machine.run("pkg-config", "--libs", "mediagraph-1").stdout


def test_gstreamer_captures_with_the_packaged_plug_in(machine):
    machine.load_vimc()
    frame = machine.run("gst-launch-1.0", "-q", "mediagraphsrc", "camera=Sensor A", "num-buffers=1", "!",
                        "video/x-bayer,format=rggb,width=640,height=480", "!", "fdsink", user=CAROL,
                        env=gstreamer.environment(), encoding=None).stdout
    assert len(frame) == 640 * 480


def test_the_simulator_runs_without_root(machine):
    dump = WORK / "src/tests/data/vimc.txt"
    assert "vimc" in machine.run("mediagraph-sim", dump, "--", "mediagraphctl", "list", user=BOB).stdout


def test_a_lease_outlives_a_reinstall(machine):
    vimc = machine.load_vimc()
    with holding(machine, CAROL, graphs.B_SCALER) as holder:
        old_daemon, (lease,) = machine.daemon_pid(), machine.root.leases()
        dpkg(machine, "--install", *DEBS)

        assert machine.daemon_pid() != old_daemon
        assert machine.root.leases() == [lease]
        assert machine.root.get(lease, "Pid") == holder.pid
        assert holder.poll() is None
        assert vimc.enabled() == {graphs.B_SCALER}
        with pytest.raises(BlockingIOError):
            fcntl.lockf(vimc.fd, fcntl.LOCK_EX | fcntl.LOCK_NB)
        with refused("Conflict", holder.pid):
            machine.client(DAVE).acquire(vimc, graphs.A_SCALER)
    vimc.wait_enabled({graphs.A_SCALER})


def test_a_purge_leaves_no_file_and_no_process(machine):
    daemon = machine.daemon_pid()
    assert os.path.isdir("/run/mediagraph")
    dpkg(machine, "--purge", *PACKAGES)

    assert not os.path.exists(f"/proc/{daemon}")
    assert NAME not in machine.root.call_bus("ListActivatableNames")
    assert machine.run("find", "/etc", "/run", "/usr", "/var", "-iname", "*mediagraph*").stdout == ""
