"""Random small cases, through changes that must not alter the answer.

OSIER_RANDOM_CASES sets how many there are, for a long run.
"""

import itertools
import os
import random
from dataclasses import dataclass

import numpy as np
import pytest
from pytest import approx
from small_cases import OUTFLOW, SLIP, WALL, write_case

CASES = int(os.environ.get("OSIER_RANDOM_CASES", "9"))
CUBES = {1: "0 1", 2: "00 10 11 01", 3: "000 100 110 010 001 101 111 011"}
# Gmsh's numbers, by dimension and vertices.
TYPES = {(1, 2): 1, (2, 3): 2, (2, 4): 3, (3, 4): 4, (3, 8): 5}


@dataclass
class View:
    """One way to write a case down."""

    turn: np.ndarray
    shift: np.ndarray
    length: float = 1
    time: float = 1
    mass: float = 1
    pressure: float = 0
    shuffle: random.Random = None
    swaps_solids: bool = False
    ranks: int = 1

    def unit(self, length=0, time=0, mass=0):
        return self.length**length * self.time**time * self.mass**mass

    def place(self, point):
        return (self.length * (self.turn @ point + self.shift)).tolist()


class RandomCase:
    """A duct of unit cells, mostly with a post of two solids on its floor."""

    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.element = ["split", "linear", "quadratic"][seed % 3]
        self.dim = 3 if chance.random() < 0.3 else 2
        self.counts = (4, 3, 2)[: self.dim] if self.dim == 3 else (chance.randint(4, 6), 4)
        self.has_simplices = chance.random() < 0.5 and (self.dim, self.element) != (3, "split")
        self.has_post, self.is_transient = chance.random() < 0.7, chance.random() < 0.4
        self.convects, self.is_pumped = chance.random() < 0.5, chance.random() < 0.5
        self.lid = chance.choice([WALL, SLIP])
        self.gravity = np.array([chance.uniform(-0.1, 0.1) for _ in range(self.dim)])
        self.viscosity = 10 ** chance.uniform(-0.5, 0.5)
        self.solids = [
            {
                "region": name,
                "model": chance.choice(["linear-elastic", "st-venant-kirchhoff", "neo-hookean"]),
                "density": 10 ** chance.uniform(-1, 2),
                "youngs_modulus": 10 ** chance.uniform(3.5, 6),
                "poisson_ratio": chance.choice([0, 0.3, 0.47, 0.499, 0.5]),
            }
            for name in ("foot", "head")
        ]
        self.points = {
            index: np.array([i + self.jitter(index) for i in index])
            for index in itertools.product(*(range(n + 1) for n in self.counts))
        }

    def jitter(self, index):
        is_inside = all(0 < i < n for i, n in zip(index, self.counts)) and index[0] > 2
        return self.chance.uniform(-0.15, 0.15) if is_inside else 0

    def region(self, cell):
        in_post = self.has_post and cell[0] == 1 and cell[1] < 2 and not any(cell[2:])
        return ("foot", "head")[cell[1]] if in_post else "fluid"

    def pieces(self, corner, axes):
        """A cube, or Kuhn's simplices in it, which fit those of its faces."""

        def moved(along):
            return tuple(i + (k in along) for k, i in enumerate(corner))

        if self.has_simplices:
            paths = itertools.permutations(axes)
            return [[moved(path[:k]) for k in range(len(axes) + 1)] for path in paths]
        words = CUBES[len(axes)].split()
        return [[moved([a for a, bit in zip(axes, word) if bit == "1"]) for word in words]]

    def face_name(self, cell, axis, side):
        if self.region(cell) != "fluid":
            return "clamp"
        return ("inlet", "outlet")[side] if axis == 0 else "lid" if axis == side == 1 else "walls"

    def mesh(self, view):
        elements, everywhere = [], range(self.dim)
        for cell in itertools.product(*map(range, self.counts)):
            elements += [(self.dim, self.region(cell), p) for p in self.pieces(cell, everywhere)]
            for axis, side in itertools.product(everywhere, (0, 1)):
                if cell[axis] == side * (self.counts[axis] - 1):
                    corner = [i + side * (k == axis) for k, i in enumerate(cell)]
                    faces = self.pieces(corner, [k for k in everywhere if k != axis])
                    elements += [(self.dim - 1, self.face_name(cell, axis, side), p) for p in faces]
        indices = list(self.points)
        if view.shuffle:
            view.shuffle.shuffle(indices)
            view.shuffle.shuffle(elements)
        tags = {index: 3 * k + 1 for k, index in enumerate(indices)}
        groups = {key: k + 1 for k, key in enumerate(sorted({e[:2] for e in elements}))}
        sections = {
            "PhysicalNames": [(dim, k, f'"{name}"') for (dim, name), k in groups.items()],
            "Nodes": [(tags[i], *[*view.place(self.points[i]), 0][:3]) for i in indices],
            "Elements": [
                (k + 1, TYPES[dim, len(nodes)], 2, groups[dim, name], 1, *map(tags.get, nodes))
                for k, (dim, name, nodes) in enumerate(elements)
            ],
        }
        lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
        for name, rows in sections.items():
            lines += [f"${name}", str(len(rows)), *(" ".join(map(str, r)) for r in rows)]
            lines.append(f"$End{name}")
        return "\n".join([*lines, ""])

    def tables(self, view):
        density, stress = view.unit(-3, 0, 1), view.unit(-1, -2, 1)
        gravity = (view.unit(1, -2) * view.turn @ self.gravity).tolist()
        ramp = f"t / {view.time!r}" if self.is_transient else "1"
        pushed = {**OUTFLOW, "pressure": f"{stress!r} * ({view.pressure!r} + 2 * {ramp})"}
        pumped = {"flow_rate": f"{view.unit(self.dim, -1)!r} * {ramp}"}
        boundary = {"inlet": pumped if self.is_pumped else pushed, "lid": self.lid, "walls": WALL}
        boundary["outlet"] = {**OUTFLOW, "pressure": stress * view.pressure}
        fluid = {"region": "fluid", "density": density, "gravity": gravity}
        fluid |= {"viscosity": self.viscosity * stress * view.time, "convection": self.convects}
        wetted = ["inlet", "outlet", "lid", "walls", "interface"]
        monitor = {
            "flow": {"point": view.place(np.array([2.4, 1.3, 0.6][: self.dim]))},
            "in": {"flow_rate": "inlet"},
            "out": {"flow_rate": "outlet"},
            "all": {"force": wetted, "volume": "fluid"},
        }
        tables = {"fluid": fluid, "boundary": boundary, "monitor": monitor}
        if self.has_post:
            solids = [
                {**s, "density": s["density"] * density, "gravity": gravity}
                | {"youngs_modulus": s["youngs_modulus"] * stress}
                for s in self.solids
            ]
            tables["solid"] = solids[::-1] if view.swaps_solids else solids
            boundary["clamp"] = WALL
            monitor["post"] = {"force": "interface", "reaction": "clamp"}
            monitor["post"]["point"] = view.place(np.array([1.4, 1.8, 0.3][: self.dim]))
        if self.is_transient:
            tables["time"] = {"end": view.time, "step": view.time / 2}
        return tables | {"solver": {"tolerance": 1e-9}}

    def solve(self, osier, view):
        """The monitors, turned back and in the first units."""
        case = write_case(osier, self.mesh(view), self.element, **self.tables(view))
        summary = osier.solve(case, ranks=view.ranks)
        assert abs(summary["mass_balance"][0]["error"]) < (1e-3 if self.is_transient else 1e-7)
        force = view.unit(self.dim - 2, -2, 1)
        units = {"displacement": view.length, "velocity": view.unit(1, -1), "force": force}
        units |= {"pressure": view.unit(-1, -2, 1), "flow_rate": view.unit(self.dim, -1)}
        units |= {"reaction": force, "volume": view.unit(self.dim)}
        found = {}
        for name, readings in summary["monitors"].items():
            for quantity, value in readings.items():
                own = view.turn.T @ value if isinstance(value, list) else np.array([value])
                found[name, quantity] = own / units[quantity]
        found["flow", "pressure"] -= view.pressure
        return found

    def plain(self, **changes):
        return View(**{"turn": np.eye(self.dim), "shift": np.zeros(self.dim), **changes})

    def other_views(self):
        def numbers(*shape):
            return np.reshape([self.chance.gauss(0, 1) for _ in range(np.prod(shape))], shape)

        turn = np.linalg.qr(numbers(self.dim, self.dim))[0]
        turn[0] *= np.linalg.det(turn)
        length, time, mass = (10**power for power in (2 * numbers(3)).tolist())
        yield "turned", self.plain(turn=turn, shift=30 * numbers(self.dim))
        yield "other units", self.plain(length=length, time=time, mass=mass)
        yield "renumbered", self.plain(shuffle=self.chance, swaps_solids=True)
        if not self.has_post:
            yield "pressure offset", self.plain(pressure=10 ** self.chance.uniform(2, 6))


