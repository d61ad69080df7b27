# SPDX-License-Identifier: LGPL-2.1-or-later
"""Device.Apply and Lease.Apply, as far as links go. Formats are in tests/host and tests/boards."""
import errno

from gi.repository import GLib

from harness import BOB, CAROL, DAVE, DENIALS, graphs, off, on, refused
from harness.graphs import BACK_CSI, BACK_PIPELINE, CSI_RAW, FRONT_CSI, PHONE_AT_REST, lane
from harness.media_ctl import apply, link_text, start_apply

BACK = link_text(*map(on, sorted(BACK_PIPELINE)))
HEAD = "[Profile]\nVersion=1\n[Settings]\n"


def test_links_are_taken_in_turn_and_may_feed_one_pad_twice(world):
    device = world.plug(graphs.phone())
    answer = apply(world.client(CAROL), device, links=link_text(off(BACK_CSI), off(CSI_RAW), on(BACK_CSI)))
    assert device.enabled() == {FRONT_CSI, BACK_CSI}
    assert answer == {"done": [f"Link={link_text(off(CSI_RAW))}", f"Link={link_text(on(BACK_CSI))}"],
                      "notes": []}


def test_a_failure_at_any_step_changes_nothing(world):
    device = world.plug(graphs.phone())
    device.fail(4, errno.EIO)
    with refused("Failed", "EIO"):
        apply(world.root, device, reset=True, links=BACK)
    assert device.enabled() == PHONE_AT_REST
    with refused("NotSupported", '"video":0', "video node"):
        apply(world.root, device, reset=True, links=BACK, formats="video:0 [fmt:Y8_1X8/8x8]")
    assert graphs.enabled_in(world.root.topology(device)) == device.enabled() == PHONE_AT_REST
    apply(world.root, device, reset=True, links=BACK)
    assert device.enabled() == BACK_PIPELINE


def test_what_is_leased_is_left_alone_and_its_holder_named(world):
    device = world.plug(graphs.lanes(2))
    world.client(CAROL).acquire(device, lane(0), application="Booth")
    for keys in ({"links": link_text(on(lane(1)), off(lane(0)))},
                 {"links": link_text(on(lane(1))), "formats": "cam0:0 [fmt:Y8_1X8/8x8]"},
                 {"timings": "cam0:0"}):
        with refused("Conflict", '"Booth"'):
            apply(world.root, device, **keys)
        assert device.enabled() == {lane(0)}
    apply(world.root, device, reset=True, links=link_text(on(lane(1))))
    assert device.enabled() == {lane(0), lane(1)}


def test_the_device_takes_setup_links_and_a_lease_only_its_holder(world):
    device = world.plug(graphs.lanes(2))
    world.set_rule('if (action.id == "org.mediagraph1.setup-links") return polkit.Result.NO;')
    carol = world.client(CAROL)
    lease = carol.acquire(device, lane(0))
    assert start_apply(carol, device, reset=True).outcome() in DENIALS
    assert start_apply(world.client(BOB), device, reset=True).outcome() in DENIALS
    with refused("AccessDenied", "another connection"):
        apply(world.client(DAVE), lease, formats="cam0:0 []")
    with refused("AccessDenied", '"cam1":0', "not part of lease"):
        apply(carol, lease, formats="cam1:0 []")
    with refused("InvalidArgs", "no key", '"links"'):
        apply(carol, lease, links=link_text(on(lane(1))))
    assert apply(carol, lease, formats="cam0:0 []")["done"] == ['Format="cam0":0 []']


def test_a_lease_takes_no_link_from_a_profile(world):
    device = world.plug(graphs.lanes(2))
    lease = world.root.acquire(device, lane(0))
    links = link_text(off(lane(0)), on(lane(1)))
    profile = f"{HEAD}Reset=true\nLink={links}\nFormat=cam1:0 [fmt:Y8_1X8/8x8]\n"
    assert apply(world.root, lease, profile=profile)["done"] == []
    assert device.enabled() == {lane(0)}


def test_bad_arguments_are_refused_with_their_cause(world):
    device = world.plug(graphs.vimc_shape())
    fixed = link_text(off(graphs.A_RAW))
    for kind, words, keys in [
        ("InvalidArgs", ['"link"', "links"], {"link": "x"}),
        ("InvalidArgs", ["type b"], {"reset": "yes"}),
        ("InvalidArgs", ["type s"], {"links": GLib.Variant("as", [])}),
        ("InvalidArgs", ["In formats", "640x480"], {"formats": "Scaler:0 [fmt:Y8_1X8/8]"}),
        ("InvalidArgs", ["no other"], {"profile": f"{HEAD}Reset=1", "reset": True}),
        ("InvalidArgs", ["line 4", "true or false"], {"profile": f"{HEAD}Reset=maybe"}),
        ("NotSupported", ["line 2", "version 1"], {"profile": "[Profile]\nVersion=2"}),
        ("NotFound", ["Driver=", '"testcam"'], {"profile": f"{HEAD}Reset=1\n[Device]\nDriver=other"}),
        ("NotFound", ["line 5", '"Scaler"'], {"profile": f"{HEAD}Reset=1\nFormat=Scalar:0 []"}),
        ("Immutable", ["line 5"], {"profile": f"{HEAD}Format=Scaler:0 []\nLink={fixed}\nFormat=Scaler:1 []"}),
        ("LimitsExceeded", ["256 KiB"], {"formats": " " * (256 * 1024 + 1)}),
        ("LimitsExceeded", ["4096"], {"formats": "Scaler:0[]," * 4097}),
    ]:
        with refused(kind, *words):
            apply(world.root, device, **keys)
    assert device.enabled() == {graphs.A_SCALER}
