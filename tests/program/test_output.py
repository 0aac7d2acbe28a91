"""What a run leaves in its folder."""

import csv
import math
import subprocess
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from conftest import PROGRAM, measures_memory
from meshes import grid, quarter_ring
from pytest import approx

# Reference coordinates of the nodes of VTK's biquadratic and triquadratic cells.
VTK_NODES = {
    "quad9": "00 20 22 02 10 21 12 01 11",
    "hexahedron27": "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 "
    "001 201 221 021 011 211 101 121 110 112 111",
}


def cell_volumes(mesh):
    """Signed, by Gauss quadrature on the quadratic map."""
    (block,) = mesh.cells
    nodes = np.array([[int(i) for i in node] for node in VTK_NODES[block.type].split()])
    dim = nodes.shape[1]
    x, w = np.polynomial.legendre.leggauss(3)
    values = np.array([x * (x - 1) / 2, 1 - x * x, x * (x + 1) / 2])
    slopes = np.array([x - 0.5, -2 * x, x + 0.5])
    volumes = 0
    for q in np.ndindex(*[3] * dim):
        gradients = [
            np.prod([(slopes if k == axis else values)[nodes[:, k], q[k]] for k in range(dim)], 0)
            for axis in range(dim)
        ]
        jacobians = np.array(gradients) @ mesh.points[block.data][:, :, :dim]
        volumes += np.prod(w[list(q)]) * np.linalg.det(jacobians)
    return volumes


def read_pieces(folder):
    name = ElementTree.parse(folder / "solution.pvd").find(".//DataSet").get("file")
    if name.endswith(".vtu"):
        return [meshio.read(folder / name)]
    pieces = ElementTree.parse(folder / name).iter("Piece")
    return [meshio.read(folder / piece.get("Source")) for piece in pieces]


def visible_length(piece):
    """Of the sides of a piece's own quadrilaterals that no other of its cells shares."""
    cells = piece.cells[0].data
    uses = np.bincount(cells[:, 4:8].ravel())
    own = cells[piece.cell_data["vtkGhostType"][0] == 0]
    sides = piece.points[own[:, :4]] - piece.points[own[:, [1, 2, 3, 0]]]
    return np.linalg.norm(sides, axis=2)[uses[own[:, 4:8]] == 1].sum()


@pytest.mark.parametrize("ranks", [1, 3])
def test_the_cells_fill_the_fluid_and_the_solid(osier, ranks):
    summary = osier.solve("turek_hron/fsi1.toml", "mesh.refine=1", ranks=ranks)
    pieces = read_pieces(osier.output)
    volumes = np.concatenate([cell_volumes(piece) for piece in pieces])
    assert len(pieces) == ranks
    if ranks > 1:
        # A viewer hides a face between pieces only if it has the cell beyond it too.
        ghosts = np.concatenate([piece.cell_data["vtkGhostType"][0] for piece in pieces]) == 1
        assert sum(map(visible_length, pieces)) == approx(5.82 + math.pi * 0.1, rel=1e-3)
        volumes = volumes[~ghosts]
    assert len(volumes) == summary["cells"] == 4 * 296
    assert volumes.min() > 0
    assert volumes.sum() == approx(2.5 * 0.41 - math.pi * 0.05**2, rel=1e-6)

    points = np.concatenate([piece.points for piece in pieces])
    tip = np.linalg.norm(points - [0.6, 0.2, 0], axis=1).argmin()
    for name in "displacement", "pressure":
        value = np.concatenate([piece.point_data[name] for piece in pieces])[tip]
        assert np.ravel(value)[:2] == approx(np.ravel(summary["monitors"]["A"][name]), rel=1e-6)


def test_curved_hexahedra_keep_their_volume_and_show_the_stress(osier):
    osier.write(quarter_ring(1, 2, (1, 4, 1)), "mesh.msh")
    case = osier.write("""
        mesh = { file = "mesh.msh", refine = 1, scale = 2 }
        boundary.bottom.type = "slip"
        boundary.top.type = "slip"
        boundary.back.type = "slip"
        boundary.front.pressure = 7
        [solid]
        region = "body"
        model = "neo-hookean"
        density = 1
        shear_modulus = 30
        poisson_ratio = 0.3
        """)
    osier.solve(case)
    (mesh,) = read_pieces(osier.output)
    rings = [2 * math.pi * (b * b - a * a) / 16 for a, b in ((1, 1.5), (1.5, 2))]
    assert sorted(cell_volumes(mesh)) == approx([rings[0]] * 16 + [rings[1]] * 16, rel=1e-3)
    assert np.abs(mesh.point_data["solid_stress"] - [0, 0, -7, 0, 0, 0]).max() < 1e-5


def test_names_stay_text_and_the_table_matches_the_summary(osier):
    name = '=tip, "left"'
    monitor = f"monitor.'{name}'.point=[0.5, 0.2]"
    summary = osier.solve("turek_hron/csm1.toml", "mesh.refine=0", monitor)
    with (osier.output / "monitors.csv").open(newline="") as table:
        (row,) = csv.DictReader(table)
    assert float(row["time"]) == 0
    assert float(row["A.displacement_y"]) == summary["monitors"]["A"]["displacement"][1]
    assert float(row[f"'{name}.pressure"]) == summary["monitors"][name]["pressure"]


def test_the_recorded_case_repeats_the_run(osier):
    first = osier.solve("turek_hron/fsi1.toml", "mesh.refine=0", "constants.U=0.1 + 0.05")
    recorded = (osier.output / "case.toml").read_text()
    assert 'method = "multigrid"' in recorded
    assert osier.solve(osier.write(recorded))["monitors"] == first["monitors"]


def test_a_users_case_file_is_never_overwritten(osier):
    osier.write(grid((2, 2)), "mesh.msh")
    text = """
        mesh.file = "mesh.msh"
        fluid = { region = "body", density = 1, viscosity = 1 }
        boundary = { left.pressure = 0, right.pressure = 0, top.pressure = 0, bottom.type = "wall" }
        """
    case = osier.write(text)
    osier.output = osier.folder
    result = osier.run(case)
    assert result.returncode == 2
    assert "would be overwritten" in result.stderr
    assert case.read_text() == text


def test_quiet_prints_nothing(osier):
    result = osier.run("turek_hron/csm1.toml", "mesh.refine=0", flags=["--quiet"])
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")


def test_the_version_names_the_build():
    text = subprocess.run([PROGRAM, "--version"], capture_output=True, text=True, check=True).stdout
    for word in "osier 0.", "commit", "back end", "Kokkos", "hypre":
        assert word in text


@measures_memory
def test_peak_memory_leaves_out_the_launcher(osier):
    ballast = np.ones(400_000_000, dtype=np.uint8)
    summary = osier.solve("turek_hron/csm1.toml", "mesh.refine=0")
    assert 1e6 < summary["peak_memory_bytes"] < ballast.nbytes
