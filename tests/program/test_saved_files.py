"""Case files as editors and word processors save them."""

import pytest
from conftest import ROOT

EXAMPLE = ROOT / "examples/turek_hron"
MESH = (EXAMPLE / "turek_hron.msh").read_text()
CASE = "# Maße in m\n" + (EXAMPLE / "csm1.toml").read_text()


@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"), ("cp1252", "\r\n")],
)
def test_encodings_and_line_ends_change_nothing(osier, encoding, line_end):
    expected = osier.solve("turek_hron/csm1.toml", "mesh.refine=0")["monitors"]
    for name, text in ("case.toml", CASE), ("turek_hron.msh", MESH):
        (osier.folder / name).write_bytes(text.replace("\n", line_end).encode(encoding))
    assert osier.solve(osier.folder / "case.toml", "mesh.refine=0")["monitors"] == expected


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("density = 1,5", "decimals with a point"),
        ("region = \u201csolid\u201d", "straight quotes"),
        ("density = \u22121", "hyphen"),
        ("model = neo-hookean", "in quotes"),
        ("[boundary.left wall]", "name with spaces"),
        ("My first case", "with #"),
        ('file = "C:\\meshes\\a.msh"', "single quotes"),
    ],
)
def test_a_line_that_is_not_toml_gets_a_hint(osier, line, hint):
    result = osier.call("check", osier.write(f"[solid]\n{line}\n"))
    assert result.returncode == 2
    assert "case.toml:2: " in result.stderr
    assert hint in result.stderr


def test_a_name_in_an_unknown_code_page_is_not_guessed(osier):
    (osier.folder / "case.toml").write_bytes('[solid]\nregion = "Gefäß"'.encode("cp1252"))
    result = osier.call("check", "case.toml")
    assert result.returncode == 2
    assert "case.toml:2: this line is in an unknown encoding" in result.stderr
