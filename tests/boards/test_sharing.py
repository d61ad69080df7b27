# SPDX-License-Identifier: LGPL-2.1-or-later
"""Two users and two cameras on one crossbar or one link, on the real drivers."""
import contextlib
import random
import signal

import pytest

from harness import CAROL, DAVE, refused, v4l2, wait_equal
from harness.client import pack_format
from harness.ctl import CONFLICT, Background, ctl

SMALL, LARGE = (640, 480), (1920, 1080)
CROSSBARS = ("imx8mp", "imx8mp+streams")


class User:
    """One program with one camera. It reaches the node through its lease."""

    def __init__(self, board, account, camera):
        self.board, self.camera, self.name = board, camera, account.name.title()
        self.client = board.world.client(account).watch_leases()
        self.lease = self.stream = self.answer = None

    def acquire(self, wanted=SMALL, sink="", **options):
        self.lease = self.client.acquire_routes(self.board, (self.camera, sink), application=self.name,
                                                format=pack_format(wanted), **options)
        self.answer = self.client.get(self.lease, "Format")
        return self

    def start(self):
        with v4l2.open_node(self.client, self.lease, self.answer["node"]) as node:
            self.stream = v4l2.Stream(node.fileno()).wait_frames()
        assert self.stream.format.picture[:2] == (self.answer["width"], self.answer["height"])
        return self

    def stop(self):
        if self.stream:
            self.stream.close()
        self.stream = None
        return self

    def configure(self, wanted):
        self.answer = self.client.configure(self.lease, wanted)
        assert (self.answer["width"], self.answer["height"]) == wanted

    def release(self):
        self.stop().client.release(self.lease)
        self.lease = None


def tables(board):
    return {key[0]: set(wires) for key, wires in v4l2.all_formats(board).items() if key[1:] == ("routing",)}


def formats_reader(user):
    """Reads the routing tables, and the formats at both ends of the user's wires."""
    names = {id_: name for id_, name, _, _ in user.client.topology(user.board).entities}
    ends = {(names[wire[0]], *end) for wire in user.client.get(user.lease, "Wires")
            for end in (wire[1:3], wire[3:])}
    return lambda: {key: value for key, value in v4l2.all_formats(user.board).items()
                    if key in ends or key[1:] == ("routing",)}


@pytest.fixture
def users(board):
    """Carol and Dave. Afterwards the links and tables must be back at rest."""
    rest = board.enabled(), tables(board)
    both = [User(board, account, camera) for account, camera in zip((CAROL, DAVE), board.cameras())]
    with contextlib.ExitStack() as stack:
        for user in both:
            stack.callback(user.client.close)
            stack.callback(user.stop)
        yield both
    wait_equal(lambda: (board.enabled(), tables(board)), rest)


def check_streams(board, users):
    """Each stream still gives frames, and just these sensors are on."""
    for user in users:
        if user.stream:
            user.stream.wait_frames()
    board.wait_powered(*(user.camera for user in users if user.stream))


@pytest.mark.boards(*CROSSBARS)
def test_users_start_stop_and_reformat_in_any_order(board, users):
    rng, steps_beside_a_stream = random.Random(1), set()
    for _ in range(36):
        user, other = rng.sample(users, 2)
        step = ("acquire" if not user.lease else rng.choice(["stop", "release"]) if user.stream
                else rng.choice(["start", "start", "configure"]))
        getattr(user, step)(*[rng.choice([SMALL, LARGE])] * (step in ("acquire", "configure")))
        if other.stream:
            other.stream.wait_frames()
            assert other.camera in board.powered()
            steps_beside_a_stream.add(step)
    check_streams(board, users)
    assert steps_beside_a_stream == {"acquire", "start", "stop", "configure", "release"}


@pytest.mark.boards("imx8mp+streams")
@pytest.mark.parametrize("pipe", [0, 1])
def test_either_camera_reaches_either_pipe(board, users, pipe):
    first, second = users
    check_streams(board, [first.acquire(sink=f"mxc_isi.{pipe}.capture").start()])
    second.acquire(sink=f"mxc_isi.{1 - pipe}.capture").start()
    assert (first.answer["node"], second.answer["node"]) == (f"/dev/video{pipe}", f"/dev/video{1 - pipe}")
    check_streams(board, users)
    first.release()
    check_streams(board, users)


@pytest.mark.boards("imx8mp")
def test_a_hidden_table_cannot_be_crossed(board, users):
    with refused("NoRoute", '"crossbar"', "streams API"):
        users[0].acquire(sink="mxc_isi.0.capture")


