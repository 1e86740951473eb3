"""Huynh, section 6: the three waves, Sod's tube and Shu and Osher's problem."""

from . import _shu_osher
from ._pictures import cuts, panels, save
from ._study import Study
from ._tables import deviation, print_table

# Case, variable, degree, step, and the L1 error of an independent program.
EXACT = [("three_waves", "u", 2, "h/5", 1.83e-2), ("three_waves", "u", 3, "h/8", 1.29e-2),
         ("three_waves", "u", 4, "h/12", 1.27e-2), ("huynh_sod", "rho", 2, "h/10", 2.75e-3),
         ("huynh_sod", "rho", 3, "h/16", 2.68e-3)]
SHU_OSHER = {"characteristic": 0.297, "conserved": 0.514}


def reproduce(study: Study) -> None:
    rows, runs = [], {}
    for case, variable, degree, step, reference in EXACT:
        run = runs[case, degree] = study.run(
            f"cases/{case}.toml", {"scheme.degree": degree, "time.dt": step}, f"{case}_p{degree}")
        per_height = run.summary["errors"][variable]["l1"] * run.summary["cells"]
        rows.append((f"{case}, P{degree}", per_height, reference))
    fine = _shu_osher.fine_density(study)
    for variables, reference in SHU_OSHER.items():
        run = runs[variables, 2] = study.run(
            _shu_osher.CASE, {"limiter.variables": variables}, f"shu_osher_{variables}")
        rows.append((f"huynh_shu_osher, {variables}", _shu_osher.l1_error(run, fine), reference))
    print_table(["Case", "L1", "Reference", "Difference"],
                [[name, f"{ours:#.3g}", theirs, deviation(ours, theirs)]
                 for name, ours, theirs in rows])

    figure, axes = panels(3, 1, height=1.9)
    for panel, (key, field, ends) in zip(axes, [("three_waves", "u", (0, 1)),
                                                ("huynh_sod", "density", (0, 1)),
                                                ("characteristic", "density", (-5, 5))]):
        (at, values), = cuts(runs[key, 2], field, [(ends[0], 1e-4, ends[1], 1e-4)])
        panel.plot(at[:, 0], values, "C3", linewidth=0.9)
        panel.set(ylabel=field)
    save(figure, study.picture())
