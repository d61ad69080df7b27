# SPDX-License-Identifier: LGPL-2.1-or-later
"""Every pixel format that a camera's node lists, at three sizes."""
import itertools
import random

from harness import CAROL, BusError, brute_force, v4l2
from harness.pictures import assert_streams, configured, picture_of, routable_cameras

SIZES = [(640, 480), (1280, 720), (1000, 700)]

# The kernel starts these, but the frames would not be in the format that they are called.
OTHER_BAYER_PATTERNS = {"BA81", "GBRG", "GRBG", "BG10", "GB10", "BA10", "BG12", "GB12", "BA12"}
MISLABELLED = {("rk3399", "imx219"): OTHER_BAYER_PATTERNS, ("pi4-hdmi", "tc358743"): {"RGB3"}}


def ask(client, lease, size, pixel_format):
    """None for a refusal."""
    try:
        return client.configure(lease, size, pixel_format=pixel_format)
    except BusError as error:
        assert error.kind == "FormatMismatch", error.text
        return None


def sweep(client, lease, requests, look):
    answers, standing = {}, look()
    for size, pixel_format in requests:
        answer = answers[size, pixel_format] = ask(client, lease, size, pixel_format)
        before, standing = standing, look()
        if answer:
            assert picture_of(answer).pixel_format == pixel_format
            assert_streams(answer)
        else:
            assert standing == before
    return answers


def try_by_hand(board, chain, pixel_formats):
    """Leaves the camera as it was, since the broker takes what an outsider sets for the camera's own."""
    with v4l2.opened(v4l2.nodes(board)[chain[0][0]].path) as camera:
        before = v4l2.pad_format(camera, 0)
        found = brute_force.streamable(board, chain, SIZES[0], pixel_formats)
        v4l2.set_pad_format(camera, 0, *before[:3])
    return found


def test_each_request_streams_as_reported_or_cannot_be_met_at_all(guest, board):
    carol, shuffler = guest.client(CAROL), random.Random(1)
    for camera in routable_cameras(board):
        with configured(carol, board, camera) as (lease, first), v4l2.opened(first["node"]) as node:
            sink = next(name for name, own in v4l2.nodes(board).items() if own.path == first["node"])
            chain = brute_force.chain_to(board, camera, sink)
            requests = list(itertools.product(SIZES, dict.fromkeys(v4l2.pixel_formats(node))))
            shuffler.shuffle(requests)
            with v4l2.watching(board, {name for link in chain for name in link[::2]}) as look:
                answers = sweep(carol, lease, requests, look)

            met = [request for request in requests if answers[request]]
            granted = {name for _, name in met}
            assert len(met) == len(granted) * len(SIZES)
            witness, turned_down = min(granted), {name for _, name in requests} - granted
            mislabelled = MISLABELLED.get((board.name, camera.split()[0]), ())
            assert try_by_hand(board, chain, {witness, *turned_down}) == {witness, *mislabelled}

        for size, pixel_format in shuffler.sample(met, min(len(met), 10)):
            with configured(carol, board, camera, sink, size, pixel_format=pixel_format) as (_, answer):
                assert answer == answers[size, pixel_format]
