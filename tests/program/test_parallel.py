"""Ranks and threads change neither the answer nor the work."""

import pytest
from meshes import grid
from pytest import approx


def assert_same_monitors(summary, expected):
    for name, quantities in expected["monitors"].items():
        for quantity, value in quantities.items():
            size = max(map(abs, value)) if isinstance(value, list) else 0
            same = approx(value, rel=1e-6, abs=max(1e-9 * size, 1e-15))
            assert summary["monitors"][name][quantity] == same, (name, quantity)


@pytest.mark.parametrize(
    ("case", "refine", "spreads"),
    [
        ("turek_hron/fsi1_incompressible.toml", 2, [(2, 1), (3, 1), (1, 2)]),
        ("richter_block/block.toml", 1, [(3, 1), (1, 2)]),
    ],
)
def test_one_two_and_three_ranks_agree(osier, case, refine, spreads):
    settings = [f"mesh.refine={refine}", "solver.linear_tolerance=1e-6"]
    serial = osier.solve(case, *settings)
    for ranks, threads in spreads:
        summary = osier.solve(case, *settings, ranks=ranks, threads=threads)
        assert (summary["ranks"], summary["threads"]) == (ranks, threads)
        assert summary["unknowns"] == serial["unknowns"]
        assert summary["linear_iterations"] == approx(serial["linear_iterations"], rel=0.1)
        assert_same_monitors(summary, serial)


def test_the_direct_method_agrees_on_several_ranks(osier):
    settings = ["turek_hron/fsi1.toml", "mesh.refine=1"]
    expected = osier.solve(*settings)
    assert_same_monitors(osier.solve(*settings, "solver.method=direct", ranks=3), expected)


@pytest.mark.parametrize("refine", [0, 2])
def test_ranks_may_outnumber_the_cells_of_the_file(osier, refine):
    osier.write(grid((1, 2), region=lambda x, y: "fluid" if y > 0.5 else "solid"), "mesh.msh")
    case = osier.write("""
        mesh = { file = "mesh.msh" }
        fluid = { region = "fluid", density = 1, viscosity = 1 }
        boundary.top.velocity = [1, 0]
        boundary.left.pressure = 0
        boundary.right.pressure = 0
        boundary.bottom.type = "wall"
        monitor.A.point = [0.3, 0.5]
        [solid]
        region = "solid"
        model = "neo-hookean"
        density = 1
        shear_modulus = 100
        poisson_ratio = 0.3
        """)
    for settings in [], ["time={end=0.1, step=0.05, tolerance=1e-2}"]:
        expected = osier.solve(case, f"mesh.refine={refine}", *settings)
        assert_same_monitors(
            osier.solve(case, f"mesh.refine={refine}", *settings, ranks=3), expected
        )
    # Each rank with cells writes a piece.
    assert len(list(osier.output.glob("solution_*0_000?.vtu"))) == (3 if refine else 2)


def test_levels_on_more_and_more_ranks_agree_with_one_rank(osier):
    """The three levels lie on 1, 4 and 7 ranks."""
    settings = ["turek_hron/fsi1.toml", "solver.linear_tolerance=1e-6"]
    expected = osier.solve(*settings)
    summary = osier.solve(*settings, ranks=7)
    assert_same_monitors(summary, expected)
    assert summary["linear_iterations"] == approx(expected["linear_iterations"], rel=0.1)
    sizes = [path.stat().st_size for path in osier.output.glob("solution_*.vtu")]
    assert len(sizes) == 7
    assert max(sizes) < 1.5 * min(sizes)


def test_a_bad_switch_in_the_environment_is_reported_once(osier):
    osier.variables = {"OSIER_GPU_AWARE_MPI": "yes"}
    result = osier.run("turek_hron/fsi1.toml", ranks=2)
    assert result.returncode == 2
    assert result.stderr.count("OSIER_GPU_AWARE_MPI must be 0 or 1") == 1


def test_a_lone_process_needs_no_temporary_folder(osier):
    """Runs that start side by side would otherwise race for it."""
    osier.temporary = osier.write("", "not_a_folder")
    assert osier.solve("turek_hron/fsi1.toml", "mesh.refine=0")["status"] == "converged"


def test_bad_input_on_one_rank_is_reported_once(osier):
    formula = 'boundary.inlet.velocity=["sqrt(0.1-y)", 0]'
    result = osier.run("turek_hron/fsi1.toml", "mesh.refine=0", formula, ranks=3)
    assert result.returncode == 2
    assert result.stderr.count("is not finite at") == 1
