# SPDX-License-Identifier: LGPL-2.1-or-later
"""mediagraphctl check, on dumps and in the simulator. tests/boards/test_check.py holds it to real drivers."""
import json
import os
import pathlib
import subprocess

import pytest

from harness import BOB
from harness.ctl import NOT_FOUND, USAGE, ctl

DATA = pathlib.Path(__file__).parents[1] / "data"
TWIN, DUO, VIMC = ((DATA / f"{name}.txt").read_text() for name in ("hidden-crossbar", "dual-camera", "vimc"))
LOCKED = TWIN.replace("detect:BT.656/1120 1280x720p60 (1650x750)", "detect:BT.656/1120 640x480p60 (800x525)")


def edited(text, *pairs):
    for old, new in zip(pairs[::2], pairs[1::2]):
        assert old in text
        text = text.replace(old, new)
    return text


def with_table(*rows):
    return edited(LOCKED, "4 links, 0 routes", f"4 links, {len(rows)} routes",
                  "v4l-subdev0\n", "v4l-subdev0\n" + "".join(f"{row} [ACTIVE]\n" for row in rows))


@pytest.fixture
def check(sim):
    """Checks a dump, with no bus to be had."""
    def run(dump, *words, **options):
        return ctl(sim, "check", "-", *words, input=dump, user=BOB,
                   env={"DBUS_SYSTEM_BUS_ADDRESS": "unix:path=/nonexistent"}, **options)
    return run


def findings_of(done):
    findings = json.loads(done.stdout)["findings"]
    assert done.returncode == bool(findings)
    return findings


def switched(text, source, sink, on):
    """With a mutable link turned on or off at both ends."""
    old, new = ("[]", "[ENABLED]") if on else ("[ENABLED]", "[]")
    return edited(text, f"-> {sink} {old}", f"-> {sink} {new}", f"<- {source} {old}", f"<- {source} {new}")


ON_TWIN, ON_DUO = "-d platform:twin", "-d platform:fe100000.isp"
DETECTED = "dv.detect:BT.656/1120 1280x720p60 (1650x750) stds: flags:"
CASES = {
    "timings": (
        TWIN, '"hdmi 2-000f":0', "640x480p59", "1280x720p60",
        f"""mediagraphctl media-ctl {ON_TWIN} --set-dv '"hdmi 2-000f":0'"""),
    "no-signal": (
        edited(TWIN, DETECTED, "dv.query:no-link"), '"hdmi 2-000f":0', "no-link", None,
        "v4l2-ctl -d /dev/v4l-subdev3 --set-edid type=hdmi"),
    "link-format": (
        edited(LOCKED, "1280x720@1/30 field:none colorspace:srgb", "640x480@1/30 field:none"),
        '"left 1-003c":0 -> "switch":0', "UYVY8_1X16/1280x720", "UYVY8_1X16/640x480",
        f"""mediagraphctl media-ctl {ON_TWIN} -V '"switch":0 [fmt:UYVY8_1X16/640x480 field:none]'"""),
    "two-feeds": (
        edited(switched(VIMC, '"Debayer B":1', '"Scaler":0', True), "SRGGB8_1X8", "RGB888_1X24",
               '"RGB/YUV Input":0 []', '"RGB/YUV Input":0 [ENABLED]'),
        '"Scaler":0', '"Debayer B":1', '"Debayer A":1',
        """mediagraphctl link -d platform:vimc '"Debayer B":1 -> "Scaler":0 [0]'"""),
    "unfed": (
        switched(DUO, '"front 1-0010":0', '"duo-mux":0', False), '"duo-mux":0', None, None,
        f"""mediagraphctl link {ON_DUO} '"front 1-0010":0 -> "duo-mux":0 [1]'"""),
    "must-connect": (
        edited(DUO, "pad2: SOURCE\n", "pad2: SOURCE,MUST_CONNECT\n"), '"duo-isp":2', None, None,
        f"""mediagraphctl link {ON_DUO} '"duo-isp":2 -> "duo-stats":0 [1]'"""),
    "dead-link": (
        edited(DUO, "duo-isp\nmodel", "qcom-camss\nmodel", "duo-isp", "msm_csid0",
               "duo-main", "msm_vfe1_rdi0"),
        '"msm_csid0":1 -> "msm_vfe1_rdi0":0', None, None,
        f"""mediagraphctl link {ON_DUO} '"msm_csid0":1 -> "msm_vfe1_rdi0":0 [0]'"""),
    "no-wire": (
        edited(DUO, "0/0 -> 2/0 [ACTIVE]", "0/0 -> 2/0 []"), '"duo-mux":2 -> "duo-isp":0', "", "0",
        f"""mediagraphctl media-ctl {ON_DUO} -R '"duo-mux" [0/0 -> 2/0 [1]]'"""),
    "no-sensor": (
        edited(DUO[:DUO.index("- entity 23")], "3 links, 2", "1 link, 2",
               '<- "front 1-0010":0 [ENABLED]', "", '<- "rear 1-001a":0 []', ""),
        '"duo-mux":0', None, None, "journalctl -k -b -g 'probe|chip.?id|sensor'"),
    "no-pipeline": (
        switched(DUO, '"duo-isp":1', '"duo-main":0', False), '"front 1-0010":0', None, None,
        f'''mediagraphctl link {ON_DUO} "$(mediagraphctl route {ON_DUO} -- 'front 1-0010')"'''),
}


@pytest.mark.parametrize("kind", CASES)
def test_a_finding_names_the_place_both_values_and_the_mend(check, kind):
    dump, *expected = CASES[kind]
    findings = findings_of(check(dump, "--json", status=1))
    assert {finding["kind"] for finding in findings} == {kind}
    assert [findings[0].get(key) for key in ("place", "found", "expected", "command")] == expected
    text = check(dump, status=1).stdout
    assert all(part in text for part in expected if part)


