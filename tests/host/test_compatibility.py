# SPDX-License-Identifier: LGPL-2.1-or-later
"""
What each release promised still works: see docs/compatibility.md. Each check is also run on a baseline that
was tampered with, to show that it can fail.
"""
import json
import os
import pathlib
import shutil
import signal
import subprocess
from xml.etree import ElementTree

import pytest

from harness import CAROL
from harness.graphs import A_SCALER, B_SCALER, INPUT_SCALER

COMPAT = pathlib.Path(__file__).parents[1] / "compat"
PREFIX = pathlib.Path(os.environ["MEDIAGRAPH_PREFIX"])
RELEASES = sorted(path.parent.name for path in COMPAT.glob("*/library.abi"))
CHECKS = ["abi", "types", "bus", "graph", "lease", "journal", "wired-graph", "wired-lease"]


def lost_abi(release):
    library = next(PREFIX.glob("lib*/**/libmediagraph-1.so"))
    done = subprocess.run(["abidiff", "--no-added-syms", "--no-architecture", "--fail-no-debug-info",
                           "--headers-dir2", PREFIX / "include/mediagraph-1", "--drop-private-types",
                           release / "library.abi", library], capture_output=True, text=True)
    assert not done.returncode & 3, done.stderr
    return [done.stdout] if done.returncode else []


def lost_types(release):
    gir = PREFIX / "share/gir-1.0/MediaGraph-1.gir"
    now = subprocess.check_output([COMPAT / "describe-types", gir], text=True)
    return sorted(set((release / "library.types").read_text().splitlines()) - set(now.splitlines()))


def bus_members(folder):
    for path in folder.glob("org.mediagraph1.*.xml"):
        for interface in ElementTree.parse(path).iter("interface"):
            for member in interface.findall("*[@name]"):
                parts = [f"{arg.get('direction', 'in')} {arg.get('type')}" for arg in member.iter("arg")]
                parts += filter(None, (member.get("type"), member.get("access")))
                yield f"{member.tag} {interface.get('name')}.{member.get('name')}({', '.join(parts)})"


def lost_members(release):
    """Another test holds the installed XML to what the daemon really serves."""
    promised = set(bus_members(release / "interfaces"))
    assert promised
    return sorted(promised - set(bus_members(PREFIX / "share/dbus-1/interfaces")))


def lost_values(old, new, where=""):
    """Later releases may add members to an object, and nothing else."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [lost for key in old for lost in lost_values(old[key], new.get(key), f"{where}/{key}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [lost for i, pair in enumerate(zip(old, new)) for lost in lost_values(*pair, f"{where}/{i}")]
    return [] if old == new else [f"{where}: {old!r} became {new!r}"]


def lost_graph(sample, simulator):
    shown = json.loads(simulator(sample).run("mediagraphctl", "show", "--json").stdout)
    return lost_values(json.loads(sample.read_text()), shown)


def overwrite(path, sample, client):
    """The bus, the plug and the owner in a sample are those of its own run, so they become this run's."""
    ours, state = json.loads(path.read_text()), json.loads(sample.read_text())
    state.update({name: ours[name] for name in ("bus", "plug") if name in state})
    for lease in state.get("leases", []):
        lease["owner"] = client.name
    path.write_text(json.dumps(state))


def restart_with(world, client, sample, links):
    """Starts the daemon on a sample state, with only `links` enabled."""
    device = world.files[0]
    client.acquire(device, INPUT_SCALER)
    world.stop_daemon(signal.SIGKILL)
    overwrite(device.state_file, sample, client)
    (world.runtime_directory / "serial.json").write_text((sample.parent / "serial.json").read_text())
    for link in (A_SCALER, B_SCALER, INPUT_SCALER):
        device.set_link(link, link in links)
    world.start_daemon()
    device.wait_published()


def lost_lease(release, simulator):
    world = simulator(release / "graph.json")
    client, device = world.client(CAROL), world.files[0]
    restart_with(world, client, release / "lease.json", {B_SCALER})
    found = {"leases": [client.get_all(path) for path in client.leases()]}
    for path in client.leases():
        client.release(path)
    found["resting"] = device.enabled()
    found["next"] = int(client.acquire(device, A_SCALER).rpartition("/")[2])

    stored, = json.loads((COMPAT / release.name / "lease.json").read_text())["leases"]
    names = ("since", "uid", "pid", "application", "reason", "links", "entities")
    serial = json.loads((COMPAT / release.name / "serial.json").read_text())
    return lost_values({"leases": [{name.title(): stored[name] for name in names}], "resting": {A_SCALER},
                        "next": serial["next"]}, found)


