#!/usr/bin/env python3
"""Runs the transient benchmarks, checks them against published values and plots them.

A run that is cut short continues when the command is repeated.
"""

import argparse
import csv
import json
import subprocess
import sys
import tomllib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt
from measure import PROGRAM, ROOT

Columns = dict[str, list[float]]


@dataclass
class Check:
    quantity: str
    value: float
    reference: float
    tolerance: float | None

    @property
    def passes(self) -> bool:
        return self.tolerance is None or abs(self.value / self.reference - 1) <= self.tolerance

    def row(self, name: str) -> str:
        difference = f"{100 * (self.value / self.reference - 1):+.1f} %"
        verdict = "" if self.tolerance is None else f"{100 * self.tolerance:.2g} %"
        cells = [name, self.quantity, f"{self.value:.5g}", f"{self.reference:.5g}", difference]
        return f"| {' | '.join(cells)} | {verdict}{'' if self.passes else ' MISSED'} |"


def read_columns(folder: Path) -> Columns:
    with open(folder / "monitors.csv", newline="") as file:
        names, *rows = csv.reader(file)
    return {name: [float(row[i]) for row in rows] for i, name in enumerate(names)}


def turek_hron_tolerance(column: str, measure: str) -> float | None:
    if measure == "amplitude":
        return 0.03 if column.endswith("displacement_y") else 0.05
    return 0.02 if measure == "frequency" or column.endswith("force_x") else None


def check_references(folder: Path) -> Iterator[Check]:
    """Compares the last period with the references in the case file."""
    found = json.loads((folder / "summary.json").read_text()).get("periodic", {})
    for name, monitor in tomllib.loads((folder / "case.toml").read_text())["monitor"].items():
        for quantity, measures in monitor.get("reference", {}).items():
            column = f"{name}.{quantity}"
            for measure, reference in measures.items():
                value = found.get(column, {}).get(measure, float("nan"))
                tolerance = turek_hron_tolerance(column, measure)
                yield Check(f"{column} {measure}", value, reference, tolerance)


def check_pressure_wave(folder: Path) -> Iterator[Check]:
    columns = read_columns(folder)
    peak, time = max(zip(columns["wall.displacement_x"], columns["time"]))
    yield Check("peak of wall.displacement_x", peak, 0.157e-3, 0.04)
    yield Check("its time", time, 7.23e-3, 0.15 / 7.23)


def check_nothing(_: Path) -> Iterator[Check]:
    """For a case without published values, which only has to reach its end."""
    return iter(())


@dataclass
class Benchmark:
    case: str
    plotted: tuple[str, ...]
    check: Callable[[Path], Iterator[Check]] = check_references


TIP_AND_DRAG = "A.displacement_y", "body.force_x"
BENCHMARKS = {
    "cfd3": Benchmark("turek_hron/cfd3.toml", ("body.force_y", "body.force_x")),
    "csm3": Benchmark("turek_hron/csm3.toml", ("A.displacement_y", "A.displacement_x")),
    "fsi2": Benchmark("turek_hron/fsi2.toml", TIP_AND_DRAG),
    "fsi3": Benchmark("turek_hron/fsi3.toml", TIP_AND_DRAG),
    "pressure_wave": Benchmark(
        "tube/pressure_wave.toml",
        ("wall.displacement_x", "wall.displacement_z"),
        check_pressure_wave,
    ),
    "flag": Benchmark("wall_flag/flag.toml", ("tip.displacement_y", "body.force_x"), check_nothing),
    "pulsatile": Benchmark(
        "tube/pulsatile.toml", ("outlet.mean_pressure", "outlet.flow_rate"), check_nothing
    ),
}


def plot(name: str, folder: Path, picture: Path) -> None:
    columns = read_columns(folder)
    plotted = BENCHMARKS[name].plotted
    figure, panels = plt.subplots(1, len(plotted), figsize=(9, 2.2), layout="constrained")
    for panel, column in zip(panels, plotted):
        panel.plot(columns["time"], columns[column], linewidth=0.8)
        panel.set(xlabel="time", title=f"{name}: {column}")
        panel.grid(alpha=0.3)
    picture.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(picture, dpi=90, metadata={"Software": None})
    plt.close(figure)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"of {', '.join(BENCHMARKS)}; by default all")
    parser.add_argument("--results", type=Path, default=ROOT / "results")
    parser.add_argument("--figures", type=Path, help="by default beside each run's results")
    args = parser.parse_args()
    if unknown := set(args.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark called {', '.join(sorted(unknown))}")

    checks = []
    for name in args.names or BENCHMARKS:
        folder = args.results / name
        case = ROOT / "examples" / BENCHMARKS[name].case
        command = [PROGRAM, "run", case, "-o", folder, "--restart"]
        if status := subprocess.run([*map(str, command)], stdout=sys.stderr).returncode:
            sys.exit(status)
        plot(name, folder, (args.figures or folder) / f"{name}.png")
        checks += [(name, check) for check in BENCHMARKS[name].check(folder)]
    print("| case | quantity | Osier | reference | difference | tolerance |\n" + "|---" * 6 + "|")
    for name, check in checks:
        print(check.row(name))
    sys.exit(0 if all(check.passes for _, check in checks) else 1)


if __name__ == "__main__":
    main()
