# SPDX-License-Identifier: LGPL-2.1-or-later
"""libmediagraph against the real daemon. The library's side of each test is in tests/library/."""
import errno
import fcntl
import select
import signal
import socket
import time

import pytest
from gi.repository import Gio

from harness import BOB, DAVE, DEADLINE, MANAGER, NAME, ROOT, graphs, on, wait_until
from harness.graphs import A_SCALER, B_SCALER, INPUT_SCALER
from harness.scenario import Scenario

GDBUS_DEFAULT_TIMEOUT = 25


@pytest.fixture
def device(sim):
    return sim.plug(graphs.vimc_shape())


@pytest.fixture
def rival(sim, device):
    """Another user, who holds the scaler: the client and its lease."""
    client = sim.client(DAVE).watch_leases()
    return client, client.acquire(device, B_SCALER, application="Scanner", reason="a barcode")


def second():
    return graphs.vimc_shape(model="Second", bus_info="platform:second")


def through(path):
    return {"DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={path}"}


def start_proxy(sim, path):
    proxy = sim.spawn("xdg-dbus-proxy", f"unix:path={sim.bus_socket}", path, "--filter", f"--talk={NAME}")
    wait_until(path.exists, "the proxy")
    return proxy


def test_devices_and_graphs_are_as_the_daemon_has_them(simulator, vimc_dump):
    world = simulator(vimc_dump)
    device = world.files[0]
    with Scenario(world, "describe", BOB) as program:
        assert program.read_value() == (world.root.get(MANAGER, "Version"), device.path)
        assert program.read_value() == world.root.get_all(device)
        assert program.read_value() == list(world.root.topology(device))


def test_setup_links_passes_each_option(sim, device):
    with Scenario(sim, "setup-links") as program:
        program.reach("tried")
        assert device.enabled() == {A_SCALER}
        program.resume("switched")
        assert device.enabled() == {B_SCALER}
    assert device.enabled() == set()


def test_each_error_has_its_code(sim, device):
    with Scenario(sim, "errors") as program:
        program.reach("make the driver busy")
        device.fail(2, errno.EBUSY)
        program.resume("make the driver fail")
        device.fail(2, errno.EREMOTEIO)
        program.resume("lock")
        device.wait_unlocked()
        with open(device.file, "r+b") as node:
            fcntl.lockf(node, fcntl.LOCK_EX)
            program.resume("unplug")
        device.unplug()


def test_a_missing_bus_is_unavailable(sim, tmp_path):
    with Scenario(sim, "no-bus", env=through(tmp_path / "nothing")):
        pass


def test_hotplug_and_graph_changes_are_signalled(sim, device):
    with Scenario(sim, "hotplug") as program:
        program.reach("plug")
        other = sim.plug(second())
        program.reach("change a link")
        sim.root.setup(other, on(B_SCALER), on_rival="replace")
        program.reach("unplug")
        other.unplug()
        program.reach("plug")
        sim.plug(second(), other.slot)


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL], ids=["stopped", "killed"])
def test_a_lease_and_its_signals_survive_a_restart(sim, device, how):
    with Scenario(sim, "restart") as program:
        program.reach("restart")
        sim.restart_daemon(how)
        program.resume("want it")
        sim.client(DAVE).acquire(device, INPUT_SCALER, application="Scanner", wait_ms=600000)


def test_what_changed_while_the_daemon_was_down_is_signalled(sim, device):
    with Scenario(sim, "changes-while-down") as program:
        program.reach("swap the device")
        sim.stop_daemon(signal.SIGKILL)
        device.unplug(wait=False)
        sim.plug(second(), slot=1, wait=False)
        sim.start_daemon()


def test_a_closed_connection_ends_the_leases(sim, device, tmp_path):
    proxy = start_proxy(sim, tmp_path / "bus")
    with Scenario(sim, "closed", ROOT, through(tmp_path / "bus")) as program:
        program.reach("cut the connection")
        assert device.enabled() == {B_SCALER}
        proxy.terminate()
        device.wait_enabled({A_SCALER})


def test_a_lease_lasts_as_long_as_its_object(simulator, vimc_dump):
    sim = simulator(vimc_dump)
    device = sim.files[0]
    watcher = sim.client().watch_leases()
    with Scenario(sim, "lifetime") as program:
        program.reach("only the lease is left")
        assert device.enabled() == {B_SCALER}
        lease, = watcher.leases()
        program.resume("dropped")
        assert watcher.wait_ended(lease) == "released"
        device.wait_enabled({A_SCALER})


def test_the_capture_node_is_the_one_that_was_meant(simulator, vimc_dump):
    with Scenario(simulator(vimc_dump), "captures"):
        pass


def test_the_leases_of_others_can_be_read_and_revoked(sim, device, rival):
    client, lease = rival
    sim.plug(second())
    properties = client.get_all(lease)
    shown = "Device Owner Uid Pid Application Reason Since Entities Links Pads".split()
    expected = lease, int(lease.rpartition("/")[2]), {name: properties[name] for name in shown}
    with Scenario(sim, "others-leases", ROOT) as program:
        assert program.read_value() == expected
        program.reach("come and go")
        assert client.wait_ended(lease) == "revoked"
        client.acquire(device, B_SCALER, application="Visitor")
        client.close()


