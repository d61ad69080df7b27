# SPDX-License-Identifier: LGPL-2.1-or-later
"""A real Flatpak app with no permissions, the installed portal, and the real xdg-desktop-portal."""
import contextlib

import pytest
from harness import CAROL, DEADLINE, graphs, refused, wait_equal
from harness.graphs import A_RAW, A_SCALER, B_SCALER
from harness.gstreamer import check_colour_bars
from sandbox.desktop import APP, PORTAL
from sandbox.flatpak import FlatpakDesktop

ROUTE = ("Sensor B", "RGB/YUV Capture")


@pytest.fixture(scope="module")
def session(machine):
    with contextlib.closing(FlatpakDesktop(machine)) as desktop:
        yield desktop


@pytest.fixture
def desktop(guest, session):
    session.forget_permissions()
    return session


def capture(desktop):
    """Starts the C example, after a look at what the sandbox can see of devices and of the system bus."""
    script = 'ls -d /dev/null /dev/video* /dev/media* /dev/v4l* /run/dbus/* 2>/dev/null\n' \
             'exec capture "Sensor A" "$XDG_DATA_HOME/frame" 2>&1'
    return desktop.start("busybox", "sh", "-c", script)


def outcome(process):
    output, _ = process.communicate(timeout=DEADLINE)
    return process.returncode, output.decode().splitlines()


def test_the_example_captures_only_if_the_user_says_yes(desktop, vimc):
    frame = desktop.home / f".var/app/{APP}/data/frame"
    app = capture(desktop)
    desktop.answer_dialog(False)
    status, (visible, message) = outcome(app)
    assert (status, visible, frame.exists(), desktop.permission()) == (1, "/dev/null", False, ["no"])
    assert message.endswith(f"flatpak permission-set devices camera {APP} yes")

    desktop.run("flatpak", "permission-remove", "devices", "camera", APP)
    app = capture(desktop)
    desktop.answer_dialog(True)
    assert outcome(app) == (0, ["/dev/null", "320x240 BA81"])
    pixels = frame.read_bytes()
    assert len(pixels) == 320 * 240
    # The bottom row of Bayer cells crosses vimc's eight colour bars.
    upper, lower = pixels[-640:-320], pixels[-320:]
    assert len({upper[x:x + 2] + lower[x:x + 2] for x in range(0, 320, 2)}) == 8

    assert desktop.systemctl("show", "--value", "-p", "MainPID", "mediagraph-portal") == (
        f"{desktop.pid_of(PORTAL)}\n")
    wait_equal(desktop.proxies, [])


def test_gstreamer_gets_the_colour_bars_with_only_the_camera_permission(desktop, vimc):
    desktop.set_permission("yes")
    app = desktop.start("busybox", "sh", "-c", """
        test -e /dev/video0 && exit 3
        export GST_PLUGIN_SYSTEM_PATH=/app/lib/gstreamer-1.0 GST_REGISTRY_FORK=no
        exec gst-launch-1.0 -q mediagraphsrc camera="Sensor B" num-buffers=1 ! \\
            video/x-raw,format=RGB,width=320,height=240 ! fdsink""")
    pixels, _ = app.communicate(timeout=DEADLINE)
    assert app.returncode == 0
    check_colour_bars(pixels, 320, 240)
    assert vimc.enabled() == {A_SCALER}


@pytest.mark.mcgraph
def test_an_app_shares_with_the_host_until_the_permission_is_withdrawn(guest, desktop, vimc):
    desktop.run("flatpak", "permission-set", "devices", "camera", APP, "yes")
    app, host = desktop.probe(), guest.client(CAROL)
    assert app.ask("connect") == "ok"

    # polkit would let an active login do this.
    assert app.ask("setup", *map(str, B_SCALER)).startswith("access-denied")
    assert vimc.enabled() == {A_SCALER}

    lease = host.acquire(vimc, A_SCALER, application="Booth")
    answer = app.ask("acquire", *ROUTE)
    assert answer.startswith("conflict") and "Booth" in answer
    assert app.ask("revoke").startswith("access-denied")
    host.release(lease)

    assert app.ask("acquire", *ROUTE) == "ok"
    with refused("Conflict", "Sandboxed probe"):
        host.acquire(vimc, A_SCALER)
    host.release(host.acquire(vimc, A_RAW))

    device = guest.plug(graphs.phone(driver="hotplugged"))
    app.wait_event("device-added hotplugged")
    device.unplug()
    app.wait_event("device-removed hotplugged")

    # A connection that the app closes is freed while the app lives on.
    assert app.ask("connect-async") == "ok"
    wait_equal(lambda: len(desktop.proxies()), 1)
    assert app.ask("acquire", *ROUTE) == "ok"
    assert vimc.enabled() == {B_SCALER}

    desktop.run("flatpak", "permission-set", "devices", "camera", APP, "no")
    app.wait_event("lease-ended disconnected")
    vimc.wait_enabled({A_SCALER})
    assert app.ask("connect").startswith("access-denied")

    desktop.set_permission("yes")
    assert app.ask("connect") == app.ask("acquire", *ROUTE) == "ok"
    desktop.run("flatpak", "kill", APP)
    vimc.wait_enabled({A_SCALER})
    wait_equal(desktop.proxies, [])
