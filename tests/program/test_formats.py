"""Meshes from FEniCS, Exodus II and Abaqus. tests/core/formats_test.cpp has more on text."""

import gzip
import os
import re
import resource
import sys
import zlib

import h5py
import meshio
import numpy as np
import pytest
from conftest import ROOT, SANITIZED

sys.path.append(str(ROOT / "perf"))
import box_files as files

BOX = files.Box(2)
# The number of cells or faces, and their volume or area.
REGIONS = {"1": (48, 1), "2": (96, 2)}
FACES = {"5": (8, 1), "6": (24, 3), "7": (8, 1)}


def listing(osier, *names):
    """The rows of each table of `osier mesh`, by its first heading and their first cells."""
    result = osier.call("mesh", *names)
    assert (result.returncode, result.stderr) == (0, "")
    tables = {}
    for text in result.stdout.split("\n\n")[1:]:
        heading, *rows = (re.split(r"  +", line) for line in text.splitlines())
        tables[heading[0]] = {row[0]: row[1:] for row in rows if row[0] != "(ungrouped)"}
    return tables


def sizes(table):
    return {name: (int(row[1]), float(row[2])) for name, row in table.items()}


def groups(osier, *names):
    tables = listing(osier, *names)
    return sizes(tables["region"]), sizes(tables["boundary"])


def refusal(osier, name):
    def within_2_gib():
        if not SANITIZED:
            resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    result = osier.call("mesh", name, preexec_fn=within_2_gib)
    # One line, so the libraries have printed nothing.
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    return result.stderr


def write_packed_xml(box, path):
    files.write_dolfin_xml(box, path)
    path.write_bytes(gzip.compress(path.read_bytes()))


