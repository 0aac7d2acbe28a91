"""Time stepping as the user sees it."""

import xml.etree.ElementTree as ET

import numpy as np
import pytest
from meshes import grid
from pytest import approx

FSI3 = "turek_hron/fsi3.toml"
PISTON = """
mesh = { file = "mesh.msh", refine = 1, stiffening = "size" }
fluid = { region = "fluid", density = 1, viscosity = 0.1 }
boundary.bottom.displacement = [0, "0.4 * t^2"]
boundary.top.type = "wall"
boundary.left.type = "slip"
boundary.right.pressure = 0
time = { end = 1, step = 0.25 }
monitor.A.point = [0.5, 0.5]
[solid]
region = "solid"
model = "neo-hookean"
density = 1
shear_modulus = 1e5
poisson_ratio = 0.3
"""


def piston(osier):
    osier.write(grid((2, 2), region=lambda x, y: "fluid" if y > 0.5 else "solid"), "mesh.msh")
    return osier.write(PISTON)


def test_the_start_of_fsi3_matches_an_independent_solver(osier):
    osier.solve(FSI3, "mesh.refine=1", "time.step=0.02", "time.end=0.5")
    columns = osier.columns()
    # From a FEniCSx and MUMPS solver with Crank-Nicolson steps, at t = 0.2 and 0.5.
    for name, expected, tolerance in [
        ("A.displacement_x", [-6.66508e-6, -4.51472e-6], 0.01),
        ("A.displacement_y", [-7.55207e-6, -1.151023e-4], 0.002),
        ("body.force_x", [20.63116, 65.12475], 0.002),
        ("body.force_y", [-0.0429414, -0.0857847], 0.005),
    ]:
        assert [columns[name][9], columns[name][24]] == approx(expected, rel=tolerance), name


def test_csm3_matches_featflow(osier):
    periodic = osier.solve("turek_hron/csm3.toml", "mesh.refine=1", "time.end=2.5")["periodic"]
    expected = {"mean": -63.607e-3, "amplitude": 65.160e-3, "frequency": 1.0995}
    assert periodic["A.displacement_y"] == approx(expected, rel=0.02)


def test_a_steady_start_stays_steady(osier):
    settings = [
        "turek_hron/fsi1.toml",
        "mesh.refine=0",
        "mesh.motion=elastic",
        "mesh.stiffening=size",
    ]
    force = osier.solve(*settings)["monitors"]["body"]["force"]
    osier.solve(*settings, "time.end=0.3", "time.step=0.1", "initial.steady=true")
    assert osier.columns()["body.force_y"] == approx([force[1]] * 3, rel=1e-5)


def test_rows_and_frames_are_at_the_times_asked_for(osier):
    summary = osier.solve(piston(osier), "time.end=0.9", "output.fields_every=3")
    assert osier.columns()["time"] == [0.25, 0.5, 0.75, 0.9]
    assert summary["steps"] == 4
    frames = list(ET.parse(osier.output / "solution.pvd").iter("DataSet"))
    assert [float(frame.get("timestep")) for frame in frames] == [0, 0.75, 0.9]
    assert all((osier.output / frame.get("file")).exists() for frame in frames)


@pytest.mark.parametrize("motion", ["harmonic", "elastic"])
def test_the_mesh_slides_along_a_slip_wall_and_reports_its_compression(osier, motion):
    summary = osier.solve(piston(osier), f"mesh.motion={motion}")
    assert summary["smallest_det_f"] == approx(1 - 0.4 / 0.5, abs=0.01)


def test_stiffening_by_distance_compresses_each_cell_in_proportion_to_it(osier):
    summary = osier.solve(
        piston(osier), "mesh.stiffening=distance", "mesh.refine=2", "time.end=0.5"
    )
    distances = (np.arange(4) + 0.5) / 4
    mean_strain = 0.1 / 0.5
    expected = 1 - mean_strain * distances.max() / distances.mean()
    assert summary["smallest_det_f"] == approx(expected, abs=0.002)


