# SPDX-License-Identifier: LGPL-2.1-or-later
"""The installed service on real drivers, with real logins."""
import json
import os
import pathlib
import re
import shutil
import subprocess

import pytest

from harness import ALICE, BOB, CAROL, DAVE, MANAGER, NAME, graphs, kernel, on, refused, wait_until
from harness.graphs import A_SCALER, B_SCALER, INPUT_SCALER


def test_second_user_is_told_who_has_the_scaler_until_the_first_dies(guest, vimc):
    alice, carol = guest.client(guest.login(ALICE)), guest.client(CAROL)
    alice.acquire(vimc, B_SCALER, application="Booth")
    assert vimc.enabled() == {B_SCALER}
    with refused("Conflict", '"Scaler"', "Booth", alice.pid):
        carol.acquire(vimc, INPUT_SCALER)
    assert vimc.enabled() == {B_SCALER}

    alice.close()
    vimc.wait_enabled({A_SCALER})
    carol.acquire(vimc, INPUT_SCALER)
    assert vimc.enabled() == {INPUT_SCALER}


def test_active_login_and_video_are_allowed_and_no_login_is_not(guest, vimc):
    alice, bob, carol = (guest.client(user) for user in (guest.login(ALICE), BOB, CAROL))
    # Alice's rights come with her session, not with her uid.
    for stranger in (bob, guest.client(ALICE)):
        for call in (stranger.start_acquire(vimc, B_SCALER),
                     stranger.start_setup(vimc, on(B_SCALER), reset=True),
                     stranger.start_acquire_routes(vimc, ("Sensor B", "Scaler"))):
            assert call.outcome() == "InteractiveAuthorizationRequired"
    assert vimc.enabled() == {A_SCALER}

    for owner, other in ((alice, carol), (carol, alice)):
        lease = owner.acquire(vimc, B_SCALER)
        for client in (other, bob, guest.root):
            with refused("AccessDenied"):
                client.release(lease)
        with refused("InteractiveAuthorizationRequired"):
            other.revoke(lease)
        assert vimc.enabled() == {B_SCALER}
        owner.release(lease)
        for link in (INPUT_SCALER, A_SCALER):
            owner.setup(vimc, on(link), reset=True)
            assert vimc.enabled() == {link}


def test_switch_of_the_active_user_ends_the_remembered_yes(guest, vimc):
    guest.login(CAROL)
    alice = guest.client(guest.login(ALICE))
    changes = guest.client().watch(sender="org.freedesktop.PolicyKit1", member="Changed")
    assert guest.polkit_allows(alice, "acquire")
    alice.release(alice.acquire(vimc, B_SCALER))
    changes.drain()
    changes.signals.clear()

    guest.login(CAROL)
    wait_until(lambda: not guest.polkit_allows(alice, "acquire"))
    changes.wait_signal("Changed")
    with refused("InteractiveAuthorizationRequired"):
        alice.acquire(vimc, B_SCALER)
    guest.login(ALICE)
    wait_until(lambda: alice.start_acquire(vimc, B_SCALER).outcome() == "ok")


def test_published_graph_is_the_kernels(guest, vimc):
    rows, bob = kernel.read_topology(vimc.fd), guest.client(BOB)
    topology = bob.topology(vimc)
    assert topology.entities == sorted(rows["entities"])
    assert topology.pads == sorted((id_, entity, index, flags) for id_, entity, flags, index in rows["pads"])
    assert topology.links == sorted(rows["links"])
    assert [interface[:5] for interface in topology.interfaces] == sorted(rows["interfaces"])
    for _, _, _, major, minor, path in topology.interfaces:
        assert os.stat(path).st_rdev == os.makedev(major, minor)

    one_of_each = {flags >> 28: id_ for id_, _, _, flags in topology.links}
    described = [bob.get_all(f"{vimc.path}/links/{id_}") for id_ in one_of_each.values()]
    ends = {link["Type"]: [link[end].split("/")[-2] for end in ("Source", "Sink")] for link in described}
    assert ends == {"data": ["pads", "pads"], "interface": ["interfaces", "entities"],
                    "ancillary": ["entities", "entities"]}
    assert bob.get_all(vimc).items() >= {"Driver": "vimc", "Model": "VIMC MDEV", "Serial": ""}.items()


def test_driver_can_be_loaded_after_the_daemon_and_unloaded_under_it(guest):
    pid, before = guest.daemon_pid(), guest.load("vimc")
    guest.unload("vimc")
    assert guest.find("vimc") is None
    vimc = guest.load("vimc")
    assert vimc.path == before.path
    guest.client(CAROL).acquire(vimc, B_SCALER)
    assert vimc.enabled() == {B_SCALER}
    assert guest.daemon_pid() == pid


