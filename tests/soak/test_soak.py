# SPDX-License-Identifier: LGPL-2.1-or-later
"""A long, bounded run that looks for leaks and races. docs/performance.md tells how to run it."""
import collections
import glob
import os
import random
import re
import time

from harness import BOB, CAROL, DAVE, ROOT, graphs, invariants, on, wait_equal, wait_until, wired
from harness.client import pack_format

CLIENTS = 100
USERS = (CAROL, DAVE, ROOT, CAROL, DAVE, ROOT, BOB)
OPERATIONS = int(os.environ.get("MEDIAGRAPH_SOAK_OPERATIONS", 100_000))
REPLUGS = int(os.environ.get("MEDIAGRAPH_SOAK_REPLUGS", 300))
SEED = int(os.environ.get("MEDIAGRAPH_SOAK_SEED", 1))
SAMPLES = 10
# Heaps and hash tables need a while to reach their working size.
WARM_UP_SAMPLES = 3
GROWTH_ALLOWED = 1.1
EXPECTED = {"ok", "Conflict", "NotFound", "DeviceGone", "UnknownObject", "InteractiveAuthorizationRequired",
            "LimitsExceeded", "NoRoute"}

Sample = collections.namedtuple("Sample", "operations replugs memory_kib descriptors threads")


class Soak:
    def __init__(self, world):
        self.world, self.rng, self.pid = world, random.Random(SEED), world.daemon_pid()
        shapes = [graphs.vimc_shape(), graphs.phone(), graphs.crossbar(5), graphs.lanes(16),
                  wired.crossbar(4), wired.serdes(driver="cal")]
        self.devices = [world.plug(graph) for graph in shapes]
        self.clients = [world.client(USERS[n % len(USERS)]) for n in range(CLIENTS)]
        self.held = {}  # each client's lease, and its device
        self.operations = self.replugs = 0
        self.outcomes = collections.Counter()

    def start_operation(self, client):
        """Returns the call, and the device if the call may grant a lease."""
        rng = self.rng
        lease, device = self.held.get(client, (None, rng.choice(self.devices)))
        link = rng.choice([link for link, flags in device.graph.links if not flags & graphs.IMMUTABLE])
        choice = rng.random()
        if choice < 0.1:
            return client.begin(device, "GetTopology"), None
        if choice < 0.15:
            return client.begin(device, "FindRoutes", "a(ss)", [(link[0], "")]), None
        if choice < 0.25:
            return client.start_setup(device, on(link), on_rival="replace", reset=choice < 0.17), None
        if lease and choice < 0.8:
            del self.held[client]
            return client.begin(lease, "Revoke" if client.user == ROOT and choice < 0.4 else "Release"), None
        options = {"application": "soak", "wait_ms": rng.choice([0, 0, 20])}
        if lease:
            options["replaces"] = lease
        if isinstance(device.graph, wired.WiredGraph) and rng.random() < 0.7:
            cameras = [name for name, function, _ in device.graph.entities if function == graphs.SENSOR]
            route = rng.choice(cameras), rng.choice(["", "", "cap0", "cap1"])
            size = pack_format((rng.choice([640, 1280]), 480))
            return client.start_acquire_routes(device, route, format=size, **options), device
        if rng.random() < 0.5:
            return client.start_acquire(device, link, **options), device
        return client.start_acquire_routes(device, (link[0], ""), **options), device

    def replug(self):
        position = self.rng.randrange(len(self.devices))
        old = self.devices[position]
        old.unplug()
        self.devices[position] = self.world.plug(old.graph, old.slot)
        assert self.devices[position].path == old.path
        self.replugs += 1

    def run_round(self):
        """Every client makes one call. Meanwhile one client dies, and a device may be replugged."""
        calls = {client: self.start_operation(client) for client in self.clients}
        self.operations += len(calls)
        position = self.rng.randrange(CLIENTS)
        leaver = self.clients[position]
        leaver.close()
        self.held.pop(leaver, None)
        del calls[leaver]
        self.clients[position] = self.world.client(leaver.user)
        while self.replugs < self.operations * REPLUGS // OPERATIONS:
            self.replug()

        for client, (call, device) in calls.items():
            assert call.outcome() in EXPECTED, call.reply
            self.outcomes[call.outcome()] += 1
            if device and call.outcome() == "ok":
                self.held[client] = (call.result(), device)
        live = set(self.world.root.leases())
        self.held = {client: held for client, held in self.held.items() if held[0] in live}
        invariants.wait_sound(self.world.root, self.rng.choice(self.devices))

    def count_descriptors(self):
        """None while a node is open, which a timer can cause at any moment."""
        try:
            first, second = ({path: os.path.realpath(path) for path in glob.glob(f"/proc/{self.pid}/fd/*")}
                             for _ in range(2))
        except FileNotFoundError:
            return None
        steady = first == second and not any("/dev/media" in target for target in first.values())
        return len(first) if steady else None

    def sample(self):
        """Measures the daemon with no lease held, once it has closed the nodes that it was using."""
        while self.held:
            client, (lease, _) = self.held.popitem()
            client.release(lease)
        wait_equal(self.world.root.leases, [])
        descriptors = wait_until(self.count_descriptors, "nodes to close")
        with open(f"/proc/{self.pid}/status") as status:
            values = dict(re.findall(r"(\w+):\s+(\d+)", status.read()))
        memory, threads = int(values["RssAnon"]), int(values["Threads"])
        return Sample(self.operations, self.replugs, memory, descriptors, threads)


def test_memory_and_descriptors_stay_flat(sim, capsys):
    soak, start = Soak(sim), time.monotonic()
    samples = []
    with capsys.disabled():
        print("", " | ".join(Sample._fields), sep="\n")
        for part in range(SAMPLES + 1):
            while soak.operations < OPERATIONS * part // SAMPLES:
                soak.run_round()
            samples.append(soak.sample())
            print(*samples[-1], sep=" | ", flush=True)
        print(f"{time.monotonic() - start:.0f} s;", dict(soak.outcomes.most_common()))

    assert sim.daemon_pid() == soak.pid
    assert samples[-1].replugs >= REPLUGS
    assert soak.outcomes["ok"] > OPERATIONS / 5
    assert len({(sample.descriptors, sample.threads) for sample in samples[1:]}) == 1
    # A sanitizer keeps freed memory to itself, and reports leaks in its own way.
    if "ASAN_OPTIONS" not in os.environ:
        assert samples[-1].memory_kib <= samples[WARM_UP_SAMPLES].memory_kib * GROWTH_ALLOWED
