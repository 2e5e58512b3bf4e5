"""Run every benchmark, and print the table of the book's page on speed.

Name some of them, as in `run.py chain sites`, to run only those.
"""

import os
import sys

# The counters are compared on one thread each.
os.environ["RAYON_NUM_THREADS"] = "1"

import chain
import counting
import decisions
import fleets
import generic_designs
import reading
import sites

if __name__ == "__main__":
    print("| Work | Measured | Detail |\n|---|---|---|")
    for benchmark in counting, chain, sites, decisions, fleets, generic_designs, reading:
        if sys.argv[1:] and benchmark.__name__ not in sys.argv[1:]:
            continue
        for row in benchmark.measure():
            print("|", " | ".join(row), "|", flush=True)
