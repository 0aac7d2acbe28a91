"""Every failure has its exit status and a message that says where and why."""

import pytest
from conftest import ROOT

EXAMPLE = ROOT / "examples/turek_hron"

# What to replace in FSI1, the text of the line that the message points at, and what it must say.
MISTAKES = [
    ("[boundary.inlet]", "[boundary.inlt]", None, 'Did you mean "inlet"?'),
    ("viscosity =", "viscocity =", None, 'Did you mean "viscosity"?'),
    ("viscosity = 1.0", "viscosity = -1", None, "must be positive"),
    ("viscosity = 1.0", "viscosity = nan", None, "must be finite"),
    ("viscosity = 1.0", 'viscosity = "1,5"', None, "comma"),
    ("viscosity = 1.0", 'viscosity = "1+x"', None, "cannot vary"),
    ("viscosity = 1.0", "viscosity = 1.0.0", None, "floating-point"),
    ("viscosity = 1.0", "", "[fluid]", 'needs the key "viscosity"'),
    ("poisson_ratio = 0.4", "poisson_ratio = 0.6", None, "at most 0.5"),
    ('"st-venant-kirchhoff"', '"neo-hookian"', None, 'Did you mean "neo-hookean"?'),
    ('region = "solid"', 'region = "fluid"', "[solid]", "already belongs"),
    ("refine = 2", "refine = 1.5", None, "whole number"),
    ("refine = 2", "refine = 14", "[mesh]", "too many"),
    ("U = 0.2", 'U = "2*U"', None, "in terms of itself"),
    ("6*U*y", "6*V*y", None, '"V", which is not defined'),
    ("6*U*y", "6*(U*y", None, "cannot be read"),
    ("6*U*y", "y=1 ? 0 : y", None, 'single "="'),
    ("displacement = [0, 0]", "displacement = [0, 0, 0]", None, "list of 2 values"),
    ("displacement = [0, 0]", "velocity = [0, 0]", "[boundary.clamp]", "no fluid faces"),
    ("displacement = [0, 0]", "pressure = 0", "[solid]", "free to move"),
    ('[boundary.walls]\ntype = "wall"', "", "[fluid]", "Its groups: walls"),
    ("[boundary.walls]", "[boundary.interface]", None, "between two cells"),
    ("[boundary.walls]", "[boundary.3]", None, "already has a condition"),
    ("point = [0.6, 0.2]", "point = [0.2, 0.2]", "[monitor.A]", "outside"),
    ('["cylinder", "interface"]', '"clamp"', "[monitor.body]", "bounds the fluid"),
    ("turek_hron.msh", "missing.msh", None, "No such file"),
]


@pytest.mark.parametrize(("old", "new", "anchor", "cause"), MISTAKES)
def test_bad_input_names_the_file_the_line_and_the_cause(osier, old, new, anchor, cause):
    text = (EXAMPLE / "fsi1.toml").read_text()
    assert old in text
    text = text.replace(old, new).replace("turek_hron.msh", str(EXAMPLE / "turek_hron.msh"))
    line = text[: text.index(anchor or new)].count("\n") + 1
    result = osier.run(osier.write(text))
    assert result.returncode == 2
    assert f"case.toml:{line}: " in result.stderr
    assert cause in result.stderr
    assert not osier.output.exists()


@pytest.mark.parametrize("option", ["mesh.refin=1", "mesh.refine", "solver.method=magic", "=3"])
def test_a_bad_override_is_named(osier, option):
    result = osier.run("turek_hron/fsi1.toml", option)
    assert result.returncode == 2
    assert f"--set {option}" in result.stderr


def test_a_solid_pushed_through_a_wall_fails_at_a_named_cell(osier):
    osier.solve("turek_hron/fsi1.toml", "mesh.refine=0")
    settings = "mesh.motion=harmonic", "mesh.stiffening=size", "solid.gravity=[0, -200]"
    result = osier.run("turek_hron/fsi1.toml", "mesh.refine=0", *settings)
    assert result.returncode == 3
    assert "fluid cell at (" in result.stderr
    assert osier.summary()["status"] == "failed"
    assert not (osier.output / "solution.pvd").exists()


def test_too_few_newton_steps_fail_with_the_field(osier):
    limits = ["solver.max_newton_iterations=1", "solver.tolerance=1e-14"]
    result = osier.run("turek_hron/csm1.toml", "mesh.refine=0", *limits)
    assert result.returncode == 3
    assert "the displacement still has an error" in result.stderr


def test_a_folder_that_cannot_be_made_is_a_system_failure(osier):
    osier.output = osier.write("", "file") / "out"
    result = osier.run("turek_hron/csm1.toml")
    assert result.returncode == 1
    assert "file/out: Not a directory" in result.stderr
