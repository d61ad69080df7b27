# SPDX-License-Identifier: LGPL-2.1-or-later
"""What tests of `mediagraphctl media-ctl` share: the real one's output, and a device's whole state."""
import re
import struct

from gi.repository import GLib

from . import v4l2

G_DV_TIMINGS, S_DV_TIMINGS, TIMINGS_SIZE, END_OF_FLAGS = 88, 87, 132, 72


def start_apply(client, target, **keys):
    """Device.Apply or Lease.Apply."""
    packed = {key: value if isinstance(value, GLib.Variant) else
              GLib.Variant("b" if isinstance(value, bool) else "s", value) for key, value in keys.items()}
    return client.begin(target, "Apply", "a{sv}", packed)


def apply(client, target, **keys):
    return start_apply(client, target, **keys).result()


def link_text(*links):
    """Each is on(link) or off(link)."""
    return ", ".join(f'"{a}":{i} -> "{b}":{j} [{int(enable)}]' for a, i, b, j, enable in links)


def as_of_1_22(text):
    """What media-ctl 1.22 prints for 1.32's text: no routes, streams, MUST_CONNECT or minus signs."""
    text = re.sub(r", \d+ routes?\)", ")", text).replace("[stream:0 ", "[")
    text = re.sub(r"(?m)^\tpad(\d+): (SINK|SOURCE).*", lambda pad: f"\tpad{pad[1]}: {pad[2].title()}", text)
    text = re.sub(r"(?<=[(,])-\d+(?=[,)])", lambda offset: str(int(offset[0]) % 2**32), text)
    return re.sub(r"fmt:(META_\d+|Y16_1X16|S[BGR]{4}20_1X20|RGB202020_1X60)/", "fmt:unknown/", text)


def _timings(fd):
    """Less what follows the flags, which the kernel clears on the way to the driver."""
    timings = v4l2.optional(v4l2.ioctl, fd, G_DV_TIMINGS, bytes(TIMINGS_SIZE))
    return timings and timings[:END_OF_FLAGS].ljust(TIMINGS_SIZE, b"\0")


def state_of(device):
    """As v4l2.all_formats(), with (NAME, "timings") and "links". Nothing here asks the daemon."""
    state = {"links": device.enabled(), **v4l2.all_formats(device)}
    for name, node in v4l2.nodes(device).items():
        if not node.is_video:
            with v4l2.opened(node.path) as fd:
                state[name, "timings"] = _timings(fd)
    return {key: value for key, value in state.items() if value is not None}


def _put_subdev(fd, name, state):
    if (name, "timings") in state:
        v4l2.ioctl(fd, S_DV_TIMINGS, state[name, "timings"])
    if (name, "routing") in state:
        v4l2.set_routing(fd, state[name, "routing"])
    ends = sorted(key[1:] for key in state if isinstance(key, tuple) and len(key) == 3 and key[0] == name)
    # Twice, since a pad's values can depend on a later pad's, and on its own crop.
    for pad, stream in ends * 2:
        whole = v4l2.PAD_FORMAT.pack(v4l2.ACTIVE, pad, *state[name, pad, stream], stream)
        v4l2.optional(v4l2.ioctl, fd, 5, whole)
        for part, target in (("crop", v4l2.CROP), ("compose", v4l2.COMPOSE)):
            if area := state.get((name, pad, stream, part)):
                v4l2.optional(v4l2.set_rectangle, fd, pad, target, area, stream)
        if interval := state.get((name, pad, stream, "interval")):
            v4l2.optional(v4l2.ioctl, fd, 22, struct.pack("4I32x", pad, *interval, stream))


def put_state(device, state):
    """Writes all of an earlier state_of() by ioctl, and returns the state that the drivers make of it."""
    for link in device.enabled() - state["links"]:
        device.set_link(link, False)
    for link in state["links"]:
        device.set_link(link, True)
    for name, node in v4l2.nodes(device).items():
        with v4l2.opened(node.path) as fd:
            if not node.is_video:
                _put_subdev(fd, name, state)
            elif name in state:
                v4l2.set_video_format(fd, *state[name].picture)
    return state_of(device)
