"""Small meshes, and writers of VTK's files that follow its manual."""

import base64
import itertools
import lzma
import re
import zlib

import numpy as np

VTK_NAMES = {"f": "Float", "i": "Int", "u": "UInt"}


def lz4_literals(data):
    """A block of LZ4 that copies its bytes."""
    more = len(data) - 15
    length = (
        bytes([240, *[255] * (more // 255), more % 255]) if more >= 0 else bytes([len(data) << 4])
    )
    return length + data


PACKERS = {"ZLib": zlib.compress, "LZ4": lz4_literals, "LZMA": lzma.compress}


class Piece:
    """`kinds` is one VTK type, or one for each cell."""

    def __init__(self, points, cells, kinds, point_data=None, **cell_data):
        self.points, self.cells = np.array(points, float), [list(cell) for cell in cells]
        self.kinds = np.broadcast_to(kinds, len(self.cells)).astype("u1")
        self.point_data, self.cell_data = point_data or {}, cell_data

    def part(self, chosen, **cell_data):
        """The chosen cells, with points of their own."""
        cells = list(itertools.compress(self.cells, chosen))
        used = sorted(set(itertools.chain(*cells)), reverse=True)
        cells = [[used.index(node) for node in cell] for cell in cells]
        part = Piece(self.points[used], cells, self.kinds[chosen], **cell_data)
        part.old_nodes = np.array(used)
        return part

    def centres(self):
        return np.array([self.points[cell].mean(axis=0) for cell in self.cells])

    def skin(self):
        """The outer faces of tetrahedra, or edges of triangles."""
        once = {}
        for cell in self.cells:
            for face in itertools.combinations(sorted(cell), len(cell) - 1):
                once[face] = face not in once
        faces = [face for face, is_outer in once.items() if is_outer]
        return Piece(self.points, faces, 5 if len(faces[0]) == 3 else 3)


def simplices(counts, place=lambda *unit: unit):
    """The unit square or cube in triangles or tetrahedra, of which half are left-handed."""
    shape = [n + 1 for n in counts]
    points = [[*place(*np.divide(index, counts)), 0][:3] for index in np.ndindex(*shape)]
    strides = [int(np.prod(shape[k + 1 :])) for k in range(len(shape))]
    cells = [
        np.cumsum([np.dot(index, strides), *path])
        for index in np.ndindex(*counts)
        for path in itertools.permutations(strides)
    ]
    return Piece(points, cells, 10 if len(counts) == 3 else 5)


class XmlWriter:
    def __init__(self, style="ascii", packer=None, header="u4", order="<"):
        """`style` is ascii, binary, or for appended data raw or base64."""
        self.style, self.packer, self.header, self.order = style, packer, header, order
        self.appended = b""

    def encoded(self, values):
        data = values.astype(values.dtype.newbyteorder(self.order)).tobytes()
        words, blocks = [len(data)], [data]
        if self.packer:
            blocks = [PACKERS[self.packer](data[k : k + 300]) for k in range(0, len(data), 300)]
            words = [len(blocks), 300, len(data) % 300, *map(len, blocks)]
        parts = [np.array(words, self.order + self.header).tobytes(), b"".join(blocks)]
        if self.style == "raw":
            return b"".join(parts)
        return b"".join(map(base64.b64encode, parts if self.packer else [b"".join(parts)]))

    def array(self, name, values):
        values = np.asarray(values)
        tag = (
            f'<DataArray Name="{name}" type="{VTK_NAMES[values.dtype.kind]}{8 * values.itemsize}" '
            f'NumberOfComponents="{values[0].size}" format='
        )
        if self.style == "ascii":
            return f'{tag}"ascii">{" ".join(map(str, values.ravel()))}</DataArray>'
        if self.style == "binary":
            return f'{tag}"binary">\n {self.encoded(values).decode()}\n</DataArray>'
        offset = len(self.appended)
        self.appended += self.encoded(values)
        return f'{tag}"appended" offset="{offset}  "/>'

    def piece(self, piece, cells):
        def element(tag, arrays):
            return f"<{tag}>{''.join(self.array(*item) for item in arrays.items())}</{tag}>\n"

        lists = {
            "connectivity": np.concatenate(piece.cells).astype("i4"),
            "offsets": np.cumsum([len(cell) for cell in piece.cells]),
        }
        return (
            f'<Piece NumberOfPoints="{len(piece.points)}" NumberOf{cells}="{len(piece.cells)}">\n'
            + element("PointData", piece.point_data)
            + element("CellData", piece.cell_data)
            + element("Points", {"Points": piece.points})
            + element(cells, lists | ({"types": piece.kinds} if cells == "Cells" else {}))
            + "</Piece>\n"
        )

    def write(self, path, *pieces):
        """As polygons if the name ends in .vtp."""
        kind, cells = (
            ("PolyData", "Polys") if path.suffix == ".vtp" else ("UnstructuredGrid", "Cells")
        )
        text = (
            f'<?xml version="1.0"?>\n<VTKFile type="{kind}" '
            f'header_type="UInt{8 * int(self.header[1])}" '
            f'byte_order="{"Little" if self.order == "<" else "Big"}Endian"'
            + (f' compressor="vtk{self.packer}DataCompressor"' if self.packer else "")
            + f">\n<{kind}>{''.join(self.piece(piece, cells) for piece in pieces)}</{kind}>\n"
        ).encode()
        if self.appended:
            text += f'<AppendedData encoding="{self.style}">\n _'.encode()
            text += self.appended + b"\n</AppendedData>\n"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text + b"</VTKFile>\n")
        return path


def write(path, *pieces):
    return XmlWriter("raw", "ZLib").write(path, *pieces)


def write_simvascular(folder, volume, **faces):
    """Each of `faces` says which outer faces, by their centres, are in its file."""
    write(folder / "mesh-complete.mesh.vtu", volume)
    skin = volume.skin()
    write(folder / "mesh-complete.exterior.vtp", skin)
    for name, holds in faces.items():
        part = skin.part(holds(*skin.centres().T))
        part.point_data["GlobalNodeID"] = part.old_nodes + 1
        write(folder / f"mesh-surfaces/{name}.vtp", part)
    return folder


class Listing:
    """What `osier mesh` prints: the count and measure of each group, and the rows of the arrays."""

    def __init__(self, osier, *paths):
        result = osier.call("mesh", *paths)
        assert result.returncode == 0, result.stderr
        self.text = result.stdout
        tables = {}
        for table in self.text.split("\n\n")[1:]:
            titles, *rows = (re.split("  +", line) for line in table.splitlines())
            tables[titles[0]] = {row[0]: row[1:] for row in rows if row[0] != "(ungrouped)"}
        self.regions, self.faces = (
            {
                name: (int(row[1].replace(",", "")), float(row[2]))
                for name, row in tables[title].items()
            }
            for title in ("region", "boundary")
        )
        self.places = {name: row[-1] for name, row in tables["boundary"].items()}
        self.arrays = tables.get("array", {})
