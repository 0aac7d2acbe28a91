"""Input that could be read as something else, and legal cases that are unlikely to be meant."""

import math

import meshio
import numpy as np
import pytest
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

DUCT = """SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 4, 1}; Mesh.MeshSizeMax = 0.4;
Physical Curve("left") = {4}; Physical Curve("right") = {2};
Physical Curve("bottom", 7) = {1}; Physical Curve("top") = {3};
"""
WHOLE = DUCT + 'Physical Surface("body") = {1};\n'
OUT = {"m": {"flow_rate": "right"}}


def duct(osier, element, mesh=None, **tables):
    tables = {"fluid": fluid(), "boundary": channel(), "monitor": OUT, **tables}
    return write_case(osier, mesh, element, **tables)


def test_formulas_that_say_something_else(osier):
    case = duct(osier, "split", box((2, 2), 4, 1))
    for text in ("0.2<t<0.6 ? 1 : 0", "(0 <= t + (1) <= 2)", "1 > 0 == 1"):
        assert "chains comparisons" in refusal(osier, case, f"boundary.left.flow_rate={text}")
    summary = osier.solve(case, "boundary.left.flow_rate=min(1,5*2, 2)")
    assert has_notice(summary, "min(1,5*2, 2)", "decimal comma")
    assert "decimal comma" in (osier.output / "report.html").read_text()
    fine = "boundary.left.flow_rate=(t<1 && 0<=t ? min(1,2) : 0) * ((t<1) < 2) * max(0.5,1, 0)"
    summary = osier.solve(case, fine)
    assert summary["notices"] == [] and summary["monitors"]["m"]["flow_rate"] == approx(1)


@pytest.mark.parametrize("options", ["", "-bin -part_ghosts", "-format msh22"])
def test_a_partitioned_file_is_read_whole(osier, options):
    osier.gmsh(WHOLE)
    case = duct(osier, "quadratic", monitor={"m": {"mean_pressure": "left"}})
    unknowns = osier.solve(case)["unknowns"]
    osier.gmsh(WHOLE, "-part", "3", *options.split())
    summary = osier.solve(case)
    assert summary["unknowns"] == unknowns
    assert summary["monitors"]["m"]["mean_pressure"] == approx(4.8)


def test_padded_names_and_the_group_zero_mean_what_they_say(osier, element):
    lining = "Rectangle(2) = {0, 1, 0, 4, 0.2}; Coherence; Physical Surface(5) = {2};"
    groups = 'Physical Surface(0) = {1}; Physical Curve(" lid  ") = {6};'
    osier.gmsh(DUCT + lining + groups, "-format", "msh22")
    boundary = {name: entry for name, entry in channel(lid=WALL).items() if name != "top"}
    case = duct(osier, element, fluid=fluid(region=0), solid=solid(region=5), boundary=boundary)
    summary = osier.solve(case)
    assert summary["monitors"]["m"]["flow_rate"] == approx(1)
    assert summary["mass_balance"][0]["volume"] == approx(4, rel=1e-3)


def test_groups_that_lost_their_elements_are_refused(osier):
    osier.gmsh(WHOLE, "-format", "msh22", "-save_all")
    assert "have no elements" in refusal(osier, duct(osier, "split", fluid=fluid(region=1)))


def test_a_wall_that_is_no_cells_face_is_refused(osier, element):
    loose = "Point(9) = {2.1, 0.2, 0}; Point(10) = {2.1, 0.8, 0}; Line(9) = {9, 10};"
    osier.gmsh(WHOLE + loose + "Physical Curve(7) += {9};")
    message = refusal(osier, duct(osier, element))
    assert "is no cell's face" in message and "(2.1, " in message


def test_a_solid_over_the_fluid_is_refused_and_one_beside_it_noticed(osier, element):
    def post(y):
        groups = 'Physical Surface("post") = {2}; Physical Curve("foot") = {5};'
        osier.gmsh(f"{WHOLE} Rectangle(2) = {{1, {y}, 0, 0.2, 0.5}}; {groups}")
        return duct(osier, element, solid=solid(region="post"), boundary=channel(foot=WALL))

    assert "overlaps the fluid at (1." in refusal(osier, post(0))
    summary = osier.solve(post(2), 'monitor.m.flow_rate=["right", "foot"]')
    assert has_notice(summary, "shares no face with the fluid")
    assert has_notice(summary, "leaves out foot")


def test_pyramids_need_no_key(osier):
    osier.gmsh(
        """SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 2, 1, 1}; Mesh.MeshSizeMax = 0.3;
        Transfinite Curve{1:4} = 5; Transfinite Surface{1}; Recombine Surface{1};
        Physical Volume("body") = {1}; Physical Surface("left") = {1};
        Physical Surface("right") = {2};"""
    )
    boundary = {"left": {**OUTFLOW, "pressure": 1}, "right": OUTFLOW, "ungrouped": WALL}
    case = duct(osier, "split", fluid=fluid(viscosity=1), boundary=boundary)
    summary = osier.solve(case, 'mesh={file="mesh.msh"}')
    assert summary["monitors"]["m"]["flow_rate"] == approx(0.017572, rel=0.01)
    assert has_notice(summary, "pyramids", "quadratic")


