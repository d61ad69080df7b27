# SPDX-License-Identifier: LGPL-2.1-or-later
"""The benchmark's command line. Run by itself, this only checks it."""
import argparse

ROWS = ("switch", "read", "lease", "tool", "outside", "scale", "memory", "idle")


def positive(text):
    if int(text) < 1:
        raise ValueError
    return int(text)


def parse_options():
    parser = argparse.ArgumentParser(
        prog="tests/bench/run", description="Measures mediagraph beside media-ctl in the guest.",
        epilog="GUEST_KERNEL=6.1 picks the older kernel. BENCH_BUILD names the build folder.")
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(ROWS)}; default: all")
    parser.add_argument("--rounds", type=positive, default=30, help="default: %(default)s")
    parser.add_argument("--idle-seconds", type=positive, default=60, help="default: %(default)s")
    options = parser.parse_args()
    for row in set(options.rows) - set(ROWS):
        parser.error(f"there is no row {row!r}")
    options.rows = options.rows or list(ROWS)
    return options


if __name__ == "__main__":
    parse_options()
