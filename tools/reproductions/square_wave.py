"""Moe et al., figure 1: the square wave with phi(1) = 1 and with phi(1) < 1."""

from ._pictures import cuts, panels, save
from ._study import Study
from ._tables import print_table


def reproduce(study: Study) -> None:
    figure, axes = panels(1, 2)
    rows = []
    for panel, cutoff in zip(axes, [1, 1.1]):
        run = study.run("cases/square_wave.toml", {"limiter.cutoff": cutoff}, f"cutoff_{cutoff}")
        (at, u), = cuts(run, "u", [(0, 0.504, 1, 0.504)])
        panel.plot([0, 0.3, 0.3, 0.7, 0.7, 1], [0, 0, 1, 1, 0, 0], "black", linewidth=0.6)
        panel.plot(at[:, 0], u, "C3", linewidth=1)
        panel.set(title=f"φ(y) = min(y / {cutoff}, 1)", xlabel="x", ylim=(-0.15, 1.15))
        rows.append([cutoff, f"{u.min():.5f}", f"{u.max():.5f}",
                     f"{run.summary['errors']['u']['l1']:.2e}"])
        print(run.cost())
    print_table(["`limiter.cutoff`", "Least u", "Greatest u", "L1 error"], rows)
    save(figure, study.picture())
