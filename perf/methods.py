#!/usr/bin/env python3
"""Compares the solver methods with their papers' claims and with the default, on one core."""

import argparse
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from measure import BLOCK, FSI1, PROGRAM, ROOT, TUREK_HRON, print_table, run_quietly
from method_runs import Outcome, Scenario, run_method

FIXED = "solver.linear_tolerance=1e-6"
WAVE = ROOT / "examples/tube/pressure_wave.toml"
FSI3 = TUREK_HRON / "fsi3_incompressible.toml"
FLUID_DENSITY = 1000
# Left out where they would be refused: `pic` and the one-solve schemes need time steps.
STEADY_METHODS = [
    "multigrid",
    "direct",
    "multigrid-full",
    "multigrid-split",
    "block-amg",
    "coupled-amg",
    "ilut",
    "dirichlet-neumann",
]
TRANSIENT_METHODS = ["pic", "multigrid semi_implicit=true", "pic one_pass=true"]


class Comparison:
    def __init__(self, folder: Path, time_limit: float) -> None:
        self.folder = folder
        self.time_limit = time_limit

    def rate(self, scenario: Scenario, method: str) -> str:
        outcome = run_method(scenario.but(FIXED), method, self.time_limit)
        return outcome if isinstance(outcome, str) else f"{outcome.rate:#.2g}"

    def iterations(self, scenario: Scenario, method: str) -> str:
        outcome = run_method(scenario.but(FIXED), method, self.time_limit)
        if isinstance(outcome, str):
            return outcome
        return "cuts the step" if outcome.was_troubled else f"{outcome.iterations_per_solve:.1f}"

    def fsi3(self, refine: int, steps: int) -> Scenario:
        """Steps of 0.01 at full inflow, after the default method has run through the ramp."""
        settings = [f"mesh.refine={refine}", "time.step=0.01", "output.fields_every=0"]
        start = self.folder / f"fsi3_{refine}"
        if not start.exists():
            options = [word for key in [*settings, "time.end=2"] for word in ("--set", key)]
            run_quietly([PROGRAM, "run", FSI3, "-o", start, *options])
        return Scenario(FSI3, [*settings, f"time.end={2 + 0.01 * steps}"], start / "checkpoint.h5")

    def small_block(self, refine: int) -> Scenario:
        mesh = self.folder / "obstacle.msh"
        run_quietly(["gmsh", ROOT / "perf/obstacle.geo", "-3", "-o", mesh])
        return Scenario(BLOCK, [f"mesh.file={mesh}", f"mesh.refine={refine}"])

    def aulisa(self) -> None:
        method = "multigrid-full"
        incompressible = ["solid.model=neo-hookean", "solid.poisson_ratio=0.5"]
        cases: dict[str, Callable[[int], Scenario]] = {
            "FSI1": lambda r: Scenario(FSI1, [f"mesh.refine={r}", *incompressible]),
            "FSI3": lambda r: self.fsi3(r, 1),
            "3D block": lambda r: self.small_block(r).but(*incompressible),
        }
        print_table(
            "Aulisa: rate by level",
            ["refine", 1, 2, 3],
            ([name, *(self.rate(at(r), method) for r in (1, 2, 3))] for name, at in cases.items()),
        )
        for key, values in ("block_cells", (4, 16, 64, 256)), ("smoothing_steps", (2, 4, 8)):
            rates = [self.rate(self.fsi3(2, 1), f"{method} {key}={value}") for value in values]
            print_table(f"Aulisa: rate by {key}", [key, *values], [["FSI3, refine 2", *rates]])

    def richter(self) -> None:
        cases: dict[str, Callable[[int], Scenario]] = {
            "FSI1": lambda r: Scenario(FSI1, [f"mesh.refine={r}"]),
            "3D block": self.small_block,
        }

        def rows() -> Iterator[list[str]]:
            for name, at in cases.items():
                for coupling in "gauss-seidel", "jacobi":
                    method = f"multigrid-split coupling={coupling}"
                    yield [f"{name}, {coupling}", *(self.rate(at(r), method) for r in (1, 2, 3))]

        print_table("Richter: rate by level", ["refine", 1, 2, 3], rows())

    def mayr(self) -> None:
        def rows() -> Iterator[list[object]]:
            for refine in 0, 1:
                wave = Scenario(WAVE, [f"mesh.refine={refine}", "time.step=1e-4", "time.end=2e-4"])
                for method in "block-amg", "coupled-amg":
                    hybrid = f"{method} interface_schwarz=true"
                    yield [method, refine, *(self.iterations(wave, m) for m in (method, hybrid))]

        print_table("Mayr: iterations a solve", ["method", "refine", "plain", "hybrid"], rows())

    def badia(self) -> None:
        ratios = 500, 100, 50, 10, 5, 1
        settings = ["time.step=2e-4", "time.end=6e-4", "time.scheme=backward-euler"]
        tube = Scenario(WAVE, ["mesh.refine=0", "solver.semi_implicit=true", *settings])
        tubes = [tube.but(f"solid.density={ratio * FLUID_DENSITY}") for ratio in ratios]
        methods = [
            "dirichlet-neumann acceleration=none relaxation=0.5",
            "dirichlet-neumann acceleration=none relaxation=0.01",
            "dirichlet-neumann acceleration=aitken",
            "dirichlet-neumann acceleration=gmres",
            "ilut",
            "ilut krylov=bicgstab",
            "pic",
            "pic variant=fsy",
            "multigrid",
        ]
        print_table(
            "Badia: iterations a step, by the solid's density over the fluid's",
            ["method", *ratios],
            ([method, *(self.iterations(tube, method) for tube in tubes)] for method in methods),
        )

    def costs(self) -> None:
        scenarios = {
            "FSI1, refine 2": Scenario(FSI1, ["mesh.refine=2"]),
            "3D block, refine 2": self.small_block(2),
            "FSI3, refine 1, 10 steps": self.fsi3(1, 10),
            "pressure wave, refine 1, 5 steps": Scenario(WAVE, ["mesh.refine=1", "time.end=25e-5"]),
        }
        for name, scenario in scenarios.items():
            is_steady = scenario.case in (FSI1, BLOCK)
            methods = STEADY_METHODS + ([] if is_steady else TRANSIENT_METHODS)
            header = [
                "method",
                "seconds",
                "MiB",
                "time ratio",
                "memory ratio",
                "iterations a solve",
            ]
            print_table(f"Costs: {name}", header, self.cost_rows(scenario, methods))

    def cost_rows(self, scenario: Scenario, methods: list[str]) -> Iterator[list[str]]:
        default: Outcome | None = None
        for method in methods:
            run = run_method(scenario, method, self.time_limit)
            if isinstance(run, str):
                if default is None:
                    raise SystemExit(f"there is nothing to compare with; the default: {run}")
                yield [method, run, "", "", "", ""]
                continue
            default = default or run
            yield [
                method + (f" ({run.unknowns:,} unknowns)" if run is default else ""),
                f"{run.seconds:.1f}",
                f"{run.memory_bytes >> 20}",
                f"{run.seconds / default.seconds:.2f}",
                f"{run.memory_bytes / default.memory_bytes:.2f}",
                f"{run.iterations_per_solve:.1f}",
            ]


PARTS: dict[str, Callable[[Comparison], None]] = {
    "aulisa": Comparison.aulisa,
    "richter": Comparison.richter,
    "mayr": Comparison.mayr,
    "badia": Comparison.badia,
    "costs": Comparison.costs,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; by default all")
    add("--time-limit", type=float, default=600, metavar="SECONDS", help="of each run")
    args = parser.parse_args()
    if unknown := [part for part in args.parts if part not in PARTS]:
        parser.error(f"there is no part {unknown[0]}; choose from {', '.join(PARTS)}")
    with tempfile.TemporaryDirectory() as folder:
        comparison = Comparison(Path(folder), args.time_limit)
        for part in args.parts or PARTS:
            PARTS[part](comparison)


if __name__ == "__main__":
    main()
