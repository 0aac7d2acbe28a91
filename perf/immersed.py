#!/usr/bin/env python3
"""Measures the immersed method beside the tables of Boffi et al., and the cost of its coupling."""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import ROOT, Measurement, print_table, run_osier, run_quietly

ANNULUS = ROOT / "examples/annulus"
BAR = ROOT / "examples/immersed_bar"
COUPLINGS = "nodal", "intersection"
FIXED = "solver.linear_tolerance=1e-6"
AS_IN_THE_PAPER = "time.scheme=backward-euler", "immersed.seal=false"
# The cells along a side of the fluid's mesh file, and the refinements: 32, 64 and 96 in the end.
PAPERS_MESHES = (4, 3), (4, 4), (12, 3)


def run(example: Path, *overrides: str) -> Measurement:
    quiet = "output.fields_every=0", "output.checkpoint_every=0"
    return run_osier(example / "case.toml", *quiet, *overrides)


def iterations(run: Measurement) -> str:
    return f"{run.report['linear_iterations'] / run.report['newton_iterations']:.1f}"


def volume_loss(run: Measurement) -> str:
    return f"{-100 * run.report['solid_volume_change']:.2g}"


def meshes(solid: Path, cells: int, folder: Path) -> list[str]:
    overrides = []
    for table, geometry in ("mesh", ANNULUS / "square.geo"), ("immersed", solid):
        mesh = folder / f"{table}.msh"
        run_quietly(["gmsh", geometry, "-2", "-setnumber", "cells", cells, "-o", mesh])
        overrides.append(f"{table}.file={mesh}")
    return overrides


def paper_rows(solid: Path, coupling: str) -> Iterator[list[str]]:
    for cells, refine in PAPERS_MESHES:
        with tempfile.TemporaryDirectory() as folder:
            files = meshes(solid, cells, Path(folder))
            settings = [*files, f"mesh.refine={refine}", f"immersed.coupling={coupling}"]
            usual = run(solid.parent, *settings)
            plain = run(solid.parent, *settings, *AS_IN_THE_PAPER)
            start = [*settings, *AS_IN_THE_PAPER, FIXED, "time.end=0.1"]
            counts = [
                iterations(run(solid.parent, *start, f"immersed.preconditioner=block-{shape}"))
                for shape in ("diagonal", "triangular")
            ]
        yield [f"{usual.unknowns:,}", volume_loss(usual), volume_loss(plain), *counts]


def paper() -> None:
    header = [
        "unknowns",
        "loss in %",
        "by the paper's method",
        "block-diagonal",
        "block-triangular",
    ]
    print_table("Annulus, nodal", header, paper_rows(ANNULUS / "ring.geo", "nodal"))
    print_table("Bar, nodal", header, paper_rows(BAR / "bar.geo", "nodal"))
    print_table("Annulus, intersection", header, paper_rows(ANNULUS / "ring.geo", "intersection"))


def scaling_rows() -> Iterator[list[str]]:
    for coupling in COUPLINGS:
        for refine in 3, 4, 5:
            settings = [f"mesh.refine={refine}", f"immersed.coupling={coupling}", "time.end=0.1"]
            usual = run(ANNULUS, *settings)
            seconds = usual.report["seconds"]
            not_stepping = ("total", "input", "mesh", "output", "checkpoint", "other")
            stepping = sum(time for phase, time in seconds.items() if phase not in not_stepping)
            steps = usual.report["substeps"]
            yield [
                coupling,
                f"{usual.unknowns:,}",
                iterations(run(ANNULUS, *settings, FIXED)),
                f"{usual.report['linear_iterations'] / steps:.1f}",
                f"{stepping / steps:.3f}",
                f"{100 * seconds['coupling'] / stepping:.1f}",
                f"{1e9 * seconds['coupling'] / steps / usual.unknowns:.0f}",
                f"{usual.memory_bytes >> 20}",
            ]


def scaling() -> None:
    header = ["coupling", "unknowns", "iterations to 1e-6", "iterations a step", "seconds a step"]
    costs = ["building the coupling, %", "the same in ns an unknown", "MiB"]
    print_table("The annulus to t = 0.1", [*header, *costs], scaling_rows())


def main() -> None:
    parts = {"scaling": scaling, "paper": paper}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parts[parser.parse_args().part]()


if __name__ == "__main__":
    main()
