"""Inlets, outlets, supports and blood's viscosity against solutions from theory."""

import cmath
import math

import meshio
import numpy as np
import pytest
from conftest import ROOT
from meshes import grid, quarter_ring
from pytest import approx

CHANNEL = """
mesh = { file = "mesh.msh", refine = 1 }
fluid = { region = "body", density = 1, viscosity = 0.5 }
boundary.bottom.type = "wall"
boundary.top.type = "wall"
monitor.out = { flow_rate = "right", mean_pressure = "right" }
"""


def channel(osier, rest, counts=(2, 2)):
    osier.write(grid(counts), "mesh.msh")
    return osier.write(CHANNEL + rest)


def test_oscillating_pipe_flow_follows_womersley(osier):
    radius, length, density, viscosity, omega, drop = 0.005, 0.05, 1000, 4e-3, 4, 10
    kappa = -1j * omega * density / viscosity

    def bessel_terms(r):
        return [(-kappa * r * r / 4) ** k / math.factorial(k) ** 2 for k in range(16)]

    core = drop / length / (1j * omega * density)
    wall = sum(bessel_terms(radius))
    start = "".join(
        f" - {(core * term / wall).real!r} * ((x^2 + y^2) / {radius**2})^{k}".replace("- -", "+ ")
        for k, term in enumerate(bessel_terms(radius))
    )
    case = osier.write(f"""
        mesh = {{ file = "{ROOT}/examples/tube/tube.msh", refine = 1 }}
        fluid = {{ region = "fluid", density = {density}, viscosity = {viscosity} }}
        boundary.inlet = {{ type = "outflow", pressure = "{drop} * cos({omega} * t)" }}
        boundary.outlet.type = "outflow"
        boundary.interface.type = "wall"
        boundary.symmetry.type = "slip"
        initial.velocity = [0, 0, "0 {start}"]
        time = {{ end = 0.75, step = 0.025 }}
        solver.tolerance = 1e-5
        monitor.axis.point = [0, 0, 0.025]
        monitor.half.point = [0.0025, 0.0025, 0.025]
        """)
    osier.solve(case)
    columns = osier.columns()
    for name, r in ("axis", 0), ("half", 0.0025 * math.sqrt(2)):
        amplitude = core * (1 - sum(bessel_terms(r)) / wall)
        exact = [(amplitude * cmath.exp(1j * omega * t)).real for t in columns["time"]]
        assert columns[f"{name}.velocity_z"] == approx(exact, abs=0.01 * abs(amplitude))


@pytest.mark.parametrize(("method", "ranks"), [("multigrid", 1), ("direct", 2)])
def test_a_windkessel_fills_and_follows_its_impedance(osier, method, ranks):
    case = channel(
        osier,
        """
        boundary.left.flow_rate = "2 + sin(2*pi*t)"
        time = { end = 3, step = 0.02 }
        initial.velocity = ["12*y*(1-y)", 0]
        [boundary.right.windkessel]
        proximal_resistance = 300
        capacitance = 1e-4
        distal_resistance = 3000
        initial_pressure = 1000
        """,
    )
    summary = osier.solve(case, f"solver.method={method}", ranks=ranks)
    columns = osier.columns()
    t = np.array(columns["time"])
    stored = 3000 / (1 + 2j * np.pi * 0.3)
    exact = 2 * 3300 + ((300 + stored) * np.exp(2j * np.pi * t)).imag
    exact += (1000 - 6000 - stored.imag) * np.exp(-t / 0.3)
    assert columns["out.flow_rate"] == approx(2 + np.sin(2 * np.pi * t), rel=1e-6)
    assert columns["out.mean_pressure"] == approx(exact, abs=12)
    assert summary["linear_iterations"] <= 8 * summary["newton_iterations"]
    expected = {"mean": 6600, "amplitude": abs(300 + stored), "frequency": 1}
    assert summary["periodic"]["out.mean_pressure"] == approx(expected, rel=0.01)


def test_two_resistances_share_the_flow(osier):
    osier.write(grid((4, 4)), "mesh.msh")
    case = osier.write("""
        mesh = { file = "mesh.msh", refine = 1 }
        fluid = { region = "body", density = 1, viscosity = 1 }
        boundary.top.flow_rate = 4
        boundary.bottom.type = "wall"
        boundary.left.resistance = 1e6
        boundary.right.resistance = 3e6
        monitor.a = { flow_rate = "left", mean_pressure = "left" }
        monitor.b.flow_rate = "right"
        """)
    monitors = osier.solve(case)["monitors"]
    assert monitors["a"] == approx({"flow_rate": 3, "mean_pressure": 3e6}, rel=1e-4)
    assert monitors["b"]["flow_rate"] == approx(1, rel=1e-4)


def test_a_table_of_flow_rates_repeats(osier):
    osier.write("Zeit;Fluss\r\n0;1\r\n0,2;3\r\n0,3;2\r\n", "q.csv")
    case = channel(
        osier,
        """
        boundary.left.flow_rate = { table = "q.csv", period = 0.5, scale = 2 }
        boundary.right.type = "outflow"
        time = { end = 0.7, step = 0.1 }
        """,
    )
    osier.solve(case)
    assert osier.columns()["out.flow_rate"] == approx([4, 6, 4, 3, 2, 4, 6])


