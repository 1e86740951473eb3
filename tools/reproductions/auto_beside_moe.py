"""Double Mach reflection and the forward step at P2, with the default limiter and with Moe's."""

from ._pictures import draw
from ._study import Study

PICTURES = {"double_mach": "contours --range 1.5 22.7 --window 2.1 2.9 0 0.55 --width 400",
            "forward_step": "schlieren --width 600"}


def reproduce(study: Study) -> None:
    for flow, picture in PICTURES.items():
        for limiter in ("auto", "moe"):
            label = f"{flow}_{limiter}"
            run = study.run(f"cases/{flow}.toml", {"limiter.name": limiter}, label)
            print(run.cost())
            draw(run, study.picture(label), picture)
