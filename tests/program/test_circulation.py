"""Womersley's profile, lumped networks and the periodic start, against solutions from theory."""

import json
import math

import numpy as np
import pytest
from meshes import grid
from pytest import approx

FLUID = """
mesh.file = "mesh.msh"
fluid = { region = "body", density = 1, viscosity = 0.1 }
solver.method = "direct"
output.fields_every = 0
monitor.out = { flow_rate = "right", mean_pressure = "right" }
"""
OPEN = 'boundary.right.type = "outflow"\nboundary.top.type = "wall"\n'
# A plug of unit length and section, whose inductance is the density.
PLUG = 'boundary.bottom.type = "slip"\nboundary.top.type = "slip"\n'
RESTART = {"flags": ["--restart"]}


def case_of(osier, rest, counts=(1, 1)):
    osier.write(grid(counts), "mesh.msh")
    return osier.write(FLUID + rest)


def arrays(osier):
    return {name: np.array(values) for name, values in osier.columns().items()}


def bessel(order, x):
    terms = ((-x * x / 4) ** k / math.factorial(k) / math.factorial(k + order) for k in range(30))
    return (x / 2) ** order * sum(terms)


def test_a_pipes_inlet_follows_womersley_from_the_start(osier, element):
    rest = f"""{OPEN}
        boundary.left = {{ flow_rate = "1 + 2 * cos(pi * t)", profile = "womersley" }}
        time = {{ end = 0.6, step = 0.2, period = 2, tolerance = 0.05 }}
        monitor.half.point = [0, 0.5]
        """
    case = case_of(osier, rest, (1, 24 if element == "linear" else 8))
    osier.solve(case, "mesh.geometry=axisymmetric", f"mesh.element={element}")
    found = arrays(osier)
    wave = np.exp(1j * np.pi * found["time"])
    root = 1j**1.5 * math.sqrt(np.pi / 0.1)
    wall = bessel(0, root)
    shape = (wall - bessel(0, root / 2)) / (wall - 2 * bessel(1, root) / root)
    assert found["half.velocity_x"] == approx((1.5 + 2 * shape * wave).real / np.pi, abs=3e-3)
    assert found["out.flow_rate"] == approx(1 + 2 * wave.real)


def test_the_rigid_pipe_has_womersleys_impedance(osier):
    osier.solve("womersley/rigid.toml", "time.step=0.022", "output.fields_every=0")
    last = {name: values[-50:] for name, values in arrays(osier).items()}
    wave = np.exp(-2j * np.pi * last["time"] / 1.1)
    gradient = (last["inlet.mean_pressure"] - last["outlet.mean_pressure"]) / 1.2
    ratio = (last["outlet.flow_rate"] @ wave) / (gradient @ wave)
    assert ratio == approx(0.015820 - 0.029546j, rel=0.005)


def test_a_quarter_duct_follows_its_tables_period_through_a_restart_on_ranks(osier):
    osier.write("".join(f"{k / 4} {math.sin(k * math.pi / 4)}\n" for k in range(9)), "q.txt")
    rest = f"""{OPEN}
        boundary.left.flow_rate = {{ table = "q.txt", interpolation = "fourier" }}
        boundary.left.profile = "womersley"
        boundary.front.type = "wall"
        boundary.bottom.type = "slip"
        boundary.back.type = "slip"
        time = {{ end = 0.25, step = 0.25, scheme = "backward-euler" }}
        monitor.axis.point = [0, 0, 0]
        """
    case = case_of(osier, rest, (1, 4, 4))
    osier.solve(case)
    osier.solve(case, "time.end=0.75", ranks=2, **RESTART)
    k = (np.arange(400) + 0.5) * np.pi
    signs = np.outer(np.sin(k) / k, np.sin(k) / k)
    modes = signs / (1j * np.pi + 0.1 * np.add.outer(k**2, k**2))
    found = arrays(osier)
    exact = modes.sum() / (modes * signs).sum() * np.exp(1j * np.pi * found["time"])
    assert found["axis.velocity_x"] == approx(exact.imag, abs=5e-3)


