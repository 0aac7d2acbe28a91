#!/usr/bin/env python3
"""Races Osier against a FEniCSx and MUMPS solver on Turek-Hron FSI1, one core each."""

import argparse
import json
import statistics
from pathlib import Path

from measure import TUREK_HRON, Measurement, run_osier, run_peer


def disagreement(osier: Measurement, peer: Measurement) -> float:
    """The largest relative difference in the tip's displacement, the drag and the lift."""
    monitors = osier.report["monitors"]
    ours = [*monitors["A"]["displacement"], *monitors["body"]["force"]]
    theirs = [peer.report[name] for name in ("ux", "uy", "drag", "lift")]
    return float(max(abs(a / b - 1) for a, b in zip(ours, theirs)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", type=Path, required=True, help="the peer's Python script")
    parser.add_argument("--python", default="/usr/bin/python3", help="a Python with DOLFINx, Gmsh")
    parser.add_argument("--refine", type=int, default=3)
    parser.add_argument("--repeats", type=int, default=3, help="pairs of runs, taken in turn")
    args = parser.parse_args()

    pairs = [
        (
            run_osier(TUREK_HRON / "fsi1.toml", f"mesh.refine={args.refine}"),
            run_peer(args.peer, args.python, args.refine),
        )
        for _ in range(args.repeats)
    ]
    median = statistics.median
    result = {
        "unknowns": pairs[0][0].unknowns,
        "osier_seconds": median(a.seconds for a, _ in pairs),
        "peer_seconds": median(b.seconds for _, b in pairs),
        "times_faster": median(b.seconds / a.seconds for a, b in pairs),
        "osier_mib": median(a.memory_bytes >> 20 for a, _ in pairs),
        "peer_mib": median(b.memory_bytes >> 20 for _, b in pairs),
        "share_of_memory": median(a.memory_bytes / b.memory_bytes for a, b in pairs),
        "disagreement": max(disagreement(a, b) for a, b in pairs),
    }
    print(json.dumps(result, indent=2))


if __name__ == "__main__":
    main()
