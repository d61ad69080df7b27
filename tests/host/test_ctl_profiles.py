# SPDX-License-Identifier: LGPL-2.1-or-later
"""save, apply, and run with -V or --profile."""
import signal

import pytest

from harness import BOB, CAROL, graphs, on, wait_equal
from harness.ctl import CONFLICT, DENIED, FAILED, NOT_FOUND, USAGE, ctl, ctl_json
from harness.graphs import A_SCALER, B_SCALER
from harness.media_ctl import link_text, start_apply
from harness.profiles import installed

SMALL = "fmt:RGB888_1X24/320x240"
HEAD = "[Profile]\nVersion=1\n[Settings]\n"
BOTH_SENSORS = (f"{HEAD}Link={link_text(on(B_SCALER))}\n"
                f"Format='Sensor A':0 [{SMALL}], 'Sensor B':0 [{SMALL}]\n")


@pytest.fixture
def vimc(simulator, vimc_dump):
    return simulator(vimc_dump)


def dump(sim):
    return sim.run("media-ctl", "-p").stdout


def test_apply_brings_back_what_was_saved(vimc, tmp_path):
    first, at_first = dump(vimc), ctl(vimc, "save", user=BOB).stdout
    vimc.run("media-ctl", "-r", "-l", link_text(on(B_SCALER)), "-V", f"'Sensor B':0 [{SMALL}]")
    second, at_second = dump(vimc), ctl_json(vimc, "save")["profile"]
    assert first != second and "AtPlug=false" in at_first

    with installed(vimc, second=at_second):
        assert ctl(vimc, "apply", "-", input=at_first, user=CAROL).stdout == ""
        assert dump(vimc) == first
        assert f"Link={link_text(on(B_SCALER))}" in ctl_json(vimc, "apply", "second")["done"]
        assert dump(vimc) == second
        assert '"second"' in ctl(vimc, "apply", "secnod", status=NOT_FOUND).stderr
    (tmp_path / "windows.conf").write_text(at_first, encoding="utf-16", newline="\r\n")
    ctl(vimc, "apply", "windows.conf", cwd=tmp_path)
    assert dump(vimc) == first


def test_a_profile_chooses_its_device_even_among_twins(sim):
    devices = [sim.plug(graphs.lanes(1, **info))
               for info in ({"driver": "other"}, {"bus_info": "port 1"}, {"bus_info": "port 2"})]
    devices[2].set_link(graphs.lane(0), True)
    saved = ctl(sim, "save", "-d", "port 2").stdout
    devices[2].set_link(graphs.lane(0), False)
    assert "BusInfo=" in ctl(sim, "apply", "-d", "port 1", "-", input=saved, status=NOT_FOUND).stderr
    ctl(sim, "apply", "-", input=saved)
    assert [device.enabled() for device in devices] == [set(), set(), {graphs.lane(0)}]


def test_a_refused_profile_is_named_with_its_line_and_changes_nothing(vimc, tmp_path):
    before, path = dump(vimc), tmp_path / "bad.conf"
    for status, line in [(FAILED, "Format=Scaler:0 [fmt:]"), (NOT_FOUND, f"Format=Scalar:0 [{SMALL}]"),
                         (FAILED, f"Format='Raw Capture 0':0 [{SMALL}]"), (FAILED, "Routes=Scaler []")]:
        path.write_text(f"{BOTH_SENSORS}{line}\n")
        assert f"{path}: line 6: " in ctl(vimc, "apply", path, status=status).stderr
        assert dump(vimc) == before
    assert "256 KiB" in ctl(vimc, "apply", "/dev/zero", status=FAILED).stderr
    assert "directory" in ctl(vimc, "apply", tmp_path, status=FAILED).stderr
    ctl(vimc, "apply", "--no-ask-password", "-", input=BOTH_SENSORS, user=BOB, status=DENIED)
    vimc.root.acquire(vimc.files[0], graphs.B_RAW)
    ctl(vimc, "apply", "-", input=BOTH_SENSORS, status=CONFLICT)


def test_run_holds_a_profiles_links_and_sets_only_what_it_holds(vimc):
    look = "media-ctl --get-v4l2 1:0; media-ctl --get-v4l2 3:0; media-ctl -p | grep -c 'B.:1 .ENABLED'"
    with installed(vimc, b=BOTH_SENSORS):
        sensor_a, sensor_b, linked = ctl(vimc, "run", "--profile", "b", "--", "sh", "-c", look,
                                         user=CAROL).stdout.splitlines()
    assert SMALL not in sensor_a and SMALL in sensor_b and linked == "1"
    assert vimc.files[0].enabled() == {A_SCALER}


def test_run_sets_formats_after_its_own_and_carries_them_to_the_node(vimc):
    done = ctl(vimc, "run", "--route", "Sensor A", "Raw Capture 0", "--size", "640x480",
               "-V", f"'Sensor A':0 [{SMALL}]", "--",
               "sh", "-c", "media-ctl --get-v4l2 1:0; echo $MEDIAGRAPH_SIZE $MEDIAGRAPH_PIXEL_FORMAT")
    assert SMALL in done.stdout and done.stdout.endswith("\n320x240 RGB3\n")


def test_run_keeps_a_format_that_will_not_stream_and_says_so(vimc):
    done = ctl(vimc, "run", "--route", "Sensor A", "Raw Capture 0", "-V", f"'Debayer A':0 [{SMALL}]", "--",
               "media-ctl", "--get-v4l2", "'Debayer A':0")
    assert SMALL in done.stdout and "will not stream" in done.stderr


def test_run_starts_no_command_after_a_refusal(vimc):
    route = ("run", "--route", "Sensor A", "Raw Capture 0")
    for status, cause, *words in [(USAGE, "640x480", "-V", "Scaler:0 [fmt:Y8_1X8]"),
                                  (DENIED, "not part of lease", "-V", f"'Sensor B':0 [{SMALL}]"),
                                  (FAILED, "no routing table", "-R", "'Debayer A' [0/0 -> 1/0 [1]]"),
                                  (NOT_FOUND, "neither a file nor a profile", "--profile", "none")]:
        done = ctl(vimc, *route, *words, "--", "echo", "ran", status=status)
        assert cause in done.stderr and done.stdout == ""
    assert vimc.files[0].enabled() == {A_SCALER}


def test_a_crash_in_the_middle_is_undone_by_the_next_daemon(vimc):
    device, before = vimc.files[0], dump(vimc)
    with device.held(3, "after", "S_FMT"):
        start_apply(vimc.client(), device, profile=f"{BOTH_SENSORS}Reset=true\n")
        device.wait_held()
        vimc.stop_daemon(signal.SIGKILL)
    assert device.enabled() == {B_SCALER} and dump(vimc).count(SMALL) >= 3
    vimc.start_daemon()
    wait_equal(lambda: dump(vimc), before)
