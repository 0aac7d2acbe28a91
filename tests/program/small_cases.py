"""Case files from dictionaries, and the pieces that many of them share."""

import json

from meshes import grid

WALL, SLIP, OUTFLOW = ({"type": name} for name in ("wall", "slip", "outflow"))


def toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{json.dumps(k)} = {toml(v)}" for k, v in value.items()) + " }"
    return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value)


def write_case(osier, text, element, mesh=(), **tables):
    """`text` is that of the mesh file, or None if mesh.msh is there already."""
    if text is not None:
        osier.write(text, "mesh.msh")
    tables = {"mesh": {"file": "mesh.msh", "element": element, **dict(mesh)}, **tables}
    return osier.write("".join(f"{name} = {toml(table)}\n" for name, table in tables.items()))


def fluid(**keys):
    return {"region": "body", "density": 1, "viscosity": 0.1, **keys}


def solid(**keys):
    usual = {"model": "linear-elastic", "density": 1, "youngs_modulus": 1e6, "poisson_ratio": 0.3}
    return {"region": "body", **usual, **keys}


def box(counts, *sides, **options):
    return grid(counts, lambda *unit: [u * side for u, side in zip(unit, sides)], **options)


def channel(**keys):
    """Boundaries for a flow from left to right."""
    return {"left": {"flow_rate": 1}, "right": OUTFLOW, "top": WALL, "bottom": WALL, **keys}


def by_element(element, linear, others):
    return linear if element == "linear" else others


def has_notice(summary, *words):
    return any(all(word in notice for word in words) for notice in summary["notices"])


def refusal(osier, case, *overrides):
    result = osier.run(case, *overrides)
    assert result.returncode == 2, result.stdout + result.stderr
    return result.stderr
