"""The tables and pictures of Kuzmin and of Moe et al., on their coarse meshes."""

import os
import subprocess

import pytest

NO_VTK = {"output.vtk": False}


# The references come from an independent program, written from Kuzmin's text.
@pytest.mark.parametrize("shape, degree, mass, reference", [
    ("quad", 0, "consistent", 0.2248),
    ("quad", 1, "consistent", 0.1406),
    ("quad", 2, "consistent", 0.1356),
    ("triangle", 1, "consistent", 0.1339),
    ("triangle", 2, "consistent", 0.1663),
    ("triangle", 1, "lumped", 0.1354),
    ("triangle", 2, "lumped", 0.1329),
    ("triangle", 1, "limited", 0.1340),
    ("triangle", 2, "limited", 0.1300),
])
def test_kuzmin_rotation(machstem, shape, degree, mass, reference):
    run = machstem.run("cases/rotation.toml", NO_VTK | {
        "mesh.rectangle.cells": [32, 32], "mesh.rectangle.shape": shape, "scheme.degree": degree,
        "scheme.mass": mass, "time.dt": 0.128 / 32})
    assert run.summary["errors"]["u"]["l2"] == pytest.approx(reference, rel=0.015)


def moe_error(machstem, case, settings):
    return machstem.run(case, NO_VTK | settings).summary["errors"]["relative_to_projection"]


@pytest.mark.parametrize("cells, limiter, paper, tolerance", [
    (46, {"limiter.name": "none"}, 4.24e-3, 0.02),
    (46, {"limiter.alpha": 0}, 4.78e-1, 0.15),
    (46, {}, 7.82e-2, 0.15),
    (251, {}, 4.10e-6, 0.02),  # The limiter has switched itself off.
])
def test_moe_table_1(machstem, cells, limiter, paper, tolerance):
    error = moe_error(machstem, "cases/cosine_bump.toml", {"define.cells": cells} | limiter)
    assert error == pytest.approx(paper, rel=tolerance)


@pytest.mark.parametrize("limiter, paper, tolerance", [
    ({"limiter.name": "none"}, 1.81e-5, 0.02), ({}, 1.07e-2, 0.25)])
def test_moe_table_2(machstem, limiter, paper, tolerance):
    settings = {"mesh.rectangle.cells": [10, 10]} | limiter
    assert moe_error(machstem, "cases/density_wave.toml", settings) == pytest.approx(
        paper, rel=tolerance)


def test_moe_figure_1_overshoots_decay_only_if_phi_of_1_is_below_1(machstem):
    def overshoot(cutoff):
        errors = machstem.run("cases/square_wave.toml", NO_VTK | {
            "mesh.rectangle.cells": [24, 24], "limiter.cutoff": cutoff}).summary["range"]["u"]
        return max(errors["max"] - 1, -errors["min"])

    assert overshoot(1) > 1e-2 and overshoot(1.1) < 1e-3


def reproduce(root, folder, *words):
    return subprocess.run([root / "tools/reproduce", *words], cwd=folder, text=True,
                          capture_output=True, env=os.environ | {"OMPI_MCA_pml": "ob1"})


def test_reproduce_runs_a_case_and_draws_it_again_from_its_folder(root, tmp_path):
    first = reproduce(root, tmp_path, "riemann-rp3", "--set", "mesh.rectangle.cells=[6, 6]")
    assert first.returncode == 0 and "36 cells" in first.stdout, first.stderr
    folder = tmp_path / "output/reproduce/riemann_rp3"
    again = reproduce(root, tmp_path, "riemann_rp3", "--from", folder, "--pictures", "drawn")
    assert again.returncode == 0 and "machstem run" not in again.stderr
    picture = (tmp_path / "drawn/riemann_rp3.png").read_bytes()
    assert picture.startswith(b"\x89PNG") and picture == (folder / "riemann_rp3.png").read_bytes()


def test_reproduce_lists_its_names_and_refuses_others(root, tmp_path):
    assert "moe_table_1" in reproduce(root, tmp_path).stdout
    unknown = reproduce(root, tmp_path, "table_9")
    assert unknown.returncode == 2 and "moe_table_1" in unknown.stderr
    missing = reproduce(root, tmp_path, "moe_table_1", "--from", "nowhere")
    assert missing.returncode == 1 and "nowhere" in missing.stderr
