# SPDX-License-Identifier: LGPL-2.1-or-later
"""GStreamer programs that use the installed plug-in. tests/gst/player.c lists the commands of a Player."""
import atexit
import collections
import functools
import os
import pathlib
import re
import shutil
import subprocess
import tempfile

from .ctl import Stream
from .users import BOB, CAROL
from .wait import DEADLINE, wait_until

BUILD = pathlib.Path(os.environ["MEDIAGRAPH_BUILD"])
NOT_FOUND, BUSY, READ, SETTINGS, NOT_AUTHORIZED = 3, 4, 9, 13, 15

Frame = collections.namedtuple("Frame", "time now duration size memories dmabuf stride caps")
Camera = collections.namedtuple("Camera", "name kind device camera caps")


def plugin_file(name):
    if name != "mediagraph":
        return next(pathlib.Path("/usr/lib").glob(f"*/gstreamer-1.0/libgst{name}.so"))
    prefix = pathlib.Path(os.environ["MEDIAGRAPH_PREFIX"])
    return next(prefix.glob("lib*/*/gstreamer-1.0/libgstmediagraph.so"))


@functools.cache
def environment(*plugins, ours=None):
    """Only these plug-ins and the core's are seen, since a scan of all is very slow under emulation."""
    folder = pathlib.Path(tempfile.mkdtemp(prefix="mediagraph-gst-"))
    atexit.register(shutil.rmtree, folder)
    folder.chmod(0o777)
    for path in (ours or plugin_file("mediagraph"), *map(plugin_file, ("coreelements", *plugins))):
        (folder / path.name).symlink_to(path)
    return {"GST_PLUGIN_SYSTEM_PATH": str(folder), "GST_REGISTRY_FORK": "no",
            "GST_REGISTRY": f"{folder}/registry",
            "G_DEBUG": "fatal-warnings"}


def admit_bob(world):
    """Lets BOB, who can open no node, use the broker."""
    world.add_rule(f"if (subject.user == '{BOB.name}') return polkit.Result.YES;")
    bob = world.client(BOB)
    wait_until(lambda: world.polkit_allows(bob, "open-node"), "the rule")


def structures(caps):
    """Each structure of caps as text, as a dict of strings. Its media type is under "type"."""
    return [{"type": text.split(",")[0].strip(),
             **dict(re.findall(r"([\w-]+)=\(\w+\)([{\[].*?[}\]]|[^,]+)", text))} for text in caps.split(";")]


def check_colour_bars(pixels, width, height, tolerance=0):
    """vimc's picture, as RGB: white, yellow, cyan, green, magenta, red and blue at 75%, and black."""
    assert len(pixels) == width * height * 3
    row = pixels[(height - 8) * width * 3:]
    for number, lit in enumerate(("rgb", "rg", "gb", "g", "rb", "r", "b", "")):
        at = (2 * number + 1) * width // 16 * 3
        wanted = [191 * (channel in lit) for channel in "rgb"]
        assert all(abs(a - b) <= tolerance for a, b in zip(row[at:at + 3], wanted)), (lit,
                                                                                      list(row[at:at + 3]))


class Player:
    """As a context manager, it ends the program, which must go well."""

    def __init__(self, world, *plugins, user=CAROL):
        sanitized = next(BUILD.glob("gst/*.so"), None)
        self.process = world.spawn(BUILD / "tests/gst/player", user=user, stdin=subprocess.PIPE,
                                   stdout=subprocess.PIPE, bufsize=0, env=environment(*plugins,
                                                                                      ours=sanitized))
        self.out, self.unclaimed = Stream(self.process.stdout.fileno()), []

    def send(self, *lines):
        self.process.stdin.write("".join(f"{line}\n" for line in lines).encode())

    def expect(self, event):
        """The fields of the first such line that has not been returned yet."""
        while not (found := [row for row in self.unclaimed if row[0] == event]):
            assert event == "state" or not [row for row in self.unclaimed if row[0] == "error"]
            self.unclaimed.append(self.out.line().split("\t"))
        self.unclaimed.remove(found[0])
        return found[0][1:]

    def ask(self, command):
        self.send(command)
        return self.expect(command.split()[0])

    def launch(self, properties, caps="ANY", sink="fakesink enable-last-sample=false", state="PLAYING"):
        """Returns the result of the change of state."""
        self.unclaimed.clear()
        self.send(f'launch mediagraphsrc name=source {properties} ! capsfilter name=filter caps="{caps}" ! '
                  f"{sink} name=sink")
        return self.set_state(state)

    def set_state(self, state):
        return self.ask(f"state {state}")[0]

    def frames(self, count):
        self.send(f"frames {count}")
        rows = [self.expect("frame") for _ in range(count)]
        return [Frame(*map(int, row[:-1]), structures(row[-1])[0]) for row in rows]

    def error(self):
        """The GstResourceError and the text of the first error."""
        domain, code, text = self.expect("error")
        assert domain == "gst-resource-error-quark", text
        return int(code), text

    def camera(self, event):
        *fields, caps = self.expect(event)
        return Camera(*fields, structures(caps))

    def __enter__(self):
        return self

    def __exit__(self, kind, *exception):
        if kind is None:
            self.process.stdin.close()
            assert self.process.wait(DEADLINE) == 0
