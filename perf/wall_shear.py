#!/usr/bin/env python3
"""TAWSS and OSI of Womersley's flow with a mean, against theory."""

import base64
import cmath
import math
import tempfile
from array import array
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from xml.etree import ElementTree

from measure import print_table, run_osier, run_quietly

CASE = """
mesh.file = "mesh.msh"
fluid = { region = "blood", density = 1, viscosity = 0.04 }
boundary.inlet = { type = "outflow", pressure = "1500 + 0.6 * (1 + 4 * cos(2 * pi * t / 1.1))" }
boundary.outlet = { type = "outflow", pressure = 1500 }
boundary.wall.type = "wall"
time = { end = 10, step = 0.025, period = 1.1, periodic_tolerance = 5e-3 }
monitor.wall.wall_shear = "wall"
"""
GEOMETRIES = {
    "axisymmetric": """Rectangle(1) = {0, 0, 0, 0.6, 0.3}; Physical Surface("blood") = {1};
        Physical Curve("wall") = {3}; Physical Curve("outlet") = {2};
        Physical Curve("inlet") = {4};""",
    "3D": """Cylinder(1) = {0, 0, 0, 0.6, 0, 0, 0.3}; Physical Volume("blood") = {1};
        Physical Surface("wall") = {1}; Physical Surface("outlet") = {2};
        Physical Surface("inlet") = {3};""",
}
# The geometry, the element, the cells to a radius, and the order of the mesh file.
RUNS = [
    ("axisymmetric", "linear", 16, 1),
    ("axisymmetric", "quadratic", 5, 1),
    ("axisymmetric", "split", 3, 1),
    ("3D", "linear", 6, 1),
    ("3D", "linear", 10, 1),
    ("3D", "quadratic", 4, 1),
    ("3D", "quadratic", 4, 2),
    ("3D", "split", 2, 2),
]


def exact_indices() -> dict[str, float]:
    angles = [2 * math.pi * k / 4000 for k in range(4000)]
    z = 0.3 * cmath.sqrt(-2j * math.pi / 1.1 / 0.04)
    # Bessel's integrals, but for a common factor.
    j0, j1 = (sum(cmath.cos(n * a - z * math.sin(a)) for a in angles) for n in (0, 1))
    swing = 4 * abs(2 * j1 / (z * j0))
    tawss = 0.15 * fmean(abs(1 + swing * math.cos(a)) for a in angles)
    return {"tawss": tawss, "osi": (1 - 0.15 / tawss) / 2}


def scatter(folder: Path, name: str, exact: float) -> float:
    """The root mean square of the relative error over the points of wall.vtp."""
    text = ElementTree.parse(folder / "wall.vtp").findtext(f".//DataArray[@Name='{name}']", "")
    values = array("f", base64.b64decode(text)[8:])
    return math.sqrt(fmean((value / exact - 1) ** 2 for value in values))


def rows(folder: Path) -> Iterator[list[object]]:
    (folder / "tube.toml").write_text(CASE)
    for geometry, element, cells, order in RUNS:
        (folder / "mesh.geo").write_text(f'SetFactory("OpenCASCADE"); {GEOMETRIES[geometry]}\n')
        sizes = ["-clmin", 0.3 / cells, "-clmax", 0.3 / cells, "-order", order]
        run_quietly(["gmsh", folder / "mesh.geo", "-3", *sizes, "-o", folder / "mesh.msh"])
        keys = [f"mesh.element={element}", *[f"mesh.geometry={geometry}"] * (geometry != "3D")]
        output = Path(tempfile.mkdtemp(dir=folder))
        run = run_osier(folder / "tube.toml", *keys, output=output)
        row = [geometry, element, cells, order, f"{run.unknowns:,}"]
        row.append(run.report["periods"]["completed"])
        for name, exact in exact_indices().items():
            error = run.report["monitors"]["wall"][name] / exact - 1
            row += [f"{100 * error:+.2f} %", f"{100 * scatter(output, name, exact):.1f} %"]
        yield row


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        header = ["geometry", "element", "cells to a radius", "order", "unknowns", "periods"]
        header += ["TAWSS", "at points", "OSI", "at points"]
        print_table("Womersley's flow", header, rows(Path(scratch)))
