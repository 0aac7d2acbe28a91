"""Cases that the first choice of method cannot solve, with the defaults."""

import math

import pytest
from conftest import iterations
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
    solid,
    write_case,
)

POST = """SetFactory("OpenCASCADE"); e = 1e-3;
Rectangle(1) = {0, 0, 0, 3, 1}; Rectangle(2) = {1, 0, 0, 0.1, 0.6}; Coherence;
MeshSize{:} = 0.4; MeshSize{Point In BoundingBox{0.9, -e, -e, 1.2, 0.7, e}} = 0.12;
Physical Surface("post") = {2}; Physical Surface("body") = {3};
Physical Curve("left") = Curve In BoundingBox{-e, -e, -e, e, 2, e};
Physical Curve("right") = Curve In BoundingBox{3 - e, -e, -e, 4, 2, e};
Physical Curve("bottom") = Curve In BoundingBox{-e, -e, -e, 4, e, e};
Physical Curve("top") = Curve In BoundingBox{-e, 1 - e, -e, 4, 2, e};
"""


def soft_post(osier, element, modulus):
    osier.gmsh(POST)
    post = solid(region="post", model="neo-hookean", youngs_modulus=modulus)
    tables = {"boundary": channel(), "monitor": {"tip": {"point": [1.05, 0.6]}}}
    refine = {"refine": by_element(element, 1, 0)}
    return write_case(osier, None, element, refine, fluid=fluid(), solid=post, **tables)


def test_a_post_that_bends_far_gets_another_mesh_motion(osier, element):
    case = soft_post(osier, element, 4500)
    summary = osier.solve(case)
    assert has_notice(summary, "tangles", 'mesh.motion = "elastic"')
    chosen = osier.solve(case, "mesh.motion=elastic", "mesh.stiffening=distance")
    assert summary["monitors"]["tip"]["displacement"] == approx(
        chosen["monitors"]["tip"]["displacement"]
    )


def test_a_post_that_no_mesh_can_follow_names_that_limit(osier):
    case = soft_post(osier, "quadratic", 300)
    assert "tangles" not in osier.run(case, "mesh.motion=harmonic", "mesh.stiffening=size").stdout
    result = osier.run(case)
    assert result.returncode == 3 and result.stdout.count("tangles") == 3
    assert "Every other mesh motion has been tried" in result.stderr


def test_a_closing_gap_gets_another_mesh_motion_and_keeps_it_through_a_restart(osier, element):
    boundary = channel(left=SLIP, bottom=SLIP, top={"motion": [0, "-0.9 * t"]})
    tables = {"boundary": boundary, "monitor": {"m": {"flow_rate": "right", "volume": "body"}}}
    time = {"end": 0.9, "step": 0.02}
    case = write_case(osier, box((3, 6), 1, 1), element, fluid=fluid(), time=time, **tables)
    assert has_notice(osier.solve(case), "tangles", 'stiffening = "size"')
    summary = osier.solve(case, "time.end=1", flags=("--restart",))
    assert not has_notice(summary, "tangles")
    assert summary["monitors"]["m"] == approx({"flow_rate": 0.9, "volume": 0.1}, rel=1e-2)
    assert summary["mass_balance"][0]["outflow"] == approx(0.9, rel=1e-2)


def test_vortices_that_flow_back_in_are_stabilised(osier, element):
    mesh = box((8, 4), 2, 1, region=lambda x, y: "step" if 0.5 < x < 0.75 and y < 0.5 else "body")
    boundary = channel(right={"pressure": 0}, interface=WALL)
    tables = {"boundary": boundary, "monitor": {"m": {"flow_rate": "right"}}}
    tables |= {"fluid": fluid(viscosity=1e-4), "time": {"end": 2.5, "step": 0.1}}
    summary = osier.solve(write_case(osier, mesh, element, **tables))
    assert summary["monitors"]["m"]["flow_rate"] == approx(1, rel=1e-4)
    assert has_notice(summary, "streamline", "backflow = 0.5 on right") or element == "linear"
    assert summary["substeps"] < 60


def test_thin_triangles_take_the_iterations_of_regular_ones(osier, element):
    def solve(bump):
        osier.gmsh(
            f"""SetFactory("OpenCASCADE"); Rectangle(1) = {{0, 0, 0, 4, 1}};
            Transfinite Curve{{1, 3}} = 9; Transfinite Curve{{2, 4}} = 17 Using Bump {bump};
            Transfinite Surface{{1}}; Physical Surface("body") = {{1}};
            Physical Curve("left") = {{4}}; Physical Curve("right") = {{2}};
            Physical Curve("top") = {{3}}; Physical Curve("bottom") = {{1}};"""
        )
        tables = {"boundary": channel(), "monitor": {"m": {"mean_pressure": "left"}}}
        summary = osier.solve(write_case(osier, None, element, fluid=fluid(), **tables))
        assert summary["monitors"]["m"]["mean_pressure"] == approx(
            4.8, rel=by_element(element, 0.03, 1e-6)
        )
        return summary

    thin = solve(0.05)
    assert iterations(thin) <= 2 * iterations(solve(1)) and not has_notice(thin, "factoring")


@pytest.mark.parametrize("element", ["split", "quadratic"])
def test_a_pipe_between_two_pressures_has_poiseuilles_flow(osier, element):
    osier.gmsh(
        """SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 0, 0, 4, 1};
        Physical Volume("body") = {1}; Physical Surface("wall") = {1};
        Physical Surface("out") = {2}; Physical Surface("in") = {3};
        Mesh.MeshSizeMin = 0.8; Mesh.MeshSizeMax = 0.8; Mesh.ElementOrder = 2;"""
    )
    boundary = {"in": {**OUTFLOW, "pressure": 0.64}, "out": OUTFLOW, "wall": WALL}
    tables = {"boundary": boundary, "monitor": {"m": {"flow_rate": "out"}}}
    summary = osier.solve(write_case(osier, None, element, fluid=fluid(viscosity=0.02), **tables))
    assert summary["monitors"]["m"]["flow_rate"] == approx(math.pi, rel=0.01)
    assert has_notice(summary, "normal_flow = true on in")
