# SPDX-License-Identifier: LGPL-2.1-or-later
"""The daemon's D-Bus API, spelled out here and not taken from the project's own client library."""
import collections
import contextlib

import pytest
from gi.repository import Gio, GLib

from .connection import PROPERTIES, BusError, Connection

NAME = "org.mediagraph1"
MANAGER = "/org/mediagraph1"
OPTION_TYPES = {
    "dry-run": "b", "reset": "b", "on-rival": "s", "generation": "t",
    "application": "s", "reason": "s", "replaces": "o", "wait-ms": "u",
    "format": "a{sv}",
}
FORMAT_TYPES = {
    "width": "u", "height": "u", "pixel-format": "u", "bus-code": "u", "interval": "(uu)", "crop": "(iiuu)",
}
STANDARD_ERRORS = {
    "AccessDenied", "InteractiveAuthorizationRequired", "InvalidArgs", "LimitsExceeded", "NotSupported",
    "UnknownObject", "UnknownMethod", "PropertyReadOnly",
}
DENIALS = ("AccessDenied", "InteractiveAuthorizationRequired")
INTERFACE_OF_FOLDER = {
    "org": "Manager", "devices": "Device", "leases": "Lease",
    "entities": "Entity", "pads": "Pad", "links": "Link", "interfaces": "Interface",
}

Topology = collections.namedtuple("Topology", "generation entities pads links interfaces")


def on(link):
    return (*link, True)


def off(link):
    return (*link, False)


def interface_of(path):
    return f"{NAME}.{INTERFACE_OF_FOLDER[path.split('/')[-2]]}"


def path_of(target):
    return getattr(target, "path", target)


def pack_format(size=None, **keys):
    """Such as pack_format((640, 480), pixel_format="YUYV"), for Configure or the option `format`."""
    if size:
        keys["width"], keys["height"] = size
    if isinstance(keys.get("pixel_format"), str):
        keys["pixel_format"] = int.from_bytes(keys["pixel_format"].ljust(4).encode(), "little")
    return pack_options(keys, FORMAT_TYPES)


def pack_options(options, types=OPTION_TYPES):
    """Turns wait_ms=5 into {"wait-ms": <uint32 5>}. A GLib.Variant is sent as it is."""
    named = {key.replace("_", "-"): value for key, value in options.items()}
    return {key: value if isinstance(value, GLib.Variant) else GLib.Variant(types[key], value)
            for key, value in named.items()}


@contextlib.contextmanager
def refused(kind, *words):
    """Expects the error `kind`, such as "Conflict", with each of `words` in its message."""
    with pytest.raises(BusError) as caught:
        yield caught
    prefix = "org.freedesktop.DBus" if kind in STANDARD_ERRORS else NAME
    assert caught.value.name == f"{prefix}.Error.{kind}", caught.value.text
    for word in words:
        assert str(word) in caught.value.text


class Client(Connection):
    """
    A target is an object path or a Device. A link is (source, pad, sink, pad), a route is (source, sink) and
    a lease is its path. Each start_...() returns a Call; its namesake waits for the result.
    """

    def begin(self, target, member, signature="", *args, interactive=False):
        path = path_of(target)
        return self.start(NAME, path, interface_of(path), member, signature, *args, interactive=interactive)

    def begin_packed(self, target, member, body):
        """As begin(), with arguments that Python's own types cannot express."""
        path = path_of(target)
        raw = Gio.DBusMessage.new_method_call(NAME, path, interface_of(path), member)
        raw.set_body(body)
        return self.send(raw)

    def call(self, target, member, signature="", *args):
        return self.begin(target, member, signature, *args).result()

    def get(self, target, name):
        path = path_of(target)
        return self.start(NAME, path, PROPERTIES, "Get", "ss", interface_of(path), name).result()

    def get_all(self, target):
        path = path_of(target)
        return self.start(NAME, path, PROPERTIES, "GetAll", "s", interface_of(path)).result()

    def objects(self):
        """Every object's properties, by path."""
        found = self.start(NAME, MANAGER, "org.freedesktop.DBus.ObjectManager", "GetManagedObjects").result()
        return {path: interfaces[interface_of(path)] for path, interfaces in found.items()}

    def sync(self):
        """Returns once the daemon has read all that this client sent, and its signals so far are here."""
        self.start(NAME, MANAGER, "org.freedesktop.DBus.Peer", "Ping").result()

    def watch(self, **match):
        """Records the daemon's signals in `signals` from now on; all, or those that fit a match rule."""
        rule = {"type": "signal", "sender": NAME, **match}
        self.call_bus("AddMatch", "s", ",".join(f"{key}='{value}'" for key, value in rule.items()))
        return self

    def watch_leases(self):
        return self.watch(interface=f"{NAME}.Lease")

    def changes(self, target):
        """The latest value of each property that PropertiesChanged has announced so far."""
        signals = self.seen("PropertiesChanged", path_of(target))
        return {name: value for signal in signals for name, value in signal.args[1].items()}

    def wait_ended(self, lease):
        """Returns the reason. The client must be watching."""
        return self.wait_signal("Ended", lease)[0]

    def devices(self):
        return self.get(MANAGER, "Devices")

    def leases(self):
        return self.get(MANAGER, "Leases")

    def find(self, selector):
        return self.call(MANAGER, "FindDevice", "s", selector)

    def topology(self, device):
        return Topology(*self.call(device, "GetTopology"))

    def find_routes(self, device, *routes):
        return self.call(device, "FindRoutes", "a(ss)", routes)

    def _request(self, device, member, signature, items, interactive=False, **options):
        return self.begin(device, member, f"{signature}a{{sv}}", items, pack_options(options),
                          interactive=interactive)

    def start_setup(self, device, *links, **options):
        return self._request(device, "SetupLinks", "a(susub)", links, **options)

    def start_acquire(self, device, *links, **options):
        return self._request(device, "Acquire", "a(susu)", links, **options)

    def start_acquire_routes(self, device, *routes, **options):
        return self._request(device, "AcquireRoutes", "a(ss)", routes, **options)

    def start_lend(self, device, **options):
        return self.begin(device, "Lend", "a{sv}", pack_options(options))

    def lend(self, device, **options):
        return self.start_lend(device, **options).result()

    def setup(self, device, *links, **options):
        return self.start_setup(device, *links, **options).result()

    def acquire(self, device, *links, **options):
        return self.start_acquire(device, *links, **options).result()

    def acquire_routes(self, device, *routes, **options):
        return self.start_acquire_routes(device, *routes, **options).result()

    def configure(self, lease, size=None, **keys):
        return self.call(lease, "Configure", "a{sv}", pack_format(size, **keys))

    def cancel(self, call):
        return self.call(MANAGER, "CancelCall", "uu", call.serial, 0)

    def release(self, lease):
        self.call(lease, "Release")

    def revoke(self, lease):
        self.call(lease, "Revoke")
