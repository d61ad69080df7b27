# SPDX-License-Identifier: LGPL-2.1-or-later
"""Finds out what a linked pipeline can stream by trying everything, with no knowledge of codes."""
import contextlib

from . import v4l2

# Bayer data padded to 16 bits, which a receiver may send without listing it.
UNLISTED = range(0x301d, 0x3021)


def chain_to(board, camera, sink):
    """The enabled links from a camera to the node `sink`."""
    enabled = [link for link, flags in board.links().items() if flags & 1]
    chains = [[link] for link in enabled if link[0] == camera]
    for chain in chains:
        if chain[-1][2] == sink:
            return chain
        chains += [[*chain, link] for link in enabled if link[0] == chain[-1][2]]
    raise AssertionError(f"no links lead from {camera} to {sink}")


def _open_crop(fd, pad, width, height):
    v4l2.optional(v4l2.set_rectangle, fd, pad, v4l2.CROP, (0, 0, width, height))


def _agree(fds, link):
    return v4l2.pad_format(fds[link[0]], link[1])[:3] == v4l2.pad_format(fds[link[2]], link[3])[:3]


def _settings(fds, chain, position, size, arrived, seen):
    """Sets the chain from `position` on in each new way, and yields the last pad's format."""
    source, pad, sink, sink_pad = chain[position]
    for code in dict.fromkeys([*arrived, *v4l2.bus_codes(fds[source], pad), *UNLISTED]):
        _open_crop(fds[source], pad, *size)
        sent = v4l2.set_pad_format(fds[source], pad, *size, code)
        if (position, sent.code) in seen or not all(_agree(fds, link) for link in chain[:position]):
            continue
        seen.add((position, sent.code))
        if position == len(chain) - 1:
            yield sent
        elif v4l2.set_pad_format(fds[sink], sink_pad, *sent[:3])[:3] == sent[:3]:
            _open_crop(fds[sink], sink_pad, *sent[:2])
            yield from _settings(fds, chain, position + 1, sent[:2], [sent.code], seen)


def _starts(fd):
    try:
        v4l2.Buffers(fd, 2).start().close()
    except OSError:
        return False
    return True


def streamable(board, chain, size, pixel_formats):
    """Those of `pixel_formats` that the chain's node starts with, for any codes on the way."""
    nodes, found = v4l2.nodes(board), set()
    with contextlib.ExitStack() as stack:
        names = {name for link in chain for name in link[::2]}
        fds = {name: stack.enter_context(v4l2.opened(nodes[name].path)) for name in names}
        node = fds[chain[-1][2]]
        for sent in _settings(fds, chain, 0, size, [], set()):
            for name in set(pixel_formats) - found:
                taken = v4l2.set_video_format(node, *sent[:2], name).picture
                if taken.pixel_format == name and _starts(node):
                    found.add(name)
    return found
