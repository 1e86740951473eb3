"""The orders of accuracy on the isentropic vortex, on an unstructured mesh."""

from ._study import ROOT, Study
from ._tables import print_table


def reproduce(study: Study) -> None:
    run = study.command(
        ["converge", str(ROOT / "cases/vortex.toml"), "--degrees", "1,2,3",
         "--levels", "2" if study.quick else "3"],
        {"mesh": '{ file = "../meshes/vortex.msh" }'})
    print_table(["Degree", "Cells", "L2 error of density", "Order"], [
        [row["degree"], row["cells"], f"{float(row['l2']):.3e}",
         row["order_l2"] and f"{float(row['order_l2']):.2f}"]
        for row in run.table("convergence.csv") if row["variable"] == "rho"])