WRITERS = {
    "dolfin_hdf5": lambda *a: files.write_dolfin_hdf5(*a, compression="gzip", fletcher32=True),
    "dolfin_xml": write_packed_xml,
    "xdmf_hdf": files.with_meshio("xdmf"),
    "xdmf_binary": files.with_meshio("xdmf", data_format="Binary"),
    "exodus_classic": lambda *a: files.write_exodus(*a, "NETCDF3_CLASSIC"),
    "exodus_64_bit": lambda *a: files.write_exodus(*a, "NETCDF3_64BIT_DATA"),
    "exodus_netcdf4": lambda *a: files.write_exodus(*a, "NETCDF4"),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_a_box_has_its_groups_whatever_its_file_is_called(osier, kind):
    WRITERS[kind](BOX, osier.folder / "box.data")
    assert groups(osier, "box.data") == (REGIONS, FACES)


def test_dolfin_value_collections_may_have_any_name_and_order(osier):
    shuffle = np.random.default_rng(1).permutation(len(BOX.cells))
    cells, sides = BOX.sides[5].T
    with h5py.File(osier.folder / "box.h5", "w") as file:
        file["a/coordinates"], file["a/topology"] = BOX.points, BOX.cells[shuffle]
        file["a/cell_indices"] = shuffle
        file["b/topology"], file["b/values"] = BOX.cells[:, ::-1], BOX.regions[:, None]
        file["c/topology"], file["c/values"] = BOX.faces, BOX.markers
        file["old/cells"], file["old/entities"] = cells, 6 - files.SIDES[sides].sum(axis=1)
        file["old/values"] = np.full(len(cells), 6)
        file["old"].attrs["dimension"] = 2
        file["soft/topology"], file["soft/values"] = BOX.cells[:3], [0.5, 1.5, 2.5]
    tables = listing(osier, "box.h5")
    assert sizes(tables["region"]) == REGIONS
    assert sizes(tables["boundary"]) == {**FACES, "old_6": (8, 1)}
    assert tables["boundary"]["old_6"][3].startswith("x 0,")
    assert tables["array"]["soft"] == ["cells", "3", "1", "0.5 to 2.5"]


def test_dolfin_convert_s_files_are_read_with_their_mesh_unless_numbered_otherwise(osier):
    def write_markers(name, dim, values):
        rows = [{"index": i, "value": value} for i, value in enumerate(values)]
        function = files.dolfin_list("mesh_function", "entity", rows, f'type="uint" dim="{dim}"')
        osier.write(f"<dolfin>{function}</dolfin>", name)

    files.write_dolfin_xml(BOX, osier.folder / "box.xml", with_domains=False)
    facets, markers = BOX.all_facets()
    write_markers("box_physical_region.xml", 3, BOX.regions)
    write_markers("box_facet_region.xml", 2, markers)
    assert groups(osier, "box.xml", "box_facet_region.xml") == (REGIONS, FACES)

    marker_of = dict(zip(map(tuple, facets), markers))
    by_first_use = {tuple(np.delete(cell, k)): None for cell in BOX.cells for k in range(4)}
    write_markers("box_facet_region.xml", 2, [marker_of[facet] for facet in by_first_use])
    assert "old version" in refusal(osier, "box.xml")


def test_xdmf_files_of_a_mesh_and_of_all_its_facets_make_one_mesh(osier):
    facets, markers = BOX.all_facets()
    parts = {"cells": ("tetra", BOX.cells, BOX.regions), "facets": ("triangle", facets, markers)}
    for name, (kind, nodes, values) in parts.items():
        mesh = meshio.Mesh(BOX.points, [(kind, nodes)], cell_data={"f": [values]})
        mesh.write(osier.folder / f"{name}.xdmf")
    assert groups(osier, "cells.xdmf", "facets.xdmf") == (REGIONS, FACES)


# Twice the coordinates of each node on a unit cell, in the order of the Exodus II manual.
EXODUS_NODES = {
    "TETRA10": "000 200 020 002 100 110 010 001 101 011",
    "WEDGE18": "000 200 020 002 202 022 100 110 010 001 201 021 102 112 012 101 111 011",
    "HEX27": "000 200 220 020 002 202 222 022 100 210 120 010 001 201 221 021 102 212 122 012 "
    "111 110 112 011 211 101 121",
    "QUAD9": "00 20 22 02 10 21 12 01 11",
}


@pytest.mark.parametrize(
    ("kind", "measure", "sides"),
    [
        ("TETRA10", 1 / 6, ["y 0", None, "x 0", "z 0"]),
        ("WEDGE18", 1 / 2, ["y 0", None, "x 0", "z 0", "z 1"]),
        ("HEX27", 1, ["y 0", "x 1", "y 1", "x 0", "z 0", "z 1"]),
        ("QUAD9", 1, ["y 0", "x 1", "y 1", "x 0"]),
    ],
)
def test_exodus_cells_of_second_order_have_their_nodes_and_sides(osier, kind, measure, sides):
    points = np.array([list(map(int, word)) for word in EXODUS_NODES[kind].split()]) / 2
    out = files.ExodusFile(osier.folder / "cell.e", "NETCDF3_CLASSIC", points, 1)
    out.add("eb_prop1", [1], "num_el_blk")
    out.add_block(1, kind, np.arange(len(points))[None])
    out.add("ss_prop1", np.arange(len(sides)), "num_side_sets")
    for side in range(len(sides)):
        out.add_side_set(side + 1, np.array([[0, side]]))
    out.file.close()
    tables = listing(osier, "cell.e")
    assert sizes(tables["region"]) == {"1": (1, pytest.approx(measure, rel=1e-5))}
    extents = [row[3].split(", ") for row in tables["boundary"].values()]
    assert [next((e for e in extent if " to " not in e), None) for extent in extents] == sides


def test_xdmf_has_tetrahedra_of_second_order(osier):
    points = np.array([list(map(int, word)) for word in EXODUS_NODES["TETRA10"].split()]) * 3.0
    meshio.Mesh(points, [("tetra10", [range(10)])]).write(osier.folder / "cell.xdmf")
    assert groups(osier, "cell.xdmf")[0] == {"1": (1, 36)}


def test_exodus_names_node_sets_and_variables(osier):
    out = files.ExodusFile(osier.folder / "box.e", "NETCDF4", BOX.points, len(BOX.cells))
    out.add("eb_prop1", [20, 10], "num_el_blk")
    out.add("eb_names", ["blood", ""], "num_el_blk")
    for region in (1, 2):
        out.add_block(region, "tet4", BOX.cells[BOX.regions == region])
    out.add("ss_prop1", [1], "num_side_sets")
    out.add("ss_names", ["inlet"], "num_side_sets")
    out.add_side_set(1, BOX.sides[5])
    out.add("ns_prop1", [1, 2, 3], "num_node_sets")
    out.add("ns_names", ["", "middle", "inlet"], "num_node_sets")
    x, y, _ = BOX.points.T
    for k, holds in enumerate([y == 0, x == 1, x == 3], 1):
        out.add(f"node_ns{k}", np.flatnonzero(holds) + 1, f"num_nod_ns{k}")
    out.add("name_nod_var", ["u_x", "u_y"], "num_nod_var")
    for k, values in enumerate([x, -y], 1):
        out.add(f"vals_nod_var{k}", [9 * values, values], "time_step", "num_nodes")
    out.add("name_elem_var", ["E"], "num_elem_var")
    out.add("vals_elem_var1eb2", np.full((2, 96), 7.0), "time_step", "num_el_in_blk2")
    out.file.close()
    tables = listing(osier, "box.e")
    assert sizes(tables["region"]) == {"blood": (48, 1), "10": (96, 2)}
    assert sizes(tables["boundary"]) == {"inlet": (8, 1), "nodeset_1": (24, 3), "middle": (8, 1)}
    assert tables["array"]["u"] == ["points", "63", "2", "-1 to 3"]
    assert tables["array"]["E"] == ["cells", "96", "1", "7 to 7"]


def test_gmsh_s_abaqus_file_has_the_mesh_of_its_own_file(osier):
    """Hexahedra and prisms of second order, with faces as surface elements."""
    geometry = ROOT / "tests/fuzz/seed.geo"
    settings = "Mesh.SecondOrderIncomplete = 1; Mesh.SaveGroupsOfElements = 1001;"
    osier.write(f'Include "{geometry}"; {settings}\nMesh 3; SetOrder 2; Save "a.inp";\n', "a.geo")
    osier.gmsh(osier.folder / "a.geo", "-setnumber", "sweep", "1", "-order", "2")
    regions, faces = groups(osier, "a.inp")
    assert regions["body"] == (2, 1.5)
    assert (regions["body"], faces["face"]) == tuple(
        next(iter(table.values())) for table in groups(osier, "mesh.msh")
    )


def claim(shape, **options):
    return lambda file: file.create_dataset("mesh/coordinates", shape, "f8", **options)


def bomb_in_chunk(file):
    claim((63, 3), chunks=(63, 3), compression="gzip")(file).id.write_direct_chunk(
        (0, 0), zlib.compress(bytes(1 << 22))
    )


def chunks_of_zeros(file):
    table = claim((200 << 17, 1), chunks=(1 << 17, 1), compression="gzip")(file)
    packed = zlib.compress(bytes(1 << 20))
    for k in range(200):
        table.id.write_direct_chunk((k << 17, 0), packed)


def put(value):
    return lambda file: file.__setitem__("mesh/coordinates", value)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (claim((10**9, 3)), "claims 1000000000 x 3 values, more than the file stores"),
        (claim((10**12, 3), chunks=(9, 3), compression="gzip"), "more than the file stores"),
        (bomb_in_chunk, "compression bomb"),
        (chunks_of_zeros, "compression bomb"),
        (claim((63, 3), external=[("other.bin", 0, 2000)]), "external files"),
        (put(h5py.ExternalLink("other.h5", "/x")), "external link"),
        (put(BOX.points[:10]), "out of range"),
    ],
)
def test_a_bad_hdf5_file_is_refused_with_its_cause(osier, spoil, cause):
    with h5py.File(osier.folder / "bad.h5", "w") as file:
        file["mesh/topology"] = BOX.cells
        spoil(file)
    assert cause in refusal(osier, "bad.h5")


