# SPDX-License-Identifier: LGPL-2.1-or-later
"""What only time can show. The long waits start together, when the first of these tests does."""
import time
import types

import pytest

from harness import BOB, CAROL, graphs, on, wait_until, wired
from harness.graphs import lane
from harness.simulator import Simulator

USUAL_CALL_TIMEOUT = 25
REPAIR_WINDOW = 10


def disturb(client, device, times):
    for _ in range(times):
        device.set_link(lane(0), False)
        client.call(device, "GetTopology")


@pytest.fixture(scope="module", autouse=True)
def early(accounts):
    """A prompt is opened, a lease is repaired four times, and an entity joins a device that nobody uses."""
    with Simulator() as sim:
        leased, idle = sim.plug(graphs.lanes(2)), sim.plug(graphs.lanes(1))
        crossbar = sim.plug(wired.crossbar())
        bob, carol = sim.client(BOB), sim.client(CAROL).watch()
        agent = sim.agent(bob)
        call = bob.start_acquire(leased, lane(1), interactive=True)
        prompt = agent.wait_prompt()
        lease = carol.acquire(leased, lane(0))
        disturb(carol, leased, 4)
        time.sleep(0.5)  # lets the reads that follow a plug pass, so that only the timer can find the entity
        idle.add_entity("late", graphs.SENSOR, "o")
        start = time.monotonic()
        yield types.SimpleNamespace(
            leased=leased, idle=idle, carol=carol, lease=lease, agent=agent, prompt=prompt, call=call,
            crossbar=crossbar, counts=crossbar.info(),
            let_pass=lambda seconds: time.sleep(max(start + seconds - time.monotonic(), 0)))


def test_yes_runs_out_however_often_it_is_used(sim):
    # This rule's answer changes with no signal from polkit.
    flag = sim.rules_directory / "allowed"
    flag.touch()
    sim.set_rule(f'''try {{ polkit.spawn(["/usr/bin/test", "-e", "{flag}"]); return polkit.Result.YES; }}
        catch (error) {{ return polkit.Result.NO; }}''')
    device = sim.plug(graphs.lanes(1))
    bob = sim.client(BOB)
    bob.setup(device, on(lane(0)))
    granted_by = time.monotonic()
    flag.unlink()

    def is_denied():
        asked_at = time.monotonic()
        outcome = bob.start_setup(device, on(lane(0))).outcome()
        assert outcome == "AccessDenied" or asked_at < granted_by + 10
        return outcome == "AccessDenied"

    wait_until(is_denied)


def test_late_entity_of_an_idle_device_is_published(early):
    _, added = early.carol.wait_signal(
        "InterfacesAdded", where=lambda path, _: path.startswith(f"{early.idle.path}/entities/"))
    assert added["org.mediagraph1.Entity"]["Name"] == "late"


def test_repairs_are_forgotten_after_ten_seconds(early):
    early.let_pass(REPAIR_WINDOW + 1)
    disturb(early.carol, early.leased, 4)
    assert len(early.carol.seen("Disturbed", early.lease)) == 8
    assert early.lease in early.carol.leases()


def test_prompt_has_no_timeout(early):
    early.let_pass(USUAL_CALL_TIMEOUT + 1)
    assert not early.call.done()
    early.agent.accept(early.prompt)
    assert early.call.outcome() == "ok"


def test_the_idle_timer_reads_links_and_opens_no_v4l2_node(early):
    early.let_pass(USUAL_CALL_TIMEOUT)
    counts = early.crossbar.info()
    assert int(counts["ioctls"]) > int(early.counts["ioctls"])
    assert counts["opens"] == early.counts["opens"]
