"""A box of tetrahedra, written in each mesh format. The tests and the fuzzer's seeds use it too."""

import itertools
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import h5py
import meshio
import netCDF4
import numpy as np

Array: TypeAlias = np.ndarray[Any, Any]
# The corners of a tetrahedron's sides, in Exodus's order.
SIDES = np.array([[0, 1, 3], [1, 2, 3], [0, 3, 2], [0, 2, 1]])


class Box:
    """From (0, 0, 0) to (3, 1, 1), with 18 n^3 cells. Region 1 has x < 1, and region 2 the rest.

    The faces 5 lie at x = 0, 6 at y = 0, and 7 between the regions.
    """

    def __init__(self, n: int) -> None:
        shape = (3 * n + 1, n + 1, n + 1)
        self.points = np.indices(shape).reshape(3, -1).T / n
        first = np.arange(len(self.points)).reshape(shape)[:-1, :-1, :-1].reshape(-1, 1, 1)
        strides = itertools.permutations([(n + 1) ** 2, n + 1, 1])
        self.cells = (first + [np.cumsum([0, *steps]) for steps in strides]).reshape(-1, 4)
        self.regions = np.where(np.arange(len(self.cells)) < 6 * n**3, 1, 2)
        x, y, _ = self.points.T

        def lie_where(holds: Array) -> Array:
            return np.asarray(holds[self.cells][:, SIDES].all(axis=2))

        # Each face as a cell and a side.
        self.sides = {
            5: np.argwhere(lie_where(x == 0)),
            6: np.argwhere(lie_where(y == 0)),
            7: np.argwhere(lie_where(x == 1) & (self.regions == 1)[:, None]),
        }
        cells, sides = np.concatenate(list(self.sides.values())).T
        self.faces = self.cells[cells[:, None], SIDES[sides]]
        self.markers = np.repeat(list(self.sides), [len(own) for own in self.sides.values()])

    def all_facets(self) -> tuple[Array, Array]:
        """In DOLFIN's order, with 0 on those in no group."""
        listed = np.sort(np.concatenate([self.faces, self.cells[:, SIDES].reshape(-1, 3)]))
        count = len(self.points)
        names = (listed[:, 0] * count + listed[:, 1]) * count + listed[:, 2]
        _, firsts = np.unique(names, return_index=True)
        return listed[firsts], np.pad(self.markers, (0, 4 * len(self.cells)))[firsts]


def with_meshio(file_format: str, **options: object) -> Callable[[Box, Path], None]:
    def write(box: Box, path: Path) -> None:
        markers = [box.regions, box.markers]
        mesh = meshio.Mesh(
            box.points,
            [("tetra", box.cells), ("triangle", box.faces)],
            cell_data={"gmsh:physical": markers, "gmsh:geometrical": markers},
        )
        meshio.write(path, mesh, file_format, **options)

    return write


def write_dolfin_hdf5(box: Box, path: Path, **options: object) -> None:
    parts = {
        "mesh": (box.cells, None),
        "domains": (box.cells, box.regions),
        "boundaries": box.all_facets(),
    }
    with h5py.File(path, "w") as file:
        for name, (topology, values) in parts.items():
            file.create_dataset(f"{name}/coordinates", data=box.points, **options)
            table = file.create_dataset(f"{name}/topology", data=topology, **options)
            table.attrs["celltype"] = np.bytes_(
                "triangle" if name == "boundaries" else "tetrahedron"
            )
            if values is not None:
                file.create_dataset(f"{name}/values", data=values.astype("u8"), **options)


def dolfin_list(tag: str, item: str, rows: list[dict[str, Any]], attributes: str = "") -> str:
    lines = [f"<{item} " + " ".join(f'{k}="{v}"' for k, v in row.items()) + "/>" for row in rows]
    return "\n".join([f'<{tag} {attributes} size="{len(rows)}">', *lines, f"</{tag}>"])


def write_dolfin_xml(box: Box, path: Path, with_domains: bool = True) -> None:
    vertices = [dict(zip("xyz", point), index=i) for i, point in enumerate(box.points)]
    cells = [dict(zip(["v0", "v1", "v2", "v3"], c), index=i) for i, c in enumerate(box.cells)]
    # The cells' vertices rise, so a facet's local number is that of the vertex opposite.
    entities = {
        2: [(c, 6 - SIDES[s].sum(), m) for m, sides in box.sides.items() for c, s in sides],
        3: [(cell, 0, region) for cell, region in enumerate(box.regions)],
    }
    domains = [
        dolfin_list(
            "mesh_value_collection",
            "value",
            [dict(zip(["cell_index", "local_entity", "value"], row)) for row in rows],
            f'type="uint" dim="{dim}"',
        )
        for dim, rows in entities.items()
        if with_domains
    ]
    path.write_text(
        '<?xml version="1.0"?>\n<dolfin><mesh celltype="tetrahedron" dim="3">'
        + dolfin_list("vertices", "vertex", vertices)
        + dolfin_list("cells", "tetrahedron", cells)
        + f"<domains>{''.join(domains)}</domains></mesh></dolfin>\n"
    )


class ExodusFile:
    """Writes the variables of an Exodus II file, with the dimensions that they need."""

    def __init__(self, path: Path, variant: str, points: Array, elements: int) -> None:
        self.file = netCDF4.Dataset(path, "w", format=variant)
        self.file.createDimension("time_step", None)
        self.file.createDimension("num_dim", points.shape[1])
        self.file.createDimension("num_elem", elements)
        for axis, values in zip("xyz", points.T):
            self.add(f"coord{axis}", values, "num_nodes")

    def add(self, name: str, values: Any, *dimensions: str) -> Any:
        values = np.asarray(values)
        if values.dtype.kind == "U":
            values = netCDF4.stringtochar(values.astype("S33"))
            dimensions += ("len_name",)
        for dimension, size in zip(dimensions, values.shape):
            if dimension not in self.file.dimensions:
                self.file.createDimension(dimension, size)
        kind = "i4" if values.dtype.kind == "i" else values.dtype
        variable = self.file.createVariable(name, kind, dimensions, zlib=True, complevel=1)
        variable[:] = values
        return variable

    def add_block(self, k: int, kind: str, cells: Array) -> None:
        dimensions = f"num_el_in_blk{k}", f"num_nod_per_el{k}"
        self.add(f"connect{k}", cells + 1, *dimensions).elem_type = kind

    def add_side_set(self, k: int, sides: Array) -> None:
        self.add(f"elem_ss{k}", sides[:, 0] + 1, f"num_side_ss{k}")
        self.add(f"side_ss{k}", sides[:, 1] + 1, f"num_side_ss{k}")


def write_exodus(box: Box, path: Path, variant: str = "NETCDF3_64BIT_OFFSET") -> None:
    out = ExodusFile(path, variant, box.points, len(box.cells))
    out.add("eb_prop1", [1, 2], "num_el_blk")
    for region in (1, 2):
        out.add_block(region, "TETRA", box.cells[box.regions == region])
    out.add("ss_prop1", list(box.sides), "num_side_sets")
    for k, sides in enumerate(box.sides.values(), 1):
        out.add_side_set(k, sides)
    out.file.close()


WRITERS: dict[str, Callable[[Box, Path], None]] = {
    "box.msh": with_meshio("gmsh22", binary=True),
    "box.vtu": with_meshio("vtu"),
    "box.vtk": with_meshio("vtk", binary=True),
    "box.h5": write_dolfin_hdf5,
    "grids.xdmf": with_meshio("xdmf"),
    "box.exo": write_exodus,
    "netcdf4.exo": lambda box, path: write_exodus(box, path, "NETCDF4"),
}
