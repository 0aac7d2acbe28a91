"""The tutorial as it is written, and the commands that lead from a mesh to a result."""

import os
import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
from conftest import PROGRAM, ROOT
from meshes import grid
from pytest import approx


def words(line):
    """With numbers that match to the digits that every machine reproduces."""
    is_number = re.compile(r"[-+]?\d+\.\d+(e[-+]\d+)?").fullmatch
    return [approx(float(w), rel=1e-5) if is_number(w) else w for w in line.split()]


def test_the_tutorial_gives_what_it_shows(osier):
    shutil.copy(ROOT / "examples/turek_hron/triangles.msh", osier.folder)
    case = osier.folder / "beam.toml"
    environment = {**osier.environment(), "PATH": f"{Path(PROGRAM).parent}:{os.environ['PATH']}"}
    page = (ROOT / "docs/tutorial.md").read_text()
    for kind, block in re.findall(r"```(\w+)\n(.*?)```", page, re.S):
        if kind == "sh":
            output = subprocess.check_output(
                block, shell=True, cwd=osier.folder, env=environment, text=True
            )
        elif kind == "diff":
            for old, new in re.findall(r"^-(.*)\n\+(.*)", block, re.M):
                assert case.read_text().count(f"\n{old}") == 1
                case.write_text(case.read_text().replace(f"\n{old}", f"\n{new}"))
        elif kind == "toml":
            case.write_text(case.read_text() + block)
        else:
            printed = [[getattr(w, "expected", w) for w in words(s)] for s in output.splitlines()]
            for line in block.replace("...\n", "").splitlines():
                assert words(line) in printed
    assert (osier.folder / "results/beam/report.html").exists()


def test_the_arterys_tutorial_adds_up_to_its_example_and_gives_the_walls_fields(osier):
    page = (ROOT / "docs/tutorial-artery.md").read_text()
    shown = tomllib.loads("".join(re.findall(r"```toml\n(.*?)```", page, re.S)))
    assert shown == tomllib.loads((ROOT / "examples/artery/case.toml").read_text())
    summary = osier.solve("artery/case.toml", "time.end=0.01", "solver.tolerance=1e-4")
    assert summary["monitors"]["dome"]["tawss"] > 0
    written = (osier.output / "wall.vtp").read_bytes()
    for name in ("tawss", "osi", "rrt", "peak_principal_stress"):
        assert f'Name="{name}"'.encode() in written


def start_from(osier, mesh):
    case = osier.write(osier.call("init", mesh).stdout)
    assert osier.call("check", case).returncode == 0
    return osier.solve(case)["monitors"]


@pytest.mark.parametrize(
    "mesh", ["richter_block/richter_block", "tube/tube", "wall_flag/wall_flag"]
)
def test_the_first_case_for_an_example_runs_as_it_is(osier, mesh):
    monitors = start_from(osier, ROOT / f"examples/{mesh}.msh")
    assert monitors["outlet"]["flow_rate"] == approx(-monitors["inlet"]["flow_rate"])
    assert monitors["inlet"]["mean_pressure"] > monitors["outlet"]["mean_pressure"]


@pytest.mark.parametrize("names", ["none", "odd"])
def test_a_mesh_with_odd_names_or_none_gets_a_case(osier, names):
    text = grid((6, 3), lambda x, y: (3 * x, y), lambda x, y: "S" if y < 0.3 < x < 0.6 else "F")
    if names == "none":
        text = re.sub(r"\$PhysicalNames.*EndPhysicalNames\n", "", text, flags=re.S)
    for plain, odd in ("left", "in: a.b, c"), ("top", "it's #1 \\ [é]"), ("S", 'the "flap"'):
        text = text.replace(f'"{plain}"', f'"{odd}"')
    assert start_from(osier, osier.write(text, "a mesh.msh"))["load"]["force"][0] > 0


def test_a_lone_solid_is_clamped_and_sags(osier):
    mesh = osier.write(grid((8, 1), lambda x, y: (x, y / 10)), "mesh.msh")
    assert start_from(osier, mesh)["probe"]["displacement"][1] < 0


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ('boundary.outlet={type="wall"}', "the fluid at"),
        ("boundary.clamp={pressure=0}", "free to move"),
        ("monitor.A.point=[3, 0]", "outside"),
        ('boundary.inlet.velocity=["sqrt(0.1-y)", 0]', "not finite"),
    ],
)
def test_check_catches_what_has_no_solution(osier, setting, cause):
    result = osier.call("check", ROOT / "examples/turek_hron/fsi1.toml", "--set", setting)
    assert result.returncode == 2
    assert cause in result.stderr
