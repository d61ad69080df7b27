# SPDX-License-Identifier: LGPL-2.1-or-later
"""`mediagraphctl media-ctl`, beside the real media-ctl on the same simulated device."""
import difflib
import os
import pathlib

from harness import BOB, CAROL, graphs, off, on
from harness.ctl import CONFLICT, DENIED, FAILED, NOT_FOUND, USAGE, ctl
from harness.graphs import A_SCALER, B_SCALER
from harness.media_ctl import as_of_1_22, link_text

DATA = pathlib.Path(__file__).parents[1] / "data"
BOARDS = os.environ.get("MEDIAGRAPH_BOARDS")
DUMPS = [DATA / f"{name}.txt" for name in ("vimc", "namesakes", "tv-stick", "hidden-crossbar")]
DUMPS += sorted(pathlib.Path(BOARDS).glob("*.txt")) if BOARDS else []
SMALL = "fmt:RGB888_1X24/320x240"


def media_ctl(world, *words, **options):
    return ctl(world, "media-ctl", *words, **options)


def real(world, *words):
    return world.run("media-ctl", *words).stdout


def test_it_prints_what_media_ctl_prints(simulator):
    sim = simulator(*DUMPS)
    differences = []
    for dump, device in zip(DUMPS, sim.files):
        for option in ("-p", "--print-dot"):
            ours = media_ctl(sim, "-d", device.node, option, user=BOB).stdout
            # media-ctl lets a quote in a name end a label.
            ours = ours.replace('\\"', '"') if option == "--print-dot" else ours
            # With a routing table, 1.22 shows less.
            if "\troutes:" not in ours:
                texts = real(sim, "-d", device.node, option), as_of_1_22(ours)
                differences += difflib.unified_diff(*map(str.splitlines, texts), dump.name, "ours", n=0)
    assert not differences, "\n".join(differences)


def test_it_prints_the_counts_flags_and_streams_of_1_32(simulator, vimc_dump):
    printed = media_ctl(simulator(vimc_dump), "-p", "-e", "Debayer A").stdout
    assert printed.partition("driver version  6.12.121\n\n")[2] == (
        "- entity 5: Debayer A (2 pads, 2 links, 0 routes)\n"
        "            type V4L2 subdev subtype Unknown flags 0\n"
        "            device node name /dev/v4l-subdev2\n"
        "\tpad0: SINK\n"
        "\t\t[stream:0 fmt:SRGGB8_1X8/640x480 field:none colorspace:srgb]\n"
        '\t\t<- "Sensor A":0 [ENABLED,IMMUTABLE]\n'
        "\tpad1: SOURCE\n"
        "\t\t[stream:0 fmt:RGB888_1X24/640x480 field:none colorspace:srgb]\n"
        '\t\t-> "Scaler":0 [ENABLED]\n\n')


def test_the_link_named_media_ctl_takes_every_spelling(simulator, vimc_dump):
    sim = simulator(vimc_dump)
    program = sim.prefix / "libexec/mediagraph/media-ctl"
    for words in (["-e", "Scaler"], ["-d0", "--entity=RGB/YUV Capture"],
                  ["--dev", "platform:vimc", "-eScaler"],
                  ["--get-format", "'Scaler':0"], ["--get-v4l2", "1:0", "-e", "Sensor B"]):
        assert as_of_1_22(sim.run(program, *words).stdout) == real(sim, *words) != ""
    assert set(real(sim, "--known-mbus-fmts").splitlines()) <= set(
        sim.run(program, "--known-mbus-fmts").stdout.splitlines())
    assert "--set-routes" in sim.run(program).stdout


def test_the_order_is_fixed_and_the_last_of_an_option_counts(simulator, vimc_dump):
    sim = simulator(vimc_dump)
    before = real(sim, "-p")
    done = media_ctl(sim, "-V", "'Sensor A':0 [fmt:Y8_1X8/64x64]",
                     "-f", "'Debayer B':0 [SRGGB8 320x240], 'Debayer B':1 [RGB888_1X24 320x240]",
                     "-l", link_text(on(A_SCALER)), "--links", link_text(on(B_SCALER)), "-rp", user=CAROL)
    assert (as_of_1_22(done.stdout), done.stderr) == (before, "")
    assert sim.files[0].enabled() == {B_SCALER}
    # The link was on by then, so the format was copied along it.
    assert "RGB888_1X24/320x240" in real(sim, "--get-v4l2", "'Scaler':0")
    assert "/640x480" in real(sim, "--get-v4l2", "'Sensor A':0")


def test_verbose_prints_each_step(simulator, vimc_dump):
    steps = media_ctl(simulator(vimc_dump), "-v", "-r", "-V", f"'Sensor A':0 [{SMALL}]").stdout.splitlines()
    assert len(steps) == 2 and steps[0] == f"Link={link_text(off(A_SCALER))}"
    assert steps[1].startswith(f'Format="Sensor A":0 [{SMALL}')


def test_a_failure_names_its_cause_and_changes_nothing(simulator, vimc_dump):
    sim = simulator(vimc_dump)
    before = real(sim, "-p")
    for status, cause, words in [
        (USAGE, "nearest are \"SGBRG8_1X8\"", ["-V", "'Sensor B':0 [fmt:SGBRG8_1X9/8x8]"]),
        (USAGE, "--colour is unknown", ["--colour"]),
        (USAGE, "-V needs a value", ["-V"]),
        (NOT_FOUND, "nearest names are \"Scaler\"", ["-e", "Scalar"]),
        (NOT_FOUND, "its last is pad 1", ["-V", f"'Sensor A':0 [{SMALL}], Scaler:2 [{SMALL}]"]),
        (NOT_FOUND, "No media device", ["-d", "7"]),
        (FAILED, "is a video node", ["-V", f"'Sensor A':0 [{SMALL}], 'Raw Capture 0':0 [{SMALL}]"]),
        (FAILED, "no routing table", ["-R", "Scaler [0/0 -> 1/0 [1]]"]),
        (FAILED, "DV timings of \"Scaler\"", ["--set-dv", "Scaler:0"]),
    ]:
        done = media_ctl(sim, "-r", "-l", link_text(on(B_SCALER)), *words, status=status)
        assert cause in done.stderr and done.stdout == ""
        assert real(sim, "-p") == before, words


def test_it_needs_permission_and_respects_leases(simulator, vimc_dump):
    sim = simulator(vimc_dump)
    media_ctl(sim, "--no-ask-password", "-r", user=BOB, status=DENIED)
    sim.client(CAROL).acquire(sim.files[0], graphs.A_RAW, application="Booth")
    before = real(sim, "-p")
    done = media_ctl(sim, "-V", f"'Sensor B':0 [{SMALL}], 'Debayer A':0 [{SMALL}]", status=CONFLICT)
    assert '"Booth"' in done.stderr and real(sim, "-p") == before
    media_ctl(sim, "-V", f"'Sensor B':0 [{SMALL}]")
    assert SMALL in real(sim, "--get-v4l2", "'Debayer B':0")
