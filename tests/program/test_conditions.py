"""Boundary conditions and monitors, against closed forms, on every element."""

import math

import pytest
from meshes import grid, quarter_ring
from pytest import approx
from small_cases import (
    OUTFLOW,
    SLIP,
    WALL,
    box,
    by_element,
    channel,
    fluid,
    has_notice,
    refusal,
    solid,
    write_case,
)

HALVES = """
Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {4, 0, 0}; Point(4) = {4, 1, 0};
Point(5) = {2, 1, 0}; Point(6) = {0, 1, 0}; Point(7) = {2, 0.5, 0};
For i In {1:5}
  Line(i) = {i, i + 1};
EndFor
Line(6) = {6, 1}; Line(7) = {2, 7}; Line(8) = {7, 5};
Curve Loop(1) = {1, 7, 8, 5, 6}; Curve Loop(2) = {2, 3, 4, -8, -7};
Plane Surface(1) = {1}; Plane Surface(2) = {2}; Mesh.MeshSizeMax = 0.25;
Physical Surface("body") = {1, 2}; Physical Curve("left") = {6}; Physical Curve("right") = {3};
Physical Curve("bottom") = {1, 2}; Physical Curve("top") = {4, 5};
Physical Curve("lower") = {7}; Physical Curve("upper") = {8}; Physical Curve("back") = {-7, -8};
"""


def test_a_grip_that_holds_one_component_lets_a_bar_narrow(osier, element):
    boundary = {"left": SLIP, "bottom": SLIP, "right": {"displacement": [1e-3, "free"]}}
    monitor = {side: {"reaction": side} for side in boundary} | {"bar": {"volume": "body"}}
    case = write_case(
        osier, box((3, 2), 1, 0.2), element, solid=solid(), boundary=boundary, monitor=monitor
    )
    found = osier.solve(case)["monitors"]
    pull = 1e6 * 0.2 * 1e-3 / (1 - 0.3**2)
    assert found["right"]["reaction"] == approx([pull, 0], abs=1e-5)
    assert found["left"]["reaction"] == approx([-pull, 0], abs=1e-5)
    assert found["bottom"]["reaction"] == approx([0, 0], abs=1e-5)
    assert found["bar"]["volume"] == approx(0.2 * 1.001 * (1 - 1e-3 * 0.3 / 0.7))
    assert "free to move" in refusal(osier, case, "boundary.bottom={pressure=0}", "monitor={}")


def test_a_spring_and_a_clamp_carry_weight_and_inertia(osier, element):
    block = solid(density=3, gravity=[0, -2], poisson_ratio=0)
    boundary = {"bottom": {"spring": 1e5}}
    tables = {"solid": block, "boundary": boundary, "monitor": {"base": {"reaction": "bottom"}}}
    case = write_case(osier, box((2, 2), 1, 1), element, **tables)
    assert osier.solve(case)["monitors"]["base"]["reaction"] == approx([0, 6], abs=1e-6)
    lifted = 'boundary.bottom={displacement=[0, "t^2"]}', "time={end=1, step=0.05}"
    assert osier.solve(case, *lifted)["monitors"]["base"]["reaction"][1] == approx(12, rel=1e-3)


def test_a_given_component_meets_an_oblique_plane(osier, element):
    mesh = grid((2, 2), lambda u, v: (u, v + u / 2))
    boundary = {"bottom": SLIP, "left": {"displacement": [0.01, "free"]}}
    monitor = {"far": {"point": [1, 1.5]}}
    case = write_case(osier, mesh, element, solid=solid(), boundary=boundary, monitor=monitor)
    assert osier.solve(case)["monitors"]["far"]["displacement"] == approx([0.01, 0.005])


def test_a_piston_pushes_the_column_that_is_left(osier, element):
    boundary = channel(left={"motion": ["0.5 + t^2", 0]}, top=SLIP, bottom=SLIP)
    monitor = {"m": {"mean_pressure": "left", "flow_rate": "right", "volume": "body"}}
    tables = {"fluid": fluid(), "boundary": boundary, "monitor": monitor}
    case = write_case(osier, box((4, 2), 4, 1), element, time={"end": 1, "step": 0.05}, **tables)
    summary = osier.solve(case)
    expected = {"mean_pressure": 2 * 2.5, "flow_rate": 2, "volume": 2.5}
    assert summary["monitors"]["m"] == approx(expected, rel=1e-3)
    (body,) = summary["mass_balance"]
    assert (body["outflow"], body["volume_change"]) == approx((1, -1), rel=1e-3)
    assert summary["notices"] == []
    assert "net flow" in refusal(osier, case, 'boundary.right={type="wall"}')