def test_an_oblique_rectangular_inlet_gets_the_ducts_profile(osier):
    axes = np.array([[2, 2, 1], [-2, 1, 2], [1, -2, 2]]) / 3
    osier.write(grid((2, 3, 2), lambda *unit: (np.array(unit) * [1, 2, 1]) @ axes), "mesh.msh")
    walls = "\n".join(f'boundary.{side}.type = "wall"' for side in ("back", "front"))
    centre = (np.array([0, 1, 0.5]) @ axes).tolist()
    rest = (
        f'boundary.left.flow_rate = 2\nboundary.right.type = "outflow"\nmonitor.c.point = {centre}'
    )
    monitors = osier.solve(osier.write(f"{CHANNEL}{walls}\n{rest}"), ranks=2)["monitors"]
    odd = np.arange(1, 100, 2)
    peak = 1 / 8 - 4 / np.pi**3 * sum((-1.0) ** (odd // 2) / odd**3 / np.cosh(odd * np.pi))
    mean = (1 - 96 / np.pi**5 * sum(np.tanh(odd * np.pi) / odd**5)) / 12
    assert monitors["c"]["velocity"] == approx(peak / mean * axes[0], rel=1e-3)
    assert monitors["out"]["flow_rate"] == approx(2)


def test_shear_thinning_channel_flow_and_its_wall_shear_stress(osier):
    case = channel(
        osier,
        """
        boundary.left = { type = "outflow", pressure = 4 }
        boundary.right.type = "outflow"
        """,
        counts=(2, 8),
    )
    law = "{ infinite_shear_viscosity = 0.05, time = 2, n = 0.4, a = 1.5 }"
    summary = osier.solve(case, f"fluid.carreau_yasuda={law}", "mesh.refine=2")
    rates = np.linspace(0, 40, 400001)
    stresses = rates * (0.05 + 0.45 * (1 + (2 * rates) ** 1.5) ** (-0.6 / 1.5))
    y = (np.arange(1000) + 0.5) / 2000
    flow = np.mean(y * np.interp(4 * y, stresses, rates))
    assert summary["monitors"]["out"]["flow_rate"] == approx(flow, rel=1e-4)
    result = meshio.read(osier.output / "solution.vtu")
    on_wall = np.abs(result.points[:, 1] - 0.5) > 0.499
    assert result.point_data["wall_shear_stress"][on_wall] == approx(
        np.tile([2, 0, 0], (on_wall.sum(), 1)), abs=0.01
    )
    assert not result.point_data["wall_shear_stress"][~on_wall].any()


def test_backflow_stabilisation_takes_out_entering_momentum(osier):
    rest = "boundary.left.velocity = [-3, 0]\nboundary.right = { pressure = 0, backflow = 0.5 }"
    summary = osier.solve(
        channel(osier, rest), "boundary.top.type=slip", "boundary.bottom.type=slip"
    )
    assert summary["monitors"]["out"] == approx({"flow_rate": -3, "mean_pressure": -0.5 * 3**2})


def test_a_thick_tube_on_springs_follows_lame(osier):
    a, b, mu, lame, spring, p = 1, 2, 3, 3, 5, 0.01
    osier.write(quarter_ring(a, b, (2, 3)), "mesh.msh")
    case = osier.write(f"""
        mesh = {{ file = "mesh.msh", refine = 2 }}
        boundary.left.pressure = {p / 100}
        boundary.right.spring = {spring}
        boundary.top.type = "slip"
        boundary.bottom.type = "slip"
        monitor.inner.point = [{a}, 0]
        [solid]
        region = "body"
        model = "linear-elastic"
        density = 1
        shear_modulus = {mu}
        poisson_ratio = 0.25
        """)
    # u = A r + B / r, and the radial stress is 2 (lambda + mu) A - 2 mu B / r^2.
    bulk = 2 * (lame + mu)
    rows = [[bulk, -2 * mu / a**2], [bulk + spring * b, -2 * mu / b**2 + spring / b]]
    A, B = np.linalg.solve(rows, [-p / 100, 0])
    radial = osier.solve(case)["monitors"]["inner"]["displacement"][0]
    assert radial == approx(A * a + B / a, rel=1e-3)
    result = meshio.read(osier.output / "solution.vtu")
    shear = 2 * mu * B / np.sum(result.points**2, axis=1)
    von_mises = np.sqrt(3 * shear**2 + (2 * mu * A) ** 2)
    assert result.point_data["von_mises_stress"].ravel() == approx(von_mises, rel=0.02)


def test_a_stiff_block_on_a_spring_and_a_damper_rings_down(osier):
    osier.write(grid((2, 2)), "mesh.msh")
    case = osier.write("""
        mesh = { file = "mesh.msh", refine = 1 }
        boundary.bottom = { spring = 202, damper = 4 }
        boundary.left.type = "slip"
        initial.displacement = [0, 0.01]
        time = { end = 1, step = 0.005 }
        monitor.A.point = [0.5, 0.5]
        [solid]
        region = "body"
        model = "linear-elastic"
        density = 2
        shear_modulus = 1e5
        poisson_ratio = 0
        """)
    osier.solve(case)
    columns = osier.columns()
    t = np.array(columns["time"])
    exact = 0.01 * np.exp(-t) * (np.cos(10 * t) + 0.1 * np.sin(10 * t))
    assert columns["A.displacement_y"] == approx(exact, abs=3e-5)
