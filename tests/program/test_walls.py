"""Walls that are grown from a lumen, and values from the mesh's arrays."""

import math
import re

import meshio
import numpy as np
import pytest
from meshes import grid

SOLID = """
[solid]
region = "wall"
model = "linear-elastic"
density = 1
youngs_modulus = 1000
poisson_ratio = 0.3
"""
FLUID = """
[fluid]
region = "body"
density = 1
viscosity = 1
"""
# A quarter of a tube of radius 1 once scaled, or in 2D of a disc.
QUARTER = """
Point(1) = {0, 0, 0}; Point(2) = {10, 0, 0}; Point(3) = {0, 10, 0};
Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Line(3) = {3, 1};
Curve Loop(1) = {1:3}; Plane Surface(1) = {1};
Mesh.MeshSizeMin = 4; Mesh.MeshSizeMax = 4; Mesh.ElementOrder = 2;
"""
DISC = 'Physical Surface("body") = {1}; Physical Curve("wall") = {2};'
TUBE = """
made[] = Extrude{0, 0, 5}{ Surface{1}; %s };
Physical Volume("body") = {made[1]}; Physical Surface("wall") = {made[3]};
"""
SHAPES = {
    "triangles": DISC,
    "tetrahedra": TUBE % "",
    "incomplete_prisms": TUBE % "Layers{1}; Recombine;" + "Mesh.SecondOrderIncomplete = 1;",
}
# The wall of a pipe of radius 2 and length 4, as it thickens from 0.2 to 0.6.
TAPERED = math.pi * 4 * ((2.2**2 + 2.2 * 2.6 + 2.6**2) / 3 - 2**2)


def lame(inner, outer):
    """The inner radius's growth under a unit pressure, in plane strain."""
    return 1.3 / 1000 * inner * (0.4 * inner**2 + outer**2) / (outer**2 - inner**2)


def grown_quarter(osier, shape):
    osier.gmsh(QUARTER + SHAPES[shape])
    point = [1, 0] if shape == "triangles" else [1, 0, 0]
    return osier.write(f"""
        mesh = {{ file = "mesh.msh", scale = 0.1, wall = {{ from = "wall", thickness = 0.3 }} }}
        boundary = {{ wall.pressure = 1, wall_ends.type = "slip" }}
        monitor = {{ A.point = {point}, wall.volume = "wall" }}
        {SOLID}""")


@pytest.mark.parametrize(
    ("shape", "element"),
    [
        ("triangles", "split"),
        ("triangles", "linear"),
        ("tetrahedra", "quadratic"),
        ("incomplete_prisms", "split"),
    ],
)
def test_a_grown_tube_has_the_annulus_volume_and_lames_displacement(osier, shape, element):
    refine = 2 if element == "linear" else 0
    case = grown_quarter(osier, shape)
    monitors = osier.solve(case, f"mesh.element={element}", f"mesh.refine={refine}")["monitors"]
    inner, outer = 1 + lame(1, 1.3), 1.3 * (1 + 1.3e-3 * 1.4 / 0.69)
    volume = math.pi / 4 * (outer**2 - inner**2) * (1 if shape == "triangles" else 0.5)
    assert monitors["wall"]["volume"] == pytest.approx(volume, rel=2e-3)
    assert monitors["A"]["displacement"][0] == pytest.approx(lame(1, 1.3), rel=1e-2)


def axisymmetric_pipe(osier, thickness, mesh="mesh.msh"):
    osier.write(grid([4, 1], lambda x, y: (4 * x, 2 * y)), "mesh.msh")
    return osier.write(f"""
        [mesh]
        file = "{mesh}"
        geometry = "axisymmetric"
        wall = {{ from = "top", thickness = {thickness}, layers = 3 }}
        [boundary]
        left.pressure = 1e-3
        right.pressure = 1e-3
        wall_ends_left.type = "slip"
        wall_ends_right.type = "slip"
        [monitor]
        A.point = [2, 2]
        wall.volume = "wall"
        {FLUID}{SOLID}""")


def test_a_fluid_inflates_its_grown_wall_on_ranks(osier):
    case = axisymmetric_pipe(osier, "{ of_radius = 0.25 }")
    monitors = osier.solve(case, "mesh.refine=1", ranks=2)["monitors"]
    assert monitors["A"]["displacement"][1] == pytest.approx(1e-3 * lame(2, 2.5), rel=1e-4)


