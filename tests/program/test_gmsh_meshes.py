"""Meshes of every kind, as Gmsh itself saves them."""

import math
import re

import pytest
from pytest import approx

# A unit square in two parts. In 3D it is swept along z.
SQUARE = """
Point(1) = {0, 0, 0}; Point(2) = {0.4, 0, 0}; Point(3) = {1, 0, 0};
Point(4) = {1, 1, 0}; Point(5) = {0.6, 1, 0}; Point(6) = {0, 1, 0};
For k In {1:6}
  Line(k) = {k, k % 6 + 1};
EndFor
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Curve Loop(2) = {-4, -3, -2, 7};
Plane Surface(1) = {1}; Plane Surface(2) = {2};
Transfinite Curve{:} = 3;
"""
EDGES = """
Physical Surface("body") = {1, 2};
Physical Curve("in") = {6}; Physical Curve("out") = {3}; Physical Curve("walls") = {1, 2, 4, 5};
"""
FACES = """
e = 0.01;
Physical Volume("body") = {Volume{:}};
Physical Surface("in") = Surface In BoundingBox{-e, -e, -e, e, 2, 2};
Physical Surface("out") = Surface In BoundingBox{1 - e, -e, -e, 2, 2, 2};
Physical Surface("walls") = Surface In BoundingBox{-e, -e, -e, 2, e, 2};
Physical Surface("walls") += Surface In BoundingBox{-e, 1 - e, -e, 2, 2, 2};
Physical Surface("sides") = Surface In BoundingBox{-e, -e, -e, 2, 2, e};
Physical Surface("sides") += Surface In BoundingBox{-e, -e, 1 - e, 2, 2, 2};
"""
HALF = "Transfinite Surface{1}; Recombine Surface{1};"
ALL = "Transfinite Surface{:}; Recombine Surface{:};"
SWEEP = "Extrude {0, 0, 1} { Surface{1, 2}; Layers{1}; Recombine; }"
KINDS = {
    "triangles": SQUARE + EDGES,
    "quadrilaterals": SQUARE + ALL + EDGES,
    "quadrilaterals triangles": SQUARE + HALF + EDGES,
    "tetrahedra": SQUARE + "Extrude {0, 0, 1} { Surface{1, 2}; } Mesh.MeshSizeMin = 1;" + FACES,
    "prisms": SQUARE + SWEEP + FACES,
    "hexahedra": SQUARE + ALL + SWEEP + FACES,
    "hexahedra prisms": SQUARE + HALF + SWEEP + FACES,
}
SECOND_ORDER = "-order 2"
SERENDIPITY = "-order 2 -setnumber Mesh.SecondOrderIncomplete 1"


def assert_poiseuille_is_exact(osier, dim, *settings):
    """Its velocity is quadratic and its pressure linear, which any straight cell holds."""
    case = osier.write(f"""
        mesh.file = "mesh.msh"
        fluid = {{ region = "body", density = 0, viscosity = 0.5 }}
        boundary.in = {{ type = "outflow", pressure = 4 }}
        boundary.out.type = "outflow"
        boundary.walls.type = "wall"
        {'boundary.sides.type = "slip"' if dim == 3 else ""}
        monitor.A.point = {[0.3, 0.2, 0.9][:dim]}
        monitor.walls.force = "walls"
        """)
    monitors = osier.solve(case, *settings)["monitors"]
    assert monitors["A"]["velocity"] == approx([0.64, 0, 0][:dim], abs=1e-6)
    assert monitors["A"]["pressure"] == approx(2.8)
    assert monitors["walls"]["force"][0] == approx(4)


