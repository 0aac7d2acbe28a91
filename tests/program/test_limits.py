"""What is too large is refused at once, and says by how much."""

import re
import resource

import pytest
from conftest import ROOT, SANITIZED, measures_memory

FSI1 = ROOT / "examples/turek_hron/fsi1.toml"
UNITS = {"MiB": 2**20, "GiB": 2**30}


def within_4_gib():
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))


@pytest.mark.parametrize(
    "header",
    [
        "2.2 0 8\n$EndMeshFormat\n$Nodes\n2000000000\n1 0 0 0\n",
        "4.1 0 8\n$EndMeshFormat\n$Nodes\n1 2000000000 1 2000000000\n2 1 0 2000000000\n1\n",
        "4.1 0 8\n$EndMeshFormat\n$Nodes\n1 1 1 1\n2 1 0 2000000000\n1\n",
        "2.2 0 8\n$EndMeshFormat\n$Elements\n2000000000\n",
    ],
)
def test_a_count_in_a_header_allocates_nothing(osier, header):
    mesh = osier.write("$MeshFormat\n" + header, "mesh.msh")
    result = osier.call("mesh", mesh, preexec_fn=within_4_gib)
    assert result.returncode == 2
    assert "2000000000" in result.stderr


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("a = " + "[" * 100_000, "32"),
        ("a" + ".a" * 100_000 + " = 1", "32"),
        ("[constants]\n" + "".join(f"a{i} = 1\n" for i in range(10_001)), "10,000"),
        ('[constants]\na = "' + "1+" * 10_000 + '1"', "19,999"),
        ("#" * (17 << 20), "16 MiB"),
    ],
)
def test_a_case_beyond_a_limit_names_it(osier, text, limit):
    result = osier.call("check", osier.write(f"mesh.file = 'mesh.msh'\nfluid.density = 1\n{text}"))
    assert result.returncode == 2
    assert limit in result.stderr


@measures_memory
@pytest.mark.parametrize("setting", ["mesh.refine=7", "solver.method=direct"])
def test_a_case_that_cannot_fit_is_refused_with_the_estimate(osier, setting):
    result = osier.run(FSI1, "mesh.refine=5", setting, before=within_4_gib)
    assert result.returncode == 1
    assert re.search(r"need about [\d.]+ GiB of memory, but [\d.]+ GiB is available", result.stderr)
    assert not osier.output.exists()


@measures_memory
@pytest.mark.parametrize(
    ("case", "settings"),
    [
        ("turek_hron/fsi1.toml", ["mesh.refine=3"]),
        ("turek_hron/fsi1_incompressible.toml", ["mesh.refine=1", "solver.method=direct"]),
        ("tube/pressure_wave.toml", ["mesh.refine=1", "time.end=2e-4"]),
    ],
)
def test_check_foretells_the_unknowns_and_the_memory(osier, case, settings):
    text = osier.call("check", ROOT / "examples" / case, *(f"--set={s}" for s in settings)).stdout
    summary = osier.solve(case, *settings)
    assert f"unknowns: {summary['unknowns']:,}\n" in text
    size, unit = re.search(r"memory: about ([\d.]+) (\w+)", text).groups()
    assert 0.6 < float(size) * UNITS[unit] / summary["peak_memory_bytes"] < 1.5
