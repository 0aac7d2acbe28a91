"""Reads wall.vtp, and states Womersley's flow with a mean."""

import base64
import cmath
import math
from xml.etree import ElementTree

import numpy as np
from small_cases import OUTFLOW, WALL, fluid

RADIUS, LENGTH, VISCOSITY, PERIOD = 0.3, 0.6, 0.04, 1.1
# The pressure falls by MEAN + SWING cos(2 pi t / PERIOD) over a unit of length.
MEAN, SWING = 1, 4


def read_wall(osier):
    """Its arrays by name, with "points" and "connectivity"."""
    arrays = {}
    for array in ElementTree.parse(osier.output / "wall.vtp").iter("DataArray"):
        values = np.frombuffer(base64.b64decode(array.text)[8:], array.get("type").lower())
        arrays[array.get("Name")] = (
            values.reshape(-1, 3) if array.get("NumberOfComponents") else values
        )
    return arrays


def bessel(order, z):
    return sum(
        (-1) ** k * (z / 2) ** (2 * k + order) / (math.factorial(k) * math.factorial(k + order))
        for k in range(30)
    )


def womersley_indices():
    """TAWSS and OSI."""
    z = cmath.exp(0.75j * math.pi) * RADIUS * math.sqrt(2 * math.pi / PERIOD / VISCOSITY)
    swing = SWING * abs(2 * bessel(1, z) / (z * bessel(0, z)))
    size = 2 / math.pi * (math.sqrt(swing**2 - MEAN**2) + MEAN * math.asin(MEAN / swing))
    return RADIUS / 2 * size, (1 - MEAN / size) / 2


def womersley_tables(**time):
    """For a tube along x with the groups "left", "right" and "top"."""
    drop = f"{LENGTH} * ({MEAN} + {SWING} * cos(2 * pi * t / {PERIOD}))"
    return {
        "fluid": fluid(viscosity=VISCOSITY),
        "boundary": {"left": {**OUTFLOW, "pressure": drop}, "right": OUTFLOW, "top": WALL},
        "monitor": {"m": {"wall_shear": "top"}},
        "time": {"period": PERIOD, **time},
    }


def tube_geometry(size, order):
    return f"""SetFactory("OpenCASCADE"); Cylinder(1) = {{0, 0, 0, {LENGTH}, 0, 0, {RADIUS}}};
        Mesh.MeshSizeMin = {size}; Mesh.MeshSizeMax = {size}; Mesh.ElementOrder = {order};
        Physical Volume("body") = {{1}}; Physical Surface("top") = {{1}};
        Physical Surface("right") = {{2}}; Physical Surface("left") = {{3}};"""
