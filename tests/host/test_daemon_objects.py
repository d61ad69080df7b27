# SPDX-License-Identifier: LGPL-2.1-or-later
"""The published objects, their signals, and their agreement with the installed XML."""
import time
import xml.etree.ElementTree as ElementTree

import pytest
from gi.repository import GLib

from harness import BOB, CAROL, DAVE, MANAGER, NAME, graphs, off, on, refused
from harness.client import interface_of
from harness.connection import PROPERTIES
from harness.graphs import A_RAW, A_SCALER, B_SCALER, SCALER_CAPTURE

INTERFACES = {f"{NAME}.{name}" for name in "Manager Device Entity Pad Link Interface Lease".split()}
EMITS = "org.freedesktop.DBus.Property.EmitsChangedSignal"


@pytest.fixture
def board(simulator, vimc_dump):
    """A device with interfaces as well as data links."""
    sim = simulator(vimc_dump)
    return sim, sim.files[0]


def introspect(client, path):
    call = client.start(NAME, path, "org.freedesktop.DBus.Introspectable", "Introspect")
    return ElementTree.fromstring(call.result())


def members(interface):
    def emits(element, default):
        found = element.find(f"annotation[@name='{EMITS}']")
        return default if found is None else found.get("value")

    def describe(member):
        if member.tag == "property":
            return member.get("type"), member.get("access"), emits(member, emits(interface, "true"))
        default = "in" if member.tag == "method" else "out"
        return [(arg.get("name"), arg.get("type"), arg.get("direction", default))
                for arg in member.iter("arg")]

    return {(member.tag, member.get("name")): describe(member)
            for member in interface if member.tag != "annotation"}


def test_installed_xml_matches_live_introspection(board):
    sim, device = board
    sim.root.acquire(device, B_SCALER)
    samples = {interface_of(path): path for path in [MANAGER, *sim.root.objects()]}
    live = {name: members(introspect(sim.root, path).find(f"interface[@name='{name}']"))
            for name, path in samples.items()}
    written = {interface.get("name"): members(interface)
               for file in (sim.prefix / "share/dbus-1/interfaces").glob(f"{NAME}*.xml")
               for interface in ElementTree.parse(file).iter("interface")
               if interface.get("name") != f"{NAME}.Portal"}

    assert set(live) == INTERFACES
    assert written == live
    arguments = [arg for found in live.values() for (tag, _), args in found.items() if tag != "property"
                 for arg in args]
    assert arguments and all(name for name, _, _ in arguments)


def test_introspection_reaches_every_managed_object(board):
    sim, device = board
    bob = sim.client(BOB)
    sim.root.acquire(device, B_SCALER)

    def walk(path):
        node = introspect(bob, path)
        if any(interface.get("name") in INTERFACES for interface in node.findall("interface")):
            yield path
        for child in node.findall("node"):
            yield from walk(f"{path.rstrip('/')}/{child.get('name')}")

    assert sorted(walk("/")) == sorted({MANAGER, *bob.objects()})


