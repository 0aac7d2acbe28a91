"""Small structured meshes, written as Gmsh 2.2."""

import itertools
import math

SIDES = ["left", "right", "bottom", "top", "back", "front"]
# Reference coordinates of Gmsh's nodes on second-order lines, quadrilaterals and hexahedra.
NODES = {
    1: "0 2 1",
    2: "00 20 22 02 10 21 12 01 11",
    3: "000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 012 212 122 "
    "110 101 011 211 121 112 111",
}
TYPES = {1: 8, 2: 10, 3: 12}


def grid(counts, place=lambda *unit: unit, region=lambda *unit: "body"):
    """A grid on the unit square or cube, moved by `place`, with cells named by their centres."""
    dim = len(counts)
    points = list(itertools.product(*(range(2 * n + 1) for n in counts)))
    numbers = {point: i + 1 for i, point in enumerate(points)}
    groups, elements = {}, []

    def add(name, first, axes):
        nodes = []
        for offsets in NODES[len(axes)].split():
            point = list(first)
            for axis, offset in zip(axes, offsets):
                point[axis] += int(offset)
            nodes.append(numbers[tuple(point)])
        group = groups.setdefault((len(axes), name), len(groups) + 1)
        elements.append([len(elements) + 1, TYPES[len(axes)], 2, group, group, *nodes])

    for cell in itertools.product(*map(range, counts)):
        first = [2 * i for i in cell]
        add(region(*((i + 0.5) / n for i, n in zip(cell, counts))), first, range(dim))
        for axis, side in itertools.product(range(dim), (0, 1)):
            if cell[axis] == side * (counts[axis] - 1):
                corner = [i + 2 * side * (k == axis) for k, i in enumerate(first)]
                add(SIDES[2 * axis + side], corner, [k for k in range(dim) if k != axis])

    def section(name, rows):
        return [f"${name}", str(len(rows)), *(" ".join(map(str, r)) for r in rows), f"$End{name}"]

    def position(point):
        return [*place(*(i / (2 * n) for i, n in zip(point, counts))), 0][:3]

    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    lines += section("PhysicalNames", [(d, n, f'"{name}"') for (d, name), n in groups.items()])
    lines += section("Nodes", [(numbers[point], *position(point)) for point in points])
    return "\n".join([*lines, *section("Elements", elements), ""])


def quarter_ring(inner, outer, counts):
    """Its "left" and "right" are the inner and outer arcs."""

    def place(r, angle, *z):
        radius = inner + r * (outer - inner)
        return radius * math.cos(angle * math.pi / 2), radius * math.sin(angle * math.pi / 2), *z

    return grid(counts, place)
