# SPDX-License-Identifier: LGPL-2.1-or-later
"""The benchmark's command line. Run by itself, this checks it and names the guests that it needs."""
import argparse

BOARDS = ("pi5", "rk3399")
ROWS = ("switch", "read", "lease", "tool", "frame", "outside", "scale", "crossbar", "memory", "idle", *BOARDS)


def positive(text):
    if int(text) < 1:
        raise ValueError
    return int(text)


def parse_options():
    parser = argparse.ArgumentParser(
        prog="tests/bench/run", description="Measures mediagraph beside media-ctl in the guest.",
        epilog="BENCH_BUILD names the build folder.")
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(ROWS)}; default: all")
    parser.add_argument("--runs", type=positive, default=3, help="each in fresh guests; default: %(default)s")
    parser.add_argument("--rounds", type=positive, default=5, help="default: %(default)s")
    parser.add_argument("--idle-seconds", type=positive, default=30, help="default: %(default)s")
    options = parser.parse_args()
    for row in set(options.rows) - set(ROWS):
        parser.error(f"there is no row {row!r}")
    options.rows = options.rows or list(ROWS)
    return options


if __name__ == "__main__":
    chosen = parse_options()
    places = ["6.12"] * bool(set(chosen.rows) - set(BOARDS)) + [row for row in BOARDS if row in chosen.rows]
    print("guests:", *places * chosen.runs)
