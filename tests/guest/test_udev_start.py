# SPDX-License-Identifier: LGPL-2.1-or-later
"""udev starts the service for a profile, with no client, and for nothing else."""
import contextlib

import pytest

from harness import graphs, on
from harness.graphs import lane
from harness.guest import UNIT
from harness.media_ctl import link_text
from harness.profiles import at_plug, installed

pytestmark = pytest.mark.mcgraph
PROFILE = at_plug(f"Link={link_text(on(lane(0)))}")


@contextlib.contextmanager
def stopped(guest):
    guest.stop_daemon()
    try:
        yield
    finally:
        guest.start_daemon()


def plug_and_settle(guest):
    device = guest.plug(graphs.lanes(1), wait=False)
    guest.run("udevadm", "settle")
    return device


def test_a_plug_starts_the_service_for_its_profile(guest):
    with stopped(guest), installed(guest, camera=PROFILE):
        plug_and_settle(guest).wait_enabled({lane(0)})


def test_other_profiles_do_not_start_it_but_the_replay_at_boot_finds_one_that_does(guest):
    with stopped(guest), installed(guest, by_hand=PROFILE.replace("AtPlug=true", "")) as folder:
        device = plug_and_settle(guest)
        assert "SYSTEMD_WANTS" not in guest.run("udevadm", "info", device.node).stdout
        assert guest.unit_property("ActiveState", UNIT, "Unit") == "inactive"

        # This is how a boot announces the devices that were there before udev.
        (folder / "camera.conf").write_text(PROFILE)
        guest.run("udevadm", "trigger", "--action=add", "--subsystem-match=media")
        device.wait_enabled({lane(0)})


def test_a_broken_profile_is_logged_with_no_client(guest):
    with stopped(guest), installed(guest, camera=PROFILE.replace("->", "=>")):
        device = plug_and_settle(guest)
        guest.wait_log("/etc/mediagraph/profiles/camera.conf: line 7: ")
        assert device.enabled() == set()
