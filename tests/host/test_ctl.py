# SPDX-License-Identifier: LGPL-2.1-or-later
"""mediagraphctl as a whole, and its verbs list, link, route, leases, revoke and monitor."""
import json
import os
import re
import signal

import pytest

from harness import BOB, CAROL, DAVE, graphs, on, off
from harness.ctl import (CONFLICT, DENIED, FAILED, NOT_FOUND, UNAVAILABLE, USAGE, Background, Terminal, ctl,
                         ctl_json)
from harness.graphs import A_SCALER, B_SCALER

TO_B = '"Debayer B":1 -> "Scaler":0 [1]'
FROM_A = '"Debayer A":1 -> "Scaler":0 [0]'
HOSTILE = "a\x1b[2J\u009b\u202e\x7fb"


def test_misuse_is_explained(sim):
    for words, cause in [
        ([], "verb is missing"),
        (["lsit"], '"list"'),
        (["list", "extra"], '"extra"'),
        (["list", "--colour"], "--colour"),
        (["list", "-d", ""], "unset"),
        (["link"], "--reset"),
        (["link", "--on-rival", "win", TO_B], "refuse, replace or keep"),
        (["route"], "starts at"),
        (["route", "Sensor", "A", "Scaler"], "quote names"),
        (["revoke"], "one lease"),
        (["show", "--format", "png"], "svg"),
        (["show", "--json", "--format", "dot"], "contradict"),
        (["run", "--", "true"], "--route"),
        (["run", "--route", "a", "b"], '"--"'),
        (["run", "--route", "a", "b", "true"], '"--" before'),
        (["run", "--route", "", "b", "--", "true"], "unset"),
        (["run", "--link", FROM_A, "--", "true"], "only the links to enable"),
        (["run", "--route", "a", "--size", "0x0", "--", "true"], "WIDTHxHEIGHT"),
        (["run", "--route", "a", "--wait=-1", "--", "true"], "seconds"),
        (["run", "--route", "a", "--bus-code", "RAW", "--", "true"], "SRGGB10_1X10"),
        (["run", "--route", "a", "--pixel-format", "YUV420P", "--", "true"], "four-character"),
    ]:
        done = ctl(sim, *words, status=USAGE)
        assert cause in done.stderr and done.stdout == "", words


def test_no_daemon_and_no_device_differ(sim, tmp_path):
    ctl(sim, "list", env={"DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={tmp_path}/none"}, status=UNAVAILABLE)
    assert ctl(sim, "list").stdout == ""
    assert ctl_json(sim, "list")["devices"] == []
    ctl(sim, "show", status=NOT_FOUND)


def test_list_and_the_choice_of_device(sim):
    vimc = sim.plug(graphs.vimc_shape(driver="vimc", model="One", bus_info="platform:one"))
    phone = sim.plug(graphs.phone(driver="phone", model="Two", serial="S2", bus_info="platform:two"))
    assert [line.split() for line in ctl(sim, "list", user=BOB).stdout.splitlines()] == [
        ["NODE", "ID", "DRIVER", "MODEL", "BUS"],
        [vimc.node, vimc.id, "vimc", "One", "platform:one"],
        [phone.node, phone.id, "phone", "Two", "platform:two"],
    ]
    for selector in (phone.id, phone.node, phone.node.removeprefix("/dev/media"), "platform:two", "S2",
                     "phone", "Two", "isp"):
        assert [device["id"] for device in ctl_json(sim, "-d", selector, "list")["devices"]] == [phone.id]

    refusal = ctl(sim, "show", status=NOT_FOUND).stderr
    assert "-d" in refusal and vimc.id in refusal and phone.id in refusal
    assert ctl_json(sim, "show", phone.node)["device"]["id"] == phone.id
    assert ctl_json(sim, "route", "back")["device"] == phone.id
    assert "No device has" in ctl(sim, "route", "back", "Scaler", status=NOT_FOUND).stderr
    assert "several devices" in ctl(sim, "link", "1:0->3:0[1]", status=NOT_FOUND).stderr

    twin = sim.plug(graphs.phone(bus_info="platform:three"))
    refusal = ctl(sim, "route", "back", status=NOT_FOUND).stderr
    assert phone.id in refusal and twin.id in refusal and vimc.id not in refusal