def test_objects_agree_with_get_topology(board):
    sim, device = board
    bob = sim.client(BOB)
    topology, objects = bob.topology(device), bob.objects()
    folders = ("entities", "pads", "links", "interfaces")
    paths = {folder: {row[0]: f"{device.path}/{folder}/{row[0]}" for row in getattr(topology, folder)}
             for folder in folders}
    entity, pad, link, interface = (paths[folder] for folder in folders)
    assert {path for path in objects if path.startswith(device.path + "/")} == {
        path for by_id in paths.values() for path in by_id.values()}
    assert all(bob.get_all(path) == values for path, values in objects.items())
    assert objects[device.path]["Generation"] == topology.generation

    for id_, name, function, flags in topology.entities:
        assert objects[entity[id_]] == {
            "Id": id_, "Name": name, "Function": function, "Flags": flags, "Lease": "/", "Leases": [],
            "Wiring": "unknown", "Wires": [],
            "FunctionName": objects[entity[id_]]["FunctionName"],
            "Pads": [pad[row[0]] for row in sorted(topology.pads, key=lambda row: row[2]) if row[1] == id_],
            "Interfaces": [interface[row[1]] for row in topology.links
                           if row[3] >> 28 == 1 and row[2] == id_]}
    for id_, owner, index, flags in topology.pads:
        assert objects[pad[id_]] == {"Id": id_, "Entity": entity[owner], "Index": index, "Flags": flags,
                                     "Direction": "sink" if flags & 1 else "source"}
    for id_, source, sink, flags in topology.links:
        kind, sources, sinks = [("data", pad, pad), ("interface", interface, entity)][flags >> 28]
        assert objects[link[id_]] == {"Id": id_, "Type": kind, "Source": sources[source], "Sink": sinks[sink],
                                      "Flags": flags, "Enabled": bool(flags & 1)}
    for id_, type_, _, major, minor, node in topology.interfaces:
        assert objects[interface[id_]] == {
            "Id": id_, "Type": type_, "Major": major, "Minor": minor, "DeviceNode": node,
            "TypeName": "v4l-video" if node.startswith("/dev/video") else "v4l-subdev"}


def test_device_and_lease_describe_themselves(sim):
    device = sim.plug(graphs.vimc_shape(driver="drv", model="Model 1", serial="S/N 7", bus_info="usb-1.2"))
    carol = sim.client(CAROL)
    start = time.time()
    lease = carol.acquire(device, B_SCALER, SCALER_CAPTURE, application="Booth", reason="a portrait")
    topology, described = carol.topology(device), carol.get_all(lease)
    ids = {name: id_ for id_, name, _, _ in topology.entities}

    assert carol.get_all(device).items() >= {
        "Id": device.id, "DeviceNode": device.node, "Driver": "drv", "Model": "Model 1", "Serial": "S/N 7",
        "BusInfo": "usb-1.2", "Leases": [lease]}.items()
    assert start <= described.pop("Since") / 1e6 <= time.time()
    owned = ["Sensor B", "Debayer B", "Raw Capture 1", "Scaler", "RGB/YUV Capture"]
    assert described.pop("Pads") == [pad[0] for pad in topology.pads if pad[1] in described["Entities"]]
    assert described == {
        "Wires": [], "Routes": [], "Format": {}, "Lent": False,
        "Device": device.path, "Owner": carol.name, "Uid": CAROL.uid, "Pid": carol.pid,
        "Application": "Booth", "Reason": "a portrait", "Entities": sorted(ids[name] for name in owned),
        "Links": sorted(graphs.link_id(topology, link) for link in (B_SCALER, SCALER_CAPTURE))}
    assert {name for name, id_ in ids.items()
            if carol.get(f"{device.path}/entities/{id_}", "Lease") == lease} == set(owned)
    printed = sim.run(sim.prefix / "libexec/mediagraphd", "--version").stdout
    assert printed.split() == ["mediagraphd", carol.get(MANAGER, "Version")]


class Mirror:
    """The objects as a client would know them from signals alone."""

    def __init__(self, client):
        self.client, self.used = client.watch(), 0
        self.objects = self.truth()

    def truth(self):
        return {**self.client.objects(), MANAGER: self.client.get_all(MANAGER)}

    def check(self, call):
        """The signals that came before the reply to `call` must account for every change."""
        result = call.result()
        for signal in self.client.signals[self.used:call.signals_before]:
            if signal.member == "InterfacesAdded":
                assert signal.args[0] not in self.objects
                self.objects[signal.args[0]] = dict(signal.args[1][interface_of(signal.args[0])])
            elif signal.member == "InterfacesRemoved":
                del self.objects[signal.args[0]]
            elif signal.member == "PropertiesChanged":
                self.objects[signal.path].update(signal.args[1])
            else:
                assert signal.path in self.objects, f"{signal} came after its object had gone"
        self.used = call.signals_before
        assert self.objects == self.truth()
        return result