def test_lease_events_come_only_from_the_daemon(sim, device):
    with Scenario(sim, "events") as program:
        lease = program.read()
        program.reach("forge a signal")
        other = sim.client(BOB)
        other.emit(other.get(lease, "Owner"), lease, f"{NAME}.Lease", "Ended", "s", "revoked")
        other.sync()
        program.resume("disturb")
        device.set_link(INPUT_SCALER, False)
        device.wait_enabled({INPUT_SCALER})
        program.reach("revoke")
        sim.root.revoke(lease)


@pytest.mark.parametrize("proxied", [False, True], ids=["direct", "proxied"])
def test_cancelling_takes_a_request_out_of_the_queue(sim, device, rival, tmp_path, proxied):
    client, lease = rival
    if proxied:
        start_proxy(sim, tmp_path / "bus")
    with Scenario(sim, "cancel-blocking", ROOT, through(tmp_path / "bus") if proxied else None) as program:
        client.wait_signal("ReleaseRequested", lease)
        program.resume("cancelled")
        client.release(lease)
        own = client.acquire(device, INPUT_SCALER)
        assert {ended.path for ended in client.seen("Ended")} == {lease}
        assert client.leases() == [own]


def test_a_lease_granted_after_cancelling_is_released_with_no_main_loop(sim, device):
    watcher = sim.client().watch_leases()
    with Scenario(sim, "cancel-blocking") as program:
        with device.held(1):
            device.wait_held()
            program.resume("cancelled")
        assert watcher.wait_signal("Ended") == ("released",)
        device.wait_enabled({A_SCALER})


def test_cancelling_as_the_lease_is_granted_releases_it(sim, device):
    with Scenario(sim, "cancel-late") as program:
        program.reach("cancelled")
        assert sim.root.leases() == []
        device.wait_enabled({A_SCALER})


def test_a_wait_that_runs_out_holds_nothing(sim, device, rival):
    client, lease = rival
    with Scenario(sim, "time-out") as program:
        program.reach("timed out")
        client.release(lease)
        assert client.leases() == []


def test_a_wait_goes_on_after_a_restart(sim, device, rival):
    client, lease = rival
    with Scenario(sim, "wait-for-lease") as program:
        client.wait_signal("ReleaseRequested", lease)

        # This bus cannot start the daemon on demand, so the program must not ask until it is back.
        program.process.send_signal(signal.SIGSTOP)
        sim.restart_daemon(signal.SIGKILL)
        program.process.send_signal(signal.SIGCONT)
        client.read_until(lambda: len(client.seen("ReleaseRequested")) == 2, "the request to be made again")
        client.release(lease)
        program.reach("granted")
        assert [client.get(path, "Pid") for path in client.leases()] == [program.pid]


def relay_losing_a_grant(listener, bus_path, program):
    """
    Joins the program to the bus until it has something to say. The first lease that it is granted reaches it
    as NoReply, as if the daemon had died between saving the lease and answering. Returns that lease.
    """
    lost = None
    with listener.accept()[0] as near, socket.socket(socket.AF_UNIX) as far:
        far.connect(bus_path)
        said = program.process.stdout
        while said not in (ready := select.select([near, far, said], [], [], DEADLINE)[0]):
            assert ready, "the scenario is stuck"
            if near in ready:
                far.sendall(near.recv(65536))
            elif far.recv(1, socket.MSG_PEEK) != b"l":  # the text of the greeting
                near.sendall(far.recv(65536))
            else:
                blob = far.recv(16, socket.MSG_WAITALL)
                blob += far.recv(Gio.DBusMessage.bytes_needed(blob) - 16, socket.MSG_WAITALL)
                message = Gio.DBusMessage.new_from_blob(blob, 0)
                if not lost and message.get_signature() == "o" and "/leases/" in message.get_body()[0]:
                    lost = message.get_body()[0]
                    message.set_message_type(Gio.DBusMessageType.ERROR)
                    message.set_error_name("org.freedesktop.DBus.Error.NoReply")
                    blob = message.to_blob(0)
                near.sendall(blob)
    return lost


def test_a_lease_whose_answer_was_lost_is_released_and_asked_for_again(sim, device, tmp_path):
    watcher = sim.client().watch_leases()
    with socket.create_server(str(tmp_path / "bus"), family=socket.AF_UNIX) as listener:
        listener.settimeout(DEADLINE)
        with Scenario(sim, "wait-for-lease", ROOT, through(tmp_path / "bus")) as program:
            lost = relay_losing_a_grant(listener, sim.bus_socket, program)
            program.reach("granted")
            assert lost and watcher.wait_ended(lost) == "released"


def test_a_prompt_is_optional_and_has_no_time_limit(sim, device):
    with Scenario(sim, "prompt", BOB) as program:
        program.reach("register an agent")
        agent = sim.agent(program)
        program.resume()
        agent.dismiss(agent.wait_prompt())
        prompt = agent.wait_prompt()
        time.sleep(GDBUS_DEFAULT_TIMEOUT + 1)
        agent.accept(prompt)
        program.reach("granted")
        assert device.enabled() == {B_SCALER}
