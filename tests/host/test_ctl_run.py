# SPDX-License-Identifier: LGPL-2.1-or-later
"""mediagraphctl run. Formats and waiting for hardware have files of their own."""
import errno
import os
import signal

import pytest

from harness import BOB, CAROL, DAVE, graphs, is_running, wait_until
from harness.cameras import node_of
from harness.ctl import CONFLICT, DENIED, FAILED, LEASE_ENDED, Background, Terminal, ctl, ctl_json, hold
from harness.graphs import BACK_PIPELINE, PHONE_AT_REST

BACK = ("--route", "back", "video")


def plug_with_nodes(sim, graph):
    slot = sim.build(graph)
    for name, function, _ in graph.entities:
        if function == graphs.IO_V4L:
            sim.command("node", slot, name, "/dev/video0")
    device = sim.plugged[slot] = sim.register(slot, graph)
    return device.wait_published()


@pytest.fixture
def phone(sim):
    return plug_with_nodes(sim, graphs.phone())


def test_the_pipeline_is_held_while_the_command_runs(sim, phone):
    holder = hold(sim, *BACK, "--application", "Booth", "--reason", "portrait", user=CAROL)
    assert phone.enabled() == BACK_PIPELINE
    [lease] = ctl_json(sim, "leases")["leases"]
    assert (lease["pid"], lease["reason"]) == (holder.process.pid, "portrait")

    rival = ctl(sim, "run", "--route", "front", "--", "echo", "ran", user=DAVE, status=CONFLICT)
    assert rival.stdout == "" and "Booth" in rival.stderr and str(holder.process.pid) in rival.stderr
    assert (holder.finish(), holder.err.rest(), phone.enabled()) == (0, "", PHONE_AT_REST)
    assert ctl(sim, "run", *BACK, "--", "echo", "ran", user=BOB, status=DENIED).stdout == ""


def test_the_command_is_told_its_nodes(sim, phone):
    def variables(*words):
        lines = ctl(sim, "run", *words, "--", "env", env={"MEDIAGRAPH_NODE": "stale"}).stdout.splitlines()
        return dict(line.removeprefix("MEDIAGRAPH_").split("=", 1) for line in lines
                    if line.startswith("MEDIAGRAPH_"))

    raw, video = node_of(sim, phone, "raw"), node_of(sim, phone, "video")
    told = variables(*BACK)
    assert (told["NODE"], told["NODES"], told["DEVICE"]) == (video, video, phone.node)
    assert told["LEASE"].isdigit()
    assert variables("--route", "back", "")["NODE"] == variables("--route=back")["NODE"] == raw
    assert variables("--link", "back:0->csi:0[1]", "--link", "csi:1->raw:0")["NODE"] == raw
    assert variables(*BACK, "--link", "csi:1->raw:0")["NODES"] == f"{raw} {video}"
    assert "NODE" not in variables("--route", "back", "csi")


def test_a_size_that_no_node_takes_is_an_error(sim, phone):
    sim.command("fail", 0, 1, errno.ENOTTY, 9999, "v4l2")
    done = ctl(sim, "run", *BACK, "--size", "320x240", "--", "echo", "ran", status=FAILED)
    assert done.stdout == "" and "takes a format" in done.stderr
    assert phone.enabled() == PHONE_AT_REST


def test_several_routes_are_one_lease(sim):
    device = plug_with_nodes(sim, graphs.lanes(3))
    holder = hold(sim, "--route", "cam2", "--route", "cam0", "out0",
                  script="echo held; printenv MEDIAGRAPH_NODE; cat")
    assert holder.out.line() == node_of(sim, device, "out2")
    assert (device.enabled(), len(sim.root.leases())) == ({graphs.lane(0), graphs.lane(2)}, 1)


def test_input_arguments_and_status_pass_through(sim, phone):
    done = ctl(sim, "run", *BACK, "--", "sh", "-c", 'cat; echo "$@"; exit 42', "sh", "--route", "--", "-d",
               input="in\n", status=42)
    assert (done.stdout, done.stderr) == ("in\n--route -- -d\n", "")
    ctl(sim, "run", *BACK, "--", "sh", "-c", "kill -KILL $$", status=128 + signal.SIGKILL)
    assert "no-such-program" in ctl(sim, "run", *BACK, "--", "no-such-program", status=127).stderr
    ctl(sim, "run", *BACK, "--", "/etc/passwd", status=126)
    assert phone.enabled() == PHONE_AT_REST


