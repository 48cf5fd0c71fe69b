"""Prints a kernel's median start-up and round-trip times, as jupyter_client sees them.

Usage: latency.py KERNEL CELL
"""

import statistics
import sys
import time

from driver import running


def main(name: str, cell: str) -> None:
    starts, trips = [], []
    for _ in range(5):
        begin = time.perf_counter()
        with running(name) as kernel:
            kernel.value(cell)  # ready means that a first cell has run
            starts.append(time.perf_counter() - begin)
            for _ in range(200):
                begin = time.perf_counter()
                kernel.value(cell)
                trips.append(time.perf_counter() - begin)
    print(statistics.median(starts), statistics.median(trips))


if __name__ == "__main__":
    main(*sys.argv[1:])
