"""VTK's files and SimVascular's folders, and several files as one mesh."""

import math
import resource
import tomllib
import zlib

import meshio
import numpy as np
import pytest
from conftest import measures_memory
from immersed_cases import box_case, frames
from meshes import grid
from pytest import approx
from vtk_files import Listing, Piece, XmlWriter, simplices, write, write_simvascular


def marked_box():
    """2 by 1 by 1, as VMTK writes it: the numbers 1 and 2 are both regions and faces."""
    box = simplices((2, 1, 1), lambda x, y, z: (2 * x, y, z))
    skin = box.skin()
    markers = [*np.where(box.centres()[:, 0] < 1, 1, 2), *np.where(skin.centres()[:, 0] == 0, 2, 1)]
    return Piece(
        box.points,
        box.cells + skin.cells,
        [*box.kinds, *skin.kinds],
        {"height": (-2.5 * box.points[:, 2] - 1).astype("f4")},
        CellEntityIds=np.array(markers, "i2"),
    )


def assert_is_the_box(listing):
    assert listing.regions == {"1": (6, 1), "2": (6, 1)}
    assert listing.faces == {"1": (18, 9), "2": (2, 1)}
    assert listing.arrays["height"] == ["points", "12", "1", "-3.5 to -1"]


@pytest.mark.parametrize(
    "encoding",
    [
        ("ascii",),
        ("binary",),
        ("binary", "ZLib", "u8"),
        ("raw", None, "u8", ">"),
        ("raw", "LZ4"),
        ("base64",),
        ("base64", "LZMA", "u4", ">"),
    ],
    ids=str,
)
def test_every_encoding_gives_the_same_mesh_whatever_the_name(osier, encoding):
    assert_is_the_box(
        Listing(osier, XmlWriter(*encoding).write(osier.folder / "a.msh", marked_box()))
    )


@pytest.mark.parametrize(
    ("form", "binary"), [("vtu", True), ("vtk42", True), ("vtk42", False), ("vtk", True)]
)
def test_what_meshio_writes_is_read(osier, form, binary):
    box = meshio.read(XmlWriter().write(osier.folder / "box.vtu", marked_box()))
    meshio.write(osier.folder / "box", box, file_format=form, binary=binary)
    assert_is_the_box(Listing(osier, "box"))


def test_legacy_polygons_strips_and_attributes_are_read(osier):
    osier.write(
        "# vtk DataFile Version 4.2\n\nASCII\nDATASET POLYDATA\n"
        "FIELD FieldData 1\nTIME 1 1 double\n0\n"
        "POINTS 6 float\n0 0 0 0 1 0 1 0 0 1 1 0 3 0 0 3 1 0\n"
        "METADATA\nINFORMATION 1\nNAME L2_NORM_RANGE LOCATION vtkDataArray\nDATA 2 0 3\n\n"
        "TRIANGLE_STRIPS 1 5\n4 2 3 4 5\nPOLYGONS 1 5\n4 0 2 3 1\nLINES 1 4\n3 0 2 4\n"
        "CELL_DATA 3\nSCALARS my%20parts int\nLOOKUP_TABLE default\n7 8 9\n"
        "FIELD FieldData 1\nwords 1 3 string\na\n\nc\n"
        f"POINT_DATA 6\nCOLOR_SCALARS colour 1\n{'0.5 ' * 6}\nVECTORS v double\n{'1 2 3 ' * 6}\n",
        "flat.vtk",
    )
    listing = Listing(osier, "flat.vtk")
    assert listing.regions == {"8": (1, 1), "9": (2, 2)}
    assert listing.faces == {"7": (2, 3)}
    assert list(listing.arrays) == ["my parts", "v"]
    assert 'the groups are the numbers in "my parts"' in listing.text


# By VTK's type: its parametric coordinates, doubled, and the measure.
HEXAHEDRON = (
    "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 "
    "011 211 101 121 110 112 111"
)
WEDGE = "000 200 020 002 202 022 100 110 010 102 112 012 001 201 021 101 111 011"
TETRAHEDRON = "000 200 020 002 100 110 010 001 101 011"
PYRAMID = "000 200 220 020 002 100 210 120 010 001 101 111 011"
QUADRILATERAL = "000 200 220 020 100 210 120 010 110"
SOLIDS = {
    HEXAHEDRON: ({12: 8, 25: 20, 29: 27, 72: 27}, 8),
    WEDGE: ({13: 6, 26: 15, 32: 18}, 4),
    TETRAHEDRON: ({10: 4, 24: 10, 71: 10}, 8 / 6),
    PYRAMID: ({14: 5, 27: 13}, 8 / 3),
    "000 020 200 002 022 202": ({13: 6}, 4),
    "000 200 020 220 002 202 022 222": ({11: 8}, 8),
}
FLATS = {
    QUADRILATERAL: ({9: 4, 23: 8, 28: 9, 70: 9}, 4),
    "000 200 020 100 110 010": ({5: 3, 22: 6, 69: 6}, 2),
    "000 200 020 220": ({8: 4}, 4),
}


