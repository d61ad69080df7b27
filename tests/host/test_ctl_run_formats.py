# SPDX-License-Identifier: LGPL-2.1-or-later
"""The formats that run asks for, and what it tells of a pipeline. ../boards has the real drivers."""
import errno

import pytest
from gi.repository import GLib

from harness import CAROL, DAVE, graphs, refused, wired
from harness.cameras import both_wired, node_of, plug_with_formats
from harness.ctl import CONFLICT, FAILED, USAGE, Background, ctl, ctl_json, hold
from harness.graphs import PHONE_AT_REST

BACK = ("--route", "back", "video")
TELL = ("--", "sh", "-c", "echo $MEDIAGRAPH_NODE $MEDIAGRAPH_SIZE $MEDIAGRAPH_PIXEL_FORMAT")


@pytest.fixture
def phone(sim):
    return plug_with_formats(sim, graphs.phone())


def node_format(sim, node):
    """As v4l2-ctl reads it."""
    lines = sim.run("v4l2-ctl", "-d", node, "-V").stdout.splitlines()
    return [lines[1].split()[-1].replace("/", "x"), lines[2].split("'")[1]]


def test_with_no_option_the_pipeline_is_mended_from_its_source(sim, phone):
    phone.command("format", "back 1-004c", 0, 0, "UYVY8_1X16", 1280, 720)
    done = ctl(sim, "run", *BACK, *TELL)
    node, *told = done.stdout.split()
    assert (done.stderr, told[0], node) == ("", "1280x720", node_of(sim, phone, "video"))
    assert told == node_format(sim, node)


def test_a_failure_to_mend_is_a_warning(sim, phone):
    phone.command("format", "back 1-004c", 0, 0, "UYVY8_1X16", 1280, 720)
    phone.command("fail", 1, errno.EIO, 1, "S_FMT")
    done = ctl(sim, "run", *BACK, *TELL)
    assert done.stdout.split() == [node_of(sim, phone, "video")]
    assert "left as they are" in done.stderr and "Input/output error" in done.stderr


def test_a_refused_format_grants_nothing(sim, phone):
    before, watcher = phone.command("formats"), sim.client().watch()
    done = ctl(sim, "run", *BACK, "--size", "1280x720", "--bus-code", "Y12_1X12", *TELL, status=FAILED)
    watcher.sync()
    assert done.stdout == "" and "Y12_1X12" in done.stderr and "mediagraphctl cameras" in done.stderr
    assert (phone.command("formats"), phone.enabled()) == (before, PHONE_AT_REST)
    assert watcher.seen("InterfacesAdded") == []


def test_a_rounded_size_is_a_warning(sim, phone):
    done = ctl(sim, "run", "--route", "back", "raw", "--size", "1300x730", *TELL)
    assert "1280x720 in place of 1300x730" in done.stderr and done.stdout.split()[1] == "1280x720"


def test_wait_covers_a_format_that_a_stream_is_in_the_way_of(sim, phone):
    phone.command("stream", "raw", 1)
    words = ("run", "--route", "front", "raw", "--size", "1280x720")
    ctl(sim, *words, *TELL, status=CONFLICT)
    waiter = Background(sim, *words, "--wait", *TELL)
    waiter.err.expect("Waiting")
    phone.command("stream", "raw", 0)
    assert (waiter.out.rest().split()[1], waiter.wait()) == ("1280x720", 0)


@pytest.mark.parametrize("option, values", [
    ("--fps", ["", "0", "0.0", "30/0", "-30", "1.2345", "30fps", "1e3", "2147483648", "2147484.000"]),
    ("--crop", ["", "640x480", "0,0/0x480", "-8,0/640x480", "0,0/640x480/", "(0,0/640x480", "1,2,3"]),
    ("--size", ["", "640", "0x480", "640x480x3", " 640x480", "4294967297x1"]),
])
def test_a_malformed_value_is_named(sim, option, values):
    for value in values:
        error = ctl(sim, "run", *BACK, f"{option}={value}", "--", "true", status=USAGE).stderr
        assert f"{option} takes" in error and f'"{value}"' in error