def test_a_flow_that_does_not_repeat_has_its_own_profile(osier):
    rest = f"""{OPEN}
        boundary.bottom.type = "slip"
        boundary.left = {{ flow_rate = "t", profile = "womersley" }}
        time = {{ end = 1, step = 0.25 }}
        monitor.axis.point = [0, 0]
        """
    osier.solve(case_of(osier, rest, (1, 8)))
    found = arrays(osier)
    # The modes without flow are cos(k y) - cos(k), where tan(k) = k.
    k = branches = (np.arange(1, 200) + 0.5) * np.pi
    for _ in range(20):
        k = branches - np.arctan(1 / k)
    weights = 2 * (1 - np.cos(k)) / (0.1 * k**4 * np.cos(k))
    exact = [1.5 * t + (weights * -np.expm1(-0.1 * k**2 * t)).sum() for t in found["time"]]
    assert found["axis.velocity_x"] == approx(exact, rel=1e-3)


def test_a_flat_profile_is_flat_on_an_oblique_triangulated_section(osier, element):
    osier.gmsh(
        """
        SetFactory("OpenCASCADE");
        Cone(1) = {0, 0, 0, 0.2, 0.2, 0.1, 1, 0.9};
        Physical Volume("body") = {1};
        Physical Surface("top") = {1};
        Physical Surface("right") = {2};
        Physical Surface("left") = {3};
        Mesh.MeshSizeMin = 0.6;
        """
    )
    points = "monitor.a.point = [0, 0, 0]\nmonitor.b.point = [0.25, -0.25, 0]\n"
    case = osier.write(FLUID + OPEN + points + 'boundary.left = {flow_rate=1e-3, profile="flat"}')
    found = osier.solve(case, f"mesh.element={element}")["monitors"]
    speed = np.linalg.norm(found["a"]["velocity"])
    assert found["a"]["velocity"] == approx(speed * np.array([2, 2, 1]) / 3)
    assert found["b"]["velocity"] == approx(found["a"]["velocity"])
    assert found["out"]["flow_rate"] == approx(1e-3)


@pytest.mark.parametrize("steady", ["false", "true"])
def test_a_coronary_outlet_starts_periodic_and_follows_its_impedance(osier, steady):
    rest = f"""{PLUG}
        boundary.left.flow_rate = "2 + sin(2*pi*t)"
        time = {{ end = 1, step = 0.02, period = 1 }}
        initial.steady = {steady}
        [boundary.right.coronary]
        arterial_resistance = 100
        arterial_capacitance = 1e-3
        microvascular_resistance = 200
        intramyocardial_capacitance = 5e-3
        venous_resistance = 300
        intramyocardial_pressure = "500 + 400 * cos(2*pi*t)"
        distal_pressure = 50
        """
    osier.solve(case_of(osier, rest))
    found, s = arrays(osier), 2j * np.pi
    matrix = [[1e-3 * s + 1 / 200, -1 / 200], [-1 / 200, 5e-3 * s + 1 / 200 + 1 / 300]]
    amplitude = -100j + np.linalg.solve(matrix, [-1j, 5e-3 * s * 400])[0]
    exact = 50 + 2 * 600 + (amplitude * np.exp(s * found["time"])).real
    assert found["out.mean_pressure"] == approx(exact, abs=3)


def vessel(number, name, ends=None, **values):
    return {
        "vessel_id": number,
        "vessel_name": name,
        "zero_d_element_type": "BloodVessel",
        "zero_d_element_values": values,
        "boundary_conditions": ends or {},
    }


def coupling(name, location, block):
    return {"name": name, "type": "FLOW", "location": location, "connected_block": block}


def condition(name, kind, **values):
    return {"bc_name": name, "bc_type": kind, "bc_values": values}