@pytest.mark.parametrize("shapes", [SOLIDS, FLATS], ids=["3D", "2D"])
def test_each_type_of_cell_has_its_nodes_in_order(osier, shapes):
    points, cells, kinds, measures = [], [], [], []
    for nodes, (sizes, measure) in shapes.items():
        for kind, size in sizes.items():
            cells.append(range(len(points), len(points) + size))
            points += [
                np.array([*word], float) + 3 * len(kinds) * np.eye(3)[0]
                for word in nodes.split()[:size]
            ]
            kinds.append(kind)
            measures.append(measure)
    piece = Piece(points, cells, kinds, region=np.arange(len(cells)))
    listing = Listing(osier, write(osier.folder / "cells.vtu", piece))
    assert [measure for _, measure in listing.regions.values()] == approx(measures, rel=1e-5)


def test_a_choice_of_markers_is_said(osier):
    box = marked_box()
    markers = box.cell_data.pop("CellEntityIds")
    box.cell_data = {"gmsh:geometrical": markers + 5, "gmsh:physical": markers * 1.0}
    listing = Listing(osier, write(osier.folder / "box.vtu", box))
    assert_is_the_box(listing)
    assert 'in "gmsh:physical", and not those in "gmsh:geometrical"' in listing.text


def test_pieces_are_joined_and_their_ghost_cells_are_one(osier):
    box = simplices((3, 1, 1), lambda x, y, z: (3 * x, 2 * y, z))
    x = box.centres()[:, 0]
    pieces = box.part(x < 2), box.part(x > 1)
    sources = "".join(
        f'<Piece Source="{write(osier.folder / f"{k}.vtu", pieces[k]).name}"/>' for k in (0, 1)
    )
    kind = "PUnstructuredGrid"
    parallel = osier.write(
        f'<VTKFile type="{kind}"><{kind}>{sources}</{kind}></VTKFile>', "all.pvtu"
    )
    for path in write(osier.folder / "all.vtu", *pieces), parallel:
        listing = Listing(osier, path)
        assert listing.regions == {"1": (18, 6)}
        assert [area for _, area in listing.faces.values()] == [6, 6, 3, 3, 2, 2]


def channel_and_wall(folder, gap=0.0):
    lumen = simplices((6, 4), lambda x, y: (4 * x, y))
    wall = simplices((6, 1), lambda x, y: (4 * x, 1 + gap + y / 5))
    ends = {"inlet": lambda x, y, z: x == 0, "outlet": lambda x, y, z: x == 4}
    write_simvascular(
        folder / "lumen", lumen, **ends, floor=lambda x, y, z: y == 0, roof=lambda x, y, z: y == 1
    )
    write_simvascular(folder / "wall", wall, **ends, wall_outer=lambda x, y, z: y > 1.19 + gap)
    return folder


def test_folders_are_joined_and_share_their_names(osier):
    listing = Listing(osier, channel_and_wall(osier.folder / "both", gap=1e-6))
    assert listing.regions == {"lumen": (48, 4), "wall": (12, approx(0.8, rel=1e-4))}
    assert listing.places["roof"] == "between lumen and wall"
    assert [listing.faces[name][0] for name in ("inlet", "lumen/inlet", "wall/inlet")] == [5, 4, 1]
    assert 'several files have a group "inlet"' in listing.text


def test_parts_that_miss_each_other_are_not_passed_over(osier):
    result = osier.call("mesh", channel_and_wall(osier.folder / "near", gap=0.01))
    assert result.returncode == 2
    assert "near/lumen and " in result.stderr and "0.01 apart" in result.stderr
    assert "shares no face" in Listing(osier, channel_and_wall(osier.folder / "far", gap=0.1)).text


