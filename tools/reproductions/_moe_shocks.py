"""The pictures of Moe, Rossmanith and Seal's section 8, with their contour levels."""

from ._pictures import draw
from ._study import Run, Study


def run_namesake(study: Study) -> Run:
    run = study.run(f"cases/{study.name}.toml")
    print(run.cost())
    return run


def double_mach(study: Study) -> None:
    run = run_namesake(study)
    contours = "contours --range 1.5 22.7"
    draw(run, study.picture(), f"{contours} --window 0 3.2 0 1 --width 800")
    draw(run, study.picture("detail"), f"{contours} --window 2.1 2.9 0 0.55")


def forward_step(study: Study) -> None:
    run = run_namesake(study)
    draw(run, study.picture(), "schlieren --width 800")
    draw(run, study.picture("contours"), "contours --range 0.1 4.54 --width 800")


def four_quadrants(study: Study) -> None:
    draw(run_namesake(study), study.picture(), "schlieren")
