# SPDX-License-Identifier: LGPL-2.1-or-later
"""A lease left in an inactive login, with the real logind and polkit."""
import dataclasses
import os
import pathlib
import time

import pytest

from harness import ALICE, BOB, CAROL, DAVE, refused, wait_until
from harness.graphs import A_RAW, B_RAW, B_SCALER, INPUT_SCALER
from harness.guest import LOGIND

FOR_EVER = 600_000
# A lease that outlasts this wait has outlasted the two seconds, and the questions that follow them.
LONG_ENOUGH = 6000


def slice_of(user):
    return f"/sys/fs/cgroup/user.slice/user-{user.uid}.slice"


def as_desktop_app(user):
    """The User whose programs run below user@.service, and so in no session."""
    group = pathlib.Path(f"{slice_of(user)}/user@{user.uid}.service")
    wait_until((group / "init.scope").exists, f"{user.name}'s own systemd")
    (group / "app-test.scope").mkdir(exist_ok=True)
    return dataclasses.replace(user, cgroup=str(group / "app-test.scope"))


@pytest.fixture
def remote(guest):
    """Dave, inside a session such as sshd opens."""
    process = guest.spawn("sleep", "infinity")
    call = guest.root.start(LOGIND, "/org/freedesktop/login1", f"{LOGIND}.Manager", "CreateSession",
                            "uusssssussbssa(sv)", DAVE.uid, process.pid, "sshd", "tty", "user", "", "", 0,
                            "pts/9", "", True, "", "elsewhere", [])
    yield dataclasses.replace(DAVE, cgroup=f"{slice_of(DAVE)}/session-{call.result()[0]}.scope")
    for fd in call.reply.fds:
        os.close(fd)


@pytest.mark.parametrize("place", [lambda user: user, as_desktop_app], ids=["session", "desktop-app"])
def test_the_user_at_the_screen_gets_what_an_inactive_login_holds(guest, vimc, place):
    alice = guest.client(place(guest.login(ALICE))).watch_leases()
    lease, beside = alice.acquire(vimc, INPUT_SCALER), alice.acquire(vimc, A_RAW)
    bob = guest.client(place(guest.login(BOB)))
    with refused("Conflict"):
        bob.acquire(vimc, B_SCALER)

    began = time.monotonic()
    waiting = bob.start_acquire(vimc, B_SCALER, application="Booth", wait_ms=FOR_EVER)
    assert alice.wait_signal("ReleaseRequested", lease) == ("Booth",)
    assert alice.wait_ended(lease) == "user-switched" and time.monotonic() - began >= 2
    granted = waiting.result()
    assert bob.leases() == [beside, granted]
    assert vimc.enabled() == {B_SCALER}
    guest.wait_log("ended as user-switched")


def test_a_waiter_takes_over_once_its_login_becomes_active(guest, vimc):
    carol = guest.client(guest.login(CAROL))
    alice = guest.client(guest.login(ALICE)).watch_leases()
    lease = alice.lend(vimc)
    waiting = carol.start_acquire(vimc, A_RAW, wait_ms=FOR_EVER)
    with refused("Conflict"):
        carol.acquire(vimc, B_RAW, wait_ms=LONG_ENOUGH)
    guest.login(CAROL)
    assert alice.wait_ended(lease) == "user-switched" and waiting.outcome() == "ok"


def test_services_and_remote_logins_keep_their_leases(guest, vimc, remote):
    # Carol has an inactive login too, which her service is no part of.
    guest.login(CAROL)
    leases = [guest.client(CAROL).acquire(vimc, A_RAW), guest.client(remote).acquire(vimc, B_RAW),
              guest.client(as_desktop_app(remote)).acquire(vimc, INPUT_SCALER)]
    bob = guest.client(guest.login(BOB))
    with refused("Conflict"):
        bob.lend(vimc, wait_ms=LONG_ENOUGH)
    assert bob.leases() == leases


def test_only_an_active_local_waiter_takes_over(guest, vimc, remote):
    inactive = guest.login(CAROL)
    lease = guest.client(guest.login(ALICE)).acquire(vimc, A_RAW)
    guest.login(BOB)
    waiters = [guest.client(user) for user in (inactive, remote, DAVE)] + [guest.client()]
    calls = [waiter.start_acquire(vimc, A_RAW, wait_ms=LONG_ENOUGH) for waiter in waiters]
    assert {call.outcome() for call in calls} == {"Conflict"} and guest.root.leases() == [lease]


def test_polkit_can_forbid_taking_over(guest, vimc):
    guest.set_rule('if (action.id == "org.mediagraph1.switch-user" && action.lookup("driver") == "vimc") '
                   'return polkit.Result.NO;')
    lease = guest.client(guest.login(ALICE)).acquire(vimc, A_RAW)
    with refused("Conflict"):
        guest.client(guest.login(BOB)).acquire(vimc, A_RAW, wait_ms=LONG_ENOUGH)
    assert guest.root.leases() == [lease]


def test_switching_back_at_once_ends_nothing(guest, vimc):
    alice = guest.client(guest.login(ALICE)).watch_leases()
    lease = alice.acquire(vimc, A_RAW)
    waiting = guest.client(guest.login(BOB)).start_acquire(vimc, A_RAW, wait_ms=LONG_ENOUGH)
    alice.wait_signal("ReleaseRequested", lease)
    guest.login(ALICE)
    assert waiting.outcome() == "Conflict" and alice.leases() == [lease]
