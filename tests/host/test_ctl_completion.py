# SPDX-License-Identifier: LGPL-2.1-or-later
"""The installed completions, at the prompts of the real shells."""
import pytest

from harness import graphs
from harness.ctl import Terminal
from harness.profiles import installed

ODD = "x:$(touch hit) `touch hit` it's \"!*"
# How to start each shell, and load the script.
SETUP = {
    "bash": (["bash", "--norc", "--noprofile"],
             ". /usr/share/bash-completion/bash_completion; "
             ". {share}/bash-completion/completions/mediagraphctl"),
    "zsh": (["zsh", "-f"], "fpath+=({share}/zsh/*); autoload compinit; compinit -u -D; bindkey -e"),
}
CASES = [
    ("mon\t", ["monitor"]),
    ("link --on-r\t\b rep\t", ["link", "--on-rival", "replace"]),
    ("show --format=sv\t", ["show", "--format=svg"]),
    ("show dum\t", ["show", "dump.txt"]),
    ("-d platform:od\tlis\t", ["-d", "platform:odd", "list"]),
    ("medi\t-e Sca\t--print-d\t", ["media-ctl", "-e", "Scaler", "--print-dot"]),
    ("apply boo\t", ["apply", "booth"]),
    ("run --profile dum\t", ["run", "--profile", "dump.txt"]),
    ("route Sca\t", ["route", "Scaler"]),
    ("route Sen\tB\tRGB/YUV\\ C\t", ["route", "Sensor B", "RGB/YUV Capture"]),
    ("run --route 'RGB/YUV I\t\"Sca\t", ["run", "--route", "RGB/YUV Input", "Scaler"]),
    ("route x\t", ["route", ODD]),
    ("route x:\t", ["route", ODD]),
    ("route 'x\t", ["route", ODD]),
    ("route \"x\t", ["route", ODD]),
    ("route -d oddcam S\t", ["route", "-d", "oddcam", "Sole"]),
    ("--device=oddcam route S\t", ["--device=oddcam", "route", "Sole"]),
    ("link '\"Debayer B\t", ["link", '"Debayer B":1 -> "Scaler":0 [1]']),
    ("run --link '\"Scal\t", ["run", "--link", '"Scaler":1 -> "RGB/YUV Capture":0 [1]']),
    ("run --route Scaler -- sha256s\t", ["run", "--route", "Scaler", "--", "sha256sum"]),
]


@pytest.mark.parametrize("shell", SETUP)
def test_tab_completes(sim, shell, tmp_path):
    device = sim.plug(graphs.vimc_shape())
    sim.plug(graphs.Graph(driver="oddcam", bus_info="platform:odd").entity(ODD, graphs.SENSOR, "o")
             .entity("Sole", graphs.LENS, ""))
    lease = sim.root.acquire(device, graphs.A_SCALER).rpartition("/")[2]
    (tmp_path / "dump.txt").touch()
    argv, setup = SETUP[shell]

    home = {"HOME": str(tmp_path), "INPUTRC": "/dev/null"}
    with installed(sim, booth=""), Terminal(sim, *argv, env=home) as terminal:
        terminal.type(f"cd; {setup.format(share=sim.prefix / 'share')}; "
                      "w() { shift; printf '<'; printf '|%s' \"$@\"; echo '|>'; }; w - ready\n")
        terminal.expect(r"<\|ready\|>")
        # Ctrl-A and "w " make the shell print the words of the line in place of running it.
        for typed, words in [*CASES, ("revoke \t", ["revoke", lease])]:
            terminal.type(f"mediagraphctl {typed}\x01w \n")
            terminal.expect(r"<\|")
            assert terminal.expect(r"\|>").split("|")[:-1] == words, typed
    assert not (tmp_path / "hit").exists()
