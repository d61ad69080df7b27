# SPDX-License-Identifier: LGPL-2.1-or-later
"""One run's figures. Run with several runs' files, this prints the median and range of each figure."""
import collections
import json
import pathlib
import statistics
import sys


class Report:
    def __init__(self):
        self.figures, self.times = [], collections.defaultdict(list)

    def median(self, work):
        return statistics.median(self.times[work])

    def add(self, work, value, unit):
        self.figures.append((work, value, unit))

    def add_faster(self, work, rival):
        self.add(work, self.median(rival) / self.median(work), f"times as fast as {rival}")

    def add_slower(self, work, rival):
        self.add(work, self.median(work) / self.median(rival), f"times the time of {rival}")

    def all_figures(self):
        return self.figures + [(f"Time: {work}", self.median(work) / 1000, "ms") for work in self.times]


def main():
    runs = collections.defaultdict(list)
    for path in sys.argv[1:]:
        for work, value, unit in json.loads(pathlib.Path(path).read_text()):
            runs[work, unit].append(value)
    print("| Work | Median | Range | Runs |\n|---|---|---|---|")
    for (work, unit), values in runs.items():
        low, middle, high = (f"{value:.{2 if value < 10 else 1 if value < 100 else 0}f}"
                             for value in (min(values), statistics.median(values), max(values)))
        print(f"| {work[0].upper()}{work[1:]} | {middle} {unit} | {low} to {high} | {len(values)} |")


if __name__ == "__main__":
    main()
