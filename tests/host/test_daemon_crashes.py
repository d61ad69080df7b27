# SPDX-License-Identifier: LGPL-2.1-or-later
"""A kill at every step of a transaction, and state files that cannot be trusted."""
import fcntl
import itertools
import json
import shutil
import signal

import pytest

from harness import CAROL, DAVE, graphs, on, wait_equal
from harness.graphs import A_SCALER, B_SCALER, BACK_PIPELINE, PHONE_AT_REST, lane

STEPS = len(BACK_PIPELINE ^ PHONE_AT_REST)
EVERY_POINT = list(itertools.product(range(1, STEPS + 1), ("before", "after")))


def kill_at(device, point, act):
    """Kills the daemon at a link change that act() leads to. Returns the links that it left enabled."""
    with device.held(*point):
        act()
        device.wait_held()
        device.world.stop_daemon(signal.SIGKILL)
    return device.enabled()


def recover(device):
    device.world.start_daemon()
    return graphs.enabled_in(device.world.root.topology(device))


@pytest.mark.parametrize("method", ["Acquire", "SetupLinks"])
def test_half_made_change_is_undone(sim, method):
    device = sim.plug(graphs.phone().entity("cam0", graphs.SENSOR, "o").entity("out0", graphs.IO_V4L, "i")
                      .link(lane(0)))
    carol = sim.client(CAROL)
    bystander = sim.client(DAVE).acquire(device, lane(0))
    act = {"Acquire": lambda: carol.start_acquire(device, *BACK_PIPELINE),
           "SetupLinks": lambda: carol.start_setup(device, *map(on, BACK_PIPELINE), reset=True)}[method]

    left = set()
    for point in EVERY_POINT:
        left.add(frozenset(kill_at(device, point, act)))
        assert recover(device) == device.enabled() == PHONE_AT_REST | {lane(0)}, point
        assert carol.leases() == [bystander]
    assert len(left) == STEPS + 1


def test_half_made_swap_leaves_the_old_lease(sim):
    device = sim.plug(graphs.phone())
    carol = sim.client(CAROL)
    old = carol.acquire(device, *BACK_PIPELINE)
    for point in EVERY_POINT:
        kill_at(device, point, lambda: carol.start_acquire(device, *PHONE_AT_REST, replaces=old))
        assert recover(device) == device.enabled() == BACK_PIPELINE, point
        assert carol.leases() == [old]
    carol.release(old)
    assert device.enabled() == PHONE_AT_REST


def test_half_made_release_is_finished_or_undone(sim):
    device = sim.plug(graphs.phone())
    carol = sim.client(CAROL)
    for point in EVERY_POINT:
        lease = carol.acquire(device, *BACK_PIPELINE)
        kill_at(device, point, lambda: carol.begin(lease, "Release"))
        assert (recover(device), carol.leases()) in ((PHONE_AT_REST, []), (BACK_PIPELINE, [lease])), point
        if carol.leases():
            carol.release(lease)
        assert device.enabled() == PHONE_AT_REST


def test_half_made_return_of_a_dead_holders_links_is_finished(sim):
    device = sim.plug(graphs.phone())
    for point in EVERY_POINT:
        carol = sim.client(CAROL)
        carol.acquire(device, *BACK_PIPELINE)
        kill_at(device, point, carol.close)
        recover(device)
        device.wait_enabled(PHONE_AT_REST)
        device.wait_unlocked()
        wait_equal(sim.root.leases, [])


def test_kill_during_recovery_loses_nothing(sim):
    device = sim.plug(graphs.phone())
    carol = sim.client(CAROL)
    for point in EVERY_POINT:
        kill_at(device, (STEPS, "after"), lambda: carol.start_acquire(device, *BACK_PIPELINE))
        kill_at(device, point, lambda: sim.start_daemon(wait=False))
        assert recover(device) == device.enabled() == PHONE_AT_REST, point


def test_finished_change_is_not_undone(sim):
    device = sim.plug(graphs.phone())
    sim.client(CAROL).setup(device, *map(on, BACK_PIPELINE), reset=True)
    sim.restart_daemon(signal.SIGKILL)
    assert graphs.enabled_in(sim.root.topology(device)) == device.enabled() == BACK_PIPELINE


