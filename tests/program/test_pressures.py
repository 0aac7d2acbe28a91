"""What sets the level of the pressure, and what that level must not change."""

import math

import pytest
from meshes import grid, quarter_ring
from pytest import approx
from small_cases import OUTFLOW, SLIP, WALL, box, by_element, channel, fluid, solid, write_case

WATER = fluid(density=1000, viscosity=1e-3)


def layers(osier, element, *names, **tables):
    """Strips side by side between slip planes, each one unit wide."""
    mesh = box((2 * len(names), 2), len(names), 1, region=lambda x, y: names[int(x * len(names))])
    fluids = [name for name in names if name != "solid"]
    tables["boundary"] |= {"top": SLIP, "bottom": SLIP}
    monitor = {name: {"point": [names.index(name) + 0.5, 0.5], "volume": name} for name in fluids}
    tables = {"fluid": {**WATER, "region": fluids}, "monitor": monitor, **tables}
    return write_case(osier, mesh, element, **tables)


def test_water_in_a_squeezed_ring_keeps_its_area(osier, element):
    osier.gmsh(
        """SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, 1.2};
        Rectangle(3) = {0, 0, 0, 2, 2};
        BooleanIntersection{ Surface{1, 2}; Delete; }{ Surface{3}; Delete; }
        Coherence; e = 1e-3;
        water() = Surface In BoundingBox{-e, -e, -e, 1 + e, 1 + e, e};
        ring() = Surface{:}; ring() -= water();
        cuts() = Curve In BoundingBox{-e, -e, -e, 2, e, e};
        cuts() += Curve In BoundingBox{-e, -e, -e, e, 2, e};
        outside() = Curve{:}; outside() -= cuts();
        outside() -= Curve In BoundingBox{-e, -e, -e, 1 + e, 1 + e, e};
        Physical Surface("body") = {water()}; Physical Surface("ring") = {ring()};
        Physical Curve("cuts") = {cuts()}; Physical Curve("outside") = {outside()};
        Mesh.MeshSizeMax = 0.2; Mesh.ElementOrder = 2;"""
    )
    boundary = {"cuts": SLIP, "outside": {"pressure": 1000}}
    tables = {"fluid": WATER, "solid": solid(region="ring"), "boundary": boundary}
    monitor = {"m": {"mean_pressure": "interface"}}
    case = write_case(osier, None, element, {"refine": 1}, monitor=monitor, **tables)
    for method in ("multigrid", "direct"):
        summary = osier.solve(case, f"solver.method={method}")
        assert summary["monitors"]["m"]["mean_pressure"] == approx(1.4 * 1440 / 1.84, rel=1e-3)
        assert abs(summary["mass_balance"][0]["volume_change"]) < 1e-10


def chambers(osier, element):
    # The springs on the planes hold each strip, and take up some of the load.
    strips = ("open", "solid", "first", "solid", "second")
    boundary = {"left": {"pressure": 500}, "right": WALL}
    case = layers(osier, element, *strips, solid=solid(region="solid"), boundary=boundary)
    return case, 'boundary.top={type="slip", spring=10}'


@pytest.mark.parametrize("time", [(), ("time={end=0.2, step=0.1}", "initial.steady=true")])
def test_a_pressure_passes_from_an_open_chamber_through_two_sealed_ones(osier, element, time):
    case, springs = chambers(osier, element)
    summary = osier.solve(case, springs, *time)
    # The nearer strip shortens by this, and so its springs pull back with half of it.
    strain = 500 * 1.3 * 0.4 / 0.7 / 1e6
    first, second = (summary["monitors"][name] for name in ("first", "second"))
    assert first["pressure"] == approx(500 - 10 * 1.5 * strain, abs=1e-3)
    assert second["pressure"] == approx(500 - 10 * 2 * strain, abs=1e-3)
    assert (first["volume"], second["volume"]) == approx((1, 1), abs=1e-8)
    assert len(summary["mass_balance"]) == 3


def test_chambers_on_ranks(osier):
    case, springs = chambers(osier, "linear")
    found = osier.solve(case, springs, "mesh.refine=2", ranks=3)["monitors"]
    assert found["second"]["pressure"] == approx(500, rel=1e-4)


