# SPDX-License-Identifier: LGPL-2.1-or-later
"""run --wait, for hardware that has yet to appear."""
import pytest

from harness import graphs
from harness.ctl import NOT_FOUND, Background, ctl

CAM_CSI, CSI_CAP = ("cam", 0, "csi", 0), ("csi", 1, "cap", 0)


def receiver(**info):
    return graphs.Graph(**info).entity("csi", graphs.BRIDGE, "io").entity("cap", graphs.IO_V4L,
                                                                          "i").link(CSI_CAP)


def whole(**info):
    return receiver(**info).entity("cam", graphs.SENSOR, "o").link(CAM_CSI)


def start_waiting(sim, *words, cause):
    waiter = Background(sim, "run", "--wait", *words, "--", "sh", "-c", "echo held; cat")
    assert cause in waiter.err.expect("to appear: .*\n")
    return waiter


def check_granted(waiter, device):
    waiter.out.expect("held")
    assert device.enabled() == {CAM_CSI, CSI_CAP}
    assert waiter.finish() == 0


@pytest.mark.parametrize("others, words, cause", [
    (0, (), "no media device"),
    (0, ("-d", "late"), "late"),
    (1, (), '"cam"'),
    (2, (), "No device has"),
    (2, ("-d", "late"), "late"),
], ids=["none", "none-named", "one", "several", "several-named"])
def test_it_waits_for_the_device(sim, others, words, cause):
    for number in range(others):
        sim.plug(graphs.phone(driver=f"other{number}"))
    waiter = start_waiting(sim, *words, "--route", "cam", cause=cause)
    check_granted(waiter, sim.plug(whole(driver="late")))


@pytest.mark.parametrize("words", [
    ("--route", "cam"),
    ("-d", "late", "--route", "cam", "cap"),
    ("--link", "cam:0->csi:0, csi:1->cap:0"),
    ("--route", "csi", "--link", "cam:0->csi:0"),
], ids=["route", "named", "links", "both"])
def test_it_waits_for_the_sensor(sim, words):
    device = sim.plug(receiver(driver="late"))
    waiter = start_waiting(sim, *words, cause='"cam"')
    device.add_entity("cam", graphs.SENSOR, "o")
    device.add_link(CAM_CSI)
    check_granted(waiter, device)


def test_it_waits_for_the_links_of_a_sensor_that_is_there(sim):
    device = sim.plug(receiver().entity("cam", graphs.SENSOR, "o"))
    waiter = start_waiting(sim, "--route", "cam", cause='"cam"')
    device.add_link(CAM_CSI)
    check_granted(waiter, device)


def test_it_waits_on_through_a_replug(sim):
    device = sim.plug(whole())
    sim.client().acquire(device, CAM_CSI)
    waiter = Background(sim, "run", "--wait", "--route", "cam", "--", "sh", "-c", "echo held; cat")
    waiter.err.expect("Waiting for the pipeline")
    device.unplug()
    waiter.err.expect("to appear")
    check_granted(waiter, sim.plug(whole()))


def test_when_the_time_is_up_it_gives_the_cause(sim):
    sim.plug(receiver())
    done = ctl(sim, "run", "--wait", "0.1", "--route", "cam", "--", "echo", "ran", status=NOT_FOUND)
    assert done.stdout == "" and '"cam"' in done.stderr


def test_what_no_arrival_can_cure_fails_at_once(sim):
    sim.plug(graphs.lanes(2))
    for words in (("cam0", "out1"), ("cam*",)):
        assert "Waiting" not in ctl(sim, "run", "--wait", "--route", *words, "--", "true",
                                    status=NOT_FOUND).stderr
    sim.plug(graphs.lanes(2, driver="twin"))
    assert "Several" in ctl(sim, "run", "--wait", "--route", "cam0", "--", "true", status=NOT_FOUND).stderr