def tree():
    fork = {"R_poiseuille": [1, 2], "L": [3, 0], "stenosis_coefficient": [0, 0]}
    return {
        "external_solver_coupling_blocks": [coupling("right", "inlet", "trunk")],
        "vessels": [
            vessel(0, "trunk", R_poiseuille=5, C=1, L=2, stenosis_coefficient=2),
            vessel(1, "one", {"outlet": "bed"}, R_poiseuille=1),
            vessel(2, "other", {"outlet": "vein"}, R_poiseuille=2, stenosis_coefficient=5),
        ],
        "junctions": [
            {
                "junction_name": "fork",
                "junction_type": "BloodVesselJunction",
                "junction_values": fork,
                "inlet_vessels": [0],
                "outlet_vessels": [1, 2],
            }
        ],
        "boundary_conditions": [
            condition("bed", "RCR", Rp=1, C=1, Rd=2, Pd=3),
            condition("vein", "PRESSURE", P=[4, 4], t=[0, 1]),
        ],
    }


TREE = PLUG + 'boundary.left.flow_rate = 3\nboundary.right.network = "net.json"'


@pytest.mark.parametrize("method", ["multigrid", "block-amg"])
def test_a_steady_flow_divides_in_a_tree_with_stenoses(osier, method):
    osier.write(json.dumps(tree()), "net.json")
    summary = osier.solve(case_of(osier, TREE, (2, 2)), f"solver.method={method}")
    # Flows of 2 and 1 give the fork a pressure of 13 by either way.
    assert summary["monitors"]["out"]["mean_pressure"] == approx(13 + (5 + 2 * 3) * 3)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"junctions":', '"junctions"', "is not valid JSON: parse error at line 1"),
        ('"RCR"', '"SimplifiedRCR"', '"bed": "bc_type" is "SimplifiedRCR"'),
        ('"Rd": 2', '"Rd": "2"', '"Rd" must be a number'),
        ('"outlet": "vein"', '"outlet": "vain"', 'Did you mean "vein"'),
        ('"name": "right"', '"name": "exit"', "no coupling block with the boundary's name"),
        ("[1, 2]}", "[1, 7]}", "has 7, which is no vessel_id"),
    ],
)
def test_a_bad_network_is_refused_with_its_cause(osier, old, new, cause):
    osier.write(json.dumps(tree()).replace(old, new), "net.json")
    result = osier.run(case_of(osier, TREE))
    assert result.returncode == 2
    assert cause in result.stderr


def test_a_heart_drives_a_closed_loop_through_a_restart_on_ranks(osier):
    def valve(name, before, after):
        ends = {"upstream_block": before, "downstream_block": after}
        law = {"Rmin": 0.5, "Rmax": 1e4, "Steepness": 10}
        return {"name": name, "type": "ValveTanh", "params": ends | law}

    heart = {
        "name": "heart",
        "type": "LinearElastanceChamber",
        "values": {"Emax": 9, "Epass": 1, "Vrest": 1},
        "activation_function": {"type": "half_cosine", "t_active": 0.1, "t_twitch": 0.5},
    }
    loop = {
        "simulation_parameters": {"cardiac_period": 1},
        "external_solver_coupling_blocks": [
            coupling("left", "outlet", "aorta"),
            coupling("right", "inlet", "veins"),
        ],
        "vessels": [
            vessel(0, "aorta", R_poiseuille=0, C=0.1),
            vessel(1, "veins", R_poiseuille=4, C=1),
        ],
        "valves": [valve("mitral", "veins", "heart"), valve("aortic", "heart", "aorta")],
        "chambers": [heart],
        "initial_condition": {"pressure_all": 2, "Vc:heart": 3},
    }
    osier.write(json.dumps(loop), "net.json")
    rest = f"""{PLUG}
        boundary.left = {{ network = "net.json", normal_flow = true }}
        boundary.right.network = "./net.json"
        time = {{ end = 0.4, step = 0.01 }}
        """
    case = case_of(osier, rest, (2, 1))
    osier.solve(case)
    osier.solve(case, "time.end=1", ranks=2, **RESTART)

    def through(drop):
        return drop / (0.5 + (1e4 - 0.5) * (1 - math.tanh(10 * drop)) / 2)

    volume, aorta, flow, veins, exact, step = 3, 2, 0, 2, [], 2e-5
    for k in range(50000):
        phase = min(max(k * step - 0.1, 0), 0.5)
        pressure = (1 + 9 * math.sin(2 * math.pi * phase) ** 2) * (volume - 1)
        filling, ejection = through(veins - pressure), through(pressure - aorta)
        volume += step * (filling - ejection)
        aorta += step * (ejection - flow) / 0.1
        flow += step * (aorta - veins - 4 * flow)
        veins += step * (flow - filling)
        exact.append(flow)
    assert arrays(osier)["out.flow_rate"] == approx(exact[499::500], abs=3e-3 * max(exact))


