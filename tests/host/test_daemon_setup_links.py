# SPDX-License-Identifier: LGPL-2.1-or-later
"""SetupLinks and its options."""
import errno

import pytest
from gi.repository import GLib

from harness import BOB, CAROL, DAVE, DENIALS, graphs, off, on, refused
from harness.graphs import A_RAW, A_SCALER, B_SCALER, INPUT_SCALER, lane


@pytest.fixture
def device(sim):
    return sim.plug(graphs.vimc_shape())


@pytest.fixture
def carol(sim):
    return sim.client(CAROL)


def changes(client, device, *links):
    topology = client.topology(device)
    return [(graphs.link_id(topology, link[:4]), link[4]) for link in links]


def test_change_is_reported_disables_first_and_outlives_the_caller(sim, device, carol):
    assert carol.setup(device, on(B_SCALER), off(A_SCALER)) == changes(carol, device, off(A_SCALER),
                                                                       on(B_SCALER))
    assert carol.setup(device, on(B_SCALER), off(A_SCALER)) == carol.setup(device) == []
    carol.close()
    dave = sim.client(DAVE)
    dave.release(dave.acquire(device, INPUT_SCALER))
    assert device.enabled() == {B_SCALER}


def test_dry_run_needs_no_authorization_and_changes_nothing(sim, device):
    bob = sim.client(BOB)
    generation = bob.get(device, "Generation")
    assert bob.setup(device, on(B_SCALER), on_rival="replace", dry_run=True) == changes(
        bob, device, off(A_SCALER), on(B_SCALER))
    with refused("Conflict"):
        bob.setup(device, on(B_SCALER), dry_run=True)
    assert bob.start_setup(device, off(A_SCALER), dry_run=False).outcome() in DENIALS
    assert bob.get(device, "Generation") == generation

    sim.root.release(sim.root.acquire(device, INPUT_SCALER))
    assert device.enabled() == {A_SCALER}


def test_rival_is_refused_replaced_or_kept(device, carol):
    for options in ({}, {"on_rival": "refuse"}):
        with refused("Conflict", '"Debayer A":1 -> "Scaler":0'):
            carol.setup(device, on(B_SCALER), **options)
    with refused("Conflict"):
        carol.setup(device, on(B_SCALER), on(INPUT_SCALER), on_rival="replace")
    assert device.enabled() == {A_SCALER}

    carol.setup(device, on(B_SCALER), on_rival="keep")
    assert device.enabled() == {A_SCALER, B_SCALER}
    assert carol.setup(device, on(B_SCALER)) == []
    carol.release(carol.acquire(device, INPUT_SCALER))
    assert device.enabled() == {A_SCALER, B_SCALER}

    carol.setup(device, on(INPUT_SCALER), on_rival="replace")
    assert device.enabled() == {INPUT_SCALER}


def test_inputs_of_a_multiplexer_are_rivals(sim, carol):
    left, right = ("left", 0, "mux", 0), ("right", 0, "mux", 1)
    graph = graphs.Graph().entity("left", graphs.SENSOR, "o").entity("right", graphs.SENSOR, "o")
    device = sim.plug(graph.entity("mux", graphs.VID_MUX, "iio").link(left, graphs.ENABLED).link(right))
    with refused("Conflict", '"left":0 -> "mux":0'):
        carol.setup(device, on(right))
    with refused("Conflict"):
        carol.acquire(device, left, right)
    carol.setup(device, on(right), on_rival="replace")
    assert device.enabled() == {right}


def test_reset_spares_leases(sim, carol):
    device = sim.plug(graphs.lanes(3))
    carol.setup(device, on(lane(0)), on(lane(1)))
    lease = sim.client(DAVE).acquire(device, lane(1))
    assert carol.setup(device, on(lane(2)), reset=True) == changes(carol, device, off(lane(0)), on(lane(2)))
    assert device.enabled() == {lane(1), lane(2)}
    sim.root.revoke(lease)
    assert device.enabled() == {lane(1), lane(2)}


