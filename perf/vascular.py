#!/usr/bin/env python3
"""Runs the benchmarks of the stiffening laws, and holds a prestressed artery at a constant load."""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

import meshio
import numpy as np
from measure import ROOT, Record, print_table, run_osier

EXAMPLES = ROOT / "examples"
HEADER = ["quantity", "Osier", "reference", "difference"]


def displacements(case: Path, *overrides: str) -> Record:
    monitors = run_osier(case, *overrides).report["monitors"]
    return {name: values["displacement"] for name, values in monitors.items()}


def land_rows() -> Iterator[list[str]]:
    def row(name: str, found: float, reference: float) -> list[str]:
        return [name, f"{found:.3f}", f"{reference}", f"{found - reference:+.3f}"]

    for element in ("split", "quadratic"):
        tip = displacements(EXAMPLES / "land/beam.toml", f"mesh.element={element}")["tip"]
        yield row(f"The beam's tip, {element}", 1 + tip[2], 4.155)
        apices = displacements(EXAMPLES / "land/ventricle.toml", f"mesh.element={element}")
        yield row(f"The inner apex, {element}", apices["inner_apex"][0] - 17, -26.61)
        yield row(f"The outer apex, {element}", apices["outer_apex"][0] - 20, -28.28)


def strip_rows() -> Iterator[list[str]]:
    def row(name: str, found: float, reference: float) -> list[str]:
        return [name, f"{found:.4f}", f"{reference}", f"{100 * (found / reference - 1):+.1f} %"]

    # The displacements of the end and at x = 1, and the thickness in the middle.
    stored = {0.226: (1.389, 0.2903, 0.512), 0: (2.454, 0.5785, 1.402)}
    for dispersion, (end, near_middle, thickness) in stored.items():
        found = displacements(EXAMPLES / "strip/strip.toml", f"constants.kappa={dispersion}")
        yield row(f"kappa = {dispersion}: the end", found["end"][0], end)
        yield row("1 mm from the middle", found["near_middle"][0], near_middle)
        yield row("The middle's thickness", 0.5 + 2 * found["middle"][2], thickness)


def prestress_rows() -> Iterator[list[str]]:
    radius, pressure = 2e-3, 80 * 133.322
    held = [
        "boundary.inlet={ flow_rate = 2e-6 }",
        f'boundary.outlet={{ type = "outflow", pressure = {pressure} }}',
        "time={ end = 0.2, step = 0.01 }",
    ]
    with tempfile.TemporaryDirectory() as folder:
        run_osier(EXAMPLES / "artery/case.toml", *held, output=Path(folder))
        frames = [meshio.read(path).point_data for path in Path(folder).glob("solution_*.vtu")]
    moved = max(np.linalg.norm(fields["displacement"], axis=1).max() for fields in frames)
    yield ["The largest displacement over the radius", f"{moved / radius:.1e}"]


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print_table("Land's problems, in mm", HEADER, land_rows())
    print_table("The reinforced strip, in mm", HEADER, strip_rows())
    print_table("The artery at 80 mmHg", HEADER[:2], prestress_rows())


if __name__ == "__main__":
    main()
