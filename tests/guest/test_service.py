# SPDX-License-Identifier: LGPL-2.1-or-later
"""The systemd unit: what it takes from the daemon, and how it keeps the daemon running."""
import os
import pathlib
import re
import shutil
import signal

import pytest

from harness import CAROL, graphs, kernel, wait_until

UNIT = "mediagraphd.service"


def test_the_daemon_has_no_privilege_and_can_gain_none(guest):
    process = pathlib.Path(f"/proc/{guest.daemon_pid()}")
    status = dict(re.findall(r"^(\w+):\t(.*)$", (process / "status").read_text(), re.MULTILINE))
    assert process.owner() == "mediagraph"
    assert [int(status[f"Cap{kind}"], 16) for kind in ("Inh", "Prm", "Eff", "Bnd", "Amb")] == [0] * 5
    assert (status["NoNewPrivs"], status["Seccomp"]) == ("1", "2")


def test_systemd_rates_the_exposure_at_most_1_5(guest):
    report = guest.run("systemd-analyze", "security", UNIT).stdout
    assert float(re.search(r"Overall exposure level for \S+: ([\d.]+)", report)[1]) <= 1.5, report


@pytest.mark.mcgraph
def test_systemd_never_gives_up_on_a_daemon_that_is_killed(guest):
    device = guest.plug(graphs.vimc_shape())
    carol = guest.client(CAROL)
    lease = carol.acquire(device, graphs.B_SCALER)
    # The limit would count starts in ten seconds, which a slow machine cannot reach.
    assert guest.unit_property("StartLimitIntervalUSec", interface="Unit") == 0
    for _ in range(3):
        guest.stop_daemon(signal.SIGKILL)
        assert kernel.is_locked(device.fd)
        guest.wait_daemon()
    assert carol.leases() == [lease]


@pytest.fixture
def short_watchdog(guest):
    """Shortens the unit's own watchdog, and makes it end the daemon as a test may."""
    assert re.search(r"^WatchdogSec=[1-9]", guest.run("systemctl", "cat", UNIT).stdout, re.MULTILINE)
    folder = pathlib.Path(f"/run/systemd/system/{UNIT}.d")
    folder.mkdir()
    (folder / "short.conf").write_text("[Service]\nWatchdogSec=8s\nWatchdogSignal=SIGKILL\n")
    guest.systemd("Reload")
    guest.restart_daemon(signal.SIGKILL)
    yield
    shutil.rmtree(folder)
    guest.systemd("Reload")
    guest.restart_daemon(signal.SIGKILL)


@pytest.mark.mcgraph
def test_the_watchdog_replaces_a_stuck_daemon_and_its_lease_holds(guest, short_watchdog):
    device = guest.plug(graphs.vimc_shape())
    carol = guest.client(CAROL)
    lease = carol.acquire(device, graphs.B_SCALER)
    stuck = guest.daemon_pid()
    last_ping = guest.unit_property("WatchdogTimestampMonotonic")
    wait_until(lambda: guest.unit_property("WatchdogTimestampMonotonic") > last_ping, "a sign of life")
    assert guest.daemon_pid() == stuck

    os.kill(stuck, signal.SIGSTOP)
    wait_until(lambda: not os.path.exists(f"/proc/{stuck}"), "the watchdog to act")
    assert kernel.is_locked(device.fd)
    guest.wait_log("Watchdog timeout")
    guest.wait_daemon()

    assert carol.leases() == [lease]
    assert device.enabled() == {graphs.B_SCALER}
    carol.release(lease)
    device.wait_enabled({graphs.A_SCALER})
