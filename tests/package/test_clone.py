# SPDX-License-Identifier: LGPL-2.1-or-later
"""What `meson install` leaves of a clone that no longer exists. Runs in a guest that has never had it."""
import pathlib
import pwd
import re

import pytest

from harness import BOB
from main_job import (WORK, check_a_real_camera_gives_frames, check_first_use_starts_the_service,
                      check_main_job)

PREFIX = "/opt/elsewhere"


def files_below(root):
    return sorted(f"/{path.relative_to(root)}" for path in root.rglob("*") if not path.is_dir())


def test_another_prefix_gets_the_same_files_and_nothing_lies_outside_it():
    def within(prefix, root):
        files = files_below(root)
        assert [name for name in files if not name.startswith(f"{prefix}/")] == []
        return sorted(pathlib.Path(name).name for name in files)

    elsewhere = within(PREFIX, WORK / "for-opt")
    assert "mediagraphd.service" in elsewhere
    assert elsewhere == within("/usr", WORK / "for-usr")


def test_units_name_the_programs_of_their_own_prefix():
    root = WORK / "for-opt"
    units = "".join(path.read_text() for path in root.rglob("*.service"))
    programs = set(re.findall(r"^Exec(?:Start)?=(\S*mediagraph\S*)", units, re.MULTILINE))
    assert programs == {f"{PREFIX}/libexec/mediagraphd", f"{PREFIX}/libexec/mediagraph-portal"}
    assert programs <= set(files_below(root))


def test_the_simulator_and_the_tools_run_from_another_prefix(machine):
    assert not pathlib.Path("/usr/libexec/mediagraphd").exists()
    machine.run("cp", "-r", WORK / "for-opt/opt", "/")
    listing = machine.run(f"{PREFIX}/bin/mediagraph-sim", WORK / "src/tests/data/vimc.txt", "--",
                          f"{PREFIX}/bin/mediagraphctl", "list", user=BOB)
    assert "vimc" in listing.stdout


def test_under_usr_it_does_the_main_job_with_no_further_step(machine):
    with pytest.raises(KeyError):
        pwd.getpwnam("mediagraph")
    machine.run("cp", "-r", WORK / "for-usr/usr", "/")
    check_first_use_starts_the_service(machine)
    check_a_real_camera_gives_frames(machine)
    check_main_job(machine)