def unload_with_users(guest, module):
    while user := next(pathlib.Path(f"/sys/module/{module}/holders").iterdir(), None):
        unload_with_users(guest, user.name)
    guest.unload(module)


@pytest.mark.mcgraph
def test_driver_works_though_the_media_core_was_not_loaded_when_the_daemon_started(guest):
    # systemd turns DeviceAllow= into major numbers as the unit starts, and the core takes one as it loads.
    guest.stop_daemon()
    unload_with_users(guest, "mc")
    assert not re.search(r" (media|video4linux)$", pathlib.Path("/proc/devices").read_text(), re.MULTILINE)

    guest.start_daemon()
    guest.run("modprobe", "mcgraph")
    vimc, carol = guest.load("vimc"), guest.client(CAROL)
    opened = carol.begin(carol.acquire(vimc, B_SCALER), "OpenNode", "s", "Scaler")
    assert opened.outcome() == "ok" and vimc.enabled() == {B_SCALER}
    os.close(*opened.reply.fds)


def plug_under_rule(guest, slot, assignment):
    """Plugs a device that a udev rule applies to, and waits for udev."""
    rule = pathlib.Path("/run/udev/rules.d/99-test.rules")
    rule.parent.mkdir(exist_ok=True)
    rule.write_text(f'SUBSYSTEM=="media", KERNELS=="mcgraph.{slot}", {assignment}\n')
    guest.run("udevadm", "control", "--reload")
    device = guest.plug(graphs.lanes(1), slot, wait=False)
    guest.run("udevadm", "settle")
    rule.unlink()
    return device


@pytest.mark.mcgraph
def test_udev_link_finds_the_device(guest):
    device = plug_under_rule(guest, 70, 'SYMLINK+="cameras/front"').wait_published()
    assert wait_until(lambda: guest.find("/dev/cameras/front")) == device.path


@pytest.mark.mcgraph
def test_node_that_cannot_be_opened_at_first_is_retried(guest):
    device = plug_under_rule(guest, 71, 'GROUP="root", MODE="0660"')
    guest.wait_log(f"{device.node}: Permission denied")
    assert guest.find(device.node) is None

    shutil.chown(device.node, group="video")  # which sends no uevent
    guest.client(CAROL).acquire(device.wait_published(), graphs.lane(0))
    assert device.enabled() == {graphs.lane(0)}


def test_busctl_alone_is_enough(guest, vimc):
    def busctl(*words):
        return guest.run("busctl", *words, user=CAROL).stdout

    monitor = guest.spawn("busctl", "monitor", "--json=short", f"--match=sender={NAME},type=signal",
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    assert b"Monitoring" in monitor.stderr.readline()
    link = f"{vimc.path}/links/{graphs.link_id(guest.root.topology(vimc), B_SCALER)}"
    found = busctl("call", NAME, MANAGER, f"{NAME}.Manager", "FindDevice", "s", "Scaler")
    assert found == f'o "{vimc.path}"\n'

    busctl("call", NAME, vimc.path, f"{NAME}.Device", "SetupLinks", "a(susub)a{sv}",
           "1", "Debayer B", "1", "Scaler", "0", "true", "1", "on-rival", "s", "replace")
    assert vimc.enabled() == {B_SCALER}
    assert [".Enabled", "property", "b", "true", "emits-change"] in [
        line.split() for line in busctl("introspect", NAME, link).splitlines()]
    assert link in busctl("tree", "--list", NAME).split()
    signal = next(message for message in map(json.loads, monitor.stdout) if message.get("path") == link)
    assert signal["payload"]["data"][1]["Enabled"]["data"] is True


@pytest.mark.mcgraph
def test_journal_names_device_user_link_and_lease(guest):
    guest.restart_daemon()  # earlier tests may have used up the rate limit
    device = guest.plug(graphs.vimc_shape())
    dave = guest.client(DAVE)
    lease = dave.acquire(device, B_SCALER)
    dave.release(lease)
    dave.setup(device, on(INPUT_SCALER), on_rival="replace")

    entries = [entry for entry in guest.journal() if entry.get("MEDIAGRAPH_DEVICE") == device.id
               and entry.get("MEDIAGRAPH_UID") == str(DAVE.uid)]
    assert lease.rpartition("/")[2] in [entry.get("MEDIAGRAPH_LEASE") for entry in entries]
    links = [entry.get("MEDIAGRAPH_LINK", []) for entry in entries]
    named = {link for field in links for link in ([field] if isinstance(field, str) else field)}
    assert named >= {'"Debayer B":1 -> "Scaler":0', '"RGB/YUV Input":0 -> "Scaler":0'}
