# SPDX-License-Identifier: LGPL-2.1-or-later
"""mediagraph-portal between a private session bus and the simulator."""
import contextlib
import os
import re
import signal
from xml.etree import ElementTree

import pytest
from gi.repository import GLib
from harness import CAROL, MANAGER, NAME, BusError, graphs, is_running, on, refused, wait_equal, wait_until
from harness.cameras import plug_with_formats
from harness.graphs import A_SCALER, B_SCALER
from sandbox.desktop import APP, DESKTOP, PORTAL, STORE
from sandbox.private import PrivateDesktop, call_connect

OTHER_APP = "org.example.Other"
HOW_TO_GRANT = f"flatpak permission-set devices camera {APP} yes"


@pytest.fixture
def desktop(sim):
    with contextlib.ExitStack() as stack:
        desktop = PrivateDesktop(sim, stack)
        yield desktop
    assert desktop.portal.returncode in (0, -signal.SIGKILL)


@pytest.fixture
def device(sim):
    return sim.plug(graphs.vimc_shape())


@pytest.fixture
def app(desktop):
    """An app that may use the camera."""
    desktop.set_permission("yes")
    return desktop.caller()


def test_an_app_takes_a_lease_as_its_user_and_hears_signals(sim, desktop, app, device):
    client = desktop.connect(app).watch()
    lease = client.acquire(device, B_SCALER)
    assert device.enabled() == {B_SCALER}
    assert sim.root.get(lease, "Uid") == CAROL.uid

    sim.restart_daemon()
    other = sim.plug(graphs.phone())
    client.wait_signal("InterfacesAdded", where=lambda path, _: path == other.path)
    client.release(lease)
    assert client.wait_ended(lease) == "released"


def test_only_the_apps_own_yes_lets_it_in(desktop):
    app = desktop.caller()
    for owner, answer in ((None, None), (OTHER_APP, "yes"), ("", "yes"), (APP, "no"), (APP, "ask")):
        if answer:
            desktop.set_permission(answer, owner)
        with refused("AccessDenied", HOW_TO_GRANT):
            call_connect(app).result()
    assert desktop.proxies() == desktop.dialogs() == []

    desktop.set_permission("yes")
    desktop.disable_camera()
    with refused("AccessDenied", "switched off"):
        call_connect(app).result()
    desktop.disable_camera(False)
    assert desktop.connect(app).devices() == []

    with refused("InvalidArgs", '"app-id\\033"'):
        call_connect(app, **{"app-id\x1b": GLib.Variant("s", OTHER_APP)}).result()


def test_a_caller_of_uncertain_identity_is_refused(desktop):
    for owner in (APP, "", "camera"):
        desktop.set_permission("yes", owner)
    with refused("AccessDenied", "not a Flatpak app"):
        call_connect(desktop.bus).result()

    good = f"[Application]\nname={APP}\n"
    for info, cause in (
        (desktop.info_file("name\n"), "malformed"),
        (desktop.info_file(""), "no valid app id"),
        (desktop.info_file("[Application]\nname=\n"), "no valid app id"),
        (desktop.info_file("[Application]\nname=camera\n"), "no valid app id"),
        (desktop.info_file(good + "#" * (1 << 20)), "not a small regular file"),
        (("--dir", "/.flatpak-info"), "not a small regular file"),
        (("--symlink", desktop.info_file(good)[1], "/.flatpak-info"), "cannot be opened"),
    ):
        with refused("AccessDenied", "Cannot tell which app", cause):
            call_connect(desktop.caller(info=info)).result()
    runtime = desktop.caller(info=desktop.info_file(f"[Runtime]\nname={APP}\n"))
    assert desktop.connect(runtime).devices() == []


