# SPDX-License-Identifier: LGPL-2.1-or-later
"""
A bus connection that belongs to any user, without a Python process for each.

The bus learns a peer's uid and pid from whoever calls connect(), so a small child process does that as the
user, and this process then speaks on the socket. GDBus encodes the messages. There is no thread and no main
loop: messages are read only on request, and stay in the order in which they arrived.
"""
import functools
import os
import select
import socket
import subprocess
import time

from gi.repository import Gio, GLib

from .wait import DEADLINE

BUS = "org.freedesktop.DBus"
PROPERTIES = "org.freedesktop.DBus.Properties"
FDS = Gio.DBusCapabilityFlags.UNIX_FD_PASSING
HEADER_BYTES = 16


class BusError(Exception):
    """An error reply. `kind` is the last part of its name, such as "Conflict"."""

    def __init__(self, name, text):
        super().__init__(f"{name}: {text}")
        self.name, self.text, self.kind = name, text, name.rpartition(".")[2]


class Message:
    """A received message. Its body is decoded only when asked for, which is slow in the guest."""

    def __init__(self, raw, fds):
        self.raw, self.fds = raw, fds
        self.path, self.member = raw.get_path(), raw.get_member()

    @functools.cached_property
    def args(self):
        body = self.raw.get_body()
        return () if body is None else body.unpack()

    def __repr__(self):
        return f"{self.path} {self.member}{self.args}"


class Call:
    """A method call that may not have been answered yet."""

    def __init__(self, connection, serial):
        self.connection, self.serial = connection, serial
        self.reply = None
        self.signals_before = None  # how many of the connection's signals came before the reply

    def done(self):
        self.connection.drain()
        return self.reply is not None

    def result(self):
        """Waits for the reply. Returns None, its one value or a tuple; raises BusError for an error."""
        self.connection.read_until(lambda: self.reply, "a reply")
        args, name = self.reply.args, self.reply.raw.get_error_name()
        if name:
            raise BusError(name, args[0] if args else "")
        return args[0] if len(args) == 1 else args or None

    def outcome(self):
        """Waits for the reply, and returns "ok" or the kind of its error."""
        self.connection.read_until(lambda: self.reply, "a reply")
        return (self.reply.raw.get_error_name() or "ok").rpartition(".")[2]


class Connection:
    def __init__(self, path, user, own_pid=True):
        """Without a pid of its own it is quicker to make, but belongs to no login."""
        self.user = user
        self.signals = []
        self.requests = []  # method calls that others made to this connection
        self._calls, self._serial = {}, 0
        self._buffer, self._fds = bytearray(), []
        self.socket = socket.socket(socket.AF_UNIX)
        if own_pid:
            self.process = user.popen(["/bin/cat"], lambda: self.socket.connect(path), stdin=subprocess.PIPE)
            self.pid = self.process.pid
        else:
            self.process, self.pid = None, os.getpid()
            with user.effective():
                self.socket.connect(path)
        self._authenticate()
        self.name = self.call_bus("Hello")

    def _authenticate(self):
        identity = str(self.user.uid).encode().hex()
        self.socket.settimeout(DEADLINE)
        with self.socket.makefile("rb") as answers:
            for line in (f"\0AUTH EXTERNAL {identity}", "NEGOTIATE_UNIX_FD"):
                self.socket.sendall(f"{line}\r\n".encode())
                answer = answers.readline()
                assert answer.startswith((b"OK", b"AGREE")), f"the bus answered {answer}"
        self.socket.sendall(b"BEGIN\r\n")

    def close(self):
        """Leaves the bus as a killed program does."""
        self.socket.close()
        if self.process:
            self.process.stdin.close()
            self.process.wait()

    def _send(self, raw):
        self._serial += 1
        raw.set_serial(self._serial)
        self.socket.sendall(raw.to_blob(FDS))

    def start(self, destination, path, interface, member, signature="", *args, interactive=False):
        """Sends a method call, and returns its Call without waiting."""
        raw = Gio.DBusMessage.new_method_call(destination, path, interface, member)
        if signature:
            raw.set_body(GLib.Variant(f"({signature})", args))
        if interactive:
            raw.set_flags(Gio.DBusMessageFlags.ALLOW_INTERACTIVE_AUTHORIZATION)
        return self.send(raw)

    def send(self, raw):
        """As start(), for a Gio.DBusMessage."""
        self._send(raw)
        call = self._calls[self._serial] = Call(self, self._serial)
        return call

    def emit(self, destination, path, interface, member, signature, *args):
        raw = Gio.DBusMessage.new_signal(path, interface, member)
        raw.set_body(GLib.Variant(f"({signature})", args))
        if destination:
            raw.set_destination(destination)
        self._send(raw)

    def answer(self, request, error=None):
        """Replies to one of `requests`: with nothing, or with the error of that name."""
        raw = request.raw
        self._send(raw.new_method_error_literal(error, error) if error else raw.new_method_reply())

    def call_bus(self, member, signature="", *args):
        return self.start(BUS, "/org/freedesktop/DBus", BUS, member, signature, *args).result()

    def _read(self, seconds):
        poll = select.poll()
        poll.register(self.socket, select.POLLIN)
        if not poll.poll(seconds * 1000):
            return False
        data, fds, _, _ = socket.recv_fds(self.socket, 1 << 18, 16)
        if not data:
            raise ConnectionError("the bus closed the connection")
        self._buffer += data
        self._fds += fds
        while len(self._buffer) >= HEADER_BYTES:
            size = Gio.DBusMessage.bytes_needed(bytes(self._buffer[:HEADER_BYTES]))
            if len(self._buffer) < size:
                break
            self._file(Gio.DBusMessage.new_from_blob(bytes(self._buffer[:size]), FDS))
            del self._buffer[:size]
        return True

    def _file(self, raw):
        count = raw.get_num_unix_fds() if self._fds else 0
        message, self._fds = Message(raw, self._fds[:count]), self._fds[count:]
        if call := self._calls.pop(raw.get_reply_serial(), None):
            call.reply, call.signals_before = message, len(self.signals)
        elif raw.get_message_type() == Gio.DBusMessageType.METHOD_CALL:
            self.requests.append(message)
        elif message.member != "NameAcquired":
            self.signals.append(message)

    def drain(self):
        """Reads whatever has arrived."""
        while self._read(0):
            pass

    def read_until(self, condition, what):
        """Reads messages until condition() is true, and returns its value."""
        end = time.monotonic() + DEADLINE
        while not (value := condition()):
            if not self._read(max(end - time.monotonic(), 0)):
                raise TimeoutError(f"waited {DEADLINE} s for {what}; last signals: {self.signals[-10:]}")
        return value

    def seen(self, member, path=None):
        """The signals of that name that have been read so far."""
        return [s for s in self.signals if s.member == member and path in (None, s.path)]

    def wait_signal(self, member, path=None, where=lambda *args: True):
        """Returns the arguments of the first such signal, which may have come already."""
        def find():
            return next((s for s in self.seen(member, path) if where(*s.args)), None)

        return self.read_until(find, f"{member} from {path or 'any object'}").args
