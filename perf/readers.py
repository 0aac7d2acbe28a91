#!/usr/bin/env python3
"""Prints the CPU time of `osier mesh` on boxes of tetrahedra, in each binary format."""

import argparse
import resource
import tempfile
from pathlib import Path

from box_files import WRITERS, Box
from measure import PROGRAM, print_table, run_quietly


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def seconds_to_read(box: Box, name: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / name
        WRITERS[name](box, path)
        before = children_seconds()
        listing = run_quietly([PROGRAM, "mesh", path])
    if f"tetrahedra: {len(box.cells):,}\n" not in listing:
        raise SystemExit(f"{name} was misread:\n{listing}")
    return children_seconds() - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--millions", type=float, nargs="+", default=[0.25, 0.5, 2])
    parser.add_argument("--files", nargs="+", choices=WRITERS, default=list(WRITERS))
    arguments = parser.parse_args()
    boxes = [Box(round((1e6 * size / 18) ** (1 / 3))) for size in arguments.millions]
    print_table(
        "CPU seconds of osier mesh",
        ["file", *(f"{len(box.cells):,} cells" for box in boxes)],
        ([name, *(f"{seconds_to_read(b, name):.2f}" for b in boxes)] for name in arguments.files),
    )


if __name__ == "__main__":
    main()