def test_link_switches_an_input(sim):
    device = sim.plug(graphs.vimc_shape())
    assert "Debayer A" in ctl(sim, "link", TO_B, user=CAROL, status=CONFLICT).stderr
    planned = ctl(sim, "link", "--dry-run", "--on-rival=replace", TO_B, user=BOB).stdout
    assert planned == f"{FROM_A},\n{TO_B}\n"
    ctl(sim, "link", planned, user=BOB, status=DENIED)
    assert device.enabled() == {A_SCALER}

    done = ctl(sim, "link", planned, user=CAROL)
    assert (done.stdout, done.stderr, device.enabled()) == ("", "", {B_SCALER})
    ctl(sim, "link", "--on-rival", "keep", "'Debayer A':1->Scaler:0[5]")
    assert device.enabled() == {A_SCALER, B_SCALER}

    report = ctl_json(sim, "link", "--reset", TO_B)
    [change] = report["changed"]
    assert (change["source"]["name"], change["source"]["pad"], change["enabled"]) == ("Debayer A", 1, False)
    assert (report["dry_run"], device.enabled()) == (False, {B_SCALER})
    assert ctl(sim, "link", "-rv").stdout == '"Debayer B":1 -> "Scaler":0 [0]\n'
    assert device.enabled() == set()


def test_link_names_each_mistake(sim, tmp_path):
    device = sim.plug(graphs.vimc_shape())
    assert ctl(sim, "link", '"Scaler":x', status=USAGE).stderr == (
        'mediagraphctl: Expected a pad number\n'
        '  "Scaler":x\n'
        '           ^\n')
    for typed, status, cause in [
        ('"Debayer B":1 -> "Scaler":0 [1]', USAGE, "redirection"),
        ('"Debayer B":1->"Scaler":0[1]', USAGE, "redirection"),
        ("""'"${camera}":1->"Scaler":0[1]'""", USAGE, "did not expand"),
        ("'“Debayer B”:1->“Scaler”:0[1]'", USAGE, "curly quote"),
        ("""'"Debayer B":1->"Scaler":1[1]'""", NOT_FOUND, "ends at a source pad"),
        ("""'"Debayer B":1->"Scalar":0[1]'""", NOT_FOUND, '"Scaler"'),
        ("""'"Scaler":1->"RGB/YUV Capture":0[0]'""", FAILED, "immutable"),
    ]:
        assert cause in sim.run("sh", "-c", f"mediagraphctl link {typed}", cwd=tmp_path, status=status).stderr
    device.fail(2, 5)
    ctl(sim, "link", FROM_A, TO_B, status=FAILED)
    assert device.enabled() == {A_SCALER}


def test_a_route_can_be_given_to_media_ctl(sim):
    device = sim.plug(graphs.phone())
    route = ctl(sim, "route", "back", "video", user=BOB).stdout
    assert route == '"back 1-004c":0 -> "csi":0 [1],\n"csi":1 -> "isp":0 [1],\n"isp":1 -> "video":0 [1]\n'
    assert [(link["sink"]["name"], link["enabled"]) for link in ctl_json(sim, "route", "back")["links"]] == [
        ("csi", False), ("raw", True)]
    ctl(sim, "route", "video", "back", status=NOT_FOUND)
    assert device.enabled() == graphs.PHONE_AT_REST
    sim.run("media-ctl", "-d", device.node, "-r", "-l", route)
    assert device.enabled() == graphs.BACK_PIPELINE


@pytest.mark.parametrize("name", ["number", "path", "entity"])
def test_leases_and_revoke(sim, name):
    device = sim.plug(graphs.lanes(2))
    assert ctl_json(sim, "leases")["leases"] == []
    carol = sim.client(CAROL).watch_leases()
    lease = carol.acquire(device, graphs.lane(0), application="Booth", reason="portrait")
    other = sim.client(DAVE).acquire(device, graphs.lane(1))
    number = lease.rpartition("/")[2]

    row = ctl(sim, "leases", user=BOB).stdout.splitlines()[1]
    assert re.fullmatch(rf'{number} +{device.node} +Booth +carol +{carol.pid} +[-\d]+ [:\d]+ +portrait +'
                        '"cam0", "out0"', row)
    first, second = ctl_json(sim, "leases")["leases"]
    assert (first["path"], first["uid"], first["entity_names"]) == (lease, CAROL.uid, ["cam0", "out0"])
    assert second["path"] == other

    word = {"number": number, "path": lease, "entity": "out0"}[name]
    ctl(sim, "revoke", word, user=DAVE, status=DENIED)
    assert "Booth" in ctl(sim, "revoke", word).stdout
    assert (carol.wait_ended(lease), device.enabled()) == ("revoked", {graphs.lane(1)})
    ctl(sim, "revoke", word, status=NOT_FOUND)
    assert ctl_json(sim, "revoke", "cam1")["lease"]["path"] == other


