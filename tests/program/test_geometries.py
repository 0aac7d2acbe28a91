"""Axisymmetry and plane stress, against closed forms, on every element."""

import math

import meshio
import pytest
from meshes import grid, quarter_ring
from pytest import approx
from small_cases import OUTFLOW, SLIP, WALL, box, by_element, fluid, refusal, solid, write_case

REVOLVED = {"geometry": "axisymmetric"}


def test_a_pipe_of_triangles_has_poiseuilles_flow(osier, element):
    osier.gmsh(
        """SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 2, 1}; Mesh.MeshSizeMax = 0.3;
        Physical Surface("body") = {1}; Physical Curve("in") = {4}; Physical Curve("out") = {2};"""
    )
    boundary = {"in": {"flow_rate": math.pi}, "out": OUTFLOW, "ungrouped": WALL}
    monitor = {"m": {"point": [1, 0], "force": "ungrouped", "flow_rate": "out", "volume": "body"}}
    tables = {"fluid": fluid(viscosity=1), "boundary": boundary, "monitor": monitor}
    case = write_case(osier, None, element, {**REVOLVED, "refine": 1}, **tables)
    error = by_element(element, 0.04, 1e-6)
    for stabilization in ("none", "streamline"):
        thin = by_element(element, 1, 20 if stabilization == "streamline" else 1)
        keys = f"fluid.stabilization={stabilization}", f"fluid.density={3 * thin}"
        found = osier.solve(case, *keys)["monitors"]["m"]
        assert found["velocity"] == approx([2, 0], abs=2 * error)
        assert (found["pressure"], *found["force"]) == approx((8, 16 * math.pi, 0), rel=error)
        assert (found["flow_rate"], found["volume"]) == approx((math.pi, 2 * math.pi))


def test_a_radial_flow_loses_pressure_as_bernoulli_says(osier, element):
    mesh = grid((1, 16), lambda x, y: (0.1 * x, 1 + y))
    boundary = {"bottom": {"velocity": [0, 1]}, "top": {"pressure": 0}, "left": SLIP, "right": SLIP}
    tables = {"boundary": boundary, "monitor": {"m": {"point": [0.05, 1.5]}}}
    case = write_case(osier, mesh, element, REVOLVED, fluid=fluid(), **tables)
    found = osier.solve(case)["monitors"]["m"]
    error = by_element(element, 5e-3, 5e-4)
    assert found["velocity"][1] == approx(1 / 1.5, abs=error)
    # At the outlet p = 2 mu du/dr.
    assert found["pressure"] == approx(-0.2 / 4 + (1 / 4 - 1 / 1.5**2) / 2, abs=error)


@pytest.mark.parametrize("nu", [0.3, 0.5])
def test_a_hollow_sphere_swells_as_lame_says(osier, element, nu):
    boundary = {"left": {"pressure": 100}, "top": SLIP}
    tables = {"boundary": boundary, "monitor": {"m": {"point": [1, 0], "reaction": "top"}}}
    ring = quarter_ring(1, 2, by_element(element, (24, 24), (6, 6)))
    case = write_case(osier, ring, element, REVOLVED, solid=solid(poisson_ratio=nu), **tables)
    found = osier.solve(case)["monitors"]["m"]
    swell = 100 / 7e6 * (1 - 2 * nu + (1 + nu) * 4)
    assert found["displacement"] == approx([swell, 0], rel=by_element(element, 0.03, 2e-3))
    assert found["reaction"] == approx([-100 * math.pi, 0], rel=1e-3)
    stress = meshio.read(osier.output / "solution.vtu").point_data["solid_stress"]
    assert abs(stress).max() == approx(100, rel=0.25)


def test_a_rubber_tube_inflates_around_the_fluid_that_is_pumped_in(osier, element):
    mesh = box((2, 12), 1, 1.5, region=lambda x, y: "body" if y < 2 / 3 else "wall")
    wall = solid(region="wall", model="neo-hookean", youngs_modulus=3e3, poisson_ratio=0.5)
    pump = {"flow_rate": math.pi * 0.44, "displacement": [0, "free"]}
    tables = {"fluid": fluid(density=0, viscosity=1e-3), "solid": {**wall, "density": 0}}
    tables |= {"boundary": {"left": pump, "right": SLIP}, "time": {"end": 1, "step": 0.1}}
    tables["monitor"] = {"m": {"point": [0.5, 1], "volume": "body"}}
    summary = osier.solve(write_case(osier, mesh, element, REVOLVED, **tables))
    found = summary["monitors"]["m"]
    inner, outer = 1.44, (2.25 + 0.44) / 2.25
    pressure = 1e3 / 2 * (math.log(inner / outer) + 1 / outer - 1 / inner)
    assert found["volume"] == approx(1.44 * math.pi, rel=1e-3)
    assert (found["displacement"][1], found["pressure"]) == approx((0.2, pressure), rel=5e-3)
    assert abs(summary["mass_balance"][0]["error"]) < 1e-3


def test_a_mesh_must_lie_above_its_axis(osier):
    mesh = grid((1, 2), lambda x, y: (x, y - 0.5))
    case = write_case(osier, mesh, "split", REVOLVED, solid=solid(), boundary={"left": WALL})
    assert "must lie above" in refusal(osier, case)


def compressible_neo_hookean(stretch):
    """mu = lambda = 1: the lateral stretch squared solves c - 1 + (stretch^2 c^2 - 1) / 2 = 0."""
    c = (math.sqrt(1 + 3 * stretch**2) - 1) / stretch**2
    return (stretch**2 - c) / stretch


@pytest.mark.parametrize(
    ("model", "nu", "nominal_stress"),
    [
        ("linear-elastic", 0.25, 2.5 * 0.3),
        ("linear-elastic", 0.5, 3 * 0.3),
        ("st-venant-kirchhoff", 0.25, 1.3 * 2.5 * (1.3**2 - 1) / 2),
        ("neo-hookean", 0.25, compressible_neo_hookean(1.3)),
        ("neo-hookean", 0.5, 1.3 - 1 / 1.3**2),
    ],
)
def test_a_sheet_in_plane_stress_is_pulled_as_a_bar_is(osier, element, model, nu, nominal_stress):
    boundary = {"left": SLIP, "bottom": SLIP, "right": {"displacement": [0.3, "free"]}}
    sheet = solid(model=model, youngs_modulus=2 * (1 + nu), poisson_ratio=nu)
    tables = {"solid": sheet, "boundary": boundary, "monitor": {"m": {"reaction": "right"}}}
    case = write_case(osier, box((2, 2), 1, 1), element, {"geometry": "plane-stress"}, **tables)
    summary = osier.solve(case)
    assert summary["monitors"]["m"]["reaction"][0] == approx(nominal_stress)
    assert summary["newton_iterations"] <= 6
    stress = meshio.read(osier.output / "solution.vtu").point_data["solid_stress"]
    assert abs(stress[:, 1:]).max() < 1e-6
