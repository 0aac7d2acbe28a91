#!/usr/bin/env python3
"""Prints the FGMRES iterations per Newton step, to a tolerance of 1e-6."""

import argparse
import json
from pathlib import Path

from measure import ROOT, run_osier

EXAMPLES = ROOT / "examples"
FIXED = "solver.linear_tolerance=1e-6"
STEADY_LEVELS = {
    "turek_hron/fsi1.toml": (1, 2, 3, 4),
    "turek_hron/fsi1_incompressible.toml": (1, 2, 3, 4),
    "richter_block/block.toml": (1, 2),
    "turek_hron/fsi1_triangles.toml": (0, 1),
    "tube/tetrahedra.toml": (0,),
}
DENSITY_RATIOS = 0.1, 1, 10, 100
FLUID_DENSITY = 1000
FSI3_PERIOD = 0.185


def steady() -> None:
    print(
        "| case | refine | unknowns | Newton steps | iterations per step |\n|---|---|---|---|---|"
    )
    for case, levels in STEADY_LEVELS.items():
        for refine in levels:
            run = run_osier(EXAMPLES / case, f"mesh.refine={refine}", FIXED)
            steps = run.report["newton_iterations"]
            mean = run.report["linear_iterations"] / steps
            print(f"| {case} | {refine} | {run.unknowns:,} | {steps} | {mean:.1f} |", flush=True)


def density_sweep(case: str, duration: float, start: Path | None = None) -> None:
    """Runs on from the results in the folder `start`, or from rest."""
    before = {"time": 0, "linear_iterations": 0, "newton_iterations": 0}
    if start:
        before = json.loads((start / "summary.json").read_text())
    print(f"| {case} |", end="")
    for ratio in DENSITY_RATIOS:
        after = run_osier(
            EXAMPLES / case,
            FIXED,
            f"solid.density={ratio * FLUID_DENSITY}",
            f"time.end={before['time'] + duration}",
            checkpoint=start / "checkpoint.h5" if start else None,
        ).report
        linear, newton = (after[n] - before[n] for n in ("linear_iterations", "newton_iterations"))
        print(f" {linear / newton:.1f} |", end="", flush=True)
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=["steady", "transient"])
    parser.add_argument(
        "--fsi3", type=Path, default=ROOT / "results/fsi3", help="where long_runs.py left FSI3"
    )
    args = parser.parse_args()
    if args.kind == "steady":
        steady()
        return
    if not (args.fsi3 / "summary.json").exists():
        parser.error(f"{args.fsi3} holds no run; first run scripts/perf long_runs fsi3")
    print(f"| density ratio | {' | '.join(map(str, DENSITY_RATIOS))} |")
    print("|---" * (len(DENSITY_RATIOS) + 1) + "|")
    density_sweep("turek_hron/fsi3.toml", FSI3_PERIOD, args.fsi3)
    density_sweep("tube/pressure_wave.toml", 1e-3)


if __name__ == "__main__":
    main()