def test_packed_xml_whose_elements_would_fill_the_memory_is_refused(osier):
    (osier.folder / "bomb").write_bytes(gzip.compress(b"<dolfin>" + b"<a/>" * 3_000_000))
    assert "compression bomb" in refusal(osier, "bomb")


@pytest.mark.parametrize("kind", ["dolfin_hdf5", "exodus_classic"])
def test_a_truncated_file_is_refused(osier, kind):
    path = osier.folder / "cut"
    WRITERS[kind](BOX, path)
    os.truncate(path, path.stat().st_size - 8)
    assert "truncated" in refusal(osier, "cut")


@pytest.mark.parametrize(
    ("variable", "cause"),
    [("connect1", "node 999"), ("elem_ss1", "element 999"), ("side_ss1", "side 999")],
)
def test_exodus_numbers_out_of_range_are_refused(osier, variable, cause):
    files.write_exodus(BOX, osier.folder / "bad.e")
    with files.netCDF4.Dataset(osier.folder / "bad.e", "a") as file:
        file[variable][0] = 999
    assert re.search(f"{cause}.* out of range", refusal(osier, "bad.e"))


def test_netcdf_files_that_claim_huge_sizes_are_refused(osier):
    path = osier.folder / "bad.e"
    files.write_exodus(BOX, path)
    path.write_bytes(path.read_bytes().replace(b"\0\0\0\5TETRA", b"\x7f\0\0\0TETRA"))
    assert "too short" in refusal(osier, "bad.e")
    with files.netCDF4.Dataset(path, "w") as file:
        file.createDimension("num_dim", 3)
        file.createDimension("num_nodes", 10**9)
        file.createVariable("coordx", "f8", "num_nodes", zlib=True)
    assert "more than the file stores" in refusal(osier, "bad.e")
