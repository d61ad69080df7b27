# SPDX-License-Identifier: LGPL-2.1-or-later
"""FindRoutes and AcquireRoutes."""
import os
import pathlib

import pytest

from harness import BOB, CAROL, DAVE, graphs, on, refused
from harness.graphs import (A_RAW, B_SCALER, BRIDGE, ENABLED, FIXED, IO_V4L, SCALER_CAPTURE, SENSOR)


def boards(pattern):
    folder = os.environ.get("MEDIAGRAPH_BOARDS")
    found = sorted(pathlib.Path(folder).glob(pattern)) if folder else []
    return [pytest.param(path, id=path.stem) for path in found]


def start_with(simulator, board):
    sim = simulator() if isinstance(board, graphs.Graph) else simulator(board)
    return sim, sim.files[0] if sim.files else sim.plug(board)


def two_cameras(capture, bridge=None):
    """Shaped like sun6i-csi: two sensors on one sink pad, which newer kernels moved to a bridge."""
    graph = graphs.Graph(bus_info="").entity(capture, IO_V4L, "i")
    if bridge:
        graph.entity(bridge, BRIDGE, "io").link((bridge, 1, capture, 0), FIXED)
    graph.entity("gc2145 3-003c", SENSOR, "o").link(("gc2145 3-003c", 0, bridge or capture, 0), ENABLED)
    return graph.entity("ov5640 3-004c", SENSOR, "o").link(("ov5640 3-004c", 0, bridge or capture, 0))


def network(*links, capture=("out",)):
    """A graph made from its links alone; every entity has the sink pads 0 and 1 and source pads 2 and 3."""
    graph = graphs.Graph()
    for name in dict.fromkeys(end for link in links for end in (link[0], link[2])):
        graph.entity(name, IO_V4L if name in capture else BRIDGE, "iioo")
    for link in links:
        graph.link(link)
    return graph


def assert_chain(client, device, links, source):
    """`links` lead from the sensor to a video node, and are on."""
    functions = {name: function for _, name, function, _ in client.topology(device).entities}
    assert links[0][0].startswith(source)
    assert all(link[2] == following[0] for link, following in zip(links, links[1:]))
    assert functions[links[-1][2]] == IO_V4L
    true = device.links()
    assert all(true[link] & ENABLED for link in links)


@pytest.mark.parametrize("board", [pytest.param(two_cameras("csi"), id="direct"),
                                   pytest.param(two_cameras("csi-capture", "csi-bridge"), id="bridged"),
                                   *boards("sun6i-csi-*.txt")])
def test_one_request_fits_old_and_new_kernels(simulator, board):
    sim, device = start_with(simulator, board)
    carol = sim.client(CAROL)
    at_rest = device.enabled()
    links = carol.find_routes(device, ("ov*", ""))
    assert device.enabled() == at_rest

    lease = carol.acquire_routes(device, ("ov*", ""))
    assert_chain(carol, device, links, "ov")
    assert device.enabled() <= set(links)
    carol.release(lease)
    assert device.enabled() == at_rest


@pytest.mark.parametrize("board", [pytest.param(graphs.crossbar(5), id="crossbar"),
                                   *boards("qcom-camss-*.txt")])
def test_five_clients_get_five_separate_pipelines(simulator, board):
    sim, device = start_with(simulator, board)
    topology = sim.root.topology(device)
    names = {id_: name for id_, name, _, _ in topology.entities}
    sources = [name for name in names.values() if "phy" in name][:5]
    clients = [sim.client(user) for user in (CAROL, DAVE, CAROL, DAVE, CAROL)]
    calls = [client.start_acquire_routes(device, (source, "")) for client, source in zip(clients, sources)]
    leases = [sim.root.get_all(call.result()) for call in calls]

    owned = [id_ for lease in leases for id_ in lease["Entities"]]
    assert len(leases) == 5 and len(owned) == len(set(owned))
    by_id = {graphs.link_id(topology, link): link for link in device.links()}
    for source, lease in zip(sources, leases):
        following = {by_id[id_][0]: by_id[id_] for id_ in lease["Links"]}
        chain = [following.pop(source)]
        while following:
            chain.append(following.pop(chain[-1][2]))
        assert_chain(sim.root, device, chain, source)


