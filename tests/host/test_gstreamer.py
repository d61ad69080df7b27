# SPDX-License-Identifier: LGPL-2.1-or-later
"""The GStreamer plug-in up to its first frame, which the simulator cannot give. ../guest has the rest."""
import pytest

from harness import BOB, DAVE, graphs, wait_equal
from harness.cameras import plug_with_formats
from harness.graphs import BACK_CSI, CSI_RAW, PHONE_AT_REST
from harness.gstreamer import BUSY, NOT_AUTHORIZED, NOT_FOUND, READ, SETTINGS, Player, structures


@pytest.fixture
def phone(sim):
    return plug_with_formats(sim, graphs.phone())


@pytest.fixture
def player(sim):
    with Player(sim) as started:
        yield started


def pictures(caps):
    return {(each["type"], each.get("format"), int(each["width"]), int(each["height"])) for each in caps}


def formats_of(sim):
    return [sim.root.get(lease, "Format").get("width") for lease in sim.root.leases()]


def test_the_caps_are_the_modes_and_need_no_lease(sim, phone, player):
    assert player.launch("camera=back", state="READY") == "SUCCESS"
    offered = pictures(structures(player.ask("caps")[0]))
    assert {("video/x-raw", "UYVY", 640, 480), ("video/x-raw", "UYVY", 1280, 720),
            ("video/x-raw(memory:DMABuf)", "UYVY", 640, 480), ("video/x-bayer", "rggb", 1640,
                                                               1232)} <= offered
    listed = {name: modes for _, name, modes in sim.root.call(phone, "ListCameras")}["back 1-004c"]
    assert {picture[2:] for picture in offered} == {(mode["width"], mode["height"]) for mode in listed}
    assert sim.root.leases() == []


def test_the_lease_lasts_from_starting_to_stopping(sim, phone, player):
    player.launch("camera=back", "video/x-raw,width=640", state="READY")
    for _ in range(2):
        assert player.set_state("PAUSED") == "NO PREROLL"
        assert phone.enabled() == {BACK_CSI, CSI_RAW}
        wait_equal(lambda: formats_of(sim), [640])
        assert player.set_state("READY") == "SUCCESS"
        assert (sim.root.leases(), phone.enabled()) == ([], PHONE_AT_REST)


def test_the_properties_choose_the_route(sim, phone, player):
    twin = plug_with_formats(sim, graphs.phone(driver="twin"))
    assert player.launch("camera=back", state="PAUSED") == "FAILURE"
    assert player.error() == (
        NOT_FOUND, 'Several devices have this camera; choose one with the property "device"')
    player.launch("device=twin camera=back sink=video", state="PAUSED")
    assert (phone.enabled(), twin.enabled()) == (PHONE_AT_REST, graphs.BACK_PIPELINE)
    wait_equal(lambda: formats_of(sim), [1280])

    player.launch("device=twin", state="PAUSED")
    assert (len(sim.root.leases()), twin.enabled()) == (1, PHONE_AT_REST)


@pytest.mark.parametrize("properties", ["camera=absent", "device=absent", "camera=back sink=absent"])
def test_a_wrong_name_is_not_found(phone, player, properties):
    assert player.launch(properties) == "FAILURE"
    code, text = player.error()
    assert code == NOT_FOUND and "absent" in text


def test_a_stranger_is_not_authorized(sim, phone):
    with Player(sim, user=BOB) as player:
        assert player.launch("camera=back") == "FAILURE"
        assert player.error()[0] == NOT_AUTHORIZED


def test_caps_that_no_mode_gives_are_refused(phone, player):
    player.launch("camera=back", "video/x-raw,width=17", state="PAUSED")
    code, text = player.error()
    assert code == SETTINGS and "mediagraphctl cameras" in text


@pytest.mark.parametrize("wait", [0, 0.1])
def test_a_conflict_is_busy_and_names_the_holder(sim, phone, player, wait):
    sim.client(DAVE).acquire_routes(phone, ("front", ""), application="Booth")
    player.launch(f"camera=back wait={wait}", state="PAUSED")
    code, text = player.error()
    assert code == BUSY and "Booth" in text


def test_it_waits_its_turn_and_can_be_stopped_meanwhile(sim, phone, player):
    dave = sim.client(DAVE).watch_leases()
    lease = dave.acquire_routes(phone, ("front", ""))
    for asked, stop in enumerate((lambda: player.set_state("NULL"), lambda: player.send("eos"), lambda: None),
                                 1):
        assert player.launch("camera=back wait=-1", "video/x-raw,width=640", state="PAUSED") == "NO PREROLL"
        wait_equal(lambda: dave.sync() or len(dave.seen("ReleaseRequested")), asked)
        stop()
        assert player.ask("latency") and player.unclaimed == []
    dave.release(lease)
    wait_equal(lambda: formats_of(sim), [640])
    assert phone.enabled() == {BACK_CSI, CSI_RAW}


def test_a_request_to_let_go_is_a_bus_message(sim, phone, player):
    player.launch("camera=back", state="PAUSED")
    waiter = sim.client(DAVE).start_acquire_routes(phone, ("front", ""), application="Booth", wait_ms=60000)
    assert player.expect("element") == ["mediagraph-release-requested, application=(string)Booth;"]
    player.set_state("NULL")
    assert waiter.outcome() == "ok"


def test_the_end_of_the_lease_is_an_error_even_when_paused(sim, phone, player):
    player.launch("camera=back", state="PAUSED")
    wait_equal(lambda: formats_of(sim), [1280])
    sim.root.revoke(*sim.root.leases())
    assert player.error() == (READ, "The lease ended (revoked)")

    player.launch("camera=back", state="PAUSED")
    wait_equal(lambda: formats_of(sim), [1280])
    phone.unplug()
    assert player.error() == (NOT_FOUND, "The device is gone")


def test_the_provider_follows_cameras_and_leaves_out_webcams(sim, player):
    webcam = graphs.Graph(driver="webcam").entity("Camera 1", graphs.SENSOR, "o")
    webcam.entity("Webcam", graphs.IO_V4L, "i").link(("Camera 1", 0, "Webcam", 0), graphs.FIXED)
    slot = sim.build(webcam)
    sim.command("node", slot, "Webcam", "/dev/video0")
    sim.plugged[slot] = sim.register(slot, webcam).wait_published()
    first = plug_with_formats(sim, graphs.lanes(1))

    player.send("probe")
    found = player.camera("found")
    assert (player.expect("probed"), found[:4]) == (["1"], ("cam0", "Video/Source", first.id, "cam0"))
    assert {("video/x-raw", "UYVY", 640, 480), ("video/x-bayer", "rggb", 1640, 1232)} <= pictures(found.caps)
    assert player.ask("monitor") == ["1"] and player.camera("added") == found

    second = plug_with_formats(sim, graphs.phone(driver="second"))
    assert [player.camera("added").name for _ in range(2)] == ["front 1-003c", "back 1-004c"]
    client = sim.client()
    client.release(client.acquire(first, graphs.lane(0)))
    second.drop_entity("front 1-003c")
    client.topology(second)
    assert player.camera("removed").name == "front 1-003c"
    first.unplug()
    assert (player.camera("removed"), player.unclaimed) == (found, [])
