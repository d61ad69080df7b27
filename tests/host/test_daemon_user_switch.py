# SPDX-License-Identifier: LGPL-2.1-or-later
"""
What happens between the daemon's questions about logins, with a logind that answers only when told to.
../guest/test_user_switching.py has the real one.
"""
import time

import pytest
from gi.repository import GLib

from harness import CAROL, DAVE, graphs, wait_until
from harness.bus_policy import add_bus_policy
from harness.graphs import lane

LOGIND = "org.freedesktop.login1"


class Logind:
    def __init__(self, sim):
        add_bus_policy(sim, f"<allow own='{LOGIND}'/><allow send_destination='{LOGIND}'/>")
        self.connection = sim.client()
        self.connection.call_bus("RequestName", "su", LOGIND, 0)

    def is_asked(self):
        self.connection.drain()
        return bool(self.connection.requests)

    def take(self):
        self.connection.read_until(lambda: self.connection.requests, "a question")
        return self.connection.requests.pop(0)

    def reply(self, request, signature, value):
        raw = request.raw.new_method_reply()
        raw.set_body(GLib.Variant(f"({signature})", (value,)))
        self.connection.send(raw)

    def tell(self, client, active, user=None):
        """Expects to be asked about `client`, and puts it in a local session."""
        request = self.take()
        assert (request.member, request.args) == ("GetSessionByPID", (client.pid,))
        self.reply(request, "o", "/session")
        self.reply(self.take(), "a{sv}", {
            "User": GLib.Variant("(uo)", ((user or client.user).uid, "/user")),
            "Seat": GLib.Variant("(so)", ("seat0", "/seat")),
            "Remote": GLib.Variant("b", False), "Active": GLib.Variant("b", active)})


class Scene:
    """Carol holds a lease that Dave waits for."""

    def __init__(self, sim):
        sim.set_rule('if (action.id == "org.mediagraph1.switch-user") return polkit.Result.YES;')
        self.device, self.logind = sim.plug(graphs.lanes(1)), Logind(sim)
        self.holder, self.waiter = sim.client(CAROL).watch_leases(), sim.client(DAVE)
        self.lease = self.holder.acquire(self.device, lane(0))
        self.call = self.waiter.start_acquire(self.device, lane(0), wait_ms=600_000)

    def round(self, holder_active=False, holder_user=None):
        self.logind.tell(self.waiter, True)
        self.logind.tell(self.holder, holder_active, holder_user)

    def wait_next_round(self):
        wait_until(self.logind.is_asked, "the next round")

    def is_held(self):
        self.holder.topology(self.device)
        return self.holder.leases() == [self.lease]

    def seconds_until_ended(self):
        """Rounds are a second apart, or further on a busy machine."""
        began = time.monotonic()
        for _ in range(3):
            self.round()
            wait_until(lambda: self.call.done() or self.logind.is_asked())
            if self.call.done():
                break
        assert self.holder.wait_ended(self.lease) == "user-switched" and self.call.outcome() == "ok"
        return time.monotonic() - began


@pytest.fixture
def scene(sim):
    return Scene(sim)


@pytest.mark.parametrize("who", ["holder", "waiter"])
def test_a_switch_back_starts_the_two_seconds_afresh(scene, who):
    for _ in range(3):
        scene.round()
        if who == "holder":
            scene.round(holder_active=True)
        else:
            scene.logind.tell(scene.waiter, False)
    assert scene.seconds_until_ended() >= 2


def test_a_pid_in_another_users_login_proves_nothing(scene):
    for _ in range(4):
        scene.round(holder_user=DAVE)
    scene.wait_next_round()
    assert scene.is_held()


@pytest.mark.parametrize("leave", ["cancel", "close"])
def test_a_waiter_that_leaves_ends_nothing(sim, scene, leave):
    scene.round()
    scene.logind.tell(scene.waiter, True)
    unanswered = scene.logind.take()
    if leave == "cancel":
        # A waiter that is just having its next try gets that try's answer.
        expected = "Cancelled" if scene.waiter.cancel(scene.call) else "Conflict"
        assert scene.call.outcome() == expected
    else:
        scene.waiter.close()
        sim.wait_left(scene.waiter)
    scene.logind.reply(unanswered, "o", "/session")

    # The next waiter inherits neither that answer nor the time that has passed.
    scene.waiter = sim.client(DAVE)
    scene.call = scene.waiter.start_acquire(scene.device, lane(0), wait_ms=600_000)
    assert scene.seconds_until_ended() >= 2


def test_a_silent_logind_delays_nobody(scene):
    scene.wait_next_round()
    assert scene.is_held()
    scene.holder.release(scene.lease)
    assert scene.call.outcome() == "ok"


def test_a_device_may_go_during_a_round(scene):
    scene.round()
    scene.logind.tell(scene.waiter, True)
    scene.device.unplug()
    scene.logind.reply(scene.logind.take(), "o", "/session")
    assert scene.call.outcome() == "DeviceGone" and scene.holder.wait_ended(scene.lease) == "device-gone"
