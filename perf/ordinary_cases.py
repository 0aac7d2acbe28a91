#!/usr/bin/env python3
"""Solves random everyday cases with the default settings, and counts those that converge.

Each has a seed, so one that fails can be kept and run again by itself.
"""

import argparse
import json
import math
import random
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from measure import PROGRAM, environment, print_table, run_quietly

# The fluid is one unit across. Faces are found by their bounding boxes.
OPENING = """SetFactory("OpenCASCADE"); e = 1e-4;
{solids}
BooleanFragments{{ {cell}{{:}}; Delete; }}{{}}
solid() = {cell} In BoundingBox{{{solid}}};
fluid() = {cell}{{:}}; fluid() -= solid();
Physical {cell}("fluid") = {{fluid()}}; Physical {cell}("solid") = {{solid()}};
Mesh.MeshSizeMax = {size}; Mesh.ElementOrder = 2;
"""
POST = """Physical {face}("inlet") = {face} In BoundingBox{{-e, -9, -9, e, 9, 9}};
Physical {face}("outlet") = {face} In BoundingBox{{3 - e, -9, -9, 3 + e, 9, 9}};
Physical {face}("clamp") = {face} In BoundingBox{{1 - e, -e, {near}, 1.25 + e, e, {far}}};
"""
VESSEL = """inlet() = {face} In BoundingBox{{-e, -{r} - e, -{r} - e, e, {r} + e, {r} + e}};
outlet() = {face} In BoundingBox{{{L} - e, -{r} - e, -{r} - e, {L} + e, {r} + e, {r} + e}};
ends() = {face} In BoundingBox{{-e, -9, -9, e, 9, 9}};
ends() += {face} In BoundingBox{{{L} - e, -9, -9, {L} + e, 9, 9}};
ends() -= inlet(); ends() -= outlet();
Physical {face}("inlet") = {{inlet()}}; Physical {face}("outlet") = {{outlet()}};
Physical {face}("clamp") = {{ends()}};
"""
CAVITY = """Physical Curve("lid") = Curve In BoundingBox{-e, 1 - e, -9, 9, 1 + e, 9};
clamp() = Curve In BoundingBox{-e, -9, -9, e, e, 9};
clamp() += Curve In BoundingBox{1 - e, -9, -9, 1 + e, e, 9};
Physical Curve("clamp") = {clamp()};
"""
WALLS = '[boundary.ungrouped]\ntype = "wall"\n'


@dataclass
class Shape:
    dim: int
    geometry: str
    # The solid's displacement under a stress equal to its Young's modulus, roughly.
    compliance: float
    # What the flow goes through; zero for a cavity with a lid.
    area: float
    keys: str = WALLS
    mesh_keys: str = ""


def geometry(dim: int, solids: str, solid: str, size: float, faces: str, **names: object) -> str:
    cell, face = ("Surface", "Curve") if dim == 2 else ("Volume", "Surface")
    opening = OPENING.format(solids=solids, cell=cell, solid=solid, size=size)
    return opening + (faces.format(face=face, **names) if names else faces)


def shapes(size: float) -> dict[str, Shape]:
    post = "Rectangle(1) = {0, 0, 0, 3, 1}; Rectangle(2) = {1, 0, 0, 0.25, 0.5};"
    block = "Box(1) = {0, 0, 0, 3, 1, 1}; Box(2) = {1, 0, 0.3, 0.25, 0.5, 0.4};"
    lined = "Rectangle(1) = {0, 0, 0, 2, 0.5}; Rectangle(2) = {0, 0.5, 0, 2, 0.12};"
    tube = "Cylinder(1) = {0, 0, 0, 1.5, 0, 0, 0.5}; Cylinder(2) = {0, 0, 0, 1.5, 0, 0, 0.65};"
    floor = "Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {0, -0.15, 0, 1, 0.15};"
    in_post = "1 - e, -e, -9, 1.25 + e, 0.5 + e, 9"
    section = geometry(2, lined, "-9, 0.5 - e, -9, 9, 9, 9", size / 2, VESSEL, r=0.5, L=2)
    around = geometry(3, tube, "-9, -0.51, -0.51, 9, 0.51, 0.51", 3 * size, VESSEL, r=0.51, L=1.5)
    # There the box finds the lumen.
    around = around.replace('("fluid") = {fluid', '("solid") = {fluid')
    around = around.replace('("solid") = {solid', '("fluid") = {solid')
    return {
        "post": Shape(2, geometry(2, post, in_post, size, POST, near=-9, far=9), 60, 1),
        "channel": Shape(2, section, 600, 0.5),
        "ring": Shape(2, section, 4, math.pi / 4, "", 'geometry = "axisymmetric"'),
        "cavity": Shape(2, geometry(2, floor, "-9, -9, -9, 9, e, 9", size, CAVITY), 10, 0),
        "block": Shape(3, geometry(3, block, in_post, 3 * size, POST, near=0.2, far=0.8), 30, 1),
        "tube": Shape(3, around, 4, math.pi / 4, ""),
    }


def between(chance: random.Random, low: float, high: float) -> float:
    return math.exp(chance.uniform(math.log(low), math.log(high)))


@dataclass
class Case:
    shape: str
    element: str
    kind: str
    geometry: str
    text: str