def test_an_elastic_tube_is_periodic_from_its_second_beat_through_a_restart(osier):
    def place(x, y):
        return 30 * x, min(4 * y, 1.8 + 0.4 * y)

    osier.write(grid((2, 2), place, lambda x, y: "body" if y < 0.5 else "wall"), "mesh.msh")
    case = osier.write(f"""{FLUID}
        time = {{ end = 3, step = 0.025, period = 1, periodic_tolerance = 1e-6 }}
        initial.steady = true
        boundary.left = {{ flow_rate = "125 * sin(pi * t)^2", displacement = [0, 0] }}
        boundary.right.displacement = [0, 0]
        [boundary.right.windkessel]
        proximal_resistance = 120
        capacitance = 2e-3
        distal_resistance = 1200
        [solid]
        region = "wall"
        model = "neo-hookean"
        density = 1
        shear_modulus = 3e6
        poisson_ratio = 0.45
        """)
    settings = "mesh.geometry=axisymmetric", "fluid.viscosity=2", "solver.tolerance=1e-6"
    first = osier.run(case, *settings, "time.end=0.6")
    assert "toward the periodic state" in first.stdout
    osier.solve(case, *settings, **RESTART)
    found = arrays(osier)
    second, third = found["out.mean_pressure"][40:].reshape(2, 40)
    assert third == approx(second, rel=1e-3)
    # Left alone, the capacitance would still be filling.
    assert third.mean() == approx(62.5 * 1320, rel=1e-3)
    assert found["out.flow_rate"][80:].mean() == approx(62.5, rel=1e-3)


def test_a_run_that_stops_before_its_velocity_has_settled_says_so(osier):
    osier.write(grid((4, 4), lambda x, y: (8 * x, y)), "mesh.msh")
    case = osier.write("""
        mesh.file = "mesh.msh"
        fluid = { region = "body", density = 1, viscosity = 0.005 }
        time = { end = 9, step = 0.1, period = 1, periodic_tolerance = 1e-3 }
        boundary.left.flow_rate = "0.1 + 0.1 * sin(2 * pi * t)"
        boundary.right.resistance = 1e4
        boundary.top.type = "wall"
        boundary.bottom.type = "wall"
        """)
    summary = osier.solve(case)
    assert summary["periods"]["completed"] == 3
    assert any("the velocity has changed" in notice for notice in summary["notices"])


def test_a_spring_may_vary_with_the_place_but_not_be_negative(osier, element):
    osier.write(grid((2, 1)), "mesh.msh")
    case = osier.write(f"""
        mesh = {{ file = "mesh.msh", element = "{element}" }}
        boundary.bottom = {{ spring = "1 + x", traction = [0, "0.01 * (1 + x)"] }}
        monitor.corner.point = [1, 1]
        monitor.bed.reaction = "bottom"
        [solid]
        region = "body"
        model = "linear-elastic"
        density = 1
        shear_modulus = 1
        poisson_ratio = 0
        """)
    found = osier.solve(case)["monitors"]
    assert found["corner"]["displacement"] == approx([0, 0.01], abs=1e-8)
    assert found["bed"]["reaction"] == approx([0, -0.015], abs=1e-8)
    result = osier.run(case, 'boundary.bottom.spring="x - 0.5"')
    assert result.returncode == 2
    assert "must not be negative, but is -0." in result.stderr