def test_empty_sink_is_the_nearest_capture_node_and_routes_add_up(sim):
    device = sim.plug(graphs.vimc_shape())
    bob = sim.client(BOB)
    assert bob.find_routes(device, ("Sensor A", "")) == [A_RAW]
    scaled = [("Sensor B", 0, "Debayer B", 0), B_SCALER, SCALER_CAPTURE]
    assert bob.find_routes(device, ("Sensor B", "RGB/YUV Capture")) == scaled
    routes = [("Sensor B", "Scaler"), ("Debayer B", ""), ("Sensor A", "")]
    assert bob.find_routes(device, *routes) == [*scaled, A_RAW]
    with refused("Conflict"):
        sim.root.acquire_routes(device, ("Sensor A", "Scaler"), ("Sensor B", "Scaler"))


def test_ties_go_to_the_fewest_changes_and_then_the_lowest_pads(sim):
    low = [("in", 2, "b", 0), ("b", 2, "out", 0)]
    high = [("in", 3, "a", 0), ("a", 2, "out", 1)]
    long = [("in", 2, "c", 0), ("c", 2, "d", 0), ("d", 2, "out", 0)]
    device = sim.plug(network(*high, *long, *low))
    assert sim.root.find_routes(device, ("in", "out")) == low
    sim.root.setup(device, *map(on, long))
    assert len(sim.root.find_routes(device, ("in", "out"))) == 2
    sim.root.setup(device, *map(on, high), reset=True)
    assert sim.root.find_routes(device, ("in", "out")) == high


def test_route_goes_round_a_lease_and_names_the_holder_when_it_cannot(sim):
    short = [("in", 2, "a", 0), ("a", 2, "out", 0)]
    long = [("in", 3, "b", 0), ("b", 2, "c", 0), ("c", 2, "out", 1)]
    side_a, side_c = ("x", 2, "a", 1), ("y", 2, "c", 1)
    device = sim.plug(network(*short, *long, side_a, side_c))
    carol, dave = sim.client(CAROL), sim.client(DAVE)

    dave.acquire(device, side_a, application="Booth")
    assert carol.find_routes(device, ("in", "")) == long
    dave.acquire(device, side_c, application="Booth")
    with refused("Conflict", "Booth", dave.pid):
        carol.find_routes(device, ("in", ""))
    with refused("Conflict", "Booth", dave.pid):
        carol.acquire_routes(device, ("in", "out"))


def test_entity_with_no_links_is_a_route_to_itself(sim):
    device = sim.plug(graphs.lanes(1).entity("alone", IO_V4L, "i"))
    carol = sim.client(CAROL)
    assert carol.find_routes(device, ("alone", "alone")) == []
    lease = carol.acquire_routes(device, ("alone", "alone"), application="Booth")
    sim.restart_daemon()
    assert (len(carol.get(lease, "Entities")), carol.get(lease, "Links")) == (1, [])
    with refused("Conflict", "Booth"):
        sim.root.acquire_routes(device, ("alone", "alone"))
    with refused("NoRoute"):
        sim.root.acquire_routes(device, ("cam0", "cam0"))


def test_no_route_runs_backwards_through_a_node_or_round_a_loop(sim):
    loop = [("p", 2, "q", 0), ("q", 2, "p", 0)]
    device = sim.plug(network(("in", 2, "out", 0), ("out", 2, "beyond", 0), *loop))
    for route in (("out", "in"), ("in", "beyond"), ("p", ""), ("p", "in")):
        with refused("NoRoute", f'"{route[0]}"'):
            sim.root.acquire_routes(device, route)
    with refused("NotFound"):
        sim.root.find_routes(device, ("in", "nowhere"))
    assert sim.root.leases() == []