def test_a_fluid_turns_rigidly_inside_a_round_wall_that_lets_it_slip(osier, element):
    osier.gmsh(
        """SetFactory("OpenCASCADE"); Circle(1) = {0, 0, 0, 1}; Circle(2) = {0, 0, 0, 2};
        Curve Loop(1) = {2}; Curve Loop(2) = {1}; Plane Surface(1) = {1, 2};
        Physical Surface("body") = {1}; Physical Curve("in") = {1}; Physical Curve("out") = {2};
        Mesh.MeshSizeMax = 0.4; Mesh.ElementOrder = 2;"""
    )
    boundary = {"in": {"velocity": ["-y", "x"]}, "out": SLIP}
    tables = {"boundary": boundary, "monitor": {"rim": {"point": [2, 0]}}}
    case = write_case(osier, None, element, {"refine": 1}, fluid=fluid(viscosity=1), **tables)
    assert osier.solve(case)["monitors"]["rim"]["velocity"] == approx([0, 2], abs=1e-3)


def test_a_plug_slides_through_a_round_pipe(osier, element):
    osier.gmsh(
        """SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 1, 0, 0, 1};
        Physical Volume("body") = {1}; Physical Surface("wall") = {1};
        Physical Surface("out") = {2}; Physical Surface("in") = {3};
        Mesh.MeshSizeMin = 0.5; Mesh.MeshSizeMax = 0.5; Mesh.ElementOrder = 2;""",
        *by_element(element, ("-clscale", "0.25"), ()),
    )
    boundary = {"in": {"velocity": [1, 0, 0]}, "out": OUTFLOW, "wall": SLIP}
    tables = {"boundary": boundary, "monitor": {"m": {"point": [0.6, 0.9, 0]}}}
    summary = osier.solve(write_case(osier, None, element, fluid=fluid(), **tables))
    assert summary["monitors"]["m"]["velocity"] == approx([1, 0, 0], abs=0.02)
    assert abs(summary["mass_balance"][0]["error"]) < 1e-3


def test_only_a_solid_of_small_strain_slips_on_a_curve(osier, element):
    boundary = {"left": {"pressure": 100}, "right": SLIP, "top": SLIP, "bottom": SLIP}
    tables = {"boundary": boundary, "monitor": {"bore": {"point": [1, 0]}}}
    ring = quarter_ring(1, 2, (8, 8))
    case = write_case(osier, ring, element, solid=solid(poisson_ratio=0), **tables)
    # u = A (r - 4 / r), with the radial stress E A (1 + 4 / r^2).
    moved = osier.solve(case)["monitors"]["bore"]["displacement"][0]
    assert moved == approx(3 * 100 / 5e6, rel=by_element(element, 1e-2, 1e-4))
    assert "must be plane" in refusal(osier, case, "solid.model=neo-hookean")


@pytest.mark.parametrize("refine", [0, 1])
def test_a_baffle_holds_the_flow_and_a_jump_of_pressure(osier, element, refine):
    osier.gmsh(HALVES, "-clscale", by_element(element, "0.3", "1"))
    boundary = channel(left={"pressure": 3}, right={"pressure": 1}, back=WALL)
    monitor = {"m": {"force": "back", "flow_rate": "right"}}
    tables = {"fluid": fluid(), "boundary": boundary, "monitor": monitor}
    summary = osier.solve(write_case(osier, None, element, {"refine": refine}, **tables))
    assert summary["monitors"]["m"]["force"] == approx([2, 0], abs=1e-7)
    assert summary["monitors"]["m"]["flow_rate"] == approx(0, abs=1e-9)
    assert [body["volume"] for body in summary["mass_balance"]] == approx([2, 2])

    tables["boundary"] = channel(lower=WALL)
    tables["monitor"] = {"gap": {"flow_rate": "upper"}, "plate": {"point": [2, 0.3]}}
    found = osier.solve(write_case(osier, None, element, {"refine": refine}, **tables))["monitors"]
    assert found["plate"]["velocity"] == approx([0, 0], abs=1e-12)
    assert found["gap"]["flow_rate"] == approx(1, rel=1e-7 if element == "split" else 0.15)


