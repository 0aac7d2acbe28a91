"""Small cases with an immersed solid, and their output."""

import xml.etree.ElementTree as ET

import meshio
import numpy as np
from meshes import SIDES, grid

ANNULUS = "annulus/case.toml"
COUPLINGS = ["nodal", "intersection"]
EVERY_STEP = ["time.scheme=backward-euler", "output.fields_every=1", "solver.tolerance=1e-10"]
BOX = """
mesh = { file = "fluid.msh", refine = 1 }
fluid = { region = "body", density = 1, viscosity = 0.1, convection = false }
immersed = { file = "solid.msh", model = "neo-hookean", shear_modulus = 1, poisson_ratio = 0.5 }
time = { step = 0.1, end = 0.1 }
"""


def block(counts, low, high):
    return grid(counts, lambda *unit: [a + x * (b - a) for x, a, b in zip(unit, low, high)])


def box_case(osier, fluid, solid, sides):
    """`sides` has the table of each side of the fluid's mesh, in the order of SIDES."""
    osier.write(fluid, "fluid.msh")
    osier.write(solid, "solid.msh")
    return osier.write(BOX + "".join(f"boundary.{n} = {t}\n" for n, t in zip(SIDES, sides)))


def frames(osier, series="immersed"):
    listed = ET.parse(osier.output / f"{series}.pvd").iter("DataSet")
    return [meshio.read(osier.output / frame.get("file")) for frame in listed]


def area(points, quadrilaterals):
    a, b, c, d = (points[quadrilaterals[:, k], :2] for k in range(4))
    return np.sum((c - a)[:, 0] * (d - b)[:, 1] - (c - a)[:, 1] * (d - b)[:, 0]) / 2