@pytest.mark.parametrize("word, sent", [
    ("--fps=30", "'interval': <(uint32 1, uint32 30)>"),
    ("--fps=29.97", "'interval': <(uint32 100, uint32 2997)>"),
    ("--fps=7.05", "'interval': <(uint32 100, uint32 705)>"),
    ("--fps=30000/1001", "'interval': <(uint32 1001, uint32 30000)>"),
    *[(f"--crop={text}", "'crop': <(8, 4, uint32 320, uint32 240)>")
      for text in ("8,4/320x240", "(8,4)/320x240", "8,4,320x240", "8,4,320,240", "320X240+8+4")],
])
def test_each_way_to_write_a_rate_or_a_crop_reaches_the_daemon(sim, phone, word, sent):
    done = ctl(sim, "run", *BACK, word, "--", "true", env={"G_DBUS_DEBUG": "message"}, status=None)
    assert sent in done.stdout


@pytest.mark.parametrize("build", [wired.crossbar, both_wired])
def test_each_camera_gets_the_node_that_its_wires_lead_to(sim, build):
    device = sim.plug(build())
    middle = device.graph.entities[0][0]
    for pad, (camera, capture) in enumerate((("cam0", "cap0"), ("cam1", "cap1"))):
        for words in (("--route", camera), ("--link", f"{camera}:0->{middle}:{pad}")):
            assert ctl(sim, "run", *words, *TELL).stdout.split()[0] == node_of(sim, device, capture)


def test_with_links_too_the_command_is_told_of_its_route(sim, phone):
    for sink, other in (("raw", "csi:1->isp:0, isp:1->video:0"), ("video", "csi:1->raw:0")):
        node, *told = ctl(sim, "run", "--route", "back", sink, "-l", other, "-s", "1280x720",
                          *TELL).stdout.split()
        assert (node, told[0], told) == (node_of(sim, phone, sink), "1280x720", node_format(sim, node))


def test_a_route_with_side_links_queues_as_one_lease(sim, phone):
    holder = hold(sim, "--route", "front", user=CAROL)
    waiter = Background(sim, "run", "--wait", *BACK, "-l", "csi:1->raw:0", "--", "sh", "-c", "echo held; cat")
    holder.err.expect("is waiting")
    assert holder.finish() == 0 and waiter.out.expect("held")
    assert phone.enabled() == {*graphs.BACK_PIPELINE, graphs.CSI_RAW}
    assert waiter.finish() == 0

    rival = ctl(sim, "run", *BACK, "-l", "front:0->csi:0", "--", "true", status=CONFLICT)
    assert "same sink pad" in rival.stderr
    with refused("InvalidArgs", "for AcquireRoutes alone"):
        sim.root.acquire(phone, graphs.BACK_CSI, links=GLib.Variant("a(susu)", [graphs.CSI_RAW]))


def test_an_entity_that_nothing_feeds_is_named(sim, phone):
    for words in (("--link", "csi:1->raw:0"), ("--route", "csi", "video")):
        done = ctl(sim, "run", *words, "--", "echo", "ran")
        assert done.stdout == "ran\n" and done.stderr.count("Nothing feeds") == 1
        assert 'Nothing feeds "csi"' in done.stderr and '"front 1-003c":0 -> "csi":0' in done.stderr
    assert ctl(sim, "run", "--link", "back:0->csi:0, csi:1->raw:0", "--", "true").stderr == ""


def test_leases_and_monitor_show_who_has_which_wire(sim):
    sim.plug(wired.crossbar())
    monitor = Background(sim, "monitor")
    monitor.out.expect("ready")
    hold(sim, "--route", "cam0", "--application", "Left", user=CAROL)
    hold(sim, "--route", "cam1", "--application", "Right", user=DAVE)
    shares = {"Left": '"x" [0/0 -> 2/0], "cam0", "cap0"', "Right": '"x" [1/0 -> 3/0], "cam1", "cap1"'}
    for row, (name, share) in zip(ctl(sim, "leases").stdout.splitlines()[1:], shares.items(), strict=True):
        assert name in row and row.endswith(share)
        assert share in monitor.out.expect(f"lease-added.*{name}.*\n")

    left, right = ctl_json(sim, "leases")["leases"]
    [shared] = set(left["entities"]) & set(right["entities"])
    assert right["wires"] == [
        {"entity": shared, "sink_pad": 1, "sink_stream": 0, "source_pad": 3, "source_stream": 0}]
    assert len(left["pads"]) == 4 and not set(left["pads"]) & set(right["pads"])
