# SPDX-License-Identifier: LGPL-2.1-or-later
import pytest

from harness.media_ctl import put_state, state_of


@pytest.fixture
def start(board):
    """A state that put_state() reproduces. The board is in it before the test, and after."""
    state = put_state(board, state_of(board))
    yield state
    put_state(board, state)
    board.world.root.topology(board)
