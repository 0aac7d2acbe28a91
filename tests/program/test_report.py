"""report.html: whole in itself, current, and safe with any name."""

import base64
import io
import json
import signal
import struct
import time
import zlib
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest
from meshes import grid
from small_cases import OUTFLOW, WALL, box, fluid, write_case


class Page(HTMLParser):
    def __init__(self, folder):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed((folder / "report.html").read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)

    def all(self, name):
        return [attributes for tag, attributes in self.tags if tag == name]

    def status(self):
        return self.all("span")[0]["class"].removeprefix("status ")

    def picture(self):
        """The palette indices of its PNG."""
        stream = io.BytesIO(base64.b64decode(self.all("img")[0]["src"].split(",")[1])[8:])
        chunks = {}
        while head := stream.read(8):
            size, name = struct.unpack(">I4s", head)
            chunks[name] = stream.read(size)
            assert stream.read(4) == struct.pack(">I", zlib.crc32(name + chunks[name]))
        width, height = struct.unpack(">II", chunks[b"IHDR"][:8])
        rows = np.frombuffer(zlib.decompress(chunks[b"IDAT"]), np.uint8)
        return rows.reshape(height, width + 1)[:, 1:]


COUETTE = """
mesh = { file = "mesh.msh", refine = 1 }
fluid = { region = "body", density = 1, viscosity = 1 }
boundary.left.type = "outflow"
boundary.right.type = "outflow"
boundary.bottom.type = "wall"
boundary.top.velocity = [3, 0]
"""


def test_it_holds_every_part_and_refers_to_nothing_outside(osier):
    osier.solve("turek_hron/fsi1.toml", "mesh.refine=1")
    page = Page(osier.output)
    assert page.status() == "converged"
    assert {"Monitors", "Convergence", "Time by phase", "14.29426"} <= set(page.texts)
    assert sum(path.get("class") == "reference" for path in page.all("path")) == 4
    links = [a[key] for _, a in page.tags for key in ("src", "href") if key in a]
    assert [link[:14] for link in links] == ["data:image/png"]


@pytest.mark.parametrize(("dim", "ranks"), [(2, 1), (2, 3), (3, 2)])
def test_the_picture_shows_the_speed_rising_across_a_shear_flow(osier, dim, ranks):
    osier.write(grid([2] * dim, lambda x, y, *z: (2 * x, y, *(0.5 * w for w in z))), "mesh.msh")
    sides = [
        "boundary.top.velocity=[3, 0, 0]",
        "boundary.back.type=slip",
        "boundary.front.type=slip",
    ]
    osier.solve(osier.write(COUETTE), *sides * (dim - 2), ranks=ranks)
    picture = Page(osier.output).picture().astype(float)
    height, width = picture.shape
    assert width / height == pytest.approx(2, rel=0.05)
    shades = np.median(picture, axis=1)[[height // 8, 3 * height // 8, 5 * height // 8]]
    assert shades[0] - shades[1] == pytest.approx(shades[1] - shades[2], abs=2)
    assert shades[0] - shades[1] > 10


def shown_wall(page):
    """The points, the triangles and each field's shades."""
    data = json.loads(next(text for text in page.texts if text.startswith('{"corners"')))
    points, corners = (
        np.frombuffer(base64.b64decode(data[key]), "<u2").reshape(-1, 3)
        for key in ("points", "corners")
    )
    fields = [np.frombuffer(base64.b64decode(text), np.uint8) for text in data["fields"]]
    return points / 65535 - 0.5, corners, fields


@pytest.mark.parametrize("cells", [4, 750])
def test_it_shows_a_revolved_wall_of_any_size_and_the_curves_of_each_period(osier, cells):
    name = "</script><b>"
    boundary = {"left": {"flow_rate": "1 + t"}, "right": OUTFLOW, "top": WALL}
    tables = {"boundary": boundary, "monitor": {name: {"wall_shear": "top"}}}
    tables["time"] = {"end": 1, "step": 0.25, "period": 0.5, "scheme": "backward-euler"}
    mesh = box((cells, 1), 8, 1), "quadratic", {"geometry": "axisymmetric"}
    osier.solve(write_case(osier, *mesh, fluid=fluid(density=0), **tables))
    page = Page(osier.output)
    assert [option["value"] for option in page.all("option")][:2] == ["tawss", "rrt"]
    assert not page.all("b")
    assert not any("src" in script for script in page.all("script"))
    assert sum(path.get("class") == "other" for path in page.all("path")) == 1
    assert (osier.output / "report.html").stat().st_size < 2.5e6
    points, corners, fields = shown_wall(page)
    assert np.hypot(points[:, 1], points[:, 2]) == pytest.approx(1 / 8, rel=0.01)
    a, b, c = points[corners.T]
    area = np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
    assert area == pytest.approx(2 * np.pi / 8, rel=0.01)
    assert len(fields[0]) == len(points)
    assert fields[0].min() > 250


def test_names_stay_text_in_every_file(osier):
    name = "</title><script>alert('&amp;')</script> \"Ø\""
    osier.write(grid((2, 2), region=lambda *_: name), "mesh.msh")
    quoted = json.dumps(name)
    text = COUETTE.replace('"body"', quoted) + f"monitor.{quoted}.point = [0.5, 0.5]"
    summary = osier.solve(osier.write(text, "<b>&.toml"))
    page = Page(osier.output)
    assert not page.all("script")
    assert not page.all("b")
    assert f"{name}.pressure" in page.texts
    assert name in summary["monitors"]
    assert f"{name}.pressure" in osier.columns()
    assert ElementTree.parse(osier.output / "solution.pvd").find(".//DataSet") is not None


def test_it_follows_a_run_until_it_stops(osier):
    run = osier.start("turek_hron/csm3.toml", "mesh.refine=0", "time.end=1e4", flags=["--quiet"])
    try:
        while not ((osier.output / "report.html").exists() and Page(osier.output).all("img")):
            assert run.poll() is None
            time.sleep(0.2)
        assert Page(osier.output).status() == "running"
        assert "A.displacement_y" in Page(osier.output).texts
    finally:
        run.send_signal(signal.SIGTERM)
        run.communicate()
    assert Page(osier.output).status() == "stopped"


def test_it_says_why_a_run_failed(osier):
    limits = "solver.max_newton_iterations=1", "solver.tolerance=1e-14"
    osier.run("turek_hron/csm1.toml", "mesh.refine=0", *limits)
    page = Page(osier.output)
    assert page.status() == "failed"
    assert osier.summary()["error"].splitlines()[0] in page.texts
