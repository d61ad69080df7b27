# SPDX-License-Identifier: LGPL-2.1-or-later
"""What must hold of a device's leases at any quiet moment."""
from . import graphs
from .connection import BusError
from .wait import wait_equal
from .wired import WiredGraph


def breaches(client, device):
    """Compares the published leases with the driver's links."""
    topology = client.topology(device)
    try:
        leases = {path: client.get_all(path) for path in client.get(device, "Leases")}
    except BusError as error:
        return [f"a lease was ending: {error}"]
    if any(lease["Lent"] for lease in leases.values()):
        return ["a lent lease is not alone"] if len(leases) > 1 else []
    names = {id_: name for id_, name, _, _ in topology.entities}
    pads = {id_: (names[entity], index) for id_, entity, index, _ in topology.pads}
    ids, true = graphs.link_ids(topology), device.links()
    wires = device.wires() if isinstance(device.graph, WiredGraph) else {}

    owned = [pads[id_] for lease in leases.values() for id_ in lease["Pads"]]
    owned += [(names[wire[0]], *wire[3:]) for lease in leases.values() for wire in lease["Wires"]]
    found = [f"{part} has two owners" for part in set(owned) if owned.count(part) > 1]
    for path, lease in leases.items():
        mine = {pads[id_] for id_ in lease["Pads"]}
        used = mine | {(names[wire[0]], pad) for wire in lease["Wires"] for pad in wire[1::2]}
        found += [f"{wire} is missing under {path}" for wire in lease["Wires"]
                  if wire[1:] not in wires.get(names[wire[0]], ())]
        found += [f"{path} lacks {pad}" for pad in pads.values()
                  if pad[0] not in wires and pad not in mine and pad[0] in map(names.get, lease["Entities"])]
        for link, flags in true.items():
            ends = {link[:2], link[2:]}
            if flags & graphs.IMMUTABLE:
                if ends & mine and ends - used:
                    found.append(f"{path} splits a block at {link}")
            elif ends & mine and bool(flags & graphs.ENABLED) != (ids[link] in lease["Links"]):
                found.append(f"{link} has flags {flags} under {path}")
    return found


def wait_sound(client, device):
    """Waits, since the leases of a client that has just left may still be ending."""
    wait_equal(lambda: breaches(client, device), [])
