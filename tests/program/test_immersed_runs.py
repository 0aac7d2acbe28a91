"""Runs with an immersed solid: solvers, ranks, restarts, output and bad input."""

import base64
import re
import shutil
import zlib
from pathlib import Path

import numpy as np
import pytest
from conftest import iterations
from immersed_cases import ANNULUS, COUPLINGS, block, box_case, frames
from meshes import grid
from pytest import approx

SHORT = ["mesh.refine=1", "time.end=0.06", "solver.tolerance=1e-10", "immersed.density=2"]
BAR = "immersed_bar/case.toml"
BALL = [
    "cavity_ball/case.toml",
    "mesh.refine=0",
    "immersed.refine=0",
    "time.end=0.1",
    "solver.tolerance=1e-10",
]
RESTART = {"flags": ["--restart"]}


def outcome(osier):
    return {**osier.columns(), "volume": [osier.summary()["solid_volume_change"]]}


def solved(osier, *settings, **options):
    osier.solve(*settings, **options)
    return outcome(osier)


def assert_same(found, expected):
    assert found.keys() == expected.keys()
    for name, values in expected.items():
        assert found[name] == approx(values, abs=1e-8), name


@pytest.mark.parametrize("case", [ANNULUS, BAR])
@pytest.mark.parametrize("coupling", COUPLINGS)
def test_the_preconditioners_agree_and_the_triangular_one_is_better(osier, case, coupling):
    settings = [case, *SHORT, f"immersed.coupling={coupling}"]
    expected = solved(osier, *settings, "solver.method=direct")
    counts = []
    for name in "block-triangular", "block-diagonal":
        assert_same(solved(osier, *settings, f"immersed.preconditioner={name}"), expected)
        counts.append(iterations(osier.summary()))
        # Newton's method is this quick only with the true derivative.
        assert osier.summary()["newton_iterations"] <= 4.5 * osier.summary()["substeps"]
    assert counts[0] < counts[1]


@pytest.mark.parametrize(
    "settings",
    [
        [ANNULUS, *SHORT],
        [ANNULUS, *SHORT, "immersed.coupling=intersection"],
        [BAR, *SHORT, "immersed.preconditioner=block-diagonal"],
        BALL,
    ],
    ids=["nodal", "intersection", "bar", "ball"],
)
def test_a_run_is_the_same_on_ranks(osier, settings):
    expected = solved(osier, *settings)
    assert_same(solved(osier, *settings, ranks=3), expected)


@pytest.mark.parametrize("coupling", COUPLINGS)
def test_a_restart_continues_exactly(osier, coupling):
    """With factors that are rebuilt at every step, every digit is the same."""
    settings = [ANNULUS, *SHORT, f"immersed.coupling={coupling}", "solver.method=direct"]
    expected = solved(osier, *settings)
    osier.solve(*settings, "time.end=0.03")
    assert solved(osier, *settings, **RESTART) == expected
    assert len(frames(osier)) == len(frames(osier, "solution")) == 3


def test_a_restart_continues_on_ranks(osier):
    expected = solved(osier, ANNULUS, *SHORT)
    osier.solve(ANNULUS, *SHORT, "time.end=0.03", ranks=3)
    assert_same(solved(osier, ANNULUS, *SHORT, ranks=2, **RESTART), expected)


def test_a_checkpoint_of_format_2_still_continues(osier):
    data = Path(__file__).parent / "format_2"
    expected = solved(osier, data / "case.toml")
    shutil.copy(data / "checkpoint.h5", osier.output)
    assert "step 3\n" in osier.run(data / "case.toml", **RESTART).stdout
    assert_same(outcome(osier), expected)


def test_a_checkpoint_of_another_solid_is_refused(osier):
    osier.solve(ANNULUS, *SHORT)
    result = osier.run(ANNULUS, *SHORT, "immersed.refine=2", **RESTART)
    assert result.returncode == 2
    assert "another mesh of the immersed solid, with refine = 1 and not 2" in result.stderr