def test_an_incompressible_wall_in_a_rigid_box_leaves_one_level_free(osier, element):
    wall = solid(region="solid", poisson_ratio=0.5, gravity=[7, 0])
    boundary = {"left": WALL, "right": WALL}
    case = layers(osier, element, "first", "solid", "second", solid=wall, boundary=boundary)
    found = osier.solve(case, 'boundary.top={type="slip", spring=1e-3}')["monitors"]
    assert (found["first"]["pressure"], found["second"]["pressure"]) == approx((0, 7), abs=1e-4)


@pytest.mark.parametrize("time", [(), ("time={end=3, step=1}",)])
def test_a_constant_added_to_every_pressure_changes_no_flow(osier, element, time):
    levels = {"left": "p * cos(t) + 0.01", "right": "p * cos(t)"}
    ends = {side: {**OUTFLOW, "pressure": level} for side, level in levels.items()}
    tables = {"boundary": channel(**ends), "monitor": {"m": {"flow_rate": "right"}}}
    case = write_case(osier, box((8, 4), 0.1, 0.01), element, fluid=WATER, **tables)
    low, high = (osier.solve(case, f"constants.p={p}", *time) for p in (0, 101325))
    assert high["monitors"]["m"] == approx(low["monitors"]["m"], rel=1e-6)
    assert high["newton_iterations"] <= 1.5 * low["newton_iterations"] + 1


def test_water_at_rest_in_curved_cells_converges_at_once(osier, element):
    mesh = grid((4, 4), lambda x, y: (x + 0.1 * math.sin(3 * y), y + 0.4 * x * (1 - x) * (y - 1)))
    boundary = {"left": WALL, "right": WALL, "bottom": WALL, "top": {"pressure": 1e5}}
    tables = {"boundary": boundary, "monitor": {"m": {"point": [0.5 + 0.1 * math.sin(1.5), 0.45]}}}
    case = write_case(osier, mesh, element, fluid={**WATER, "gravity": [0, -9.81]}, **tables)
    summary = osier.solve(case)
    assert summary["newton_iterations"] <= 3 and summary["notices"] == []
    assert summary["monitors"]["m"]["pressure"] == approx(1e5 + 9810 * 0.55)
    assert summary["monitors"]["m"]["velocity"] == approx([0, 0], abs=1e-7)


def test_water_stays_at_rest_around_a_post_that_it_squeezes(osier, element):
    mesh = box((6, 4), 1.5, 1, region=lambda x, y: "post" if 0.4 < x < 0.7 and y < 0.5 else "body")
    boundary = {"left": WALL, "right": WALL, "bottom": WALL, "top": {"pressure": 0}}
    tables = {"solid": solid(region="post", model="neo-hookean", youngs_modulus=1e7)}
    tables |= {
        "boundary": boundary,
        "monitor": {"m": {"point": [0.25, 0]}, "u": {"point": [1, 0.7]}},
    }
    case = write_case(osier, mesh, element, fluid={**WATER, "gravity": [0, -9.81]}, **tables)
    summary = osier.solve(case)
    assert summary["newton_iterations"] <= 5
    assert summary["monitors"]["m"]["pressure"] == approx(9810, rel=1e-5)
    assert summary["monitors"]["u"]["velocity"] == approx([0, 0], abs=1e-7)


@pytest.mark.parametrize("nu", [0.499, 0.4999, 0.499999])
def test_a_nearly_incompressible_ring_does_not_lock(osier, element, nu):
    boundary = {"left": {"pressure": 100}, "top": SLIP, "bottom": SLIP}
    tables = {"boundary": boundary, "monitor": {"m": {"point": [1, 0]}}}
    ring, refine = quarter_ring(1, 2, (2, 4)), {"refine": by_element(element, 2, 1)}
    case = write_case(osier, ring, element, refine, solid=solid(poisson_ratio=nu), **tables)
    moved = osier.solve(case)["monitors"]["m"]["displacement"][0]
    assert moved == approx((1 + nu) * 100 * (5 - 2 * nu) / 3e6, rel=5e-3)
