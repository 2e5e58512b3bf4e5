"""Run every benchmark, and print the table of the book's page on speed."""

import os

# The counters are compared on one thread each.
os.environ["RAYON_NUM_THREADS"] = "1"

import chain
import counting
import fleets
import reading
import sites

if __name__ == "__main__":
    print("| Work | Measured | Detail |\n|---|---|---|")
    for benchmark in counting, chain, sites, fleets, reading:
        for row in benchmark.measure():
            print("|", " | ".join(row), "|", flush=True)
