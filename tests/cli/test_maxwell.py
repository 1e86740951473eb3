"""Maxwell's equations against exact solutions."""

import math

import pytest

QUIET = {"output.vtk": False}


def cavity(machstem, cells, settings, **options):
    settings = QUIET | {"mesh.rectangle.cells": [cells, 1]} | settings
    return machstem.run("cases/cavity.toml", settings, **options)


def order(machstem, counts, settings):
    coarse, fine = [math.hypot(*(errors[name]["l2"] for name in ["Ez", "Hx", "Hy"]))
                    for errors in (cavity(machstem, n, settings).summary["errors"] for n in counts)]
    return math.log(coarse / fine) / math.log(counts[1] / counts[0])


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_the_cavity_converges_with_the_interface_on_an_edge(machstem, degree):
    assert order(machstem, (16, 32), {"scheme.degree": degree, "time.cfl": 0.3}) > degree + 0.9


def test_an_interface_inside_a_cell_leaves_the_order_of_a_kink(machstem):
    assert order(machstem, (33, 65), {"scheme.degree": 3}) == pytest.approx(1.5, abs=0.1)


def test_a_cut_interface_gives_the_same_bits_and_balances_on_three_ranks(machstem):
    settings = {"mesh.rectangle.cells": [9, 3], "mesh.rectangle.shape": "mixed",
                "equation.mu": "y < 0.5 + x/9 ? 1 : 3", "source.Ez": "x + 1", "time.end": 0.3,
                "limiter.name": "huynh", "limiter.detector": False}
    one, three = [cavity(machstem, 9, settings, ranks=ranks).summary for ranks in (1, 3)]
    assert one["checksum"] == three["checksum"]
    for balance in three["conservation"].values():
        assert balance["final"] == pytest.approx(balance["initial"] + balance["inflow"], abs=1e-13)


@pytest.mark.parametrize("flux", ["upwind", "rusanov"])
def test_a_mode_of_a_conducting_box_in_si_units(machstem, flux):
    case = machstem.write_case("""
        define = { eps = 8.854e-12, mu = 1.2566e-6, w = "pi*sqrt(5/(eps*mu))", a = "pi/(mu*w)" }
        mesh.rectangle = { x = [0, 1], y = [0, 1], cells = [6, 6], shape = "mixed", jitter = 0.2 }
        equation = { name = "maxwell", epsilon = "eps", mu = "mu" }
        scheme.degree = 3
        limiter.name = "none"
        time.end = "7/w"
        boundary = [{ on = "*", type = "wall" }]
        [initial]
        Ez = "sin(pi*x) * sin(2*pi*y) * cos(w*t)"
        Hx = "-2*a * sin(pi*x) * cos(2*pi*y) * sin(w*t)"
        Hy = "a * cos(pi*x) * sin(2*pi*y) * sin(w*t)"
        [exact]
    """)
    errors = machstem.run(case, QUIET | {"scheme.flux": flux}).summary["errors"]
    # Twice the remainder of Taylor's series of degree 3 over half a cell.
    bound = 2 * (math.pi * 5**0.5 / 12)**4 / 24
    assert errors["Ez"]["l2"] < bound and errors["Hx"]["l2"] < bound / 377


def test_a_front_is_reflected_as_fresnel_says(machstem):
    """Impedances 1 and 1/2 let 2/3 of Ez through, and return -1/3."""
    front = "x < -0.25 ? 1 : 0"
    run = cavity(machstem, 80, {
        "equation.epsilon": "x < 0 ? 1 : 4", "initial.Ez": front, "initial.Hy": f"-({front})",
        "boundary": '[{on = "*", type = "farfield"}]', "limiter.name": "huynh", "time.end": 0.85,
        "output.cells": True})
    field = {round(float(row["x"]), 4): float(row["Ez"]) for row in run.table()}
    assert [field[x] for x in (-0.8625, -0.3125, 0.1125, 0.6125)] == pytest.approx(
        [1, 2 / 3, 2 / 3, 0], abs=2e-3)


def test_materials_must_be_positive(machstem):
    run = cavity(machstem, 8, {"equation.epsilon": "x"}, status=2)
    assert "equation.epsilon: must be positive" in run.stderr