def test_link_that_touches_a_lease_is_out_of_reach(sim, device, carol):
    dave = sim.client(DAVE)
    lease = dave.acquire(device, B_SCALER, application="Booth")
    for client in (carol, dave, sim.root):
        for link in (off(B_SCALER), on(INPUT_SCALER)):
            for on_rival in ("refuse", "replace", "keep"):
                with refused("Conflict", "Booth", dave.pid):
                    client.setup(device, link, on_rival=on_rival)
    assert carol.setup(device, on(B_SCALER), off(A_SCALER)) == []
    assert device.enabled() == {B_SCALER}
    dave.release(lease)
    assert device.enabled() == {A_SCALER}


def test_link_enabled_since_keeps_the_old_feed_from_coming_back(device, carol):
    lease = carol.acquire(device, A_RAW)
    carol.setup(device, on(B_SCALER))
    carol.release(lease)
    assert device.enabled() == {B_SCALER}


def test_generation_guards_every_kind_of_request(device, carol):
    old = carol.topology(device).generation
    carol.setup(device, off(A_SCALER), generation=old)
    carol.setup(device, on(A_SCALER))
    for generation in (old, 0, 2**64 - 1):
        for call in (carol.start_setup(device, off(A_SCALER), generation=generation),
                     carol.start_setup(device, off(A_SCALER), generation=generation, dry_run=True),
                     carol.start_acquire(device, B_SCALER, generation=generation),
                     carol.start_acquire_routes(device, ("Sensor B", ""), generation=generation)):
            assert call.outcome() == "Stale"
    assert device.enabled() == {A_SCALER}
    carol.acquire(device, B_SCALER, generation=carol.get(device, "Generation"))


def test_bad_options_are_invalid_args(device, carol):
    text = GLib.Variant("s", "yes")
    for name, value in {"colour": text, "dry-run": text, "reset": GLib.Variant("u", 1), "on-rival": "evict",
                        "generation": GLib.Variant("u", 1), "wait-ms": 1, "application": "x"}.items():
        with refused("InvalidArgs", name):
            carol.setup(device, off(A_SCALER), **{name: value})
    for name, value in {"colour": text, "dry-run": True, "reset": True, "on-rival": "keep", "replaces": text,
                        "wait-ms": GLib.Variant("i", 1), "reason": GLib.Variant("ay", b"x"),
                        "application": GLib.Variant("v", text)}.items():
        with refused("InvalidArgs", name):
            carol.acquire(device, B_SCALER, **{name: value})
    for call in (carol.start_setup(device, on(A_SCALER), off(A_SCALER)), carol.start_acquire(device),
                 carol.start_acquire_routes(device), carol.begin(device, "SetupLinks", "s", "x")):
        assert call.outcome() == "InvalidArgs"
    assert device.enabled() == {A_SCALER}


def test_repeating_dry_run_cannot_slip_a_change_past_polkit(sim, device):
    bob = sim.client(BOB)
    links = GLib.Variant("a(susub)", [off(A_SCALER)])
    for first, second in (("true", "false"), ("false", "true")):
        options = GLib.Variant.parse(None, f"[{{'dry-run', <{first}>}}, {{'dry-run', <{second}>}}]")
        bob.begin_packed(device, "SetupLinks", GLib.Variant.new_tuple(links, options)).outcome()
        assert device.enabled() == {A_SCALER}


def test_link_that_could_not_be_put_back_is_named_and_follows_later(sim, carol):
    device = sim.plug(graphs.lanes(2))
    device.fail_many(2, 2, errno.EIO)
    with refused("Failed", '"cam1":0 -> "out1":0', '"cam0":0 -> "out0":0'):
        carol.setup(device, on(lane(0)), on(lane(1)))
    device.wait_enabled(set())