def random_case(seed: int) -> Case:
    chance = random.Random(seed)
    name, shape = chance.choice(list(shapes(chance.uniform(0.12, 0.18)).items()))
    element = chance.choice(["split", "linear", "quadratic"])
    is_transient = chance.random() < 0.5
    length, density = between(chance, 1e-3, 1), chance.choice([1.2, 1000])
    speed = between(chance, 0.01, 10)
    reynolds = between(chance, 0.1, 1000 if is_transient else 100)
    stress = density * speed**2 * (1 + 30 / reynolds)
    level = chance.choice([0, 0, between(chance, 1, 100)]) * stress if shape.area else 0
    # A pressure on all sides only squeezes a post.
    load = stress + level * (0.05 if name in ("post", "block") else 1)
    modulus = load * shape.compliance / between(chance, 1e-7, 0.1)
    period = length / speed
    ramp = f"min(t / {0.3 * period!r}, 1)" if is_transient else "1"
    text = f"""[mesh]
file = "mesh.msh"
element = "{element}"
scale = {length!r}
{shape.mesh_keys}
[fluid]
region = "fluid"
density = {density}
viscosity = {density * speed * length / reynolds!r}
[solid]
region = "solid"
model = "{chance.choice(["linear-elastic", "st-venant-kirchhoff", "neo-hookean"])}"
density = {density * between(chance, 0.1, 1e4)!r}
youngs_modulus = {modulus!r}
poisson_ratio = {chance.choice([0.3, 0.4, 0.45, 0.49, 0.499, 0.5])}
[boundary.clamp]
type = "wall"
{shape.keys}"""
    if shape.area:
        area = shape.area * length ** (2 if shape.mesh_keys else shape.dim - 1)
        text += f'[boundary.inlet]\nflow_rate = "{speed * area!r} * {ramp}"\n'
        kind = chance.choice(['type = "outflow"\n', ""])
        text += f'[boundary.outlet]\n{kind}pressure = "{level!r} * {ramp}"\n'
    else:
        text += f'[boundary.lid]\nvelocity = ["{speed!r} * {ramp}", 0]\n'
    if is_transient:
        text += f"[time]\nend = {0.6 * period!r}\nstep = {0.1 * period!r}\n"
    return Case(name, element, "transient" if is_transient else "steady", shape.geometry, text)


@dataclass
class Outcome:
    seed: int
    case: Case
    failure: str = ""
    seconds: float = 0
    mass_error: float = 0
    # What the solver did by itself.
    remedies: tuple[str, ...] = ()


REMEDIES = {
    "smaller step in the load": "load steps",
    "trying a step of": "shorter steps",
    "factoring": "factors",
    "fluid.stabilization": "stabilisation",
    "mesh.motion": "another mesh motion",
}


def solve(seed: int, root: Path, patience: float) -> Outcome:
    case, folder = random_case(seed), root / str(seed)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "mesh.geo").write_text(case.geometry)
    (folder / "case.toml").write_text(case.text)
    run_quietly(["gmsh", "-3", folder / "mesh.geo", "-o", folder / "mesh.msh"])
    command = [str(PROGRAM), "run", f"{folder}/case.toml", "--overwrite", "-o", f"{folder}/out"]
    try:
        result = subprocess.run(
            command,
            env=environment(),
            capture_output=True,
            text=True,
            timeout=patience,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return Outcome(seed, case, f"not done after {patience:g} s", patience)
    if result.returncode != 0:
        return Outcome(seed, case, " ".join(result.stderr.split()) or f"status {result.returncode}")
    summary = json.loads((folder / "out/summary.json").read_text())
    notices = " ".join(summary["notices"])
    error = max(abs(body["error"]) for body in summary["mass_balance"])
    remedies = tuple(name for words, name in REMEDIES.items() if words in notices)
    return Outcome(seed, case, "", summary["seconds"]["total"], error, remedies)


def report(outcomes: list[Outcome]) -> None:
    def row(name: str) -> list[object]:
        own = [o for o in outcomes if name in ("all", o.case.shape, o.case.element, o.case.kind)]
        seconds = sorted(o.seconds for o in own)
        converged = sum(not o.failure for o in own)
        error = max(o.mass_error for o in own)
        times = f"{seconds[len(own) // 2]:.2g} and {seconds[-1]:.3g}"
        return [name, len(own), converged, times, f"{error:.0e}"]

    names = ["all"]
    for field in ("element", "kind", "shape"):
        names += sorted({getattr(outcome.case, field) for outcome in outcomes})
    header = ["cases", "run", "converged", "seconds, median and most", "worst mass balance"]
    print_table("Ordinary cases", header, map(row, names))
    remedies = Counter(name for outcome in outcomes for name in outcome.remedies)
    print_table("What the solver turned to", ["remedy", "cases"], remedies.most_common())
    failures = [[o.seed, o.case.shape, o.case.element, o.failure] for o in outcomes if o.failure]
    print_table("Failures", ["seed", "shape", "element", "message"], failures)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--cases", type=int, default=200)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--patience", type=float, default=300, help="seconds for each case")
    parser.add_argument("--keep", type=Path, help="a folder for the cases and their results")
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.cases)
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(options.jobs) as pool:
        root = options.keep or Path(scratch)
        outcomes = list(pool.map(lambda seed: solve(seed, root, options.patience), seeds))
    report(outcomes)
    if sum(bool(outcome.failure) for outcome in outcomes) > 0.02 * len(outcomes):
        sys.exit("Fewer than 98 % converge.")


if __name__ == "__main__":
    main()
