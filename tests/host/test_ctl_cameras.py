# SPDX-License-Identifier: LGPL-2.1-or-later
"""mediagraphctl cameras. ../boards shows that the modes stream."""
from harness import BOB, graphs
from harness.cameras import plug_with_formats
from harness.ctl import NOT_FOUND, ctl, ctl_json


def test_the_json_has_what_the_daemon_lists(sim):
    devices = [plug_with_formats(sim, graphs.lanes(2, driver=name)) for name in ("one", "two")]
    document = ctl_json(sim, "cameras", user=BOB)
    assert document["format"] == "mediagraph-cameras"
    assert sorted((camera["device"], camera["name"]) for camera in document["cameras"]) == sorted(
        (device.id, name) for device in devices for name in ("cam0", "cam1"))

    first, second = ctl_json(sim, "cameras", "-d", "two")["cameras"]
    entity, _, listed = sim.root.call(devices[1], "ListCameras")[1]
    assert second["entity"] == entity
    assert [(mode["sink"], int.from_bytes(mode["pixel_format"].ljust(4).encode(), "little"), mode["width"],
             mode["height"], [(each["numerator"], each["denominator"]) for each in mode["intervals"]])
            for mode in second["modes"]] == [
        (mode["sink"], mode["pixel-format"], mode["width"], mode["height"], mode.get("intervals", []))
        for mode in listed]
    assert {("out0", "UYVY", 1280, 720), ("out0", "RGGB", 1640, 1232)} <= {
        (mode["sink"], mode["pixel_format"], mode["width"], mode["height"]) for mode in first["modes"]}


def test_the_text_has_a_line_for_each_set_of_sizes(sim):
    graph = graphs.lanes(1).entity("loose\x1b[2J", graphs.SENSOR, "o").entity("end", graphs.BRIDGE, "i")
    graph.link(("loose\x1b[2J", 0, "end", 0))
    device = plug_with_formats(sim, graph)
    lines = [line.strip() for line in ctl(sim, "cameras").stdout.splitlines()]
    assert lines[:2] == [f'"cam0"  {device.node}  {device.id}', '-> "out0"']
    sizes = {name: [size.partition("@")[0] for size in line.partition(":")[2].split()]
             for line in lines[2:-2] for name in line.partition(":")[0].split()}
    assert (sorted(sizes["UYVY"]), sizes["RGGB"]) == (["1280x720", "640x480"], ["1640x1232"])
    assert lines[-2].startswith('"loose') and "\x1b" not in lines[-2] and "no modes" in lines[-1]


def test_no_camera_is_no_error_but_no_such_device_is(sim):
    assert ctl_json(sim, "cameras")["cameras"] == []
    assert "no cameras" in ctl(sim, "cameras").stderr
    ctl(sim, "cameras", "-d", "absent", status=NOT_FOUND)
