# SPDX-License-Identifier: LGPL-2.1-or-later
"""
Calls every method that the installed XML lists with well-typed random arguments.

MEDIAGRAPH_TEST_FUZZ_CALLS and MEDIAGRAPH_TEST_FUZZ_SEED give a longer or a different run.
"""
import collections
import errno
import os
import random
import xml.etree.ElementTree as ElementTree

from gi.repository import GLib

from harness import BOB, CAROL, DAVE, DENIALS, MANAGER, NAME, ROOT, graphs, invariants, wait_equal, wired
from harness.client import FORMAT_TYPES, OPTION_TYPES

CALLS = int(os.environ.get("MEDIAGRAPH_TEST_FUZZ_CALLS", 6000))
SEED = int(os.environ.get("MEDIAGRAPH_TEST_FUZZ_SEED", 1))
BATCH = 12
OUTCOMES = {"ok", "NotFound", "Ambiguous", "Immutable", "Conflict", "Busy", "NoRoute", "NotConnected",
            "Stale", "DeviceGone", "Failed", "InvalidArgs", "LimitsExceeded", "NotSupported", "UnknownObject",
            "Cancelled", "FormatMismatch", "Locked", *DENIALS}
ODD_TEXT = ["", " ", "*", "?", "[", "[!a-", "\\", "*" * 255 + "x", "*a" * 100, "[[:alpha:]]*", "%s%n", "-1",
            "0", "1", "4294967296", "9" * 40, "/dev/media0", "/dev/../dev/video0", "\x1b[2J\n", "\u202e",
            "é" * 128, "x" * 257, "x" * 70_000, "refuse", "replace", "keep"]
ODD_NUMBERS = [0, 1, 2, 255, 2**16, 2**16 + 1, 2**31, 2**32 - 1]
VARIANT_TYPES = ["b", "s", "u", "t", "o", "as", "a{sv}", "a(ss)"]
APPLY_TYPES = {"reset": "b", "links": "s", "routes": "s", "formats": "s", "video": "s", "timings": "s",
               "profile": "s"}
# The keys of each method's a{sv}.
KEY_TYPES = {"Configure": FORMAT_TYPES, "Apply": APPLY_TYPES}
FITTING = {"wait-ms": [0, 1, 5, 20, 2**32 - 1], "on-rival": ["refuse", "replace", "keep", ""],
           "width": [640, 1280], "height": [480, 720], "bus-code": [0x200f, 0x3014],
           "pixel-format": [int.from_bytes(name, "little") for name in (b"UYVY", b"YUYV", b"RGGB")],
           "interval": [(1, 30), (0, 0), (1, 0)], "crop": [(0, 0, 320, 240), (2, 2, 2**31, 2)]}


class Arguments:
    """Mostly values that fit the device, so that calls get far, and now and then any value of the type."""

    def __init__(self, rng, member, links, leases):
        self.rng, self.links, self.leases = rng, links, leases
        self.key_types = KEY_TYPES.get(member, OPTION_TYPES)

    def odd(self):
        return self.rng.random() < 0.04

    def name(self, fitting):
        return self.rng.choice([*ODD_TEXT, fitting[:3] + "*", fitting[:-1]]) if self.odd() else fitting

    def link(self):
        return tuple(self.name(part) if isinstance(part, str) else
                     self.rng.choice(ODD_NUMBERS) if self.odd() else part
                     for part in self.rng.choice(self.links))

    def setting(self, key):
        """In media-ctl's syntax, and now and then with one character changed."""
        source, source_pad, sink, sink_pad = self.link()
        number = self.rng.choice(ODD_NUMBERS) if self.odd() else self.rng.choice([320, 640])
        link = f'"{source}":{source_pad} -> "{sink}":{sink_pad} [{self.rng.randrange(2)}]'
        wire = f"{sink_pad}/0 -> {self.rng.randrange(2, 5)}/{self.rng.randrange(2)} [1]"
        text = {"links": link, "timings": f'"{source}":{source_pad}', "video": f'"{sink}" UYVY/{number}x480',
                "routes": f'"{sink}" [{wire}]',
                "formats": f'"{source}":{source_pad} [fmt:UYVY8_1X16/{number}x480]',
                "profile": f"[Profile]\nVersion=1\n[Settings]\nLink={link}\n"}[key]
        at = self.rng.randrange(len(text))
        return text[:at] + self.rng.choice(ODD_TEXT) + text[at + 1:] if self.odd() else text

    def option(self, types):
        key = self.name(self.rng.choice(list(types)))
        if self.odd() or key not in types:
            wrong = [signature for signature in VARIANT_TYPES if signature != types.get(key)]
            return key, self.variant(self.rng.choice(wrong))
        if key == "format":
            return key, GLib.Variant("a{sv}", self.options(FORMAT_TYPES))
        if key in FITTING and not self.odd():
            return key, GLib.Variant(types[key], self.rng.choice(FITTING[key]))
        if types is APPLY_TYPES and types[key] == "s":
            return key, GLib.Variant("s", self.setting(key))
        return key, self.variant(types[key])

    def options(self, types):
        options = dict(self.option(types) for _ in range(self.rng.choice([0, 0, 1, 1, 2])))
        if types is FORMAT_TYPES and self.rng.random() < 0.5:
            options.update(self.option({key: "u"}) for key in ("width", "height"))
        return options

    def variant(self, signature):
        return GLib.Variant(signature, self.make(signature))

    def make(self, signature):
        rng = self.rng
        if signature == "a{sv}":
            return self.options(self.key_types)
        if signature.startswith("a"):
            return [self.make(signature[1:]) for _ in range(rng.choice([0, 9, 65]) if self.odd() else
                                                            rng.choice([1, 1, 2, 3]))]
        return {
            "b": lambda: rng.random() < 0.5,
            "u": lambda: rng.choice(ODD_NUMBERS),
            "t": lambda: rng.choice([*ODD_NUMBERS, 2**64 - 1]),
            "s": lambda: rng.choice(ODD_TEXT) if rng.random() < 0.3 else self.link()[2],
            "o": lambda: rng.choice([*self.leases, MANAGER, f"{MANAGER}/leases/{2**64}"]),
            "(uu)": lambda: (self.make("u"), self.make("u")),
            "(iiuu)": lambda: (rng.choice([-2**31, -1, 0, 2**31 - 1]), 0, *self.make("(uu)")),
            "(ss)": lambda: (self.link()[0], rng.choice(["", self.link()[2]])),
            "(susu)": self.link,
            "(susub)": lambda: (*self.link(), rng.random() < 0.5),
        }[signature]()


