"""Advection, Burgers' equation, sources, projection and error norms, against exact solutions."""

import math

import pytest

MESH = """
mesh.rectangle = { x = [0, 1], y = [0, 1], cells = [3, 3], shape = "mixed", jitter = 0.2 }
boundary = [{ on = "*", type = "state" }]
limiter.name = "none"
time.end = 0.2
exact = {}
"""
WAVE = 'define = { s = "sin(2*x + 3*y - 2*t)", c = "cos(2*x + 3*y - 2*t)", %s }\n'

# Each source is what its equation leaves over when the initial formulas are put in.
MANUFACTURED = {
    "advection in an unsteady, diverging flow": WAVE % 'a = "1 + x*cos(3*t)", b = "y*t - 0.5"' + """
        equation = { name = "advection", velocity = ["a", "b"] }
        initial.u = "s"
        source.u = "(2*a + 3*b - 2)*c + (cos(3*t) + t)*s"
    """,
    "advection with a steady source": """
        equation = { name = "advection", velocity = [1, "1 + x"] }
        initial.u = "sin(2*x + 3*y)"
        source.u = "(5 + 3*x)*cos(2*x + 3*y)"
    """,
    "burgers": WAVE % 'w = "2 + s"' + """
        equation = { name = "burgers", direction = [1, -0.5] }
        initial.u = "w"
        source.u = "(0.5*w - 2)*c"
    """,
    "euler": WAVE % 'r = "2 + 0.2*s", d = "0.2*c"' + """
        equation.name = "euler"
        scheme.flux = "hllc"
        initial = { rho = "r", u = 1, v = 1, p = "r" }
        source = { rho = "3*d", rho_u = "5*d", rho_v = "6*d", E = "15.5*d" }
    """,
}

STRIP = """
mesh.rectangle = { x = [-1, 1], y = [0, 0.02], cells = [100, 1] }
mesh.periodic = [["bottom", "top"]]
boundary = [{ on = "*", type = "state" }]
time.end = 0.5
output.vtk = false
"""


def imbalance(summary, variable):
    totals = summary["conservation"][variable]
    return abs(totals["final"] - totals["initial"] - totals["inflow"])


@pytest.mark.parametrize("name", MANUFACTURED)
def test_manufactured_solution_converges_at_every_degree(machstem, name):
    case = machstem.write_case(MESH + MANUFACTURED[name])
    result = machstem("converge", case, "--levels", 3, "--degrees", "0,1,2,3,4", "--output", "out")
    assert result.status == 0, result.stderr
    finest = [row for row in result.table("convergence.csv") if row["level"] == "2"]
    assert {row["degree"] for row in finest} == set("01234")
    for row in finest:  # p + 1/2 is what theory promises on any mesh.
        assert float(row["order_l2"]) > int(row["degree"]) + 0.5, row


@pytest.mark.parametrize("name", MANUFACTURED)
def test_sources_are_accounted_for_and_ranks_change_nothing(machstem, name):
    case = machstem.write_case(MESH + MANUFACTURED[name])
    settings = {"mesh.refine": 1, "limiter.name": "kuzmin", "output.vtk": False}
    one, three = (machstem.run(case, settings, ranks=ranks).summary for ranks in (1, 3))
    for key in ("checksum", "errors", "conservation"):
        assert one[key] == three[key]
    assert all(imbalance(one, variable) < 1e-13 for variable in one["conservation"])


def test_velocity_at_rest_at_both_ends_of_the_run_still_limits_the_step(machstem):
    case = machstem.write_case(STRIP + """
        equation = { name = "advection", velocity = ["sin(2*pi*t)", 0] }
        limiter.name = "none"
        initial.u = "sin(pi*(x - (1 - cos(2*pi*t))/(2*pi)))"
        exact = {}
    """)
    run = machstem.run(case, {"mesh.periodic.1": ["left", "right"], "boundary": []})
    assert run.summary["errors"]["u"]["linf"] < (math.pi * 0.02)**3


def test_a_swirl_that_reverses_brings_a_disc_back_within_its_bounds(machstem):
    case = machstem.write_case("""
        mesh.rectangle = { x = [0, 1], y = [0, 1], cells = [20, 20], shape = "mixed" }
        boundary = [{ on = "*", type = "wall" }]
        equation.name = "advection"
        equation.velocity = ["sin(pi*x)^2*sin(2*pi*y)*cos(2*pi*t)",
                             "-sin(pi*y)^2*sin(2*pi*x)*cos(2*pi*t)"]
        limiter.name = "kuzmin"
        scheme.degree = 1
        time = { end = 0.5, cfl = 0.5 }
        initial.u = "hypot(x - 0.5, y - 0.7) < 0.2"
        exact = {}
    """)
    summary = machstem.run(case, ranks=3).summary
    assert -1e-12 < summary["range"]["u"]["min"] and summary["range"]["u"]["max"] < 1 + 1e-3
    assert abs(summary["conservation"]["u"]["inflow"]) < 1e-15 and imbalance(summary, "u") < 1e-14
    assert summary["errors"]["u"]["l1"] < 2 * math.pi * 0.2 / 20  # The rim, one cell wide.


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("solution, jump", [
    ("z < 0.25*t ? 1 : -0.5", 1.5),  # A shock at the mean of the two speeds.
    ("z < -0.5*t ? -0.5 : z >= t ? 1 : z/t", 1.5),  # A fan through the sonic point.
])
def test_burgers_finds_the_entropy_solution(machstem, solution, jump, direction):
    case = machstem.write_case(STRIP + f"""
        define.z = "{direction}*x"
        equation = {{ name = "burgers", direction = [{direction}, 0] }}
        limiter.name = "kuzmin"
        initial.u = "{solution}"
        exact = {{}}
    """)
    summary = machstem.run(case).summary
    assert summary["errors"]["u"]["l1"] / 0.02 < jump * 0.02  # Within one cell.
    assert -0.5 - 1e-12 < summary["range"]["u"]["min"] and summary["range"]["u"]["max"] < 1 + 1e-12


def test_a_source_alone_sets_burgers_in_motion(machstem):
    """The wave speed is zero at first, so it cannot choose the step. Here u = x tanh t."""
    case = machstem.write_case(STRIP + """
        equation.name = "burgers"
        limiter.name = "none"
        initial.u = "x*tanh(t)"
        source.u = "x"
        exact = {}
    """)
    assert machstem.run(case).summary["errors"]["u"]["linf"] < 1e-3


def project(machstem, formula, settings):
    case = machstem.write_case(MESH + 'equation.name = "burgers"')
    return machstem.run(case, {"initial.u": formula, "time.end": 0} | settings).summary


def test_projection_of_a_disc_has_its_area(machstem):
    summary = project(machstem, "hypot(x - 0.5, y - 0.45) < 0.3", {})
    assert summary["conservation"]["u"]["initial"] == pytest.approx(math.pi * 0.09, rel=1e-4)


def test_norms_of_a_jump_inside_a_cell(machstem):
    share = 0.37
    summary = project(machstem, f"x < {share}", {
        "scheme.degree": 0, "mesh.rectangle": "{ x = [0, 1], y = [0, 2], cells = [1, 1] }"})
    variance = share * (1 - share)
    assert summary["errors"]["u"] == pytest.approx(
        {"l1": 2 * 2 * variance, "l2": math.sqrt(2 * variance), "linf": 1 - share}, rel=1e-2)
    # Four Gauss points make the mean 1/2. The projection finds a jump to 1/256 of the cell.
    assert summary["errors"]["relative_to_projection"] == pytest.approx(1 - 2 * share, abs=2 / 256)
