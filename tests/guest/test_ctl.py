# SPDX-License-Identifier: LGPL-2.1-or-later
"""mediagraphctl on a real kernel, with real frames and a real password."""
import pathlib
import re

import pytest

from harness import ALICE, BOB, CAROL, DAVE
from harness.ctl import CONFLICT, DENIED, FAILED, Background, Terminal, ctl, hold
from harness.graphs import A_SCALER, B_SCALER

TO_B = '"Debayer B":1->"Scaler":0[1]'
CAPTURE = "v4l2-ctl -d $MEDIAGRAPH_NODE --stream-mmap --stream-count=100"
PASSWORD = "correct horse"


def test_a_second_user_is_told_who_has_the_scaler(guest, vimc):
    holder = hold(guest, "--link", TO_B, "--application", "Booth", user=guest.login(ALICE))
    assert vimc.enabled() == {B_SCALER}
    refusal = ctl(guest, "run", "--link", '"Debayer A":1->"Scaler":0[1]', "--", "true", user=CAROL,
                  status=CONFLICT).stderr
    assert "Booth" in refusal and str(holder.process.pid) in refusal
    holder.process.kill()
    vimc.wait_enabled({A_SCALER})


def test_two_users_capture_at_the_same_time(guest, vimc):
    first = Background(guest, "run", "--route", "Sensor A", "Raw Capture 0", "--size", "320x240", "--",
                       "sh", "-c", CAPTURE, user=CAROL)
    second = Background(guest, "run", "--route", "Sensor B", "RGB/YUV Capture", "--size", "320x240", "--",
                        "sh", "-c", CAPTURE, user=DAVE)
    # v4l2-ctl prints a "<" for each frame, and exits with 0 even if it gets none.
    for user in (first, second):
        log = user.err.rest()
        assert (user.wait(), log.count("<")) == (0, 100), log
    assert vimc.enabled() == {A_SCALER}


def test_one_stream_runs_from_start_to_end_inside_another(guest, vimc):
    endless = Background(guest, "run", "--route", "Sensor A", "Raw Capture 0", "--size", "160x120", "--",
                         "sh", "-c", "exec v4l2-ctl -d $MEDIAGRAPH_NODE --stream-mmap", user=CAROL)
    endless.err.expect("<")
    script = ("echo $MEDIAGRAPH_SIZE $MEDIAGRAPH_PIXEL_FORMAT; "
              "v4l2-ctl -d $MEDIAGRAPH_NODE --stream-mmap --stream-count=3 --stream-to=- | wc -c")
    done = ctl(guest, "run", "--route", "Sensor B", "Raw Capture 1", "--size", "161x121", "--bus-code",
               "SGRBG8_1X8", "--pixel-format", "GRBG", "--", "sh", "-c", script, user=DAVE)
    assert done.stdout.split() == ["160x120", "GRBG", str(3 * 160 * 120)]
    assert "160x120 in place of 161x121" in done.stderr
    assert endless.process.poll() is None
    endless.process.terminate()
    endless.wait()


def test_a_format_that_cannot_pass_names_the_link(guest, vimc):
    done = ctl(guest, "run", "--route", "Sensor A", "RGB/YUV Capture", "--bus-code", "RGB888_1X24", "--",
               "echo", "ran", user=CAROL, status=FAILED)
    assert done.stdout == "" and '"Debayer A":0' in done.stderr and "RGB888_1X24" in done.stderr


def test_the_examples_for_media_ctl_users_capture(guest, vimc):
    page = (pathlib.Path(__file__).parents[2] / "docs/from-media-ctl.md").read_text()
    examples = [block for block in re.findall(r"```sh\n(.*?)```", page, re.S) if "v4l2-ctl" in block]
    assert len(examples) == 3
    for example in examples:
        script = example.replace("/dev/media0", vimc.node).replace("count=100", "count=3")
        log = guest.run("sh", "-ec", script, user=CAROL).stderr
        assert log.count("<") == 3, example + log


@pytest.fixture
def administrator(guest):
    """With nobody in the group sudo, polkit asks for root's password."""
    guest.run("chpasswd", "-c", "SHA256", input=f"root:{PASSWORD}\n")


def test_a_password_is_asked_for_at_a_terminal(guest, vimc, administrator):
    words = ("mediagraphctl", "link", "--on-rival", "replace", TO_B)
    with Terminal(guest, *words, "--no-ask-password", user=BOB) as terminal:
        assert "Password" not in terminal.rest() and terminal.wait() == DENIED
    for typed, status, enabled in [("wrong", DENIED, A_SCALER), (PASSWORD, 0, B_SCALER)]:
        with Terminal(guest, *words, user=BOB) as terminal:
            assert "change the links" in terminal.expect("Password: ")
            terminal.type_password(typed)
            assert typed not in terminal.rest()
            assert (terminal.wait(), vimc.enabled()) == (status, {enabled})


@pytest.mark.parametrize("words", [("--size", "64x48"), ()], ids=["asked", "mended"])
def test_the_command_gets_the_terminal_after_one_password(guest, vimc, administrator, words):
    script = 'echo "type:"; read -r line; echo "read $line at $MEDIAGRAPH_SIZE"'
    with Terminal(guest, "mediagraphctl", "run", "--route", "Sensor B", *words, "--",
                  "sh", "-c", script, user=BOB) as terminal:
        prompts = 0
        while terminal.expect("Password: |type:").endswith("Password: "):
            prompts += 1
            terminal.type_password(PASSWORD)
        terminal.type("this\n")
        assert re.search(f"read this at {words[1] if words else '[0-9]+x'}", terminal.rest())
        assert (terminal.wait(), prompts) == (0, 1)
