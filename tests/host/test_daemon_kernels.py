# SPDX-License-Identifier: LGPL-2.1-or-later
"""Kernels and moments that the guest cannot produce at will."""
import pytest

from harness import CAROL, graphs, on
from harness.graphs import A_SCALER, B_SCALER, lane


def shape(topology):
    """All that every kernel can tell of a graph."""
    return ([entity[:2] for entity in topology.entities],
            sorted(pad[1:] for pad in topology.pads),
            graphs.links_in(topology),
            sorted(interface[1] for interface in topology.interfaces))


@pytest.mark.parametrize("release", ["4.4", "4.14"], ids=["no-g-topology", "no-pad-indexes"])
def test_old_kernel_gives_the_same_graph_and_the_same_service(sim, release):
    def plug(kernel, first_node):
        graph = graphs.vimc_shape(kernel=kernel)
        slot = sim.build(graph)
        sim.command("node", slot, "Scaler", f"/dev/v4l-subdev{first_node}")
        sim.command("node", slot, "RGB/YUV Capture", f"/dev/video{first_node}")
        return sim.register(slot, graph).wait_published()

    carol = sim.client(CAROL)
    modern, device = carol.topology(plug("6.12", 0)), plug(release, 1)
    assert sorted(row[5] for row in carol.topology(device).interfaces) == ["/dev/v4l-subdev1", "/dev/video1"]
    major, minor = map(int, release.split("."))
    assert carol.get(device, "MediaVersion") >> 8 == major << 8 | minor
    assert shape(carol.topology(device)) == shape(modern)
    lease = carol.acquire_routes(device, ("Sensor B", "RGB/YUV Capture"))
    assert device.enabled() == {B_SCALER}
    sim.restart_daemon()
    carol.release(lease)
    assert device.enabled() == {A_SCALER}


def test_lease_survives_a_late_entity_on_an_old_kernel(sim):
    device = sim.plug(graphs.lanes(2, kernel="4.4"))
    carol = sim.client(CAROL).watch_leases()
    lease = carol.acquire(device, lane(1))

    # Such a kernel gives links no ids, so the daemon's own must not shift.
    device.add_entity("late", graphs.IO_V4L, "i")
    device.add_link(("cam0", 0, "late", 0))
    topology = carol.topology(device)
    assert ("cam0", 0, "late", 0) in graphs.links_in(topology)
    assert carol.get(lease, "Links") == [graphs.link_id(topology, lane(1))]
    assert device.enabled() == {lane(1)} and carol.signals == []


def test_graph_that_outgrows_the_buffer_is_read_again(sim):
    device = sim.plug(graphs.lanes(1))
    device.command("grow", 3, 200)  # each of three reads finds 200 more entities than the last
    assert len(sim.root.topology(device).entities) == 602
    assert int(device.info()["enospc"]) >= 3


def test_node_that_cannot_be_opened_at_first_is_retried(sim):
    slot = sim.build(graphs.lanes(1))
    sim.command("openable", slot, 0)
    device = sim.register(slot, None)
    other = sim.plug(graphs.lanes(1))
    assert sim.root.devices() == [other.path]

    sim.command("openable", slot, 1)
    sim.root.setup(device.wait_published(), on(lane(0)))
    assert device.enabled() == {lane(0)}


def test_quick_replugs_end_with_one_working_object(sim):
    device = sim.plug(graphs.lanes(1))
    for count in range(2, 12):
        device.unplug(wait=False)
        device = sim.plug(graphs.lanes(count), device.slot, wait=False)
    marker = sim.plug(graphs.lanes(1))  # the daemon has heard of every replug by then
    paths = [device.wait_published().path, marker.path]
    assert sim.root.devices() == paths
    sim.root.acquire(device, lane(10))
    assert device.enabled() == {lane(10)}