def test_monitor_reports_each_event(sim):
    monitor = Background(sim, "monitor", "--json", user=BOB)

    def expect(name):
        while (event := json.loads(monitor.out.line()))["event"] != name:
            pass
        return event

    expect("ready")
    device = sim.plug(graphs.vimc_shape())
    assert expect("device-added")["device"]["id"] == device.id
    plain = Background(sim, "monitor", "-d", device.node)
    plain.out.expect("ready\n")
    sim.plug(graphs.lanes(1, bus_info="platform:other"))

    carol = sim.client(CAROL)
    lease = carol.acquire(device, B_SCALER, application="Booth")
    assert expect("lease-added")["lease"]["path"] == lease
    changes = [expect("link-changed")["link"] for _ in range(2)]
    assert [(link["source"]["name"], link["enabled"]) for link in changes] == [
        ("Debayer A", False), ("Debayer B", True)]
    dave = sim.client(DAVE)
    dave.start_acquire(device, A_SCALER, application="Scanner", wait_ms=600000)
    assert expect("release-requested")["application"] == "Scanner"
    dave.close()
    device.media_ctl(off(B_SCALER), on(A_SCALER))
    assert expect("lease-disturbed")["links"]
    carol.release(lease)
    assert expect("lease-ended")["reason"] == "released"
    device.add_entity("late", graphs.SENSOR, "o")
    sim.root.topology(device)
    expect("topology-changed")
    sim.restart_daemon()
    expect("daemon-stopped")
    expect("daemon-started")
    device.unplug()
    assert expect("device-removed")["device"]["id"] == device.id

    text = plain.out.expect("device-removed.*\n")
    assert f"link-changed {device.node} {TO_B}\n" in text and "device-added" not in text
    assert re.search(r'lease-ended \S+ "Booth" \(lease \d+, user carol, pid \d+\): released', text)
    monitor.process.send_signal(signal.SIGTERM)
    assert (monitor.wait(), monitor.err.rest()) == (0, "")


def test_output_that_cannot_be_written_is_noticed(sim):
    sim.plug(graphs.lanes(1))
    with open("/dev/full", "w") as full:
        assert "No space" in ctl(sim, "list", stdout=full, status=FAILED).stderr
    reader, writer = os.pipe()
    os.close(reader)
    assert ctl(sim, "monitor", stdout=writer, status=-signal.SIGPIPE).stderr == ""
    os.close(writer)


def test_names_stay_text(sim):
    link = (HOSTILE, 0, "out", 0)
    graph = graphs.Graph(model=HOSTILE).entity(HOSTILE, graphs.SENSOR, "o").entity("out", graphs.IO_V4L, "i")
    device = sim.plug(graph.link(link))
    sim.client(CAROL).acquire(device, link, application=HOSTILE, reason="x\nforged")
    for words in (["list"], ["show"], ["show", "-f", "dot"], ["leases"], ["route", "a*"], [HOSTILE],
                  ["run", "--route", "a*", "--", "true"], ["list", "-d", "?" + HOSTILE]):
        for extra in ([], ["--json"]):
            done = ctl(sim, *extra, *words, status=None)
            assert all(line.isprintable() and not line.startswith("forged")
                       for line in (done.stdout + done.stderr).split("\n")), done
    assert ctl_json(sim, "leases")["leases"][0]["application"] == HOSTILE
    assert r"a\x1b[2J\u009b\u202e\x7fb" in ctl(sim, "list").stdout


def test_names_are_utf_8_in_any_locale(sim):
    graph = graphs.Graph().entity("kaméra", graphs.SENSOR, "o").entity("out", graphs.IO_V4L, "i")
    sim.plug(graph.link(("kaméra", 0, "out", 0)))
    done = ctl(sim, "link", "-v", "-d", "kaméra", '"kaméra":0->out:0[1]', env={"LC_ALL": "C"})
    assert done.stdout == '"kaméra":0 -> "out":0 [1]\n'


def test_colour_only_on_a_terminal(sim):
    sim.plug(graphs.lanes(1))
    assert "\x1b" not in ctl(sim, "show", env={"TERM": "xterm"}).stdout
    for words, env, coloured in [([], {"NO_COLOR": ""}, True), ([], {"NO_COLOR": "1"}, False),
                                 ([], {"TERM": "dumb"}, False), (["--json"], {}, False)]:
        with Terminal(sim, "mediagraphctl", "show", *words, env=env) as terminal:
            text = terminal.rest()
        assert "cam0" in text and ("\x1b[1mcam0\x1b[0m" in text) == ("\x1b" in text) == coloured


def test_every_option_is_documented_and_completed(sim):
    share = sim.prefix / "share"
    page = (share / "man/man1/mediagraphctl.1").read_text().replace("\\-", "-")
    scripts = [(share / "bash-completion/completions/mediagraphctl").read_text(),
               next(share.glob("zsh/*/_mediagraphctl")).read_text()]
    verbs = re.findall(r"^  (\w[-\w]*)  +[A-Z]", ctl(sim, "--help").stdout, re.M)
    assert verbs == ["list", "cameras", "show", "check", "link", "route", "run", "media-ctl", "save", "apply",
                     "leases", "revoke", "monitor"]
    for verb in verbs:
        options = re.findall(r"^  (?:-\w, )?(--[-\w]+)", ctl(sim, verb, "--help").stdout, re.M)
        assert "--device" in options
        assert [word for word in [verb, *options] for text in [page, *scripts] if word not in text] == []
