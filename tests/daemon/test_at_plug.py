# SPDX-License-Identifier: LGPL-2.1-or-later
"""Profiles that are applied when their device appears."""
import errno

from harness import CAROL, graphs, on
from harness.ctl import ctl
from harness.graphs import BACK_PIPELINE, PHONE_AT_REST, lane
from harness.media_ctl import link_text
from harness.profiles import at_plug, installed


def enable(*links):
    return f"Link={link_text(*map(on, links))}"


def camera(bus, *names_before):
    """Those names shift the ids."""
    graph = graphs.Graph(bus_info=f"platform:port{bus}")
    for name in names_before:
        graph.entity(name, graphs.LENS, "")
    link = (f"ov5640 {bus}-003c", 0, "video", 0)
    return graph.entity(link[0], graphs.SENSOR, "o").entity("video", graphs.IO_V4L, "i").link(link), link


def test_a_saved_profile_follows_its_device_to_other_bus_and_node_numbers(world):
    graph, link = camera(1)
    device = world.plug(graph)
    device.set_link(link, True)
    with installed(world, camera=ctl(world, "save", "--at-plug", "-d", device.node).stdout):
        device.unplug()
        other = world.plug(graphs.lanes(1, driver="other"))
        graph, link = camera(7, "lens")
        again = world.plug(graph)
        again.wait_enabled({link})
        assert again.node != device.node == other.node and other.enabled() == set()


def test_it_waits_for_a_late_sensor_and_for_the_end_of_a_lease(world):
    with installed(world, late=at_plug(enable(lane(0)), enable(("late", 0, "out1", 0)))):
        device = world.plug(graphs.lanes(3))
        world.wait_log(r'Waiting to apply .*/late.conf: line 8: No entity matches "late"')
        carol = world.client(CAROL)
        lease = carol.acquire(device, lane(2))
        late = ("late 4-0010", 0, "out1", 0)
        device.add_entity(late[0], graphs.SENSOR, "o")
        device.add_link(late)
        world.wait_log("late.conf: the device has a lease")
        assert device.enabled() == {lane(2)}
        carol.release(lease)
        device.wait_enabled({lane(0), late})


def test_it_is_applied_once_for_each_plug_whatever_becomes_of_the_daemon(world):
    with installed(world, once=at_plug(enable(lane(0)))):
        device = world.plug(graphs.lanes(1))
        world.wait_log("Applied the profile .*/once.conf")
        device.set_link(lane(0), False)
        device.repeat_add()
        world.restart_daemon()
        world.root.topology(device.wait_published())
        assert device.enabled() == set()

        world.stop_daemon()
        device.unplug(wait=False)
        device = world.plug(graphs.lanes(1), device.slot, wait=False)
        world.start_daemon()
        device.wait_published().wait_enabled({lane(0)})


def test_a_broken_profile_is_logged_with_its_line_and_stops_nothing_else(world):
    with installed(world, a=at_plug(enable(lane(0)), "Format=cam0:0 [fmt:Y8_1X8/64]"),
                   b=at_plug(enable(lane(1)), "Format=cam*:0 [fmt:Y8_1X8/64x64]"),
                   c=at_plug(enable(lane(2))),
                   d=at_plug(enable(lane(3))).replace("AtPlug=true", "AtPlug=false"),
                   e=at_plug(enable(lane(3)), driver="other")):
        device = world.plug(graphs.lanes(4))
        world.root.topology(device)
        assert device.enabled() == {lane(2)}
        world.wait_log("Ignoring the profile .*/a.conf: line 8: Expected a size")
        world.wait_log("Ignoring the profile .*/b.conf: line 8: .* matches 4 entities")


def test_a_profile_that_the_driver_refuses_is_not_half_applied(world):
    with installed(world, back=at_plug("Reset=true", enable(*BACK_PIPELINE))):
        slot = world.build(graph := graphs.phone())
        world.command("fail", slot, 4, errno.EIO)
        device = world.plugged[slot] = world.register(slot, graph).wait_published()
        world.wait_log("Ignoring the profile .*/back.conf: .*Cannot enable")
        assert device.enabled() == PHONE_AT_REST
