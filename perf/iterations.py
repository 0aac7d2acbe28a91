#!/usr/bin/env python3
"""Prints the FGMRES iterations per Newton step, to a tolerance of 1e-6, level by level."""

from measure import ROOT, run_osier

CASES = {
    "turek_hron/fsi1.toml": (1, 2, 3, 4),
    "turek_hron/fsi1_incompressible.toml": (1, 2, 3, 4),
    "richter_block/block.toml": (1, 2),
}


def main() -> None:
    print("| case | refine | unknowns | Newton steps | iterations per step |\n|---|---|---|---|---|")
    for case, levels in CASES.items():
        for refine in levels:
            settings = f"mesh.refine={refine}", "solver.linear_tolerance=1e-6"
            run = run_osier(ROOT / "examples" / case, *settings)
            steps = run.report["newton_iterations"]
            mean = run.report["linear_iterations"] / steps
            print(f"| {case} | {refine} | {run.unknowns:,} | {steps} | {mean:.1f} |", flush=True)


if __name__ == "__main__":
    main()