@pytest.mark.boards("imx8mp+streams", "am654-fpdlink+streams")
def test_a_reset_as_by_libcamera_is_repaired(board, users):
    entity, first = {"imx8mp": ("crossbar", [(0, 0, 3, 0), (1, 0, 4, 0)]),
                     "am654-fpdlink": ("ds90ub960 0-003d", [(0, 0, 4, 0)])}[board.name]
    for sink in ("", "mxc_isi.0.capture")[:1 + (board.name == "imx8mp")]:
        user = users[0].acquire((1640, 1232) if sink else LARGE, sink)
        read = formats_reader(user)
        before = read()
        with v4l2.opened(v4l2.nodes(board)[entity].path) as fd:
            v4l2.set_routing(fd, first)
        wait_equal(read, before)
        check_streams(board, [user.start()])
        user.release()


@pytest.mark.boards("am654-fpdlink+streams")
@pytest.mark.parametrize("order", [1, -1])
def test_the_second_camera_starts_while_the_first_streams(board, users, order):
    first, second = users[::order]
    check_streams(board, [first.acquire(LARGE).start()])
    second.acquire(None).start()
    assert (second.answer["width"], second.answer["height"]) == LARGE
    check_streams(board, users)
    first.release()
    check_streams(board, users)
    first.acquire(LARGE).start()
    check_streams(board, users)


@pytest.mark.boards("am654-fpdlink+streams")
def test_another_size_is_told_what_is_to_be_had_and_gets_it_by_waiting(guest, board, users):
    first, second = users
    first.acquire(LARGE).start()
    words = ("run", "--route", second.camera, "--size", "640x480")
    refusal = ctl(guest, *words, "--", "true", user=DAVE, status=CONFLICT).stderr
    assert "Carol" in refusal and "1920x1080" in refusal

    waiter = Background(guest, *words, "--wait", "--", "sh", "-c", "echo $MEDIAGRAPH_NODE; exec cat",
                        user=DAVE)
    first.client.wait_signal("ReleaseRequested", first.lease)
    check_streams(board, users)
    first.release()
    with v4l2.Stream(waiter.out.line()) as stream:
        assert stream.wait_frames().format.picture[:2] == SMALL
        board.wait_powered(second.camera)
    assert waiter.finish() == 0


@pytest.mark.boards("am654-fpdlink+streams")
def test_a_holder_that_sets_its_own_formats_is_not_failed_by_the_idle_camera(board, users):
    user = users[0]
    lease = user.client.acquire_routes(board, (user.camera, ""))
    for name in (user.camera, "ds90ub953 0-0044", "ds90ub960 0-003d", "CAMERARX0"):
        with v4l2.open_node(user.client, lease, name) as node:
            v4l2.set_pad_format(node.fileno(), 0, *SMALL, 0x300f)
    with v4l2.open_node(user.client, lease, "CAL output 0") as node:
        v4l2.set_video_format(node.fileno(), *SMALL, "RG10")
        assert v4l2.capture(node.fileno()).frames == 2


@pytest.mark.boards("pi5-fpdlink+streams")
def test_either_camera_streams_alone_and_the_other_is_told_who_has_the_link(board, users):
    for holder, other in (users, users[::-1]):
        check_streams(board, [holder.acquire(None).start()])
        with refused("Conflict", holder.name):
            other.acquire(None)
        holder.release()


@pytest.mark.boards("pi5-fpdlink+streams")
def test_one_lease_with_two_routes_streams_both(board, users):
    client = users[0].client
    lease = client.acquire_routes(board, *((user.camera, "") for user in users), format=pack_format(SMALL))
    with contextlib.ExitStack() as stack:
        nodes = [route["node"] for route in client.get(lease, "Format")["routes"]]
        streams = [stack.enter_context(v4l2.Stream(node)) for node in nodes]
        assert [stream.wait_frames().format.picture[:2] for stream in streams] == [SMALL, SMALL]
        board.wait_powered(*board.cameras())


@pytest.mark.boards(*CROSSBARS, "am654-fpdlink+streams")
def test_a_kill_with_two_leases_streaming_loses_nothing(guest, board, users):
    for user, sink in zip(users, ("mxc_isi.0.capture", "")):
        user.acquire(sink=sink if (board.name, board.streams) == ("imx8mp", True) else "").start()
    leases, state = [user.client.get_all(user.lease) for user in users], v4l2.all_formats(board)
    guest.restart_daemon(signal.SIGKILL)
    assert [user.client.get_all(user.lease) for user in users] == leases
    check_streams(board, users)
    assert v4l2.all_formats(board) == state
    users[0].release()
    check_streams(board, users)
    users[0].acquire().start()
    check_streams(board, users)
