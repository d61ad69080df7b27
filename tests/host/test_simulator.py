# SPDX-License-Identifier: LGPL-2.1-or-later
"""mediagraph-sim as its users meet it."""
import json
import os
import pathlib
import re
import shutil
import signal
import subprocess
import sys
import tempfile

import pytest

from harness import BOB, CAROL, ROOT, is_running, wait_until

TESTS = pathlib.Path(__file__).parents[1]
PREFIX = pathlib.Path(os.environ["MEDIAGRAPH_PREFIX"])
SIMULATOR = PREFIX / "bin/mediagraph-sim"
CAMERA = TESTS / "data/dual-camera.txt"
CHECKS = TESTS / "sim/checks.py"
V4L2_CHECKS = TESTS / "sim/v4l2_checks.py"
EXTRA = [pathlib.Path(folder) for folder in [os.environ.get("MEDIAGRAPH_BOARDS")] if folder]
BOARDS = [board for folder in [TESTS / "data", *EXTRA] for board in sorted(folder.glob("*.txt"))]
ENVIRONMENT = {"MEDIAGRAPH_SIM_BUS": os.environ.get("MEDIAGRAPH_TEST_BUS", "dbus-daemon"), **os.environ}
SPELLINGS = {"INPUT": "SINK", "OUTPUT": "SOURCE", "ACTIVE": "ENABLED"}


def start(*words, user=ROOT, **variables):
    # Without root, dbus-broker needs the machine's own journal.
    bus = {} if user == ROOT else {"MEDIAGRAPH_SIM_BUS": "dbus-daemon"}
    return user.popen([SIMULATOR, *words], text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                      stderr=subprocess.PIPE, env={**ENVIRONMENT, **bus, **variables})


def run(*words, typed="", **options):
    with start(*words, **options) as process:
        output, errors = process.communicate(typed, timeout=300)
    return subprocess.CompletedProcess(words, process.returncode, output, errors)


def output_of(*words, **options):
    result = run(*words, **options)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def flags(text):
    return sorted(SPELLINGS.get(word, word) for word in re.findall(r"\w+", text.upper()))


def essence(dump):
    """Reads a dump without the product's reader. Debian's media-ctl does not print MUST_CONNECT."""
    entities = []
    for line in map(str.strip, dump.splitlines()):
        if found := re.match(r"- entity (\d+): (.*) \((\d+) pads?, \d+ links?", line):
            entities.append((found.groups(), []))
        elif found := re.match(r"pad(\d+): (\w+)", line):
            entities[-1][1].append((found[1], flags(found[2]), []))
        elif found := re.match(r"""(->|<-) ["'](.*)["']:(?:pad)?(\d+) \[(.*)\]""", line):
            entities[-1][1][-1][2].append((*found.groups()[:3], flags(found[4])))
            entities[-1][1][-1][2].sort()
    return entities


def pictures(dump):
    """The sizes, rectangles and timings of stream 0, as Debian's media-ctl prints them: with no sign."""
    dump = re.sub(r"-\d+(?=,)", lambda negative: str(int(negative[0]) % 2 ** 32), dump)
    brackets = re.findall(r"\[(?:stream:0 |(?=fmt:|dv\.|[A-Z]\w+ \d+x))([^]]*)\]", dump)
    return [re.findall(r"\d+x\d+(?:[@p][\d/]+)?|\(-?\d+,\d+\)|colorspace:\w+", text) for text in brackets]


@pytest.fixture
def scratch():
    """A TMPDIR that the simulator accepts: short, and open to all."""
    folder = pathlib.Path(tempfile.mkdtemp(dir="/tmp"))
    folder.chmod(0o1777)
    yield folder
    shutil.rmtree(folder)


def test_media_ctl_shows_each_board_as_its_file_does():
    script = ("for n in $(seq 0 $(($1 - 1))); do media-ctl -p -d /dev/media$n; echo =====; done; "
              "mediagraphctl list --json")
    for first in range(0, len(BOARDS), 32):
        boards = BOARDS[first:first + 32]
        output = output_of(*boards, "--", "sh", "-ec", script, "sh", str(len(boards)))
        *shown, listed = output.split("=====\n")
        assert len(shown) == len(set(re.findall(r"media\d+", listed))) == len(boards)
        for board, dump in zip(boards, shown):
            original = board.read_text()
            if "<-" not in original:
                dump = re.sub(r"<- .*", "", dump)
            assert essence(dump) == essence(original) != [], board.name
            assert pictures(dump) == pictures(original), board.name


def test_a_board_alone_keeps_its_types_nodes_and_formats(vimc_dump):
    assert output_of(vimc_dump, "--", "media-ctl", "-p") == vimc_dump.read_text()


def test_json_from_show_loads_again(vimc_dump):
    shown = output_of(vimc_dump, "--", "mediagraphctl", "show", "--json")
    again = output_of("-", "--", "mediagraphctl", "show", "--json", typed=shown)
    assert json.loads(shown)["interfaces"][0]["path"] == "/dev/v4l-subdev0"
    for kind in "entities", "pads", "links", "interfaces":
        assert json.loads(again)[kind] == json.loads(shown)[kind] != []


