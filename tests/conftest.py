# SPDX-License-Identifier: LGPL-2.1-or-later
"""The fixtures of every pytest suite. harness/__init__.py shows how they are used."""
import contextlib
import os
import pathlib

import pytest

pytest.register_assert_rewrite("harness")

from harness import users  # noqa: E402

# Also for tests that start the simulator themselves.
os.environ["MEDIAGRAPH_SIM_BUS"] = os.environ.get("MEDIAGRAPH_TEST_BUS", "dbus-daemon")


def pytest_addoption(parser):
    parser.addoption("--board", help="for tests/boards: the board to plug in, as BOARD or BOARD+streams")


def belongs_here(item, board):
    """A board test is for every board with the streams API off, unless it names its own."""
    if "board" in item.fixturenames:
        named = item.get_closest_marker("boards")
        return board in named.args if named else not board.endswith("+streams")
    needs_mcgraph = "world" in item.fixturenames or item.get_closest_marker("mcgraph")
    return not (needs_mcgraph and os.path.isdir(f"/lib/modules/{os.uname().release}/boards"))


def goes_first(item, board):
    marker = item.get_closest_marker("untouched")
    return marker is not None and (not marker.args or board in marker.args)


def pytest_collection_modifyitems(config, items):
    board = config.getoption("board") or ""
    config.hook.pytest_deselected(items=[item for item in items if not belongs_here(item, board)])
    items[:] = [item for item in items if belongs_here(item, board)]
    items.sort(key=lambda item: not goes_first(item, board))


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport():
    report = (yield).get_result()
    if report.skipped:
        report.outcome, report.longrepr = "failed", f"a test may not be skipped: {report.longrepr}"


@pytest.hookimpl(hookwrapper=True)
def pytest_make_collect_report():
    yield from pytest_runtest_makereport()


@pytest.fixture(scope="session")
def accounts():
    """On the host: the test users exist, for this run alone."""
    users.add_private_accounts()


@pytest.fixture
def simulator(accounts):
    """On the host: simulator(*files) starts mediagraph-sim on those dumps, and returns its World."""
    from harness.simulator import Simulator
    with contextlib.ExitStack() as started:
        yield lambda *files, **options: started.enter_context(Simulator(*files, **options))


@pytest.fixture
def sim(simulator):
    """On the host: a simulator with no devices yet."""
    return simulator()


@pytest.fixture
def vimc_dump():
    """What media-ctl -p prints for vimc."""
    return pathlib.Path(__file__).parent / "data/vimc.txt"


@pytest.fixture(scope="session")
def machine():
    from harness.guest import Guest
    with contextlib.closing(Guest()) as guest:
        yield guest


@pytest.fixture
def guest(machine):
    """In the guest: the installed service, running. Drivers that earlier tests loaded may still be there."""
    machine.begin_test()
    yield machine
    machine.end_test()


@pytest.fixture
def vimc(guest):
    """In the guest: the Device of the real vimc driver, with its links as the driver first sets them."""
    return guest.load_vimc()


@pytest.fixture(scope="session")
def plugged_board(machine, pytestconfig):
    from harness.board import Board
    return Board(machine, pytestconfig.getoption("board"))


@pytest.fixture
def board(plugged_board, guest):
    """In the guest: the Board that --board names. Its formats are as earlier tests left them."""
    return plugged_board.wait_published()


@pytest.fixture
def world(request):
    """`guest` if MEDIAGRAPH_TEST_WORLD=guest, else `sim`."""
    return request.getfixturevalue("guest" if os.environ.get("MEDIAGRAPH_TEST_WORLD") == "guest" else "sim")
