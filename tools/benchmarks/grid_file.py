"""Large meshes of irregular triangles, as Gmsh files."""

from pathlib import Path

import numpy as np


def write_triangles(folder: Path, side: int) -> Path:
    """The unit square in 2 side^2 triangles: moved vertices, and diagonals drawn at random."""
    path = folder / f"triangles_{side}.msh"
    if path.exists():
        return path
    random = np.random.default_rng(1)
    lattice = np.stack(np.meshgrid(np.arange(side + 1.0), np.arange(side + 1.0)), axis=-1)
    lattice[1:-1, 1:-1] += random.uniform(-0.2, 0.2, (side - 1, side - 1, 2))
    nodes = np.zeros((side + 1) ** 2, dtype=[("id", "<i4"), ("at", "<f8", 3)])
    nodes["id"] = np.arange(1, len(nodes) + 1)
    nodes["at"][:, :2] = lattice.reshape(-1, 2) / side

    corner = nodes["id"].reshape(side + 1, -1)[:-1, :-1].reshape(-1, 1)
    squares = corner + [0, 1, side + 2, side + 1]
    turned = random.random((len(squares), 1)) < 0.5
    triangles = np.where(turned, np.roll(squares, 1, axis=1), squares)[:, [0, 1, 2, 0, 2, 3]]
    count = 2 * len(squares)
    elements = np.column_stack([np.arange(1, count + 1), triangles.reshape(-1, 3)])

    partial = path.with_suffix(".part")
    partial.write_bytes(b"".join([
        b"$MeshFormat\n2.2 1 8\n\1\0\0\0\n$EndMeshFormat\n$Nodes\n%d\n" % len(nodes),
        nodes.tobytes(), b"\n$EndNodes\n$Elements\n%d\n" % count,
        np.append([2, count, 0], elements).astype("<i4").tobytes(), b"\n$EndElements\n"]))
    return partial.rename(path)