def test_signals_are_passed_on(sim, phone, tmp_path):
    stop = tmp_path / "stop"
    names = ["HUP", "INT", "QUIT", "USR1", "USR2", "ALRM", "TERM"]
    traps = "".join(f"trap 'echo {name}' {name}; " for name in names)
    # A shell that is about to block in `read` can miss a signal until the next line comes.
    holder = hold(sim, *BACK, script=f"{traps}echo held; until test -e {stop}; do sleep 0.05; done",
                  prepare=lambda: [signal.signal(signal.Signals[f"SIG{name}"], signal.SIG_DFL)
                                   for name in names])
    for name in names:
        holder.process.send_signal(signal.Signals[f"SIG{name}"])
        assert holder.out.line() == name
    assert phone.enabled() == BACK_PIPELINE
    stop.touch()
    assert holder.wait() == 0

    holder = hold(sim, *BACK)
    holder.process.terminate()
    assert (holder.wait(), phone.enabled()) == (128 + signal.SIGTERM, PHONE_AT_REST)


def test_nohup_is_respected(sim, phone):
    sim.run("nohup", "mediagraphctl", "run", *BACK, "--", "sh", "-c", "kill -HUP $$; exit 3", status=3)


def test_ctrl_c_reaches_the_command_once(sim, phone):
    script = """if True:
        import signal
        wanted = {signal.SIGINT, signal.SIGUSR1}
        signal.pthread_sigmask(signal.SIG_BLOCK, wanted)
        print("held")
        while (got := signal.sigwait(wanted)) == signal.SIGINT:
            print("interrupted")
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, wanted)
    """
    with Terminal(sim, "mediagraphctl", "run", *BACK, "--", "/usr/bin/python3", "-c", script) as terminal:
        terminal.expect("held")
        # While it is stopped, it cannot pass on a copy so soon that the two would merge.
        terminal.process.send_signal(signal.SIGSTOP)
        terminal.type("\x03")
        terminal.expect("interrupted")
        terminal.process.send_signal(signal.SIGCONT)
        terminal.process.send_signal(signal.SIGUSR1)
        assert "interrupted" not in terminal.rest()
        assert (terminal.wait(), phone.enabled()) == (-signal.SIGINT, PHONE_AT_REST)


def test_the_command_does_not_outlive_a_killed_holder(sim, phone):
    holder = hold(sim, *BACK, script="echo held; echo $$; exec sleep 600")
    pid = holder.out.line()
    holder.process.kill()
    phone.wait_enabled(PHONE_AT_REST)
    wait_until(lambda: not is_running(pid))


@pytest.mark.parametrize("reason, script", [
    ("revoked", "sleep 600 & echo held; echo $!; wait"),
    ("device-gone", "trap '' TERM; sleep 600 & echo held; echo $!; wait"),
], ids=["revoked", "unplugged-and-stubborn"])
def test_the_command_stops_when_the_lease_ends(sim, phone, reason, script):
    holder = hold(sim, *BACK, script=script, user=CAROL)
    grandchild = holder.out.line()
    if reason == "revoked":
        ctl(sim, "revoke", "isp")
    else:
        phone.unplug()
    assert holder.wait() == LEASE_ENDED
    assert reason in holder.err.rest() and not is_running(grandchild)


def test_the_jobs_of_a_script_that_execs_are_spared(sim, phone):
    done = sim.run("sh", "-c", "sleep 600 >/dev/null 2>&1 & echo $!; exec mediagraphctl run --route back -- "
                   "sh -c 'mediagraphctl revoke $MEDIAGRAPH_LEASE >/dev/null; sleep 600'", status=LEASE_ENDED)
    assert is_running(job := int(done.stdout))
    os.kill(job, signal.SIGKILL)


def test_the_command_carries_on_across_a_daemon_restart(sim, phone):
    holder = hold(sim, *BACK, user=CAROL)
    sim.restart_daemon(signal.SIGKILL)
    assert (len(sim.root.leases()), phone.enabled()) == (1, BACK_PIPELINE)
    assert (holder.finish(), phone.enabled()) == (0, PHONE_AT_REST)


def test_wait_queues_until_the_holder_is_done(sim, phone):
    holder = hold(sim, *BACK, user=CAROL)
    ctl(sim, "run", "--route", "front", "--wait", "0.2", "--", "true", user=DAVE, status=CONFLICT)
    waiter = Background(sim, "run", "--wait", "--route", "front", "--", "echo", "my turn", user=DAVE)
    holder.err.expect('"echo" is waiting')
    waiter.err.expect("Waiting")
    assert phone.enabled() == BACK_PIPELINE
    assert (holder.finish(), waiter.wait(), waiter.out.rest()) == (0, 0, "my turn\n")


def test_yield_hands_the_pipeline_over(sim, phone):
    holder = hold(sim, *BACK, "--yield", user=CAROL)
    assert ctl(sim, "run", "--route", "front", "--wait", "--", "echo", "mine", user=DAVE).stdout == "mine\n"
    assert holder.wait() == LEASE_ENDED
