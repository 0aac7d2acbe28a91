"""Boundary conditions and monitors against solutions from theory."""

import math

import pytest
from meshes import grid, quarter_ring
from pytest import approx

CHANNEL = """
mesh = { file = "mesh.msh", refine = 1 }
fluid = { region = "body", density = 2, viscosity = 0.3 }
boundary.left.velocity = ["6*y*(1-y)", 0]
boundary.bottom.type = "wall"
boundary.top.type = "wall"
monitor.middle.point = [1.5, 0.5]
monitor.floor.force = "bottom"
"""


def channel(osier, outlet):
    osier.write(grid((4, 3), lambda x, y: (3 * x, y)), "mesh.msh")
    return osier.write(CHANNEL + outlet)


def test_poiseuille_flow_leaves_a_do_nothing_outlet_undisturbed(osier):
    monitors = osier.solve(channel(osier, 'boundary.right.type = "outflow"'))["monitors"]
    gradient = 12 * 0.3
    assert monitors["middle"]["velocity"] == approx([1.5, 0], abs=1e-7)
    assert monitors["middle"]["pressure"] == approx(gradient * 1.5)
    assert monitors["floor"]["force"] == approx([6 * 0.3 * 3, -gradient * 3**2 / 2])


@pytest.mark.parametrize(("method", "ranks"), [("multigrid", 1), ("multigrid", 3), ("direct", 2)])
def test_an_enclosed_fluid_has_zero_mean_pressure(osier, method, ranks):
    case = channel(osier, 'boundary.right.velocity = ["6*y*(1-y)", 0]\nmonitor.in.point = [0, 0.3]')
    monitors = osier.solve(case, f"solver.method={method}", ranks=ranks)["monitors"]
    assert monitors["in"]["pressure"] == approx(12 * 0.3 * 1.5)


def test_inflow_into_an_enclosed_fluid_is_refused(osier):
    result = osier.run(channel(osier, 'boundary.right.type = "wall"'))
    assert result.returncode == 2
    assert "net flow in" in result.stderr


@pytest.mark.parametrize("method", ["multigrid", "direct"])
def test_an_enclosed_liquid_hangs_from_its_lid_rather_than_dent_an_elastic_floor(osier, method):
    osier.write(grid((3, 4), region=lambda x, y: "liquid" if y > 0.5 else "floor"), "mesh.msh")
    case = osier.write("""
        mesh = { file = "mesh.msh", refine = 2 }
        fluid = { region = "liquid", density = 1000, viscosity = 1, gravity = [0, -10] }
        boundary.left.type = "slip"
        boundary.right.type = "slip"
        boundary.top.type = "wall"
        boundary.bottom.type = "wall"
        monitor.surface.point = [0.4, 0.5]
        [solid]
        region = "floor"
        model = "linear-elastic"
        density = 1
        shear_modulus = 1e9
        poisson_ratio = 0.25
        """)
    surface = osier.solve(case, f"solver.method={method}")["monitors"]["surface"]
    assert surface["pressure"] == approx(0, abs=1e-2)
    assert surface["displacement"] == approx([0, 0], abs=1e-13)


def test_the_lid_driven_cavity_at_re_1000_is_reached_by_stepping_the_load(osier):
    def graded(*unit):
        return [s - 0.1 * math.sin(2 * math.pi * s) for s in unit]

    osier.write(grid((12, 12), graded), "mesh.msh")
    case = osier.write("""
        mesh = { file = "mesh.msh", refine = 2 }
        fluid = { region = "body", density = 1000, viscosity = 1 }
        boundary.top.velocity = [1, 0]
        boundary.left.type = "wall"
        boundary.right.type = "wall"
        boundary.bottom.type = "wall"
        monitor.low.point = [0.5, 0.1717]
        """)
    # The least u on the centre line, from Botella and Peyret's spectral solution.
    assert osier.solve(case)["monitors"]["low"]["velocity"][0] == approx(-0.38857, rel=0.01)


RING = """
mesh = { file = "mesh.msh", refine = 1 }
boundary.bottom.type = "slip"
boundary.top.type = "slip"
monitor.bore.point = [1, 0]
[solid]
region = "body"
density = 1
"""


def test_a_thick_tube_under_pressure_follows_lame(osier):
    osier.write(quarter_ring(1, 2, (4, 6)), "mesh.msh")
    case = osier.write(RING + 'model = "linear-elastic"\nyoungs_modulus = 1e6\npoisson_ratio = 0.3')
    bore = osier.solve(case, "boundary.left.pressure=1")["monitors"]["bore"]
    assert bore["displacement"][0] == approx(1.3 / 1e6 * (0.4 + 4) / 3, rel=1e-4)


@pytest.mark.parametrize(
    "law", ['"neo-hookean"\nshear_modulus = 1', '"mooney-rivlin"\nc1 = 0.3\nc2 = 0.2']
)
def test_pressure_follows_the_wall_of_an_inflating_rubber_tube(osier, law):
    inner = 1.5
    outer = math.sqrt(inner**2 + 3) / 2
    pressure = math.log(inner / outer) + (outer**-2 - inner**-2) / 2
    osier.write(quarter_ring(1, 2, (4, 6)), "mesh.msh")
    case = osier.write(RING + f"poisson_ratio = 0.5\nmodel = {law}")
    bore = osier.solve(case, f"boundary.left.pressure={pressure}")["monitors"]["bore"]
    assert bore["displacement"][0] == approx(inner - 1, rel=1e-3)


def test_traction_is_per_undeformed_area_and_acts_on_each_solid_in_turn(osier):
    osier.write(grid((2, 2, 2), region=lambda x, y, z: "near" if x < 0.5 else "far"), "mesh.msh")
    solid = '[[solid]]\nmodel = "st-venant-kirchhoff"\ndensity = 1\npoisson_ratio = 0\n'
    stretches = {"near": 1.2, "far": 1.4}
    case = osier.write(
        """
        mesh = { file = "mesh.msh", refine = 1 }
        boundary.left.displacement = [0.1, 0, 0]
        boundary.right.traction = [1, 0, 0]
        monitor.end.point = [1, 1, 1]
        """
        + "".join(
            f'{solid}region = "{name}"\nyoungs_modulus = {2 / (s * (s * s - 1))}\n'
            for name, s in stretches.items()
        )
    )
    assert osier.solve(case)["monitors"]["end"]["displacement"] == approx([0.4, 0, 0], abs=1e-7)