def test_setup_links_and_revoke_do_not_pass_whatever_polkit_allows(sim, desktop, app, device):
    sim.add_rule("return polkit.Result.YES;")
    direct, client = sim.client(CAROL), desktop.connect(app)
    lease = sim.client().acquire(device, graphs.A_RAW)
    calls = ((device.path, f"{NAME}.Device", "SetupLinks", "a(susub)a{sv}", [on(B_SCALER)], {}),
             (lease, f"{NAME}.Lease", "Revoke"))

    for destination in (NAME, client.call_bus("GetNameOwner", "s", NAME)):
        assert client.start(destination, device.path, f"{NAME}.Device", "GetTopology").outcome() == "ok"
        for path, interface, *call in calls:
            for named in (interface, None):
                assert client.start(destination, path, named, *call).outcome() == "AccessDenied"
    assert (device.enabled(), sim.root.leases()) == (set(), [lease])

    wait_until(lambda: direct.start(NAME, *calls[1]).outcome() == "ok", "polkit to allow it outside")
    assert set(client.call_bus("ListNames")) == {
        "org.freedesktop.DBus", NAME, client.name, client.call_bus("GetNameOwner", "s", NAME)}
    with pytest.raises(BusError, match="ServiceUnknown"):
        client.start("org.freedesktop.PolicyKit1", "/", "org.freedesktop.DBus.Peer", "Ping").result()


def test_only_what_reads_or_concerns_a_lease_of_the_app_passes(sim, desktop, app):
    client, passed, filtered = desktop.connect(app), set(), set()
    for path in (sim.prefix / "share/dbus-1/interfaces").glob(f"{NAME}*.xml"):
        for interface in ElementTree.parse(path).iter("interface"):
            for method in interface.iter("method"):
                # The daemon itself would say that there is no such object.
                call = client.start(NAME, f"{MANAGER}/none", interface.get("name"), method.get("name"))
                name = f"{interface.get('name').removeprefix(NAME)}.{method.get('name')}"
                (filtered if call.outcome() == "AccessDenied" else passed).add(name)
    reading = {name for name in passed | filtered if re.search(r"\.(Get|Find|List)", name)}
    assert passed == reading | {".Manager.CancelCall", ".Device.Acquire", ".Device.AcquireRoutes",
                                ".Lease.Configure", ".Lease.OpenNode", ".Lease.AllocateRequest",
                                ".Lease.Apply", ".Lease.Release"}
    assert {".Device.SetupLinks", ".Device.Apply", ".Lease.Revoke"} <= filtered


def test_an_app_lists_cameras_and_sets_formats(sim, desktop, app):
    device, client = plug_with_formats(sim, graphs.lanes(1)), desktop.connect(app)
    for method in ("ListCameras", "GetWires"):
        assert client.call(device, method) == sim.root.call(device, method)
    assert client.configure(client.acquire(device, graphs.lane(0)), (1280, 720))["width"] == 1280
    assert [row.split()[4:] for row in device.command("formats")] == [["1280", "720"]]


def test_each_way_of_withdrawing_ends_the_lease(desktop, app, device):
    for withdraw in (lambda: desktop.set_permission("no"),
                     lambda: desktop.store("DeletePermission", "sss", "devices", "camera", APP),
                     desktop.forget_permissions, desktop.disable_camera):
        desktop.set_permission("yes")
        client = desktop.connect(app)
        client.acquire(device, B_SCALER)
        withdraw()
        client.wait_closed()
        device.wait_enabled({A_SCALER})
        desktop.wait_proxies(0)


def test_withdrawing_one_apps_permission_spares_another(desktop, app, device):
    desktop.set_permission("yes", OTHER_APP)
    client, other = desktop.connect(app), desktop.connect(desktop.caller(OTHER_APP))
    lease = other.acquire(device, B_SCALER)
    desktop.set_permission("no")
    client.wait_closed()
    desktop.wait_proxies(1)
    assert other.leases() == [lease]


def test_losing_the_permission_store_fails_closed(desktop, app):
    client = desktop.connect(app)
    (desktop.folder / "services" / f"{STORE}.service").unlink()
    desktop.bus.call_bus("ReloadConfig")
    os.kill(desktop.pid_of(STORE), signal.SIGKILL)
    client.wait_closed()
    with refused("AccessDenied", "permission store"):
        call_connect(app).result()


def test_a_descriptor_that_was_passed_on_closes_with_the_app(desktop, app, device):
    heir = desktop.connect(app)
    heir.acquire(device, B_SCALER)
    app.close()
    heir.wait_closed()
    device.wait_enabled({A_SCALER})
    desktop.wait_proxies(0)