def test_a_step_that_fails_is_retried_smaller(osier):
    case = piston(osier)
    expected = osier.solve(case, "time.step=0.02")["monitors"]["A"]["displacement"][1]
    result = osier.run(case, "time.step=1", "solver.max_newton_iterations=3")
    assert result.returncode == 0
    assert "trying a step of" in result.stdout
    assert osier.columns()["time"] == [1]
    assert osier.columns()["A.displacement_y"] == approx([expected], rel=0.01)


def test_a_run_ends_where_a_cell_inverts(osier):
    result = osier.run(piston(osier), "time.end=2", "fluid.viscosity=1e-6", "fluid.density=1e-6")
    assert result.returncode == 3
    assert "the fluid cell at (" in result.stderr
    assert osier.summary()["status"] == "failed"
    assert osier.summary()["time"] == approx((0.5 / 0.4) ** 0.5, abs=0.01)
    assert osier.columns()["time"] == [0.25, 0.5, 0.75, 1]
    assert (osier.output / "last_good.vtu").exists()


def test_a_run_ends_at_a_value_that_is_not_finite(osier):
    result = osier.run(piston(osier), "boundary.right.pressure=sqrt(0.6 - t)")
    assert result.returncode == 2
    assert "is not finite" in result.stderr
    assert osier.columns()["time"] == [0.25, 0.5]


LAYER = """
mesh = { file = "mesh.msh", refine = 1 }
fluid = { region = "body", density = 1, viscosity = "nu" }
boundary.left.velocity = [1, 0]
boundary.right.velocity = [1, 1]
boundary.bottom = { velocity = [1, "exp((x - 1) / nu)"] }
boundary.top.pressure = 0
monitor.A.point = [0.75, 0.5]
"""


def test_stabilisation_is_off_on_a_fine_mesh_and_damps_wiggles_on_a_coarse_one(osier):
    osier.write(grid((4, 4)), "mesh.msh")
    case = osier.write(LAYER)

    def cross_flow(nu, kind):
        summary = osier.solve(case, f"constants.nu={nu}", f"fluid.stabilization={kind}")
        return summary["monitors"]["A"]["velocity"][1]

    assert cross_flow(0.2, "streamline") == approx(cross_flow(0.2, "none"), rel=1e-7)
    # The exact cross flow is exp(-50) there.
    assert abs(cross_flow(0.005, "streamline")) < 0.2 * abs(cross_flow(0.005, "none"))


def test_stabilisation_leaves_an_exact_solution_alone(osier):
    osier.write(grid((3, 3), lambda x, y: (x + 0.2 * y * x * (1 - x), y)), "mesh.msh")
    case = osier.write("""
        mesh = { file = "mesh.msh", refine = 1 }
        fluid = { region = "body", density = 1, viscosity = 0.005, stabilization = "streamline" }
        boundary.left.flow_rate = 1
        boundary.right.type = "outflow"
        boundary.bottom.type = "wall"
        boundary.top.type = "wall"
        monitor.in.mean_pressure = "left"
        """)
    assert osier.solve(case)["monitors"]["in"]["mean_pressure"] == approx(12 * 0.005, rel=1e-3)


def test_iterations_do_not_depend_on_the_density_ratio(osier):
    settings = ["mesh.refine=1", "time.step=0.005", "time.end=0.15", "solver.linear_tolerance=1e-6"]
    inflow = 'boundary.inlet.velocity=["(1 - cos(20*t)) * 3*y*(0.41-y)/0.41^2", 0]'
    counts = []
    for density in 100, 1e5:
        summary = osier.solve(FSI3, *settings, inflow, f"solid.density={density}")
        counts.append(summary["linear_iterations"] / summary["newton_iterations"])
    assert np.max(counts) <= min(12, 1.3 * np.min(counts))