@pytest.mark.parametrize(
    "options", ["-format msh22 -bin", SECOND_ORDER + " -bin", SERENDIPITY + " -format msh22"]
)
@pytest.mark.parametrize("kind", KINDS)
def test_poiseuille_flow_is_exact_on_any_elements(osier, kind, options):
    listing = osier.call("mesh", osier.gmsh(KINDS[kind], *options.split())).stdout
    assert sorted(re.findall(r"-node (\w+):", listing)) == kind.split()
    assert_poiseuille_is_exact(osier, 3 if FACES in KINDS[kind] else 2)


@pytest.mark.parametrize(
    ("extra", "options"),
    [
        ("", "-save_parametric"),
        ("", "-save_parametric -bin"),
        ("", "-save_parametric -format msh22"),
        ("Point(9) = {5, 5, 5}; Line(9) = {4, 9};", "-save_all"),
        ("Translate {3, 0, 0} { Duplicata{ Surface{1}; } }", "-save_all"),
        ('Physical Surface("part") = {1}; Physical Curve(77) = {1, 6, 7};', "-format msh22"),
        ("Translate {0, 0, -7} { Surface{:}; }", ""),
        ("Rotate {{1, 0, 0}, {0, 0, 0}, Pi / 2} { Surface{:}; }", ""),
        ("Rotate {{1, 0, 0}, {0, 0, 0}, 0.3} { Surface{:}; }", ""),
    ],
)
def test_extras_in_the_file_and_its_plane_change_nothing(osier, extra, options):
    osier.gmsh(KINDS["quadrilaterals triangles"] + extra, *options.split())
    assert_poiseuille_is_exact(osier, 2)


def measure(osier, group):
    row = re.search(rf"^{group} +\d+ +[\d,]+ +(\S+)", osier.call("mesh", "mesh.msh").stdout, re.M)
    return float(row[1])


ROUND = 'SetFactory("OpenCASCADE"); Mesh.MeshSizeMin = 0.5; Mesh.MeshSizeMax = 0.5;'
DISC = ROUND + 'Disk(1) = {0, 0, 0, 1}; Physical Surface("body") = 1; Physical Curve("rim") = 1;'
BALL = ROUND + 'Sphere(1) = {0, 0, 0, 1}; Physical Volume("body") = 1; Physical Surface("rim") = 1;'
ROD = (
    ROUND
    + """Disk(1) = {0, 0, 0, 1}; made() = Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; };
    Physical Volume("body") = 1; Physical Surface("rim") = made(2);
    Physical Surface("ends") = {1, made(0)};"""
)
RECOMBINED = "Mesh.RecombineAll = 1;"


@pytest.mark.parametrize("options", [SECOND_ORDER, SERENDIPITY])
@pytest.mark.parametrize(
    ("geometry", "volume"),
    [(DISC, 1), (RECOMBINED + DISC, 1), (ROD, 1), (RECOMBINED + ROD, 1), (BALL, 4 / 3)],
)
def test_curved_elements_stay_curved(osier, geometry, volume, options):
    """Straight ones would lose 4 % or more."""
    osier.gmsh(geometry, *options.split())
    assert measure(osier, "body") == approx(volume * math.pi, rel=2e-3)


@pytest.mark.parametrize(
    ("geometry", "shape", "ranks", "volume"),
    [
        (DISC, 'shape = "circle", centre = [0, 0]', 1, 1),
        (ROD, 'shape = "cylinder", centre = [0, 0, 5], axis = [0, 0, -2]', 3, 1),
        (BALL.replace("0.5", "0.7"), 'shape = "sphere", centre = [0, 0, 0]', 1, 4 / 3),
    ],
)
def test_snapping_gives_a_round_body_its_weight(osier, geometry, shape, ranks, volume):
    osier.gmsh(geometry)
    case = osier.write(f"""
        mesh = {{ file = "mesh.msh", refine = 1, snap.rim = {{ {shape}, radius = 1 }} }}
        boundary.rim.type = "wall"
        {'boundary.ends.type = "slip"' if geometry == ROD else ""}
        monitor.rim.force = "rim"
        [fluid]
        region = "body"
        density = 1
        viscosity = 1
        gravity = {[1, 0] if geometry == DISC else [1, 0, 0]}
        """)
    force = osier.solve(case, ranks=ranks)["monitors"]["rim"]["force"]
    assert force[0] == approx(volume * math.pi, rel=2e-5)
    result = osier.run(case, "mesh.snap.rim.radius=1.1")
    assert result.returncode == 2
    assert "lies 0.1 off the shape" in result.stderr