def lost_journal(release, simulator):
    """The sample's daemon died after disabling one feed of the scaler, and before enabling the other."""
    world = simulator(release / "graph.json")
    restart_with(world, world.client(CAROL), release / "journal.json", set())
    world.root.topology(world.files[0])
    return lost_values({"enabled": {A_SCALER}}, {"enabled": world.files[0].enabled()})


def lost_wired_lease(release, simulator):
    """The sample's lease has switched a multiplexer from input 0 to 1, and shrunk that camera's picture."""
    world = simulator(release / "wired-graph.json")
    client, device = world.client(CAROL), world.files[0]
    client.configure(client.acquire_routes(device, ("rear", "")), (1280, 720))
    world.stop_daemon(signal.SIGKILL)
    overwrite(device.state_file, release / "wired-lease.json", client)
    overwrite(world.runtime_directory / "origins" / device.state_file.name, release / "origins.json", client)
    world.start_daemon()
    device.wait_published()

    lease, = client.leases()
    found = client.get_all(lease)
    client.release(lease)
    found["resting"] = device.wires()
    lease = client.acquire_routes(device, ("rear", ""))
    found["own"] = client.configure(lease, pixel_format="YUYV")
    return lost_values({"Wires": [(1, 1, 0, 2, 0)], "Format": {"width": 1280, "height": 720},
                        "resting": {"duo-mux": {(0, 0, 2, 0)}}, "own": {"width": 3840}}, found)


@pytest.fixture
def checks(simulator):
    return {"abi": lost_abi, "types": lost_types, "bus": lost_members,
            "graph": lambda release: lost_graph(release / "graph.json", simulator),
            "wired-graph": lambda release: lost_graph(release / "wired-graph.json", simulator),
            "wired-lease": lambda release: lost_wired_lease(release, simulator),
            "lease": lambda release: lost_lease(release, simulator),
            "journal": lambda release: lost_journal(release, simulator)}


@pytest.mark.parametrize("release, check", [(release, check) for release in RELEASES for check in CHECKS
                                            if release != "1.0" or not check.startswith("wired")])
def test_nothing_is_lost(checks, check, release):
    assert checks[check](COMPAT / release) == []


@pytest.mark.parametrize("check, name, old, new, report", [
    ("abi", "library.abi", "mg_lease_get_pid", "mg_lease_get_tid", "1 Removed function"),
    ("abi", "library.abi", "'unsigned int' size-in-bits='32'", "'short' size-in-bits='16'", "size changed"),
    ("types", "library.types", "MG_ERROR_BUSY = 6", "MG_ERROR_BUSY = 7", "MG_ERROR_BUSY"),
    ("types", "library.types", "Lease.ended(utf8)", "Lease.ended(guint)", "Lease.ended"),
    ("bus", "interfaces/org.mediagraph1.Lease.xml", 'type="h"', 'type="s"', "AllocateRequest"),
    ("graph", "graph.json", '"function_name"', '"role"', "/entities/0/role"),
    ("lease", "lease.json", '"application"', '"program"', "/leases"),
    ("lease", "serial.json", '"next"', '"first"', "/next"),
    ("journal", "journal.json", '"journal"', '"pending"', "/enabled"),
    ("wired-graph", "wired-graph.json", '"interval"', '"period"', "/period"),
    ("wired-lease", "wired-lease.json", '"tables"', '"charts"', "/resting"),
    ("wired-lease", "wired-lease.json", '"deliveries"', '"pictures"', "/Format"),
    ("wired-lease", "origins.json", '"sources"', '"cameras"', "/own"),
])
def test_a_loss_is_noticed(checks, tmp_path, check, name, old, new, report):
    release = shutil.copytree(COMPAT / "1.1", tmp_path / "1.1")
    (release / name).write_text((release / name).read_text().replace(old, new))
    assert report in checks[check](release)[0]
