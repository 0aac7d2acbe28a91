"""The examples against published values, and variations against an independent solver."""

import pytest
from conftest import iterations, tip_and_force
from pytest import approx

FSI1 = "turek_hron/fsi1.toml"
INCOMPRESSIBLE = "turek_hron/fsi1_incompressible.toml"
FEATFLOW_FSI1 = [2.270493e-5, 8.208773e-4, 14.29426, 0.7637460]


def test_fsi1_matches_featflow(osier):
    assert tip_and_force(osier.solve(FSI1)) == approx(FEATFLOW_FSI1, rel=0.005)


def test_fsi1_on_triangles_matches_featflow_in_few_iterations(osier):
    summary = osier.solve("turek_hron/fsi1_triangles.toml", "solver.linear_tolerance=1e-6")
    assert tip_and_force(summary) == approx(FEATFLOW_FSI1, rel=0.01)
    assert iterations(summary) <= 30


def test_cfd2_matches_featflow(osier):
    force = osier.solve("turek_hron/cfd2.toml")["monitors"]["body"]["force"]
    assert force == approx([136.700, 10.5343], rel=0.005)


def test_csm1_matches_featflow(osier):
    tip = osier.solve("turek_hron/csm1.toml")["monitors"]["A"]["displacement"]
    assert tip == approx([-7.18767e-3, -66.1023e-3], rel=0.005)


def test_schaefer_turek_matches_its_reference(osier):
    monitors = osier.solve("schaefer_turek/2d1.toml")["monitors"]
    coefficients = [500 * force for force in monitors["cylinder"]["force"]]
    drop = monitors["front"]["pressure"] - monitors["back"]["pressure"]
    expected = [5.57953523384, 0.010618948146, 0.11752016697]
    assert [*coefficients, drop] == approx(expected, rel=0.005)


def test_the_block_matches_gascoigne_in_few_iterations(osier):
    summary = osier.solve("richter_block/block.toml", "solver.linear_tolerance=1e-6")
    assert summary["monitors"]["A"]["displacement"][0] == approx(5.924e-5, rel=0.015)
    assert summary["monitors"]["block"]["force"][0] == approx(1.327, rel=0.015)
    assert iterations(summary) <= 25


@pytest.mark.parametrize("refine", [1, 2, 3])
def test_fsi1_takes_few_iterations_on_every_level(osier, refine):
    summary = osier.solve(FSI1, f"mesh.refine={refine}", "solver.linear_tolerance=1e-6")
    assert iterations(summary) <= 16


OTHER_MATERIALS = [
    "constants.U=0.35",
    "fluid.viscosity=1.5",
    "fluid.density=900",
    "solid.shear_modulus=2e5",
    "solid.poisson_ratio=0.3",
]


# From a FEniCSx and MUMPS solver on the same geometry, refined twice.
@pytest.mark.parametrize(
    ("case", "overrides", "expected"),
    [
        (FSI1, ["solid.gravity=[0, -2]"], [-0.00178871, -0.0330531, 15.0596, 15.6215]),
        (INCOMPRESSIBLE, [], [2.09654e-05, 0.000740114, 14.2956, 0.79899]),
        (INCOMPRESSIBLE, ["solid.gravity=[0, -2]"], [-0.00146988, -0.0300969, 14.9258, 14.2947]),
        (FSI1, OTHER_MATERIALS, [0.000162457, 0.00152576, 38.0125, 1.17611]),
    ],
)
def test_variations_of_fsi1_match_an_independent_solver(osier, case, overrides, expected):
    assert tip_and_force(osier.solve(case, *overrides)) == approx(expected, rel=0.005)