def installed_methods(prefix):
    return sorted((kind, method.get("name"),
                   [arg.get("type") for arg in method.iter("arg") if arg.get("direction") != "out"])
                  for kind in ("Manager", "Device", "Lease")
                  for method in ElementTree.parse(prefix / f"share/dbus-1/interfaces/{NAME}.{kind}.xml")
                  .iter("method"))


def upset(rng, sim, devices, clients):
    """One thing that can happen to a daemon while calls are in flight."""
    device, choice = rng.choice(devices), rng.random()
    if choice < 0.1:
        device.fail(rng.randint(1, 3), rng.choice([errno.EBUSY, errno.EIO, errno.EINVAL]))
    elif choice < 0.2:
        mutable = sorted(link for link, flags in device.links().items() if not flags & graphs.IMMUTABLE)
        device.set_link(rng.choice(mutable), rng.random() < 0.5)
    elif choice < 0.23 and device.graph:
        device.unplug()
        devices[devices.index(device)] = sim.plug(device.graph, device.slot)
    elif choice < 0.3:
        leaver = clients.pop(rng.randrange(len(clients)))
        leaver.close()
        clients.append(sim.client(leaver.user))


def test_random_calls_get_named_answers_and_leave_the_graphs_sound(simulator, vimc_dump):
    rng, sim = random.Random(SEED), simulator(vimc_dump)
    shapes = (graphs.phone(), graphs.crossbar(3), wired.crossbar(), wired.serdes(driver="cal"))
    devices = [sim.files[0], *map(sim.plug, shapes)]
    links = [sorted(device.links()) for device in devices]
    clients = [sim.client(user) for user in (CAROL, CAROL, DAVE, BOB, ROOT)]
    methods = installed_methods(sim.prefix)
    granted, outcomes = [], collections.defaultdict(collections.Counter)

    for _ in range(CALLS // BATCH):
        calls = []
        for _ in range(BATCH):
            kind, member, types = rng.choice(methods)
            position = rng.randrange(len(devices))
            client, target = rng.choice(clients), MANAGER if kind == "Manager" else devices[position]
            if kind == "Lease":
                owner, target, position = rng.choice(granted or [(client, f"{MANAGER}/leases/1", position)])
                client = owner if owner in clients and rng.random() < 0.7 else client
            arguments = Arguments(rng, member, links[position], [lease for _, lease, _ in granted])
            calls.append((client, member, position, client.begin(
                target, member, "".join(types), *map(arguments.make, types), interactive=rng.random() < 0.2)))
        upset(rng, sim, devices, clients)

        for client, member, position, call in calls:
            if client not in clients:
                continue
            assert call.outcome() in OUTCOMES, call.reply
            outcomes[member][call.outcome()] += 1
            if member.startswith(("Acquire", "Lend")) and call.outcome() == "ok":
                granted.append((client, call.result(), position))
            for fd in call.reply.fds:
                os.close(fd)
            if member == "Lend" and call.outcome() == "ok" and rng.random() < 0.8:
                # While a device is lent, all else is refused at the door.
                client.begin(call.result(), "Release").outcome()
        live = sim.root.leases()
        granted = [entry for entry in granted if entry[1] in live]
        invariants.wait_sound(sim.root, rng.choice(devices))

    for client in clients:
        client.close()
    wait_equal(sim.root.leases, [])
    for device in devices:
        device.wait_unlocked()
    print(*outcomes.items(), sep="\n")
    # A run in which every call is refused at the door would prove little. No device here has requests.
    assert [member for _, member, _ in methods if not outcomes[member]["ok"]] == ["AllocateRequest"]