def test_a_section_inside_the_fluid_has_the_normal_of_the_file(osier, element):
    osier.gmsh(HALVES, "-clscale", by_element(element, "0.3", "1"))
    monitor = {
        "cut": {"flow_rate": ["lower", "upper"], "mean_pressure": ["lower", "upper", "right"]},
        "back": {"flow_rate": "back"},
    }
    tables = {"fluid": fluid(convection=False), "boundary": channel(), "monitor": monitor}
    case = write_case(osier, None, element, {"refine": 1}, **tables)
    found = osier.solve(case)["monitors"]
    error = by_element(element, 0.02, 1e-7)
    assert found["cut"] == approx({"flow_rate": 1, "mean_pressure": 1.2}, rel=error)
    assert found["back"]["flow_rate"] == approx(-1, rel=error)
    assert "inside the fluid" in refusal(osier, case, "monitor.back.force=back")


def periodic_channel(osier, element):
    boundary = {"left": {"periodic": "right", "pressure_drop": 2}, "top": WALL, "bottom": WALL}
    monitor = {"m": {"point": [0.5, 0.5], "force": ["top", "bottom"]}}
    tables = {"fluid": fluid(), "boundary": boundary, "monitor": monitor}
    return write_case(osier, box((3, 8), 2, 1), element, **tables)


def test_a_periodic_channel_is_driven_by_a_drop_or_by_gravity(osier, element):
    case = periodic_channel(osier, element)
    error = by_element(element, 0.02, 1e-8)
    found = osier.solve(case)["monitors"]["m"]
    assert found["velocity"] == approx([1.25, 0], abs=error)
    assert (found["pressure"], found["force"][0]) == approx((0.5, 2), abs=5 * error)
    found = osier.solve(case, "boundary.left.pressure_drop=0", "fluid.gravity=[1, 0]")["monitors"]
    assert found["m"]["velocity"] == approx([1.25, 0], abs=error)
    assert "periodic faces" in refusal(osier, case, "solver.method=multigrid")
    assert "no shift or turn" in refusal(osier, case, "boundary.left.periodic=top")


def couette_sector(osier, element, dim):
    boundary = {
        "left": {"velocity": ["-y", "x", 0][:dim]},
        "right": WALL,
        "bottom": {"periodic": "top"},
    }
    if dim == 3:
        boundary["back"] = {"periodic": "front"}
    tables = {"boundary": boundary, "monitor": {"m": {"point": [0, 1.5, 1][:dim]}}}
    mesh = quarter_ring(1, 2, (6, 12, 2)[:dim])
    return write_case(osier, mesh, element, fluid=fluid(viscosity=1), **tables)


COUETTE = (4 / 1.5 - 1.5) / 3


@pytest.mark.parametrize("dim", [2, 3])
def test_a_sector_repeats_by_turning(osier, element, dim):
    found = osier.solve(couette_sector(osier, element, dim))["monitors"]["m"]["velocity"]
    assert found == approx([-COUETTE, 0, 0][:dim], abs=by_element(element, 1e-2, 1e-3))


def test_a_lining_repeats_with_its_channel(osier, element):
    mesh = box((3, 8), 1, 2, region=lambda x, y: "body" if y < 0.5 else "lining")
    boundary = {"left": {"periodic": "right"}, "bottom": {"velocity": [1, 0]}, "top": WALL}
    lining = solid(region="lining", youngs_modulus=2, poisson_ratio=0)
    tables = {"boundary": boundary, "monitor": {"m": {"point": [1, 1], "reaction": "top"}}}
    case = write_case(osier, mesh, element, fluid=fluid(), solid=lining, **tables)
    found = osier.solve(case)["monitors"]["m"]
    assert found["displacement"] == approx([0.1, 0], abs=1e-8)
    assert found["reaction"] == approx([-0.1, 0], abs=1e-8)


def beating_baffle(osier, element):
    osier.gmsh(HALVES)
    boundary = channel(left={"flow_rate": "min(8 * t, 1)"}, lower={"motion": ["t * y", 0]})
    monitor = {"m": {"point": [2.5, 0.3], "force": "lower", "flow_rate": "upper"}}
    return write_case(osier, None, element, fluid=fluid(), boundary=boundary, monitor=monitor)


def flow_past_a_sphere(osier, element):
    boundary = {"left": SLIP, "right": {"velocity": [1, 0]}, "top": OUTFLOW}
    tables = {"boundary": boundary, "monitor": {"m": {"point": [0.8, 0.8], "force": "left"}}}
    mesh = {"geometry": "axisymmetric", "refine": 1}
    return write_case(osier, quarter_ring(1, 2, (3, 4)), element, mesh, fluid=fluid(), **tables)