def test_a_plug_says_what_it_loses_and_how_to_keep_it(osier, element):
    case = duct(osier, element, box((4, 4), 4, 1), boundary=channel(left={"velocity": [1, 0]}))
    loss = by_element(element, "25 %", "8.3 %")
    assert has_notice(osier.solve(case), loss, 'profile = "flat"')
    flat = 'boundary.left={flow_rate=1, profile="flat"}'
    summary = osier.solve(case, flat, "monitor.a.point=[0, 0.25]", "monitor.b.point=[0, 0.5]")
    found = summary["monitors"]
    assert summary["notices"] == [] and found["m"]["flow_rate"] == approx(1)
    assert found["a"]["velocity"] == approx(found["b"]["velocity"], abs=1e-12)


def test_a_duct_between_plain_pressures_is_told_of_outflow(osier, element):
    ends = channel(left={"pressure": 1}, right={"pressure": 0})
    case = duct(osier, element, box((16, 12), 2, 1), fluid=fluid(viscosity=1), boundary=ends)
    assert has_notice(osier.solve(case), "left, right", "%", 'type = "outflow"')
    for key in ("type=outflow", "normal_flow=true"):
        summary = osier.solve(case, f"boundary.left.{key}", f"boundary.right.{key}")
        assert summary["notices"] == []
        expected = approx(1 / 24, rel=by_element(element, 0.02, 1e-7))
        assert summary["monitors"]["m"]["flow_rate"] == expected


def test_only_a_flow_that_the_mesh_misses_is_called_too_coarse(osier, element):
    mesh = box((6, 4), 3, 1, region=lambda x, y: "step" if 0.3 < x < 0.5 and y < 0.5 else "body")
    tables = {"fluid": fluid(viscosity=1e-4), "time": {"end": 0.2, "step": 0.05}}
    case = duct(osier, element, mesh, boundary=channel(interface=WALL), **tables)
    assert has_notice(osier.solve(case), "too coarse", "mesh.refine")
    plug = duct(
        osier, element, box((6, 4), 3, 1), boundary=channel(top=SLIP, bottom=SLIP), **tables
    )
    assert osier.solve(plug)["notices"] == []


def test_a_flow_that_cannot_leave_shows_in_the_mass_balance(osier, element):
    boundary = channel(left={"velocity": [1, 0]}, right={"velocity": [0.985, 0]}, top=SLIP)
    case = duct(osier, element, box((4, 2), 4, 1), boundary=boundary | {"bottom": SLIP})
    summary = osier.solve(case)
    (body,) = summary["mass_balance"]
    assert (body["inflow"], body["outflow"], body["error"]) == approx((1, 0.985, -0.015))
    assert has_notice(summary, "mass balance", "1.5 % is lost")


def test_stress_is_not_averaged_across_materials(osier, element):
    mesh = box((2, 2), 1, 0.2, region=lambda x, y: "soft" if y < 0.5 else "stiff")
    solids = [
        solid(region=name, youngs_modulus=modulus, poisson_ratio=0)
        for name, modulus in (("soft", 1e6), ("stiff", 1e8))
    ]
    boundary = {"left": WALL, "right": {"displacement": [1e-3, 0]}}
    osier.solve(write_case(osier, mesh, element, solid=solids, boundary=boundary))
    grid = meshio.read(osier.output / "solution.vtu")
    for nodes, region in zip(grid.cells[0].data, grid.cell_data["region"][0]):
        assert grid.point_data["solid_stress"][nodes, 0] == approx(1e3 if region == 1 else 1e5)
    assert np.allclose(grid.point_data["displacement"][:, 0], 1e-3 * grid.points[:, 0])


@pytest.mark.parametrize(("interpolation", "error"), [("fourier", 1e-7), ("spline", 1e-2)])
def test_a_periodic_table_may_be_smooth(osier, interpolation, error):
    def wave(t):
        return 2 + math.sin(2 * math.pi * t) + 0.2 * math.cos(4 * math.pi * t)

    osier.write("11 4\n" + "".join(f"{k / 10} {wave(k / 10)}\n" for k in range(11)), "in.flow")
    inlet = {"flow_rate": {"table": "in.flow", "interpolation": interpolation}}
    time = {"end": 1.5, "step": 0.125}
    osier.solve(duct(osier, "split", box((2, 2), 4, 1), boundary=channel(left=inlet), time=time))
    columns = osier.columns()
    assert columns["m.flow_rate"] == approx([wave(t) for t in columns["time"]], abs=error)