def test_an_app_that_leaves_before_the_answer_gets_no_proxy(desktop, app):
    for _ in range(4):
        call_connect(app)
    app.close()
    desktop.connect(desktop.caller())
    desktop.wait_proxies(1)


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_no_proxy_outlives_the_portal(desktop, app, device, how):
    desktop.connect(app).acquire(device, B_SCALER)
    [proxy] = desktop.proxies()
    assert not list(desktop.folder.glob("mediagraph-portal*")), "the proxy's socket can still be reached"
    desktop.portal.send_signal(how)
    device.wait_enabled({A_SCALER})
    wait_until(lambda: not is_running(proxy), "the proxy to exit")


def test_an_app_has_eight_connections_and_gets_closed_ones_back(desktop, app):
    calls = [call_connect(app) for _ in range(12)]
    assert [call.outcome() for call in calls] == ["ok"] * 8 + ["LimitsExceeded"] * 4
    with refused("LimitsExceeded", APP, "8 connections"):
        call_connect(desktop.caller()).result()
    desktop.set_permission("yes", OTHER_APP)
    desktop.connect(desktop.caller(OTHER_APP))

    os.kill(int(desktop.proxies()[0]), signal.SIGKILL)
    desktop.wait_proxies(8)
    for call in calls[:8]:
        os.close(call.reply.fds[0])
    desktop.wait_proxies(1)
    assert [desktop.connect(app).devices() for _ in range(8)] == [[]] * 8


def test_an_app_cannot_use_up_its_users_leases(sim, desktop, app):
    device = sim.plug(graphs.lanes(18))
    first, second = desktop.connect(app), desktop.connect(app)
    outside = sim.client(CAROL).acquire(device, graphs.lane(17))
    kept = [first.acquire(device, graphs.lane(number)) for number in range(15)]
    for _ in range(3):
        second.release(second.acquire(device, graphs.lane(15)))
    lease = second.acquire(device, graphs.lane(15))
    lease = second.acquire(device, graphs.lane(15), replaces=lease)
    assert second.get(lease, "Owner") == second.name

    second.start_acquire(device, graphs.lane(16))
    second.wait_closed()
    wait_equal(lambda: set(first.leases()), {outside, *kept})


@pytest.mark.parametrize("connect", ["connect", "connect-async"])
def test_the_library_asks_once_and_abides_by_the_answer(desktop, device, connect):
    probe = desktop.probe()
    probe.send(connect)
    desktop.answer_dialog(False)
    assert probe.answer() == probe.ask(connect) == (
        f"access-denied: {APP} may not use the camera; allow it in the desktop's privacy settings, or run: "
        f"{HOW_TO_GRANT}")

    desktop.forget_permissions()
    probe.send(connect)
    desktop.answer_dialog(True)
    assert probe.answer() == "ok"
    for _ in range(10):  # more than an app may have at once
        assert probe.ask(connect) == "ok"
    assert probe.ask("acquire", "Sensor B", "RGB/YUV Capture") == "ok"
    assert device.enabled() == {B_SCALER}

    desktop.set_permission("no")
    probe.wait_event("lease-ended disconnected")
    probe.wait_event("closed")
    probe.exit()


def test_the_library_stops_waiting_for_a_dialog_that_is_cancelled_or_lost(desktop):
    probe = desktop.probe()
    probe.send("connect-async")
    wait_equal(desktop.dialogs, [APP])
    assert probe.ask("cancel").startswith("cancelled")
    wait_equal(desktop.dialogs, [])

    # xdg-desktop-portal takes a dialog that was closed for a no.
    wait_until(lambda: desktop.store("List", "s", "devices"), "the answer to be stored")
    desktop.forget_permissions()
    probe.send("connect")
    wait_equal(desktop.dialogs, [APP])
    os.kill(desktop.pid_of(DESKTOP), signal.SIGKILL)
    assert probe.answer().startswith("access-denied")
    probe.exit()


def test_the_library_says_when_the_portal_is_missing(desktop):
    desktop.portal.terminate()
    desktop.wait_name(PORTAL, False)
    assert desktop.probe().ask("connect") == (
        "unavailable: A Flatpak app needs mediagraph-portal, which is not installed on this system")
