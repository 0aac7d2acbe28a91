#!/usr/bin/env python3
"""Races Osier against a FEniCSx and MUMPS solver on Turek-Hron FSI1, one core each."""

import argparse
import json
from collections.abc import Callable
from pathlib import Path
from statistics import median

from measure import FSI1, TUREK_HRON, Measurement, Record, run_osier, run_peer


def disagreement(osier: Measurement, peer: Measurement) -> float:
    """The largest relative difference in the tip's displacement, the drag and the lift."""
    monitors = osier.report["monitors"]
    pairs = list(zip(monitors["A"]["displacement"], ("ux", "uy")))
    # In time the peer's forces belong to the middle of the last step, and Osier's to its end.
    if osier.report["steps"] == 0:
        pairs += zip(monitors["body"]["force"], ("drag", "lift"))
    return float(max(abs(ours / peer.report[name] - 1) for ours, name in pairs))


def race(ours: Callable[[], Measurement], theirs: Callable[[], Measurement], pairs: int) -> Record:
    """Medians over pairs of runs, taken in turn."""
    runs = [(ours(), theirs()) for _ in range(pairs)]
    return {
        "unknowns": runs[0][0].unknowns,
        "osier_seconds": median(a.seconds for a, _ in runs),
        "peer_seconds": median(b.seconds for _, b in runs),
        "times_faster": median(b.seconds / a.seconds for a, b in runs),
        "osier_mib": median(a.memory_bytes >> 20 for a, _ in runs),
        "peer_mib": median(b.memory_bytes >> 20 for _, b in runs),
        "share_of_memory": median(a.memory_bytes / b.memory_bytes for a, b in runs),
        "disagreement": max(disagreement(a, b) for a, b in runs),
    }


def race_fsi1(peer: Path, python: str, pairs: int, refine: int = 3) -> Record:
    return race(
        lambda: run_osier(FSI1, f"mesh.refine={refine}"),
        lambda: run_peer(peer, python, refine),
        pairs,
    )


def race_fsi3(peer: Path, python: str, pairs: int) -> Record:
    """The first 50 steps. The example's own tolerance is looser than the default of both codes."""
    settings = "mesh.refine=1", "time.step=0.02", "time.end=1", "solver.tolerance=1e-8"
    options = "--inflow=2", "--mu-s=2e6", "--dt=0.02", "--steps=50"
    return race(
        lambda: run_osier(TUREK_HRON / "fsi3.toml", *settings),
        lambda: run_peer(peer, python, 1, *options),
        pairs,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", type=Path, required=True, help="the peer's Python script")
    parser.add_argument("--python", default="/usr/bin/python3", help="a Python with DOLFINx, Gmsh")
    parser.add_argument("--refine", type=int, default=3)
    parser.add_argument("--repeats", type=int, default=3, help="pairs of runs, taken in turn")
    args = parser.parse_args()
    print(json.dumps(race_fsi1(args.peer, args.python, args.repeats, args.refine), indent=2))


if __name__ == "__main__":
    main()