def test_change_made_while_the_daemon_was_down_is_an_outside_change(sim):
    device = sim.plug(graphs.lanes(2))
    carol = sim.client(CAROL).watch_leases()
    lease = carol.acquire(device, lane(0))
    sim.stop_daemon(signal.SIGKILL)
    device.set_link(lane(0), False)
    device.set_link(lane(1), True)
    assert recover(device) == {lane(0), lane(1)}
    carol.wait_signal("Disturbed", lease)
    carol.release(lease)
    assert device.enabled() == {lane(1)}


@pytest.mark.parametrize("reason", ["topology-changed", "overridden"])
def test_holder_hears_of_a_lease_that_was_lost_while_the_daemon_was_down(sim, reason):
    device = sim.plug(graphs.lanes(1))
    carol = sim.client(CAROL).watch_leases()
    lease = carol.acquire(device, lane(0))
    sim.stop_daemon(signal.SIGKILL)
    with device.open_node() as node:
        if reason == "overridden":
            fcntl.lockf(node, fcntl.LOCK_EX)  # with no systemd, nothing kept the lock
        else:
            device.drop_entity("cam0")
        recover(device)
    assert carol.wait_ended(lease) == reason
    assert carol.leases() == []


def test_lease_numbers_and_generations_are_not_reused_after_a_crash(sim):
    device = sim.plug(graphs.lanes(1))
    carol = sim.client(CAROL)
    leases, generations = [], []
    for _ in range(3):
        leases.append(carol.acquire(device, lane(0)))
        generations.append(carol.get(device, "Generation"))
        carol.release(leases[-1])
        generations.append(carol.get(device, "Generation"))
        sim.restart_daemon(signal.SIGKILL)
    assert len(set(leases)) == len(leases)
    assert generations == sorted(set(generations))


DAMAGE = {
    "empty": lambda text: b"",
    "cut-short": lambda text: text[:len(text) // 2],
    "not-json": lambda text: b"\xff\x00\x1b[2J",
    "wrong-shape": lambda text: b"[1, 2]",
    "deeply-nested": lambda text: b"[" * 100_000,
    "wrong-types": lambda text: json.dumps({key: value if key == "version" else [[None]]
                                            for key, value in json.loads(text).items()}).encode(),
    "unknown-version": lambda text: json.dumps({**json.loads(text), "version": 999}).encode(),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damaged_state_is_logged_and_spares_other_devices(sim, damage):
    damaged, intact = (sim.plug(graphs.vimc_shape()) for _ in range(2))
    carol = sim.client(CAROL)
    lost, kept = (carol.acquire(device, B_SCALER) for device in (damaged, intact))
    sim.stop_daemon(signal.SIGKILL)
    files = [damaged.state_file, sim.runtime_directory / "serial.json"]
    for file in files:
        file.write_bytes(DAMAGE[damage](file.read_bytes()))

    assert recover(damaged) == {B_SCALER}
    for file in files:
        sim.wait_log(file.name)
    assert carol.leases() == [kept]
    assert carol.acquire(damaged, A_SCALER) not in (lost, kept)


def test_unwritable_state_is_logged_and_the_daemon_still_serves(sim):
    device = sim.plug(graphs.vimc_shape())
    sim.stop_daemon()
    # Root can write anywhere, so the names are taken by things of the wrong kind.
    for name in ("devices", "serial.json"):
        shutil.rmtree(sim.runtime_directory / name, ignore_errors=True)
        (sim.runtime_directory / name).unlink(missing_ok=True)
    (sim.runtime_directory / "devices").touch()
    (sim.runtime_directory / "serial.json/taken").mkdir(parents=True)

    assert recover(device) == {A_SCALER}
    carol = sim.client(CAROL)
    lease = carol.acquire(device, B_SCALER)
    sim.wait_log(f"{sim.runtime_directory}/devices")
    carol.release(lease)
    assert device.enabled() == {A_SCALER}


def test_lease_from_an_earlier_bus_does_not_pass_to_a_namesake(sim):
    device = sim.plug(graphs.vimc_shape())
    holder = sim.client(CAROL)
    old = holder.acquire(device, B_SCALER)
    sim.stop_daemon(signal.SIGKILL)

    sim.replace_bus()
    assert any(sim.client(CAROL).name == holder.name for _ in range(20))
    recover(device)
    assert sim.root.leases() == []
    device.wait_unlocked()
    assert sim.client(DAVE).acquire(device, A_SCALER) != old
