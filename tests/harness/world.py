# SPDX-License-Identifier: LGPL-2.1-or-later
"""What the simulator and the guest have in common, so that one test can run in both."""
import os
import re
import signal
import subprocess

from gi.repository import GLib

from . import kernel
from .agent import AUTHORITY, Agent
from .client import MANAGER, NAME, Client
from .users import ROOT
from .wait import DEADLINE, wait_equal, wait_until

FAULT = re.compile(r"Sanitizer|runtime error:|-CRITICAL|-ERROR \*\*|[Aa]ssertion .* failed")


class Device:
    """A media device as its driver sees it. Nothing here but `path` comes from the daemon."""

    def __init__(self, world, node, slot=None, graph=None):
        self.world, self.node, self.slot, self.graph = world, node, slot, graph
        self.path = None

    @property
    def id(self):
        return self.path.rpartition("/")[2]

    @property
    def state_file(self):
        return self.world.runtime_directory / "devices" / f"{self.id}.json"

    def wait_published(self):
        self.path = wait_until(lambda: self.world.find(self.node), f"{self.node} to be published")
        assert self.world.root.get(self, "DeviceNode") == self.node
        return self

    def links(self):
        """The true flags of every data link, by (source, pad, sink, pad). The daemon notices nothing."""
        raise NotImplementedError

    def enabled(self):
        """The mutable links that are enabled."""
        return {link for link, flags in self.links().items() if flags & 3 == 1}

    def wait_enabled(self, links):
        wait_equal(self.enabled, set(links))

    def set_link(self, link, enable):
        """Changes a link in a way that only the daemon's own reading can notice."""
        raise NotImplementedError

    def repeat_add(self):
        """Has udev announce the device again."""
        raise NotImplementedError

    @property
    def file(self):
        """The node, as this process must name it."""
        return self.node

    def open_node(self):
        return open(self.file, "r+b", buffering=0)

    def is_locked(self):
        """Whether libcamera would find the device taken."""
        with self.open_node() as node:
            return kernel.is_locked(node)

    def wait_unlocked(self):
        wait_equal(self.is_locked, False)

    def wait_journal(self):
        """Waits until the daemon begins a transaction on a device that was at rest."""
        wait_until(self.state_file.exists, "a transaction to begin")

    def media_ctl(self, *links):
        """Changes links behind the daemon's back. Each is on(link) or off(link)."""
        text = ",".join(f'"{a}":{i}->"{b}":{j}[{int(enable)}]' for a, i, b, j, enable in links)
        self.world.run("media-ctl", "-d", self.node, "-l", text)

    def command(self, name, *fields):
        return self.world.command(name, self.slot, *fields)

    def add_entity(self, *entity):
        self.graph.entity(*entity)
        self.command("entity", *entity)

    def add_link(self, link, flags=0):
        self.graph.link(link, flags)
        self.command("link", *self.graph.link_fields(link, flags))

    def drop_entity(self, name):
        self.command("drop", [entity[0] for entity in self.graph.entities].index(name))

    def fail(self, count, errno):
        """Makes the `count`th link change from now fail, once."""
        self.command("fail", count, errno)

    def delay(self, milliseconds):
        self.command("delay", milliseconds)

    def unplug(self, wait=True):
        self.command("remove")
        del self.world.plugged[self.slot]
        if wait:
            wait_until(lambda: self.path not in self.world.root.devices(), f"{self.path} to go")


