# SPDX-License-Identifier: LGPL-2.1-or-later
"""Media controller ioctls, for a look at the real kernel that does not go through the daemon."""
import array
import fcntl
import struct

G_TOPOLOGY, SETUP_LINK = 0xc0487c04, 0xc0347c03
HEADER = struct.Struct("=Q" + "I4xQ" * 4)
ROWS = {"entities": "=I64sII20x", "interfaces": "=III36xII56x", "pads": "=IIII16x", "links": "=IIII24x"}
FLOCK = struct.Struct("hhqqi4x")
ROOM = 256


def read_topology(fd):
    """The kernel's rows, by kind."""
    buffers = {kind: array.array("B", bytes(struct.calcsize(row) * ROOM)) for kind, row in ROWS.items()}
    places = [field for buffer in buffers.values() for field in (ROOM, buffer.buffer_info()[0])]
    counts = HEADER.unpack(fcntl.ioctl(fd, G_TOPOLOGY, HEADER.pack(0, *places)))[1::2]
    rows = {kind: list(struct.iter_unpack(row, buffers[kind][:count * struct.calcsize(row)]))
            for (kind, row), count in zip(ROWS.items(), counts)}
    rows["entities"] = [(id_, name.rstrip(b"\0").decode(errors="replace"), *rest)
                        for id_, name, *rest in rows["entities"]]
    return rows


def data_links(entities, pads, links):
    """Names the data links in G_TOPOLOGY's rows: {(source, pad, sink, pad): flags}."""
    names = {entity[0]: entity[1] for entity in entities}
    ends = {id_: (names[entity], index) for id_, entity, _, index in pads}
    return {(*ends[source], *ends[sink]): flags for _, source, sink, flags in links if flags >> 28 == 0}


def is_locked(node):
    answer = fcntl.fcntl(node, fcntl.F_OFD_GETLK, FLOCK.pack(fcntl.F_WRLCK, 0, 0, 0, 0))
    return FLOCK.unpack(answer)[0] != fcntl.F_UNLCK


def setup_link(fd, link, enable):
    ids = {entity[1]: entity[0] for entity in read_topology(fd)["entities"]}
    ends = ids[link[0]], link[1], ids[link[2]], link[3]
    fcntl.ioctl(fd, SETUP_LINK, struct.pack("=IH14xIH14xI8x", *ends, enable))