def test_snapping_carries_a_thin_boundary_layer_along(osier):
    """The layers are far thinner than the arcs rise above their chords."""
    osier.gmsh("""
        Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
        Point(4) = {0, 2, 0}; Point(5) = {0, 1, 0};
        Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {5, 4}; Circle(4) = {2, 1, 5};
        Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};
        Transfinite Curve{1, 3} = 9 Using Progression 2; Transfinite Curve{2, 4} = 5;
        Transfinite Surface{1}; Recombine Surface{1};
        Physical Surface("body") = 1; Physical Curve("cuts") = {1, 3};
        Physical Curve("inner") = 4; Physical Curve("outer") = 2;
        """)
    case = osier.write("""
        mesh.file = "mesh.msh"
        mesh.refine = 1
        mesh.snap.inner = { shape = "circle", centre = [0, 0], radius = 1 }
        mesh.snap.outer = { shape = "circle", centre = [0, 0], radius = 2 }
        boundary = { cuts.type = "slip", inner.pressure = 1e-6 }
        monitor.A.point = [1, 0]
        [solid]
        region = "body"
        model = "linear-elastic"
        density = 1
        youngs_modulus = 1
        poisson_ratio = 0
        """)
    assert osier.solve(case)["monitors"]["A"]["displacement"][0] == approx(5e-6 / 3, rel=1e-3)


LAYERS = """
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 0.5}; Rectangle(2) = {0, 0.5, 0, 1, 0.5};
Transfinite Curve{:} = 4; Transfinite Surface{:};
Physical Surface("solid") = 1; Physical Surface("fluid") = 2;
Physical Curve("bottom") = 1; Physical Curve("top") = 7; Physical Curve("ends") = {6, 8};
"""
SHEARED_LAYER = """
mesh = { file = "mesh.msh", refine = 1 }
fluid = { region = "fluid", density = 0, viscosity = 1 }
boundary.top.velocity = [1e-6, 0]
boundary.ends.type = "outflow"
boundary.bottom.type = "wall"
monitor.A.force = "interface"
[solid]
region = "solid"
model = "linear-elastic"
density = 1
shear_modulus = 1
poisson_ratio = 0.3
"""


def test_duplicate_interface_nodes_are_joined(osier):
    osier.gmsh(LAYERS)
    result = osier.run(osier.write(SHEARED_LAYER))
    assert "13 pairs of them are joined" in result.stdout
    assert osier.summary()["monitors"]["A"]["force"][0] == approx(2e-6, rel=1e-4)


@pytest.mark.parametrize("nodes", [3, 5, 7])
def test_an_interface_that_does_not_match_is_located(osier, nodes):
    osier.gmsh(LAYERS + f"Transfinite Curve{{5, 7}} = {nodes};")
    result = osier.run(osier.write(SHEARED_LAYER))
    assert result.returncode == 2
    assert re.search(r"does not match at \(0\.\d+, 0\.5\)", result.stderr)


@pytest.mark.parametrize(
    ("geometry", "options", "cause"),
    [
        (KINDS["triangles"], "-order 3", "Mesh.ElementOrder = 2"),
        (SQUARE + 'Physical Curve("in") = 6;', "", "Physical Surface"),
    ],
)
def test_a_mesh_that_cannot_serve_says_what_to_do(osier, geometry, options, cause):
    result = osier.call("mesh", osier.gmsh(geometry, *options.split()))
    assert result.returncode == 2
    assert cause in result.stderr