def test_a_sound_dump_says_what_its_nodes_need(check):
    assert check(LOCKED).stdout.splitlines() == [
        f"{node}: ready if its own format, which is not shown, suits {sent}" for node, sent in (
            ('"scaled capture" (/dev/video0)', "YUYV8_1X16/640x360"),
            ('"plain capture" (/dev/video1)', "RGB888_1X24/640x480"))]


def test_a_fault_stops_only_the_nodes_that_wires_join_to_it(check):
    nodes = json.loads(check(TWIN, "--json", status=1).stdout)["nodes"]
    assert {node["name"]: node["ready"] for node in nodes} == {"scaled capture": True, "plain capture": False}
    check(TWIN, "--node", "/dev/video0")
    check(TWIN, "--node", "scaler", status=USAGE)
    check(TWIN, "--node", "nothing", status=NOT_FOUND)


def test_an_idle_node_is_no_fault_unless_it_is_asked_about(check):
    half = with_table("0/0 -> 3/0")
    check(half)
    found, = findings_of(check(half, "--json", "-n", "plain capture", status=1))
    assert found["command"].endswith("""-R '"switch" [0/0 -> 3/0 [1], 1/0 -> 4/0 [1]]'""")


def test_a_camera_follows_an_entity_that_needs_bayer_data(check):
    found = findings_of(check(VIMC, "--json", status=1))[0]
    assert '"Sensor A":0 [fmt:SRGGB8_1X8/640x480' in found["command"]
    assert '"Debayer A":0 [fmt:RGB888_1X24/640x480' in found["alternative"]


def test_a_sink_stream_needs_a_source(check):
    found, = findings_of(check(with_table("0/0 -> 3/0", "0/1 -> 3/1"), "--json", status=1))
    assert (found["kind"], found["stream"], found["found"]) == ("no-wire", 1, "0")
    assert found["command"].endswith("""-R '"switch" [0/0 -> 3/0 [1]]'""")


def test_a_quirk_counts_in_a_dump_too(check):
    dump = edited(switched(DUO, '"duo-isp":1', '"duo-main":0', False), "duo-isp\nmodel", "rp1-cfe\nmodel",
                  "duo-isp", "pisp-fe", "[DYNAMIC]", "[ENABLED]", "duo-stats", "duo-second")
    assert [(one["kind"], one["place"]) for one in findings_of(check(dump, "--json", status=1))] == [
        ("must-connect", '"pisp-fe":1')]


def test_a_name_stays_one_word_in_a_command(check):
    name = "it's $(echo x) `y`"
    found, = findings_of(check(edited(CASES["link-format"][0], "switch", name), "--json", status=1))
    words = subprocess.check_output(["sh", "-c", f"printf '%s\\n' {found['command']}"], text=True)
    assert words.splitlines()[-1] == f'"{name}":0 [fmt:UYVY8_1X16/640x480 field:none]'


def test_the_commands_mend_a_live_device(simulator):
    sim = simulator(DATA / "hidden-crossbar.txt")
    sim.run("v4l2-ctl", "-d", "/dev/video0", "-v", "width=64,height=48,pixelformat=RGB3")
    sim.run("v4l2-ctl", "-d", "/dev/video1", "-v", "pixelformat=BGR3")
    mended = []
    while findings := findings_of(ctl(sim, "check", "--json", user=BOB, status=None)):
        assert len(mended) < 8, findings
        mended.append((findings[0]["kind"], findings[0]["found"]))
        sim.run("sh", "-c", findings[0]["command"].replace("mediagraphctl media-ctl", "media-ctl"))
    assert mended[0] == ("timings", "640x480p59") and ("node-format", "RGB3/64x48") in mended
    assert ctl(sim, "check", user=BOB).stdout.splitlines() == [
        '"scaled capture" (/dev/video0): ready, with YUYV/640x360',
        '"plain capture" (/dev/video1): ready, with BGR3/1280x720']


def test_a_saved_graph_is_judged_as_its_device_was(simulator):
    sim = simulator(DATA / "vimc.txt")
    sim.run("v4l2-ctl", "-d", "/dev/video2", "-v", "pixelformat=YUYV")
    saved = ctl(sim, "show", "--json").stdout
    live, filed = (findings_of(ctl(sim, "check", "--json", *file, input=saved, status=1))
                   for file in ([], ["-"]))
    assert [one["message"] for one in live] == [one["message"] for one in filed]
    assert ("node-format", "YUYV/640x480", "RGB888_1X24/640x480") in [
        (one["kind"], one["found"], one["expected"]) for one in live]


def test_a_node_is_not_told_to_follow_a_pad_that_was_never_set(simulator):
    sim = simulator(DATA / "vimc.txt")
    graph = json.loads(ctl(sim, "show", "--json").stdout)
    [scaler] = [entity["id"] for entity in graph["entities"] if entity["name"] == "Scaler"]
    [output] = [row for row in graph["pad_formats"] if (row["entity"], row["pad"]) == (scaler, 1)]
    output.update(code=0, width=0, height=0)
    findings = findings_of(ctl(sim, "check", "--json", "-", input=json.dumps(graph), status=1))
    [found] = [one for one in findings if one["place"].startswith('"Scaler":1')]
    assert (found["kind"], found.get("command")) == ("node-format", None)


def test_every_board_gets_a_verdict(check):
    extra = os.environ.get("MEDIAGRAPH_BOARDS")
    for board in [*DATA.glob("*.txt"), *(pathlib.Path(extra).glob("*.txt") if extra else [])]:
        for finding in findings_of(check(board.read_text(), "--json", status=None)):
            assert finding["place"] and finding["message"] and finding["command"], board