def test_a_thickness_may_be_a_formula(osier):
    monitors = osier.solve(axisymmetric_pipe(osier, '"0.2 + 0.1 * x"'))["monitors"]
    assert monitors["wall"]["volume"] == pytest.approx(TAPERED, rel=1e-4)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ('mesh.wall.from="botom"', 'Did you mean "bottom"?'),
        ('mesh.wall.thickness="1 - x"', "must be positive, but is"),
        ('mesh.wall.thickness="1 + t"', "cannot change in time"),
        ('mesh.wall.thickness={field="h"}', "Arrays: none"),
        ("mesh.wall.layers=0", "must be a whole number from 1"),
    ],
)
def test_a_bad_wall_is_refused(osier, setting, message):
    result = osier.run(axisymmetric_pipe(osier, 0.1), setting)
    assert result.returncode == 2
    assert message in result.stderr


FORK = """
SetFactory("OpenCASCADE");
Cylinder(1) = {-2, 0, 0, 2, 0, 0, 1};
Sphere(2) = {0, 0, 0, 1.1};
Cylinder(3) = {0, 0, 0, 4, 1.2, 0, 0.8};
Cylinder(4) = {0, 0, 0, 4, -1.2, 0, 0.6};
BooleanUnion(5) = { Volume{1}; Delete; }{ Volume{2:4}; Delete; };
Physical Volume("body") = {5};
Physical Surface("caps") = {Surface In BoundingBox{-3, -2, -2, -1.9, 2, 2},
                            Surface In BoundingBox{3, -3, -2, 5, 3, 2}};
Mesh.MeshSizeMax = 0.4;
"""


def test_a_thick_wall_round_a_sharp_fork_neither_folds_nor_overlaps(osier):
    osier.gmsh(FORK)
    case = osier.write(f"""
        [mesh]
        file = "mesh.msh"
        element = "linear"
        wall = {{ from = "ungrouped", thickness = {{ of_radius = 0.3 }}, layers = 1 }}
        [boundary]
        caps.pressure = 0
        wall_ends.type = "slip"
        wall_outer.spring = 1
        {FLUID}{SOLID}""")
    osier.solve(case)
    mesh = meshio.read(next(osier.output.rglob("*.vtu")))
    prisms = mesh.points[mesh.cells_dict["wedge"]]
    # Points near a prism's corners lie in no other's inscribed tetrahedra.
    inner = (0.9 * prisms + 0.1 * prisms.mean(1, keepdims=True)).reshape(-1, 3)
    owners = np.repeat(np.arange(len(prisms)), 6)
    signs = set()
    for corner in range(6):
        base = corner // 3 * 3
        ends = [base + (corner + 1) % 3, base + (corner + 2) % 3, (corner + 3) % 6]
        edges = prisms[:, ends] - prisms[:, [corner]]
        signs |= set(np.sign(np.linalg.det(edges)) * (-1 if base else 1))
        for i, inverse in enumerate(np.linalg.inv(edges)):
            local = (inner - prisms[i, corner]) @ inverse
            inside = (local.min(1) > 0.1) & (local.sum(1) < 0.9)
            assert set(owners[inside]) <= {i}
    assert len(signs) == 1


def test_a_wall_is_thinned_where_it_would_meet_itself(osier):
    """The lumen is a U, whose arms are 0.5 apart."""
    corners = [(0, 0), (2.5, 0), (2.5, 4), (1.5, 4), (1.5, 1), (1, 1), (1, 4), (0, 4)]
    osier.gmsh(
        "".join(f"Point({i + 1}) = {{{x}, {y}, 0, 0.25}};" for i, (x, y) in enumerate(corners))
        + "".join(f"Line({i + 1}) = {{{i + 1}, {(i + 1) % 8 + 1}}};" for i in range(8))
        + 'Curve Loop(1) = {1:8}; Plane Surface(1) = {1}; Physical Surface("body") = {1};'
        + 'Physical Curve("caps") = {3, 7};'
    )
    case = osier.write(f"""
        mesh = {{ file = "mesh.msh", wall = {{ from = "ungrouped", thickness = 0.4 }} }}
        boundary = {{ caps.pressure = 0, wall_ends.type = "wall" }}
        monitor = {{ beside.point = [1.2, 3], outside.point = [-0.399, 3] }}
        {FLUID}{SOLID}""")
    result = osier.call("check", case)
    assert result.returncode == 0, result.stderr
    assert re.search(r"it has least, \d+ % of its thickness, at \(1", result.stdout)
    in_the_gap = osier.call("check", case, "--set", "monitor.beside.point=[1.25, 3]")
    assert "outside" in in_the_gap.stderr


