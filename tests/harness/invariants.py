# SPDX-License-Identifier: LGPL-2.1-or-later
"""What must hold of a device's leases at any quiet moment."""
from . import graphs
from .connection import BusError
from .wait import wait_equal


def breaches(client, device):
    """Compares the published leases with the driver's links."""
    topology = client.topology(device)
    try:
        leases = {path: client.get_all(path) for path in client.get(device, "Leases")}
    except BusError as error:
        return [f"a lease was ending: {error}"]
    names = {id_: name for id_, name, _, _ in topology.entities}
    ids, true = graphs.link_ids(topology), device.links()

    owned = [id_ for lease in leases.values() for id_ in lease["Entities"]]
    found = [f"{names[id_]} has two owners" for id_ in set(owned) if owned.count(id_) > 1]
    for path, lease in leases.items():
        mine = {names[id_] for id_ in lease["Entities"]}
        for link, flags in true.items():
            ends = {link[0], link[2]}
            if flags & graphs.IMMUTABLE:
                if ends & mine and ends - mine:
                    found.append(f"{path} splits a block at {link}")
            elif ends & mine and bool(flags & graphs.ENABLED) != (ids[link] in lease["Links"]):
                found.append(f"{link} has flags {flags} under {path}")
    return found


def wait_sound(client, device):
    """Waits, since the leases of a client that has just left may still be ending."""
    wait_equal(lambda: breaches(client, device), [])
