# SPDX-License-Identifier: LGPL-2.1-or-later
"""Puts a board in random states by ioctl: a sound pipeline first, then perhaps a fault or two."""
import contextlib

from . import v4l2

SIZES = [(640, 480), (1280, 720), (1920, 1080)]
CODES = [0x2006, 0x2008, 0x200f, 0x2011, 0x2025, 0x100a, 0x3014, 0x300f]
# For a node that cannot list its pixel formats by bus code.
PLAIN = {0x2006: "UYVY", 0x2008: "YUYV", 0x3014: "RGGB", 0x3001: "BA81"}
FIELD_ANY, FIELD_INTERLACED = 0, 4
TABLES = {
    "crossbar": [[(0, 0, 3, 0), (1, 0, 4, 0)], [(0, 0, 4, 0), (1, 0, 3, 0)], [(1, 0, 3, 0)]],
    "ds90ub960 0-003d": [[(0, 0, 4, 0), (1, 0, 4, 1)], [(0, 0, 4, 0)], [(1, 0, 4, 0)]],
    "CAMERARX0": [[(0, 0, 1, 0), (0, 1, 2, 0)], [(0, 0, 1, 0)], [(0, 0, 2, 0)]],
    "csi2": [[(0, 0, 1, 0), (0, 1, 3, 0)], [(0, 0, 1, 0)], [(0, 0, 3, 0)]],
}
# The guest cannot power the first. The others take no pictures, or need parameters for every frame.
AVOIDED = ("msm_csid1", "rp1-cfe-csi2-ch1", "pisp-fe")


class RandomStates:
    """A context manager that leaves links and tables as it found them. `story` tells of the last state."""

    def __init__(self, board, random):
        self.board, self.random, self.story = board, random, []
        self._undo = contextlib.ExitStack()
        nodes = v4l2.nodes(board)
        self.fds = {name: self._undo.enter_context(v4l2.opened(node.path)) for name, node in nodes.items()}
        self.videos = [name for name, node in nodes.items() if node.is_video]
        self.captures = [name for name in self.videos if v4l2.buffer_type(self.fds[name])]
        self.links = {link: flags for link, flags in board.links().items()
                      if link[0] not in self.videos and not {link[0], link[2]} & set(AVOIDED)
                      and (link[2] in self.captures or link[2] not in self.videos)}
        self.mutable = sorted(link for link, flags in self.links.items() if not flags & 2)
        self.tables = {name: v4l2.routing(self.fds[name]) for name in TABLES
                       if board.streams and name in nodes}
        self._undo.callback(self._put_back, board.enabled(), dict(self.tables))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._undo.close()

    def _put_back(self, enabled, tables):
        self._enable(enabled)
        for name, table in tables.items():
            v4l2.set_routing(self.fds[name], table)

    def _enable(self, wanted):
        now = self.board.enabled() & set(self.mutable)
        for link in now - wanted:
            self.board.set_link(link, False)
        for link in sorted((wanted & set(self.mutable)) - now):
            self.board.set_link(link, True)

    def _way_from(self, entity):
        if entity in self.captures:
            return []
        onward = sorted(link for link in self.links if link[0] == entity)
        if self.random.random() < 0.7:
            onward = [link for link in onward if self._streams(entity, link[1])] or onward
        for link in self.random.sample(onward, len(onward)):
            if (rest := self._way_from(link[2])) is not None:
                return [link, *rest]
        return None

    def _streams(self, entity, pad):
        """{stream: format}"""
        found = {stream: v4l2.optional(v4l2.pad_format, self.fds[entity], pad, stream)
                 for stream in ((0, 1) if entity in self.tables else (0,))}
        return {stream: sent for stream, sent in found.items() if sent}

    def _set_pad(self, entity, pad, stream, sent):
        v4l2.optional(v4l2.ioctl, self.fds[entity], 5, v4l2.PAD_FORMAT.pack(v4l2.ACTIVE, pad, *sent, stream))

    def _carry(self, entity, links):
        """Copies what `entity` sends to all that it feeds."""
        for _, pad, sink, sink_pad in (link for link in links if link[0] == entity):
            for stream, sent in self._streams(entity, pad).items():
                if sink not in self.videos:
                    self._set_pad(sink, sink_pad, stream, sent)
                    v4l2.optional(v4l2.set_rectangle, self.fds[sink], sink_pad, v4l2.CROP,
                                  (0, 0, *sent[:2]), stream)
                elif listed := v4l2.pixel_formats(self.fds[sink], sent.code):
                    plain = PLAIN.get(sent.code)
                    v4l2.set_video_format(self.fds[sink], *sent[:2], plain if plain in listed else listed[0])
            self._carry(sink, links)

    def _spoil_pad(self, links):
        link = self.random.choice(links)
        entity, pad = link[:2] if link[2] in self.videos else self.random.choice([link[:2], link[2:]])
        for stream, now in list(self._streams(entity, pad).items())[-1:]:
            width, height = self.random.choice(SIZES)
            change = self.random.choice([{"width": width, "height": height},
                                         {"code": self.random.choice(CODES)},
                                         {"field": self.random.choice([FIELD_ANY, FIELD_INTERLACED])}])
            self._set_pad(entity, pad, stream, now._replace(**change))
            self.story.append((entity, pad, stream, change))

    def _spoil_node(self, links):
        name = self.random.choice([link[2] for link in links if link[2] in self.captures] or self.captures)
        *size, pixel_format = v4l2.video_format(self.fds[name]).picture
        if self.random.random() < 0.3:
            size = self.random.choice(SIZES)
        else:
            pixel_format = self.random.choice(v4l2.pixel_formats(self.fds[name]))
        self.story.append((name, v4l2.set_video_format(self.fds[name], *size, pixel_format).picture))

    def _spoil_link(self, links):
        if self.mutable:
            on = [link for link in links if link in self.mutable]
            link = self.random.choice(self.random.choice([on or self.mutable, self.mutable]))
            with contextlib.suppress(OSError):
                self.board.set_link(link, link not in on)
                self.story.append((link, link not in on))

    def reached(self):
        """The capture nodes to which enabled links lead from a camera, wires aside."""
        links = [link for link, flags in self.board.links().items() if flags & 1]
        found = set(self.board.cameras())
        for _ in links:
            found |= {sink for source, _, sink, _ in links if source in found}
        return found & set(self.captures)

    def next(self):
        rank = self.random.randrange(3)
        for name in self.tables:
            table = TABLES[name][rank if self.random.random() < 0.7 else 0]
            self.tables[name] = v4l2.set_routing(self.fds[name], table)
        way = self._way_from(self.random.choice(self.board.cameras()))
        self._enable(set(way))
        links = sorted(link for link, flags in self.links.items() if flags & 2 or link in way)
        self.story = [way, dict(self.tables)]
        for camera in self.board.cameras():
            code = self.random.choice(v4l2.bus_codes(self.fds[camera], 0)[:4])
            self.story.append(v4l2.set_pad_format(self.fds[camera], 0, *self.random.choice(SIZES), code))
            self._carry(camera, links)
        for _ in range(self.random.choice([0, 0, 1, 1, 1, 2])):
            self.random.choice([self._spoil_pad, self._spoil_node, self._spoil_link])(way)