@pytest.mark.parametrize(
    ("make", "element"),
    [
        (lambda osier, element: couette_sector(osier, element, 2), "quadratic"),
        (beating_baffle, "linear"),
        (flow_past_a_sphere, "split"),
    ],
)
def test_a_run_continues_on_ranks(osier, make, element):
    case = make(osier, element), "time={end=0.3, step=0.05}", "solver.tolerance=1e-9"
    whole = osier.solve(*case)
    osier.solve(*case, "time.end=0.15")
    continued = osier.solve(*case, ranks=2, flags=("--restart",))
    assert continued["substeps"] == whole["substeps"]
    for quantity, value in whole["monitors"]["m"].items():
        assert continued["monitors"]["m"][quantity] == approx(value, abs=1e-6)
    assert continued["mass_balance"][0]["inflow"] == approx(whole["mass_balance"][0]["inflow"])


def test_a_windkessel_drains_to_its_distal_pressure(osier, element):
    model = {"proximal_resistance": 2, "capacitance": 0.1, "distal_resistance": 3}
    outlet = {"windkessel": {**model, "distal_pressure": 50}}
    boundary = channel(right=outlet, top=SLIP, bottom=SLIP)
    tables = {"boundary": boundary, "monitor": {"m": {"mean_pressure": "right"}}}
    case = write_case(osier, box((2, 2), 2, 1), element, fluid=fluid(density=0), **tables)
    assert osier.solve(case)["monitors"]["m"]["mean_pressure"] == approx(55)
    found = osier.solve(case, "time={end=0.3, step=0.01}")["monitors"]["m"]["mean_pressure"]
    assert found == approx(55 - 3 / math.e, abs=1e-3)


def test_any_value_may_be_a_table(osier, element):
    osier.write("t, value\n0, 0\n1, 2\n", "ramp.csv")
    ramp = {"table": "ramp.csv"}
    boundary = channel(
        left={"velocity": [{**ramp, "scale": "y"}, 0]},
        top={"velocity": {**ramp, "scale": [1, 0]}},
        right={**OUTFLOW, "pressure": {**ramp, "scale": 10}},
    )
    tables = {"boundary": boundary, "monitor": {"m": {"point": [1, 0.5]}}}
    time = {"end": 0.5, "step": 0.25}
    case = write_case(
        osier, box((2, 2), 2, 1), element, fluid=fluid(density=0), time=time, **tables
    )
    first = osier.solve(case)["monitors"]["m"]
    assert (first["velocity"][0], first["pressure"]) == approx((0.5, 10), rel=1e-5)
    assert 'needs the key "period"' in refusal(osier, case, "time.end=2")
    recorded = osier.write((osier.output / "case.toml").read_text(), "again.toml")
    assert osier.solve(recorded)["monitors"]["m"] == first


@pytest.mark.parametrize("inflow", [{"table": "inflow.csv"}, "min(t / 0.1, 1, (0.433 - t) / 0.1)"])
def test_the_pressure_does_not_ring_after_a_kink(osier, element, inflow):
    osier.write("0 0\n0.1 1\n0.333 1\n0.433 0\n", "inflow.csv")
    boundary = channel(left={"flow_rate": inflow}, top=SLIP, bottom=SLIP)
    tables = {"boundary": boundary, "monitor": {"m": {"mean_pressure": "left"}}}
    time = {"end": 0.4, "step": 0.01}
    osier.solve(write_case(osier, box((2, 2), 1, 1), element, fluid=fluid(), time=time, **tables))
    expected = [10] * 10 + [0] * 23 + [-10] * 7
    assert osier.columns()["m.mean_pressure"] == approx(expected, abs=0.01)


@pytest.mark.parametrize("steps", [40, 80])
def test_the_rows_of_a_smooth_table_are_no_kinks(osier, steps):
    rows = (f"{k / 40} {math.sin(math.pi * k / 20):.12f}\n" for k in range(41))
    osier.write("".join(rows), "inflow.csv")
    boundary = channel(left={"flow_rate": {"table": "inflow.csv"}})
    tables = {"fluid": fluid(), "boundary": boundary, "time": {"end": 1, "step": 1 / steps}}
    summary = osier.solve(write_case(osier, box((2, 2), 1, 1), "split", **tables))
    assert summary["substeps"] == steps + 3
    assert not has_notice(summary, "mass balance")