def test_the_solid_is_written_and_drawn_where_it_is(osier):
    probe = "monitor.probe={point=[0.4, 0.1], on='fluid'}"
    summary = osier.solve(ANNULUS, "mesh.refine=1", "time.end=0.01", "time.step=0.01", probe)
    assert summary["monitors"]["probe"].keys() == {"displacement", "velocity", "pressure"}
    first, last = frames(osier)
    assert first.cell_data["solid_stress"][0][:, :2] == approx(
        np.tile([10 / 1.4**2, 10 * 1.4**2], (288, 1))
    )
    assert last.points[:, 0].max() == approx(summary["monitors"]["east"]["position"][0])
    page = (osier.output / "report.html").read_text()
    png = base64.b64decode(re.search(r'base64,([^"]*)', page)[1])
    pixels = np.frombuffer(zlib.decompressobj().decompress(png[png.index(b"IDAT") + 4 :]), np.uint8)
    rows, columns = np.nonzero(pixels.reshape(700, 701)[:, 1:] == 1)  # the outline's colour
    assert [columns.max() / 700, 1 - rows.min() / 700] == approx([0.5 / 1.4, 0.7], abs=0.01)


def test_the_memory_and_the_unknowns_are_foreseen(osier):
    result = osier.call("check", Path(__file__).parents[2] / "examples" / ANNULUS)
    assert "unknowns: 30,534" in result.stdout


@pytest.mark.parametrize("coupling", COUPLINGS)
def test_a_solid_that_leaves_the_fluid_stops_the_run(osier, coupling):
    sides = ["{ velocity = [1, 0] }", "{ pressure = 0 }", *['{ type = "slip" }'] * 2]
    case = box_case(osier, grid([2, 2]), block([2, 2], [0.5, 0.4], [0.75, 0.6]), sides)
    result = osier.run(case, "time.end=1", f"immersed.coupling={coupling}")
    assert result.returncode == 3
    assert "t = 0.3 the immersed solid leaves the fluid's mesh at (1.05, " in result.stderr
    assert (osier.output / "last_good_immersed.vtu").exists()


def test_a_rather_coarse_solid_gets_a_warning(osier):
    result = osier.run(ANNULUS, "immersed.refine=0", "immersed.density=0.9", "time.end=0.01")
    assert result.returncode == 0
    assert "lighter than the fluid" in result.stdout
    assert result.stdout.count("too coarse for the fluid's") == 1


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (["immersed.position=['x + 0.7', 'y']"], "starts outside the fluid, at (1."),
        (["immersed.position=['y', 'x']"], "in the initial position the immersed solid's cell"),
        (["immersed.refine=0", "mesh.refine=4"], "too coarse for the fluid's"),
        (["immersed.refine=14"], "[immersed]: refine = 14 gives"),
        (["immersed.eta=1"], 'has no meaning for the model "linear"'),
        (["immersed.region=rim"], '"rim" matches no group'),
        (["immersed.boundary.cuts.pressure=1"], "pressure"),
        (["immersed.load.a={point=[0, 0], force=[1, 0]}"], "outside the mesh of the immersed"),
        (["monitor.a={point=[0, 0], on='immersed'}"], "outside the mesh of the immersed"),
        (["immersed.file=../cavity_ball/ball.msh"], "is a 3D mesh, and the fluid's is 2D"),
        (["solver={method='pic', one_pass=true}"], "one_pass"),
    ],
)
def test_bad_input_is_refused(osier, settings, cause):
    result = osier.run(ANNULUS, *settings)
    assert result.returncode in ((1, 2) if "refine = 14" in cause else (2,))
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("case", "setting", "cause"),
    [
        ("turek_hron/fsi3.toml", "immersed.file=a.msh", "cannot go with a [solid]"),
        ("turek_hron/cfd2.toml", "immersed.file=a.msh", "needs a [time] table"),
        ("turek_hron/csm3.toml", "immersed.file=a.msh", "needs a [fluid]"),
        (BALL[0], "immersed.coupling=intersection", 'cannot be "intersection" in 3D'),
    ],
)
def test_a_case_that_cannot_have_it_is_refused(osier, case, setting, cause):
    result = osier.run(case, setting)
    assert result.returncode == 2
    assert cause in result.stderr