def assert_same(found, expected, change):
    for key, value in expected.items():
        alike = [abs(other).max() for (_, kind), other in expected.items() if kind == key[1]]
        # The force on a closed surface may vanish, unlike its parts.
        scale = max(*alike, 1 if key[1] == "force" else 0)
        assert found[key] == approx(value, abs=1e-6 * scale), (change, key)


# The last two bring the residual on an oblique slip plane down to rounding.
@pytest.mark.parametrize("seed", sorted({*range(CASES), 80, 283}))
def test_the_answer_does_not_depend_on_how_a_case_is_written(osier, seed):
    case = RandomCase(seed)
    first = case.solve(osier, case.plain())
    for change, view in case.other_views():
        assert_same(case.solve(osier, view), first, change)
    if not (case.is_transient and case.has_post):
        assert first["out", "flow_rate"] == approx(-first["in", "flow_rate"], rel=1e-6)
    if case.is_transient:
        return
    if not case.convects:
        assert first["all", "force"] == approx(first["all", "volume"] * case.gravity, abs=1e-6)
    if case.has_post:
        weight = sum(solid["density"] for solid in case.solids) * case.gravity
        assert first["post", "force"] + weight == approx(-first["post", "reaction"], abs=1e-6)


@pytest.mark.parametrize("seed", range(CASES // 3))
def test_the_answer_is_the_same_on_ranks(osier, seed):
    case = RandomCase(seed)
    spread = case.solve(osier, case.plain(ranks=2 + seed % 2))
    assert_same(spread, case.solve(osier, case.plain()), "ranks")