def test_a_folder_of_second_order_gives_poiseuille_flow_and_its_case_runs_again(osier):
    fine = simplices((8, 4), lambda x, y: (4 * x, y))

    def with_middles(cells):
        edges = [(0, 1), (1, 2), (2, 0)][: 2 * len(cells[0]) - 3]
        return [[*c, *((c[i] + c[j]) // 2 for i, j in edges)] for c in cells]

    coarse = simplices((4, 2))
    spread = np.array([10 * i + 2 * j for i, j in np.ndindex(5, 3)])
    skin = Piece(fine.points, with_middles(spread[coarse.skin().cells]), 21)
    x = skin.centres()[:, 0]
    folder = osier.folder / "duct"
    write(
        folder / "mesh-complete.mesh.vtu",
        Piece(fine.points, with_middles(spread[coarse.cells]), 22),
    )
    for name, chosen in ("in", x == 0), ("out", x == 4), ("sides", x % 4 > 0):
        write(folder / f"mesh-surfaces/{name}.vtp", skin.part(chosen))
    case = osier.write("""
        mesh.file = ["duct/mesh-complete.mesh.vtu"]
        fluid = { region = "duct", density = 1, viscosity = 1 }
        boundary = { in.flow_rate = 1, out.type = "outflow", sides.type = "wall" }
        monitor.m.mean_pressure = "in"
        """)
    assert osier.solve(case)["monitors"]["m"]["mean_pressure"] == approx(48, rel=1e-6)
    as_run = tomllib.loads((osier.output / "case.toml").read_text())["mesh"]
    assert as_run["element"] == "quadratic"
    assert as_run["file"] == [str(folder / "mesh-complete.mesh.vtu")]


def test_files_of_faces_and_of_markers_attach_by_position(osier):
    box = simplices((2, 1, 1))
    skin = box.skin()
    left = box.centres()[:, 0] < 0.5
    cap = skin.part(skin.centres()[:, 0] == 0, stiffness=np.array([3.0, 4.0]))
    cap.point_data["thickness"] = cap.points[:, 1] + 1
    files = {"cap.vtp": cap, "box.vtu": box, "tags.vtu": box.part(left, tags=np.arange(6) % 2 + 5)}
    listing = Listing(osier, *(write(osier.folder / name, piece) for name, piece in files.items()))
    assert listing.regions == {"5": (3, 0.25), "6": (3, 0.25), "box": (6, 0.5)}
    assert listing.faces == {"cap": (2, 1)}
    assert listing.arrays["thickness"] == ["points", "4", "1", "1 to 2"]
    assert listing.arrays["stiffness"] == ["faces", "2", "1", "3 to 4"]
    cap.points = 10 * cap.points + 1
    result = osier.call("mesh", "box.vtu", write(osier.folder / "cap.vtp", cap))
    assert result.returncode == 2 and "2 of the 2 faces in" in result.stderr


def test_arrays_follow_their_points_and_faces_through_the_joining(osier):
    """A bar in two files, of length 2, which is shifted at x = 0 and pulled at its tip."""
    bar = simplices((4, 1), lambda x, y: (2 * x, y))
    left = bar.centres()[:, 0] < 1
    for name, chosen in ("b", ~left), ("a", left):
        part = bar.part(chosen)
        part.point_data["shift"] = (1 + part.points) * [0.003, 0, 0]
        write(osier.folder / f"{name}.vtu", part)
    skin = bar.skin()
    x = skin.centres()[:, 0]
    write(osier.folder / "held.vtp", skin.part(x == 0))
    write(osier.folder / "tip.vtp", skin.part(x == 2, pull=np.array([[0.001, 0]])))
    case = osier.write("""
        mesh = { file = ["b.vtu", "held.vtp", "a.vtu", "tip.vtp"] }
        boundary = { held.displacement = { field = "shift" }, tip.traction = { field = "pull" } }
        monitor.m.point = [2, 0.5]
        [solid]
        region = ["a", "b"]
        model = "linear-elastic"
        density = 1
        poisson_ratio = 0
        youngs_modulus = 1
        """)
    assert osier.solve(case)["monitors"]["m"]["displacement"][0] == approx(0.003 + 0.002)


def test_an_immersed_solid_may_come_from_vtk(osier):
    """A free solid in a uniform flow goes with it."""
    write(osier.folder / "solid.vtu", simplices((1, 1), lambda x, y: (0.3 + x / 5, 0.4 + y / 5)))
    case = box_case(osier, grid((2, 2)), "", ["{ velocity = [1, 0] }"] * 4)
    settings = "immersed.file=solid.vtu", "initial.velocity=[1, 0]", "output.fields_every=1"
    osier.solve(case, *settings)
    assert frames(osier)[-1].point_data["displacement"][:, 0] == approx(0.1, rel=1e-4)


def funnel(thickness):
    """Along z, wider at its top. With a thickness, a wall of one layer is round it."""
    n = 6 if thickness else 4

    def place(x, y, z):
        u, v = n / 4 * (2 * x - 1), n / 4 * (2 * y - 1)
        ring = max(abs(u), abs(v))
        radius = (ring if ring <= 1 else 1 + thickness) * (1 + 0.2 * z)
        return *(radius * w / (math.hypot(u, v) or 1) for w in (u, v)), 8 * z

    piece = simplices((n, n, 3), place)
    index = np.array(np.unravel_index(piece.cells, (n + 1, n + 1, 4)))[:2].mean(axis=2)
    return piece, (abs(index - n / 2) > 2).any(axis=0)


@pytest.mark.parametrize("thickness", [0, 0.6])
def test_init_finds_a_vessel_by_its_shape(osier, thickness):
    piece, is_wall = funnel(thickness)
    piece.cell_data["marker"] = np.where(is_wall, 1, 2)
    case = osier.write(osier.call("init", write(osier.folder / "tube.vtu", piece)).stdout)
    monitors = osier.solve(case)["monitors"]
    text = tomllib.loads(case.read_text())
    assert text["fluid"]["region"] == "2"
    kinds = {entry.get("type", "inlet"): name for name, entry in text["boundary"].items()}
    faces = Listing(osier, "tube.vtu").faces
    assert faces[kinds["inlet"]][1] / faces[kinds["outflow"]][1] == approx(1.44, rel=1e-4)
    assert len(text["boundary"]) == (4 if thickness else 3)
    assert monitors[kinds["outflow"]]["flow_rate"] == approx(-monitors[kinds["inlet"]]["flow_rate"])


@pytest.mark.parametrize(
    ("keys", "flow", "is_said"),
    [
        ("", 2, True),
        (", scale = -1", 2, False),
        (", scale = 3", 6, True),
        (", turn_sign = false", -2, False),
    ],
)
def test_a_negative_flow_file_is_an_inflow(osier, keys, flow, is_said):
    osier.write(grid((2, 1)), "mesh.msh")
    osier.write("3 2\n0 -2\n0.5 1\n1 -2\n", "in.flow")
    case = osier.write("""
        mesh.file = "mesh.msh"
        fluid = { region = "body", density = 1, viscosity = 10 }
        boundary = { right.type = "outflow", top.type = "wall", bottom.type = "wall" }
        monitor.m.flow_rate = "right"
        """)
    summary = osier.solve(case, f'boundary.left.flow_rate={{ table = "in.flow"{keys} }}')
    assert summary["monitors"]["m"]["flow_rate"] == approx(flow)
    assert any("its sign is turned" in notice for notice in summary["notices"]) == is_said


def replaced(old, new, *encoding):
    def make(path):
        data = XmlWriter(*encoding).write(path, marked_box()).read_bytes()
        assert old in data
        return data.replace(old, new, 1)

    return make


def damaged(path):
    data = write(path, marked_box()).read_bytes()
    return data[:-32] + bytes(4) + data[-28:]


def bomb(path):
    """Three gigabytes of points, all at the origin."""
    block = zlib.compress(bytes(3 << 22))
    header = np.array([256, 3 << 22, 0, *[len(block)] * 256], "<u4").tobytes()
    return (
        b'<VTKFile type="UnstructuredGrid" compressor="vtkZLibDataCompressor"><UnstructuredGrid>'
        b'<Piece NumberOfPoints="134217728" NumberOfCells="0"><Points><DataArray type="Float64" '
        b'NumberOfComponents="3" format="appended" offset="0"/></Points></Piece></UnstructuredGrid>'
        b'<AppendedData encoding="raw">_' + header + block * 256 + b"</AppendedData></VTKFile>"
    )


LEGACY = b"# vtk DataFile Version 2.0\n\nBINARY\nDATASET "
BAD_FILES = {
    "truncated": lambda path: write(path, marked_box()).read_bytes()[:-60],
    "ends too early, inside its XML": lambda path: XmlWriter()
    .write(path, marked_box())
    .read_bytes()[:900],
    "it announces 288 bytes, and should hold 2700000000": replaced(
        b'Points="12"', b'Points="900000000"', "binary"
    ),
    "holds 36 numbers, and should hold 39": replaced(b'Points="12"', b'Points="13"'),
    "index 12, which is out of range": replaced(b'"ascii">0 4', b'"ascii">12 4'),
    "do not rise": replaced(b'"ascii">4 8', b'"ascii">9 8'),
    "is not finite": replaced(b'"ascii">0.0', b'"ascii">nan'),
    "has 4 nodes, and its type 12": replaced(b'"ascii">10', b'"ascii">12'),
    "XML entities": replaced(b"<VTKFile", b'<!DOCTYPE VTKFile [<!ENTITY a "b">]><VTKFile'),
    "nested": replaced(b"<Piece", b"<a>" * 1000 + b"</a>" * 1000 + b"<Piece"),
    "is damaged": damaged,
    "compression bomb": bomb,
    "too short for the 6000000000 items": lambda path: LEGACY
    + b"POLYDATA\nPOINTS 2000000000 float\n",
    "Append Datasets": lambda path: LEGACY + b"STRUCTURED_POINTS\n",
}


@measures_memory
@pytest.mark.parametrize("cause", BAD_FILES)
def test_a_bad_file_is_refused_by_its_cause_in_little_memory(osier, cause):
    path = osier.folder / "bad.vtu"
    path.write_bytes(BAD_FILES[cause](path))
    cap = 1 << 30
    result = osier.call(
        "mesh", path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (cap, cap))
    )
    assert result.returncode == 2
    assert cause in result.stderr and "bad.vtu" in result.stderr