class World:
    """A running daemon on its bus. Whatever a test makes through it is cleared away after the test."""

    def __init__(self, bus_socket, environment, runtime_directory, rules_directory, prefix):
        self.bus_socket, self.environment, self.prefix = bus_socket, environment, prefix
        self.runtime_directory, self.rules_directory = runtime_directory, rules_directory
        self.plugged = {}
        self._clients, self._processes = [], []
        self.root = Client(bus_socket, ROOT, own_pid=False)

    def client(self, user=ROOT, own_pid=True):
        self._clients.append(Client(self.bus_socket, user, own_pid))
        return self._clients[-1]

    def agent(self, client):
        """Lets polkit prompt for `client`."""
        return Agent(self.client(own_pid=False), client)

    def spawn(self, *argv, user=ROOT, env=None, **options):
        """Starts a program among the devices, and returns its Popen. `env` adds to the environment."""
        options.setdefault("stdin", subprocess.DEVNULL)
        argv = [os.fspath(word) for word in argv]
        self._processes.append(user.popen(argv, env={**self.environment, **(env or {})}, **options))
        return self._processes[-1]

    def run(self, *argv, status=0, input=None, **options):
        """Runs a program to its end and returns a CompletedProcess. status=None accepts any exit status."""
        pipe = subprocess.PIPE
        options = {"stdin": pipe, "stdout": pipe, "stderr": pipe, "encoding": "utf-8", **options}
        process = self.spawn(*argv, **options)
        output = process.communicate(input, timeout=2 * DEADLINE)
        done = subprocess.CompletedProcess(argv, process.returncode, *output)
        assert status in (None, done.returncode), done
        return done

    def command(self, *fields):
        """Sends one of mcgraph's commands, or of the simulator's."""
        raise NotImplementedError

    def register(self, slot, graph):
        """Makes a built device appear, and returns its Device."""
        raise NotImplementedError

    def build(self, graph, slot=None):
        """The first half of plug(). Returns the slot, which stands for the port."""
        slot = max(self.plugged, default=-1) + 1 if slot is None else slot
        for name, *fields in graph.commands():
            self.command(name, slot, *fields)
        self.plugged[slot] = None
        return slot

    def plug(self, graph, slot=None, wait=True):
        slot = self.build(graph, slot)
        device = self.plugged[slot] = self.register(slot, graph)
        return device.wait_published() if wait else device

    def find(self, selector):
        """The path of a published device, or None."""
        call = self.root.begin(MANAGER, "FindDevice", "s", selector)
        return None if call.outcome() == "NotFound" else call.result()

    def daemon_pid(self):
        return self.root.call_bus("GetConnectionUnixProcessID", "s", NAME)

    def wait_daemon(self, running=True):
        wait_equal(lambda: self.root.call_bus("NameHasOwner", "s", NAME), running)

    def wait_left(self, client):
        """Waits until the daemon has heard that a closed client is gone."""
        wait_equal(lambda: self.root.call_bus("NameHasOwner", "s", client.name), False)
        self.root.sync()

    def stop_daemon(self, how=signal.SIGTERM):
        raise NotImplementedError

    def start_daemon(self):
        raise NotImplementedError

    def restart_daemon(self, how=signal.SIGTERM):
        self.stop_daemon(how)
        self.start_daemon()

    def log(self):
        """What the daemon has logged during this test."""
        raise NotImplementedError

    def wait_log(self, pattern):
        return wait_until(lambda: re.search(pattern, self.log()), f"the daemon to log {pattern!r}")

    def polkit_allows(self, client, action):
        """Asks polkit itself."""
        subject = ("system-bus-name", {"name": GLib.Variant("s", client.name)})
        return self.root.start(*AUTHORITY, "CheckAuthorization", "(sa{sv})sa{ss}us", subject,
                               f"{NAME}.{action}", {}, 0, "").result()[0]

    def stop_polkit(self):
        raise NotImplementedError

    def start_polkit(self):
        raise NotImplementedError

    def add_rule(self, body):
        """Installs a polkit rule, given as the body of function(action, subject). polkitd is not awaited."""
        draft = self.rules_directory / "test.draft"
        draft.write_text(f"polkit.addRule(function(action, subject) {{ {body} }});\n")
        draft.chmod(0o644)
        draft.rename(self.rules_directory / "00-test.rules")

    def set_rule(self, body):
        """As add_rule(), but polkitd is restarted around it, and so has read it for certain."""
        self.stop_polkit()
        self.add_rule(body)
        self.start_polkit()

    def clear(self):
        """Ends this test's clients and programs."""
        while self._processes:
            with self._processes.pop() as process:
                process.kill()
        while self._clients:
            self._clients.pop().close()

    def check_log(self):
        log = self.log()
        print(log)
        assert not FAULT.search(log), "the daemon logged a fault"