def test_signals_tell_every_change_and_come_before_the_reply(sim):
    device = sim.plug(graphs.vimc_shape())
    carol = sim.client(CAROL)
    mirror = Mirror(carol)

    raw = mirror.check(carol.start_acquire(device, A_RAW))
    first = mirror.check(carol.start_acquire_routes(device, ("Sensor B", "RGB/YUV Capture")))
    mirror.check(carol.begin(raw, "Release"))
    second = mirror.check(carol.start_acquire(device, A_SCALER, replaces=first))
    mirror.check(carol.begin(second, "Release"))
    mirror.check(carol.start_setup(device, on(B_SCALER), on_rival="replace"))

    device.set_link(B_SCALER, False)
    mirror.check(carol.begin(device, "GetTopology"))
    mirror.check(carol.start_acquire(device, A_SCALER))
    # A new pad-to-pad tie makes the block, and so the lease, grow.
    device.add_entity("late", graphs.IO_V4L, "i")
    device.add_link(("Scaler", 1, "late", 0), graphs.FIXED)
    mirror.check(carol.begin(device, "GetTopology"))
    device.drop_entity("Debayer A")
    mirror.check(carol.begin(device, "GetTopology"))

    mirror.check(carol.start_acquire(device, B_SCALER))
    other = sim.plug(graphs.phone())
    device.unplug()
    mirror.check(carol.begin(other, "GetTopology"))
    assert [signal.args[0] for signal in carol.seen("Ended")] == [
        "released", "replaced", "released", "topology-changed", "device-gone"]


def test_request_that_changes_nothing_is_silent(sim):
    device = sim.plug(graphs.vimc_shape())
    sim.client(DAVE).acquire(device, A_SCALER)
    carol = sim.client(CAROL).watch()
    carol.topology(device)
    carol.setup(device, on(A_SCALER), off(B_SCALER))
    with refused("Conflict"):
        carol.acquire(device, B_SCALER)
    carol.sync()
    assert carol.signals == []


def test_paths_that_name_nothing_are_unknown(sim):
    device = sim.plug(graphs.lanes(1))
    lease = sim.root.acquire(device, graphs.lane(0))
    number = int(lease.rpartition("/")[2])
    entity = sim.root.topology(device).entities[0][0]
    for path in (f"{MANAGER}/devices/none", f"{device.path}x", f"{MANAGER}/devices/none/entities/{entity}",
                 *(f"{device.path}/entities/{end}" for end in ("999", "x", f"0{entity}", entity + 2**32)),
                 *(f"{MANAGER}/leases/{end}" for end in (0, "x", f"0{number}", number + 1, number + 2**64))):
        with refused("UnknownObject"):
            sim.root.get_all(path)


def test_properties_cannot_be_set(sim):
    device = sim.plug(graphs.lanes(1))
    link = f"{device.path}/links/{graphs.link_id(sim.root.topology(device), graphs.lane(0))}"
    with refused("PropertyReadOnly"):
        sim.root.start(NAME, link, PROPERTIES, "Set", "ssv", f"{NAME}.Link", "Enabled",
                       GLib.Variant("b", True)).result()
    assert device.enabled() == set()


def test_numbers_from_a_newer_kernel_pass_through(sim):
    graph = graphs.Graph().entity("cam0", 0x7fff1234, "o").entity("out0", graphs.IO_V4L, "i")
    device = sim.plug(graph.link(graphs.lane(0), 0x100))
    topology = sim.root.topology(device)
    assert sim.root.get_all(f"{device.path}/entities/{topology.entities[0][0]}").items() >= {
        "Function": 0x7fff1234, "FunctionName": "unknown"}.items()
    sim.root.setup(device, on(graphs.lane(0)))
    assert device.links() == graphs.links_in(sim.root.topology(device)) == {graphs.lane(0): 0x101}