def test_the_documented_json_loads_and_its_mux_refuses_a_second_input():
    graph = json.loads((TESTS.parent / "docs/formats.md").read_text().split("```")[1].removeprefix("json"))
    graph["entities"][1]["function"] = 0x5001
    graph["pads"].append({"id": 8, "entity": 3, "index": 1, "flags": 1})
    graph["links"].append({"id": 9, "source": 2, "sink": 8, "flags": 0})
    script = "media-ctl -l '1:0->3:1[1]'; media-ctl -l '1:0->3:0[0],1:0->3:1[1]' && echo switched"
    shown = output_of("-", "--", "sh", "-c", script, typed=json.dumps(graph))
    assert "Device or resource busy" in shown and shown.endswith("switched\n")


def test_a_truncated_dump_is_refused_with_the_cause(tmp_path):
    (tmp_path / "cut.txt").write_text(CAMERA.read_text().split("- entity 27")[0])
    for cut in [tmp_path / "cut.txt", *(file for folder in EXTRA for file in folder.glob("truncated/*.txt"))]:
        result = run(cut, "--", "echo", "ran")
        assert (result.returncode, result.stdout) == (125, "")
        assert re.fullmatch(rf'mediagraph-sim: {re.escape(str(cut))}: line \d+: .*".+".* is incomplete: .*\n',
                            result.stderr)


def test_a_file_cannot_choose_where_nodes_go(scratch):
    dump = CAMERA.read_text().replace("/dev/video0", f"/dev/../../../..{scratch}/video0")
    dump = dump.replace("/dev/video1", "/dev/null").replace("/dev/v4l-subdev0", "/dev/media0")
    nodes = output_of("-", "--", "ls", "/dev", typed=dump).split()
    assert nodes == ["media0", *(f"v4l-subdev{n}" for n in range(5)), "video0", "video1"]
    assert list(scratch.iterdir()) == []


@pytest.mark.parametrize("words, status, message", [
    ([CAMERA, "--", "sh", "-c", "exit 42"], 42, ""),
    ([CAMERA, "--", "sh", "-c", "kill -USR1 $$"], -signal.SIGUSR1, ""),
    ([CAMERA, "--", "no-such-program"], 127, "no-such-program"),
    ([CAMERA, "--", CAMERA], 126, "Permission denied"),
    ([], 125, "Name a FILE"),
    (["--bus", "tram", CAMERA], 125, "dbus-daemon or dbus-broker"),
    ([TESTS / "data/namesakes.txt"] * 49, 125, "at most 48 devices"),
    (["--control", "info", "0"], 1, "only inside the simulator"),
    (["--", "mediagraph-sim", "--control", "info", "0"], 1, "No such device"),
], ids=range(9))
def test_exit_status(words, status, message, scratch):
    result = run(*words, TMPDIR=str(scratch))
    assert result.returncode == status
    assert message in result.stderr and bool(message) == bool(result.stderr)
    assert list(scratch.iterdir()) == []


def test_the_default_command_is_a_shell():
    assert output_of(CAMERA, typed="media-ctl -e duo-stats", SHELL="/bin/sh") == "/dev/video1\n"


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_no_service_outlives_the_simulator(ending, scratch):
    script = ("trap 'exit 7' TERM; pids=$(for s in bus polkitd daemon; do mediagraph-sim -c status $s; done);"
              "echo $pids; while kill -0 $PPID; do sleep 0.05; done")
    with start(CAMERA, "--", "bash", "-c", script, TMPDIR=str(scratch)) as process:
        pids = process.stdout.readline().split()[1::2]
        assert [is_running(pid) for pid in pids] == [True] * 3
        process.send_signal(ending)
        assert process.wait(120) == (7 if ending == signal.SIGTERM else -ending)
    wait_until(lambda: not any(map(is_running, pids)))
    assert ending == signal.SIGKILL or list(scratch.iterdir()) == []


def test_without_root_a_stand_in_is_announced(accounts, scratch):
    script = "mediagraphctl link '27:0->1:1[1]' && mediagraph-sim -c links 0"
    result = run(CAMERA, "--", "sh", "-c", script, user=BOB, TMPDIR=str(scratch))
    assert result.stderr == ("mediagraph-sim: A stand-in for polkit allows you everything "
                             "(the real polkitd needs root).\n")
    assert "27 0 1 1 1" in result.stdout.splitlines()
    assert list(scratch.iterdir()) == []


def test_as_root_the_real_polkitd_applies_the_shipped_rule(accounts):
    script = "".join(f"setpriv --reuid {user.name} --regid {user.name} --init-groups "
                     "mediagraphctl link --no-ask-password '27:0->1:1[1]'; echo $?;" for user in (BOB, CAROL))
    assert run(CAMERA, "--", "sh", "-c", script).stdout.split() == ["77", "0"]


@pytest.mark.parametrize("name", re.findall(r"@check\ndef (\w+)", CHECKS.read_text()))
def test_devices_and_faults(name):
    result = run("--no-daemon", CAMERA, CAMERA, "--", sys.executable, CHECKS, name)
    assert result.returncode == 0, result.stderr
    assert "CRITICAL" not in result.stderr


@pytest.mark.parametrize("name", re.findall(r"@check\ndef (\w+)", V4L2_CHECKS.read_text()))
def test_v4l2(name):
    result = run("--no-daemon", TESTS / "data/hidden-crossbar.txt", "--", sys.executable, V4L2_CHECKS, name)
    assert result.returncode == 0, result.stderr
    assert "CRITICAL" not in result.stderr
