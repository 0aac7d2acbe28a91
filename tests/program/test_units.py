"""Any consistent units give the same answer for the same work."""

import pytest
from conftest import ROOT, tip_and_force
from pytest import approx

# A metre, a second and a kilogram, in other units.
MILLIMETRE_TONNE = 1e3, 1, 1e-3
# The same fluid and Reynolds number in a channel that is a thousand times smaller.
MINIATURE = 1e-3, 1e-6, 1e-9
EXTREME = 1e6, 1e-3, 1e15
POWERS_OF_FOUR = 4.0**6, 4.0**-2, 4.0**-6


def fsi1(osier, units, settings, transient):
    length, time, mass = units
    density, speed = mass / length**3, length / time
    inflow = f"1.2*{speed}*(y/{length})*(0.41-y/{length})/0.41^2"
    in_time = [f"time={{end={0.2 * time}, step={0.1 * time}}}"] * transient
    summary = osier.solve(
        "turek_hron/fsi1.toml",
        f"mesh.scale={length}",
        f"fluid.density={1000 * density}",
        f"fluid.viscosity={density * speed * length}",
        f"solid.density={1000 * density}",
        f"solid.shear_modulus={0.5e6 * density * speed**2}",
        f'boundary.inlet.velocity=["{inflow}{f"*sin(t/{time})^2" * transient}", 0]',
        f"monitor.A.point=[{0.6 * length}, {0.2 * length}]",
        *in_time,
        *settings,
    )
    dx, dy, drag, lift = tip_and_force(summary)
    force = mass / time**2
    return [dx / length, dy / length, drag / force, lift / force], summary["linear_iterations"]


@pytest.mark.parametrize("transient", [False, True])
@pytest.mark.parametrize("refined_by_gmsh", [False, True])
def test_fsi1_is_the_same_in_other_units(osier, refined_by_gmsh, transient):
    settings = ["mesh.refine=1"]
    if refined_by_gmsh:
        mesh = osier.gmsh(ROOT / "examples/turek_hron/turek_hron.geo", "-setnumber", "refine", "1")
        settings = ["mesh.refine=0", f"mesh.file={mesh}"]
    values, work = fsi1(osier, (1, 1, 1), settings, transient)
    for units in MILLIMETRE_TONNE, MINIATURE, EXTREME:
        converted = fsi1(osier, units, settings, transient)
        assert converted == (approx(values, rel=1e-5), approx(work, rel=0.2)), units
    # Nothing rounds differently in these, so any change comes from a dimensional constant.
    assert fsi1(osier, POWERS_OF_FOUR, settings, transient) == (approx(values, rel=1e-12), work)
