"""Probes, line cuts and wall loads, against fields that the basis holds exactly."""

from math import hypot, pi

import numpy as np
import pytest

CARRIED = """
mesh.rectangle = { x = [0, 2], y = [0, 1], cells = [4, 4], shape = "mixed" }
equation = { name = "advection", velocity = [1, 0] }
limiter.name = "none"
initial.u = "(x - t) * (1 + y) + y^2"
time = { end = 0.05, dt = 0.01, scheme = "ssprk3" }
boundary = [{ on = "*", type = "state" }]
[output]
vtk = false
history_steps = 2
probe = [{ name = "inner", at = [0.3, 0.4] }, { name = "vertex", at = [1, 0.5] }, { at = [2, 1] }]
line = [{ name = "edges", from = [-1, 0.5], to = [2, 0.5], points = 25 },
        { name = "slant", from = [0, 0], to = [2, 1] }]
"""

BOX = """
mesh.rectangle = { x = [0, 2], y = [0, 1], cells = [5, 3], shape = "mixed", jitter = 0.2 }
equation.name = "euler"
limiter.name = "none"
initial = { rho = 1, u = 0, v = 0, p = "9 + 2*x - 3*y" }
time.end = 0
boundary = [{ on = "*", type = "wall" }]
[output]
vtk = false
wall = [{ name = "all", on = "*", rho = 2, u = 3, v = 4, p = 9, length = 2, centre = [0.25, 0] },
        { name = "part", on = "bottom", where = "x < 0.8" }]
"""


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


def assert_same_files(first, second):
    files = list(first.output.glob("*.csv"))
    assert files and all(f.read_text() == (second.output / f.name).read_text() for f in files)


def test_probes_and_lines_are_exact_also_on_rank_borders(machstem):
    case = machstem.write_case(CARRIED)
    run = machstem.run(case, ranks=4)
    assert_same_files(run, machstem.run(case))
    probes = run.table("probes.csv")
    assert [(row["step"], row["probe"]) for row in probes] == [
        (step, name) for step in "0245" for name in ("inner", "vertex", "3")]
    edges, slant = run.table("line_edges.csv"), run.table("line_slant.csv")
    assert column(edges, "s") == pytest.approx(np.arange(8, 25) / 8)
    assert len(slant) == 201
    for rows, t in [(probes, column(probes, "time")), (edges, 0.05), (slant, 0.05)]:
        x, y = column(rows, "x"), column(rows, "y")
        assert column(rows, "u") == pytest.approx((x - t) * (1 + y) + y**2, abs=1e-13)


def test_a_linear_pressure_loads_a_box_as_gauss_says(machstem):
    """The force is the area times the gradient, and acts at the centroid."""
    case = machstem.write_case(BOX)
    run = machstem.run(case, ranks=3)
    assert_same_files(run, machstem.run(case))
    fx, fy = 4, -6
    moment = 0.75 * fy - 0.5 * fx
    lift, drag = 0.6 * fy - 0.8 * fx, 0.6 * fx + 0.8 * fy
    assert run.summary["forces"]["all"] == pytest.approx(
        {"fx": fx, "fy": fy, "moment": moment, "lift": lift, "drag": drag,
         "cl": lift / 50, "cd": drag / 50, "cm": -moment / 100}, abs=1e-12)
    part = run.table("forces.csv")[1]
    assert float(part["fy"]) == pytest.approx(-(9 * 0.8 + 0.8**2)) and part["cl"] == ""

    wall = run.table("wall_all.csv")
    x, y = column(wall, "x"), column(wall, "y")
    assert column(wall, "cp") == pytest.approx((2 * x - 3 * y) / 25, abs=1e-13)
    assert column(wall, "ds").sum() == pytest.approx(6)
    assert (np.diff(np.unwrap(np.arctan2(y - 0.5, x - 1))) > 0).all()
    assert (np.diff(column(run.table("wall_part.csv"), "x")) > 0).all()


@pytest.mark.parametrize("mesh", ["annulus", "annulus_quads"])
def test_curved_walls(machstem, root, mesh):
    """Chords in place of the arcs would be off by a thousand times the tolerance."""
    case = machstem.write_case(BOX.split("wall = ")[0].split("\n", 2)[2] + f"""
        wall = [{{ on = "inner" }}]
        line = [{{ from = [0, 0], to = [1.2, 0.9], points = 1501 }}]
        [mesh]
        file = "{root}/meshes/{mesh}.msh"
        """)
    run = machstem.run(case, ranks=2)
    assert run.summary["forces"]["1"] == pytest.approx(
        {"fx": -9 - pi / 2 + 1.5, "fy": -9 - 1 + 3 * pi / 4, "moment": 0}, abs=1e-5)
    for row in run.table("wall_1.csv"):
        x, y, nx, ny = (float(row[name]) for name in ("x", "y", "nx", "ny"))
        assert hypot(x + nx, y + ny) < 1e-3
    line = run.table("line_1.csv")
    assert column(line, "s")[[0, -1]] == pytest.approx([1, 1.384], abs=1.1e-3)
    assert column(line, "p") == pytest.approx(
        9 + 2 * column(line, "x") - 3 * column(line, "y"), abs=1e-11)


@pytest.mark.parametrize("text, setting, words", [
    (CARRIED, "output.probe=[{at=[2.001,0]}]", "outside the mesh"),
    (CARRIED, "output.line=[{from=[3,0],to=[4,0]}]", "no point of this line"),
    (CARRIED, 'output.line=[{name="../a",from=[0,0],to=[1,0]}]', "letters"),
    (CARRIED, 'output.wall=[{on="top"}]', "no pressure"),
    (BOX, 'output.wall=[{on="top",name="2"},{on="left"}]', "earlier entry"),
    (BOX, 'output.wall=[{on="top",where="x>5"}]', "no boundary edge"),
    (BOX, 'output.wall=[{on="top",p=1}]', "velocity")])
def test_bad_entries(machstem, text, setting, words):
    result = machstem("check", machstem.write_case(text), "--set", setting)
    assert result.status == 2 and words in result.stderr, result.stderr
