"""Writes the fuzzer's first meshes but for those that Gmsh makes, a folder for each reader."""

import gzip
import shutil
import struct
import sys
from pathlib import Path

import meshio

sys.path.append(str(Path(__file__).resolve().parents[2] / "perf"))
import box_files as files

HERE = Path(__file__).resolve().parent


def seed(folder, name):
    Path(folder).mkdir(exist_ok=True)
    return Path(folder, name)


box = files.Box(1)
files.with_meshio("vtu", binary=False)(box, seed("vtk_xml", "text"))
for packing in (None, "zlib", "lzma"):
    files.with_meshio("vtu", compression=packing)(box, seed("vtk_xml", str(packing)))
for version in ("vtk42", "vtk51"):
    for binary in (False, True):
        files.with_meshio(version, binary=binary)(box, seed("vtk_legacy", f"{version}{binary}"))

# A square of polygon data, raw and appended, as SimVascular writes its faces.
tags = ['Name="Points" NumberOfComponents="3"', 'Name="connectivity"', 'Name="offsets"']
items = [
    f'<DataArray type="Int32" format="appended" offset="{offset}" {tag}/>'
    for offset, tag in zip([0, 52, 72], tags)
]
seed("vtk_xml", "appended").write_bytes(
    '<VTKFile type="PolyData" byte_order="LittleEndian"><PolyData>'
    f'<Piece NumberOfPoints="4" NumberOfPolys="1"><Points>{items[0]}</Points>'
    f"<Polys>{items[1]}{items[2]}</Polys></Piece></PolyData>"
    '<AppendedData encoding="raw">_'.encode()
    + struct.pack("<20i", 48, 0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 16, 0, 1, 2, 3, 4, 4)
    + b"</AppendedData></VTKFile>"
)

files.write_dolfin_xml(box, seed("dolfin_xml", "plain"))
seed("dolfin_xml", "packed").write_bytes(gzip.compress(seed("dolfin_xml", "plain").read_bytes()))
# The fuzzer's input is called fuzz_markers, so this is the mesh of those that are only markers.
files.write_dolfin_xml(box, Path("fuzz.xml"), with_domains=False)
rows = [{"index": i, "value": value} for i, value in enumerate(box.all_facets()[1])]
markers = files.dolfin_list("mesh_function", "entity", rows, 'type="uint" dim="2"')
seed("dolfin_xml", "markers").write_text(f"<dolfin>{markers}</dolfin>")

# The heavy data stay beside the fuzzer's input.
for data in ("XML", "HDF", "Binary"):
    files.with_meshio("xdmf", data_format=data)(box, Path("heavy.xdmf"))
    shutil.move("heavy.xdmf", seed("xdmf", data))
shutil.copy(HERE / "seed.xdmf", seed("xdmf", "references"))

for variant in ("NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA"):
    files.write_exodus(box, seed("exodus", variant), variant)
mesh = meshio.Mesh(
    box.points,
    [("tetra", box.cells)],
    point_data={"u_x": box.points[:, 0], "u_y": box.points[:, 1]},
    point_sets={"end": box.faces[0]},
)
meshio.write(seed("hdf5", "netcdf4"), mesh, "exodus")
files.write_dolfin_hdf5(box, seed("hdf5", "dolfin"))
files.write_dolfin_hdf5(box, seed("hdf5", "packed"), compression="gzip", shuffle=True)

meshio.write(seed("gmsh", "arrays"), mesh, "gmsh22", binary=False)
meshio.write(seed("abaqus", "meshio"), mesh, "abaqus")
shutil.copy(HERE / "seed.inp", seed("abaqus", "assembly"))
Path("more.inp").write_text("*NSET, NSET=more\n1, 2\n")
