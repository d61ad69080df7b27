# SPDX-License-Identifier: LGPL-2.1-or-later
"""The simulator is worth only as much as it is like the kernel."""
import pathlib
import subprocess
import sys

import pytest

SEQUENCE = [sys.executable, str(pathlib.Path(__file__).parents[1] / "sim/sequence.py")]


def answers(*argv):
    return subprocess.check_output(argv, text=True, timeout=300).splitlines()


@pytest.mark.mcgraph
def test_one_sequence_of_ioctls_gives_the_same_results(vimc, tmp_path):
    subprocess.run(["modprobe", "mcgraph"], check=True)
    dump = tmp_path / "vimc.txt"
    dump.write_text("\n".join(answers("media-ctl", "-d", "platform:vimc", "-p")))

    real = answers(*SEQUENCE, "kernel")
    simulated = answers("mediagraph-sim", "--no-daemon", dump, "--", *SEQUENCE, "simulator")

    assert 'scaler in the stream: ["ok", "EBUSY", "EBUSY"]' in real
    assert [pair for pair in zip(real, simulated) if pair[0] != pair[1]] == []
    assert len(simulated) == len(real)
