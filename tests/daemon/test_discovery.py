# SPDX-License-Identifier: LGPL-2.1-or-later
"""Devices come, go and change, and the published objects follow."""
import pytest

from harness import CAROL, MANAGER, graphs, on, refused, wait_until
from harness.graphs import A_SCALER, B_SCALER, SENSOR, lane


def entity_names(client, device):
    return [entity[1] for entity in client.topology(device).entities]


def test_plug_and_unplug_are_announced(world):
    watcher = world.client().watch()
    device = world.plug(graphs.lanes(1))
    watcher.sync()
    added = [signal.args[0] for signal in watcher.seen("InterfacesAdded")]
    assert sorted(added) == sorted(path for path in watcher.objects() if path.startswith(device.path))
    assert device.path in watcher.changes(MANAGER)["Devices"]

    device.unplug()
    watcher.sync()
    assert sorted(signal.args[0] for signal in watcher.seen("InterfacesRemoved")) == sorted(added)
    assert device.path not in watcher.changes(MANAGER)["Devices"]


def test_unplug_ends_leases_and_replug_gives_the_same_path(world):
    device = world.plug(graphs.vimc_shape())
    carol = world.client(CAROL).watch_leases()
    lease = carol.acquire(device, B_SCALER)
    generation = carol.get(device, "Generation")

    device.unplug()
    assert carol.wait_ended(lease) == "device-gone"
    assert carol.leases() == []
    assert carol.start_acquire(device, B_SCALER).outcome() in ("DeviceGone", "UnknownObject")

    world.plug(graphs.lanes(1, driver="other"), slot=5)  # may take the number of the old node
    again = world.plug(graphs.vimc_shape(), slot=device.slot)
    assert again.path == device.path
    assert again.enabled() == {A_SCALER}
    assert carol.get(again, "Generation") > generation
    with refused("Stale"):
        carol.acquire(again, B_SCALER, generation=generation)
    assert carol.acquire(again, B_SCALER) != lease


@pytest.mark.parametrize("bus_info", ["platform:twin", ""], ids=["equal", "empty"])
def test_twins_keep_different_ids_in_either_probe_order(world, bus_info):
    def probe(*slots):
        devices = {slot: world.plug(graphs.lanes(1, bus_info=bus_info), slot) for slot in slots}
        for device in devices.values():
            device.unplug()
        return {slot: device.path for slot, device in devices.items()}

    paths = probe(0, 1)
    assert paths[0] != paths[1]
    assert probe(1, 0) == paths
    assert probe(1) == {1: paths[1]}


def test_repeated_udev_add_gives_one_object_and_spares_leases(world):
    device = world.plug(graphs.lanes(1))
    carol = world.client(CAROL)
    lease = carol.acquire(device, lane(0))
    before = carol.devices()
    carol.watch(interface="org.freedesktop.DBus.ObjectManager")

    device.repeat_add()
    later = world.plug(graphs.lanes(1))  # udev has got past the repeat by then
    assert sorted(carol.devices()) == sorted([*before, later.path])
    assert carol.leases() == [lease]
    assert [signal for signal in carol.signals if signal.args[0].startswith(device.path + "/")] == []
    assert carol.seen("InterfacesRemoved") == []


def test_late_entity_is_published_without_being_asked_for(world):
    device = world.plug(graphs.lanes(1))
    watcher = world.client().watch()
    lease = watcher.acquire(device, lane(0))  # so that the timer runs each second, not every ten
    before = watcher.get_all(device)

    device.add_entity("late", SENSOR, "o")
    path, added = watcher.wait_signal(
        "InterfacesAdded", where=lambda path, _: path.startswith(f"{device.path}/entities/"))
    assert added["org.mediagraph1.Entity"]["Name"] == "late"
    assert watcher.get(watcher.get(path, "Pads")[0], "Direction") == "source"
    assert watcher.changes(device)["TopologyVersion"] > before["TopologyVersion"]
    assert watcher.changes(device)["Generation"] > before["Generation"]
    assert watcher.leases() == [lease]


def test_request_may_name_an_entity_that_has_only_just_appeared(world):
    device = world.plug(graphs.lanes(1))
    late = ("late", 0, "out0", 0)
    device.add_entity("late", SENSOR, "o")
    device.add_link(late)
    world.client(CAROL).acquire(device, late)
    assert device.enabled() == {late}


def test_late_link_into_a_lease_is_cut_off_until_the_lease_ends(world):
    device = world.plug(graphs.lanes(1))
    carol = world.client(CAROL)
    lease = carol.acquire(device, lane(0))
    late = ("late", 0, "out0", 0)
    device.add_entity("late", SENSOR, "o")
    device.add_link(late, graphs.ENABLED)

    device.wait_enabled({lane(0)})
    carol.release(lease)
    assert device.enabled() == {late}


def test_dropped_entity_ends_only_the_lease_that_owned_it(world):
    device = world.plug(graphs.lanes(2))
    carol = world.client(CAROL).watch()
    doomed, spared = (carol.acquire(device, lane(n)) for n in range(2))
    entity = next(path for path, values in carol.objects().items()
                  if path.startswith(device.path) and values.get("Name") == "cam0")

    device.drop_entity("cam0")
    assert carol.wait_ended(doomed) == "topology-changed"
    carol.wait_signal("InterfacesRemoved", where=lambda path, _: path == entity)
    assert carol.leases() == [spared]
    assert device.enabled() == {lane(1)}
    with refused("UnknownObject"):
        carol.get(entity, "Name")


def test_names_that_dbus_would_reject_break_nothing(world):
    # A character cut short, a stray byte, and U+FFFE, which GLib accepts and sd-bus does not.
    cut, stray, noncharacter = "cam \udce2\udc82", "\udcff\x1b[31m", "non\ufffe"
    graph = graphs.Graph(driver=stray, model=cut, serial=noncharacter, bus_info=stray)
    graph.entity(cut, SENSOR, "o").entity(stray, graphs.IO_V4L, "i").entity(noncharacter, graphs.LENS, "")
    device = world.plug(graph.link((cut, 0, stray, 0)))
    carol = world.client(CAROL)

    source, sink, lens = entity_names(carol, device)
    assert (source.rstrip("\ufffd"), sink, lens) == ("cam ", "\ufffd\x1b[31m", "non\ufffd")
    assert carol.objects()[device.path]["Model"] == source
    carol.acquire(device, (source, 0, sink, 0))
    assert len(device.enabled()) == 1
    assert "\x1b" not in world.log()


def test_empty_graph_is_published_and_can_grow(world):
    device = world.plug(graphs.Graph())
    carol = world.client(CAROL)
    assert carol.topology(device)[1:] == ([], [], [], [])
    with refused("NotFound"):
        carol.setup(device, on(lane(0)))
    device.add_entity("first", SENSOR, "o")
    wait_until(lambda: entity_names(carol, device) == ["first"])
