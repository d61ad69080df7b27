# SPDX-License-Identifier: LGPL-2.1-or-later
"""run --lend, and how the tools show a lock without a lease. ../guest/test_libcamera.py has libcamera."""
import fcntl
import json
import os
import pathlib

from harness import BOB, CAROL, DAVE, graphs
from harness.ctl import CONFLICT, LEASE_ENDED, NOT_FOUND, USAGE, Background, ctl, ctl_json, hold
from harness.graphs import A_SCALER, B_SCALER


def test_the_command_has_the_lock_and_the_links(sim):
    device = sim.plug(graphs.vimc_shape())
    script = """media-ctl -d $MEDIAGRAPH_DEVICE -l '"Debayer A":1->"Scaler":0[0]'; echo held; exec cat"""
    holder = hold(sim, "--lend", "--application", "Booth", script=script, user=CAROL)
    listed = ctl_json(sim, "leases")
    assert [(lease["lent"], lease["pid"]) for lease in listed["leases"]] == [(True, holder.process.pid)]
    assert "the whole device, lent" in ctl(sim, "leases").stdout and listed["locks"] == []
    assert "Booth" in ctl(sim, "run", "--route", "Sensor B", "--", "true", status=CONFLICT).stderr
    assert device.enabled() == set() and not device.is_locked()
    assert (holder.finish(), holder.err.rest(), device.enabled()) == (0, "", {A_SCALER})


def test_lent_and_ordinary_runs_wait_for_and_yield_to_each_other(sim):
    sim.plug(graphs.vimc_shape())
    first = hold(sim, "--route", "Sensor B", "--yield", user=CAROL)
    second = hold(sim, "--lend", "--wait", "--yield", user=DAVE)
    assert first.wait() == LEASE_ENDED
    assert ctl(sim, "run", "--route", "Sensor A", "--wait", "--", "echo", "ran").stdout == "ran\n"
    assert second.wait() == LEASE_ENDED


def test_the_device_is_chosen_by_name_by_entity_or_as_the_only_camera(sim):
    def lent(*words, **options):
        done = ctl(sim, "run", "--lend", *words, "--", "printenv", "MEDIAGRAPH_DEVICE", **options)
        return done.stdout.strip()

    codec = sim.plug(graphs.Graph(bus_info="platform:codec").entity("decoder", graphs.SCALER, "io"))
    camera = sim.plug(graphs.vimc_shape())
    assert lent() == lent("--route", "Sensor A") == camera.node
    assert lent("-d", codec.node) == lent("--route", "decoder") == codec.node
    lent("-d", codec.node, "--route", "Sensor A", status=NOT_FOUND)
    lent("--size", "640x480", status=USAGE)
    sim.plug(graphs.phone(bus_info="platform:phone"))
    assert "choose one with -d" in ctl(sim, "run", "--lend", "--", "true", status=None).stderr


def test_a_lock_without_a_lease_is_shown_with_its_pid(sim):
    device = sim.plug(graphs.vimc_shape())
    events, lines = Background(sim, "monitor", "--json", user=BOB), Background(sim, "monitor")
    assert json.loads(events.out.line())["event"] == "ready"
    lines.out.expect("ready\n")
    pid, program = os.getpid(), pathlib.Path("/proc/self/comm").read_text().strip()

    with device.open_node() as node:
        fcntl.lockf(node, fcntl.LOCK_EX)
        assert ctl_json(sim, "leases")["locks"] == [{"device": device.id, "pid": pid, "program": program}]
        row = ctl(sim, "leases").stdout.splitlines()[1]
        assert row.split()[:5] == ["-", device.node, program, "root", str(pid)]
        assert ctl_json(sim, "show")["device"].items() >= {"locked": True, "lock_pid": pid}.items()
        assert f'"{program}" (pid {pid})' in ctl(sim, "show").stdout
        event = json.loads(events.out.line())
        assert (event["event"], event["device"]["lock_pid"]) == ("device-locked", pid)
        assert f'device-locked {device.node} "{program}" (pid {pid})' in lines.out.line()
    assert json.loads(events.out.line())["event"] == "device-unlocked"
    assert f"device-unlocked {device.node}" in lines.out.line()
    assert ctl_json(sim, "leases")["locks"] == [] and "Locked" not in ctl(sim, "show").stdout


def test_leases_lists_the_holder_of_one_device_while_another_is_stuck(sim):
    stuck, healthy = sim.plug(graphs.vimc_shape()), sim.plug(graphs.lanes(1, bus_info="platform:other"))
    sim.client(CAROL).lend(healthy, application="Booth")
    with stuck.held(1):
        sim.client(DAVE).start_acquire(stuck, B_SCALER)
        stuck.wait_held()
        assert "Booth" in ctl(sim, "leases").stdout