def test_the_files_own_wall_makes_way(osier):
    layers = grid([2, 2], region=lambda x, y: "body" if y < 0.5 else "wall")
    osier.write(layers, "mesh.msh")
    case = osier.write(f"""
        mesh = {{ file = "mesh.msh", wall = {{ from = "interface", thickness = 0.1 }} }}
        monitor.wall.volume = "wall"
        [boundary]
        left.pressure = 0
        right.pressure = 0
        bottom.type = "wall"
        wall_ends.type = "wall"
        {FLUID}{SOLID}""")
    assert osier.solve(case)["monitors"]["wall"]["volume"] == pytest.approx(0.1)
    assert "neither cells nor faces" in osier.run(case, "boundary.top.pressure=1").stderr


def plate_with_arrays(osier):
    """A unit square in millimetres, of which only the left half has the array "half"."""
    points = np.array([(x, y, 0) for y in (0, 1000) for x in (0, 500, 1000)], float)
    x = points[:, 0] / 1000
    meshio.Mesh(
        points,
        [("quad", [[0, 1, 4, 3], [1, 2, 5, 4]]), ("line", [[0, 1], [1, 2], [3, 4], [4, 5]])],
        point_data={
            "h": 1 + x,
            "shift": np.outer(x, [1, 2, 0]),
            "half": np.where(x < 1, 1, np.nan),
        },
        cell_data={"CellEntityIds": [[1, 1], [2, 2, 3, 3]], "load": [[0, 0], [0, 0, 3.0, 5.0]]},
    ).write(osier.folder / "plate.vtu")
    return osier.write(f"""
        [mesh]
        file = "plate.vtu"
        scale = 1e-3
        wall = {{ from = 3, thickness = {{ field = "h", scale = 0.1 }} }}
        [boundary]
        2.displacement = {{ field = "shift", scale = 1e-6 }}
        wall_outer.pressure = {{ field = "load", scale = 1e-3 }}
        [monitor]
        A.point = [0.75, 0]
        base.reaction = 2
        wall.volume = "wall"
        {SOLID.replace('"wall"', '[1, "wall"]')}""")


def test_arrays_give_a_thickness_a_displacement_and_a_load(osier):
    monitors = osier.solve(plate_with_arrays(osier))["monitors"]
    assert monitors["wall"]["volume"] == pytest.approx(0.15, rel=1e-4)
    assert monitors["A"]["displacement"] == pytest.approx([0.75e-6, 1.5e-6])
    assert monitors["base"]["reaction"] == pytest.approx([-4e-4, 4e-3], rel=1e-3)


@pytest.mark.parametrize(("version", "binary"), [(2.2, 0), (4.1, 1)])
def test_a_gmsh_file_gives_its_views_as_arrays(osier, version, binary):
    case = axisymmetric_pipe(osier, '{ field = "h" }', "views.msh")
    osier.gmsh(
        f"""Merge "mesh.msh"; SetOrder 1; Plugin(NewView).Run;
        Plugin(ModifyComponents).Expression0 = "0.2 + 0.1 * x"; Plugin(ModifyComponents).Run;
        View[0].Name = "h"; Mesh.MshFileVersion = {version};
        Mesh.Binary = {binary}; Save View[0] "views.msh";""",
        name="unused.msh",
    )
    assert osier.solve(case)["monitors"]["wall"]["volume"] == pytest.approx(TAPERED, rel=1e-4)


def test_gmsh_data_on_elements_are_read_and_faulty_ones_only_reported(osier):
    case = axisymmetric_pipe(osier, '{ field = "h" }')
    mesh = (osier.folder / "mesh.msh").read_text()
    tops = re.findall(r"^(\d+) 8 2 4 4 ", mesh, re.MULTILINE)
    rows = "".join(f"{tag} 0.5\n" for tag in tops)
    data = f'$ElementData\n1\n"h"\n1\n0\n3\n0\n1\n{len(tops)}\n{rows}$EndElementData\n'
    osier.write(mesh + data, "mesh.msh")
    volume = osier.solve(case)["monitors"]["wall"]["volume"]
    assert volume == pytest.approx(4 * math.pi * (2.5**2 - 2**2), rel=1e-4)
    osier.write(mesh + data.replace("0.5", "half"), "mesh.msh")
    assert (
        "arrays are not read" in osier.call("check", case, "--set", "mesh.wall.thickness=1").stdout
    )


@pytest.mark.parametrize(
    ("name", "message"),
    [("half", "has no value at (1, 1)"), ("shift", "has 3 component(s)"), ("loed", '"load"?')],
)
def test_an_array_that_does_not_serve_is_refused(osier, name, message):
    result = osier.run(plate_with_arrays(osier), f'mesh.wall.thickness.field="{name}"')
    assert result.returncode == 2
    assert message in result.stderr
