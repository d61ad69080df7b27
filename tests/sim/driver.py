# SPDX-License-Identifier: LGPL-2.1-or-later
"""Raw media ioctls and the commands that build devices, for programs that test the simulator itself."""
import ctypes
import errno
import fcntl
import os
import socket
import struct

INFO, ENUM_ENTITIES, ENUM_LINKS = 0xc1007c00, 0xc1007c01, 0xc0287c02
SETUP_LINK, G_TOPOLOGY, REQUEST_ALLOC = 0xc0347c03, 0xc0487c04, 0x80047c05
NEXT = 1 << 31
PAD, LINK = "=IH2xI8x", "=IH2xI8xIH2xI8xI8x"
ROWS = {"entities": "=I64sII20x", "interfaces": "=III36xII56x", "pads": "=IIII16x", "links": "=IIII24x"}
LIBC = ctypes.CDLL(None, use_errno=True)


def encode(words):
    return b"\t".join(word if isinstance(word, bytes) else str(word).encode() for word in words) + b"\n"


def simulator(*words):
    """Returns the results of a control command, or the name of its errno."""
    with socket.socket(socket.AF_UNIX) as control, control.makefile("rb") as lines:
        control.connect(os.environ["MEDIAGRAPH_SIM_CONTROL"])
        control.sendall(encode(words))
        outcome, *fields = lines.readline().decode().rstrip("\n").split("\t")
    return fields if outcome == "ok" else errno.errorcode[int(fields[0])]


def mcgraph(*words):
    """The same, for the kernel module."""
    try:
        with open("/sys/kernel/debug/mcgraph", "wb", buffering=0) as control:
            control.write(encode(words))
        return []
    except OSError as error:
        return errno.errorcode[error.errno]


def text(field):
    return field.split(b"\0")[0].decode(errors="backslashreplace")


class Media:
    """Each method returns what the kernel wrote, or the name of its errno."""

    def __init__(self, path, flags=os.O_RDWR):
        self.fd = os.open(path, flags)

    def close(self):
        os.close(self.fd)

    def call(self, request, argument):
        """Returns "ok" or the errno's name, and the argument as it is afterwards."""
        buffer = argument and ctypes.create_string_buffer(argument, len(argument))
        failed = LIBC.ioctl(self.fd, ctypes.c_ulong(request), buffer) < 0
        return errno.errorcode[ctypes.get_errno()] if failed else "ok", buffer and buffer.raw

    def info(self):
        result, raw = self.call(INFO, bytes(256))
        if result != "ok":
            return result
        return [text(field) for field in struct.unpack_from("16s32s40s32s", raw)]

    def entity(self, id_):
        result, raw = self.call(ENUM_ENTITIES, struct.pack("=I", id_) + b"\xff" * 252)
        id_, name, *numbers = struct.unpack_from("=I32sIIIIHH4I", raw)
        return [id_, text(name), *numbers] if result == "ok" else result

    def links(self, id_):
        """The first eight slots of both arrays, so that writing too much shows."""
        arrays = [ctypes.create_string_buffer(8 * struct.calcsize(row)) for row in (PAD, LINK)]
        result, _ = self.call(ENUM_LINKS, struct.pack("IPP16x", id_, *map(ctypes.addressof, arrays)))
        if result != "ok":
            return result
        return [[list(row) for row in struct.iter_unpack(layout, array.raw) if any(row)]
                for layout, array in zip((PAD, LINK), arrays)]

    def setup(self, source, source_pad, sink, sink_pad, flags):
        return self.call(SETUP_LINK, struct.pack(LINK, source, source_pad, 0, sink, sink_pad, 0, flags))[0]

    def topology(self, **room):
        """Asks for as many rows of each kind as `room` says, and returns those that were filled."""
        arrays = {kind: ctypes.create_string_buffer((size + 1) * struct.calcsize(ROWS[kind]))
                  for kind, size in room.items()}
        places = [field for kind in ROWS
                  for field in ((room[kind], ctypes.addressof(arrays[kind])) if kind in room else (0, 0))]
        result, raw = self.call(G_TOPOLOGY, struct.pack("=Q" + "I4xQ" * 4, 999, *places))
        version, *counts = struct.unpack("=Q" + "I12x" * 4, raw)
        rows = {kind: [[text(field) if isinstance(field, bytes) else field for field in row]
                       for row in struct.iter_unpack(ROWS[kind], array.raw) if row[0]]
                for kind, array in arrays.items()}
        return {"result": result, "version": version, "counts": counts, **rows}

    def whole_topology(self):
        return self.topology(**dict.fromkeys(ROWS, 64))

    def lock(self):
        try:
            fcntl.fcntl(self.fd, fcntl.F_OFD_SETLK, struct.pack("hhqqi4x", fcntl.F_WRLCK, 0, 0, 0, 0))
            return "ok"
        except OSError as error:
            return errno.errorcode[error.errno]
