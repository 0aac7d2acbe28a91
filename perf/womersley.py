#!/usr/bin/env python3
"""Compares the cases in examples/womersley with Womersley's solutions."""

import argparse
import cmath
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import ROOT, monitor_columns, print_table, run_quietly

CASES = ROOT / "examples/womersley"
RADIUS, DENSITY, VISCOSITY, PERIOD = 0.3, 1, 0.04, 1.1
WALL, MODULUS, POISSON, WALL_DENSITY = 0.03, 9863400, 0.5, 1
AREA = math.pi * RADIUS**2
OMEGA = 2 * math.pi / PERIOD
HEADER = ["quantity", "computed", "exact", "error in %"]


def bessel(order: int, x: complex) -> complex:
    terms = ((-x * x / 4) ** k / math.factorial(k) / math.factorial(k + order) for k in range(30))
    return (x / 2) ** order * sum(terms)


LAMBDA = 1j**1.5 * RADIUS * math.sqrt(OMEGA * DENSITY / VISCOSITY)
G = 2 * bessel(1, LAMBDA) / (LAMBDA * bessel(0, LAMBDA))


def wave() -> tuple[complex, complex]:
    """The pressure wave's speed c, and the factor M of its profile, from the frequency equation."""
    k = WALL_DENSITY * WALL / (DENSITY * RADIUS)
    a = (1 - G) * (1 - POISSON**2)
    b = k * (G - 1) + (2 * POISSON - 0.5) * G - 2
    root = cmath.sqrt(b * b - 4 * a * (2 * k + G))
    v = max((-b + root) / (2 * a), (-b - root) / (2 * a), key=abs)
    speed = cmath.sqrt(MODULUS * WALL / ((1 - POISSON**2) * DENSITY * RADIUS * v))
    return speed, (2 + v * (2 * POISSON - 1)) / (v * (2 * POISSON - G))


def amplitudes(case: str, *overrides: str) -> dict[str, complex]:
    """Of each monitor over the last period, as A in the real part of A exp(i w t)."""
    columns = monitor_columns(CASES / case, *overrides)
    times = [t for t in columns["time"] if t > columns["time"][-1] - PERIOD * (1 - 1e-6)]
    weights = [2 / len(times) * cmath.exp(-1j * OMEGA * t) for t in times]
    return {
        name: sum(weight * value for weight, value in zip(weights, values[-len(times) :]))
        for name, values in columns.items()
    }


def compared(name: str, found: complex, exact: complex) -> list[str]:
    return [name, f"{found:.5g}", f"{exact:.5g}", f"{100 * abs(found / exact - 1):.2f}"]


def rigid_rows(case: str, length: float, part: float) -> Iterator[list[str]]:
    found = amplitudes(case)
    flow = found["outlet.flow_rate"] / part
    gradient = (found["inlet.mean_pressure"] - found["outlet.mean_pressure"]) / length
    yield compared("Q / (-dp/dx)", flow / gradient, AREA * (1 - G) / (1j * OMEGA * DENSITY))
    centre = (1 - 1 / bessel(0, LAMBDA)) / (1 - G)
    yield compared("centre over mean velocity", found["axis.velocity_x"] * AREA / flow, centre)


def elastic_rows(thinning: int) -> Iterator[list[str]]:
    """A thinner wall has the same stiffness and mass per area, and so the same exact solution."""
    with tempfile.TemporaryDirectory() as folder:
        mesh = Path(folder) / "mesh.msh"
        wall = WALL / thinning
        run_quietly(["gmsh", CASES / "tube.geo", "-2", "-setnumber", "wall", wall, "-o", mesh])
        found = amplitudes(
            "elastic.toml",
            f"mesh.file={mesh}",
            f"solid.youngs_modulus={MODULUS * thinning}",
            f"solid.density={WALL_DENSITY * thinning}",
        )
    c, m = wave()
    flow = AREA * (1 - m * G) / (DENSITY * c)
    for column, x, per_pressure in (
        ("inlet.flow_rate", 0, -flow),
        ("outlet.flow_rate", 100, flow),
        ("axis.pressure", 50, 1),
        ("axis.velocity_x", 50, (1 - m / bessel(0, LAMBDA)) / (DENSITY * c)),
        ("wall.displacement_y", 50, RADIUS * (1 - m * G) / (2 * DENSITY * c * c)),
        ("wall.displacement_x", 50, 1j * (m - 1) / (DENSITY * c * OMEGA)),
    ):
        yield compared(column, found[column], 10 * per_pressure * cmath.exp(-1j * OMEGA * x / c))


def main() -> None:
    parts = ["rigid", "tetrahedra", "elastic"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    only = parser.parse_args().only
    chosen = [only] if only else parts
    if "rigid" in chosen:
        print_table("Rigid, axisymmetric", HEADER, rigid_rows("rigid.toml", 1.2, 1))
    if "tetrahedra" in chosen:
        print_table("Rigid, on tetrahedra", HEADER, rigid_rows("tetrahedra.toml", 0.6, 0.25))
    for thinning in (1, 10) if "elastic" in chosen else ():
        title = f"Elastic, with h / R = {WALL / RADIUS / thinning:.2g}"
        print_table(title, HEADER, elastic_rows(thinning))


if __name__ == "__main__":
    main()
