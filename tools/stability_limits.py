#!/usr/bin/python3
"""Prints the stable Courant numbers of src/time/ssp_methods.cpp, by von Neumann analysis.

The Courant number is dt * sum(edge length * wave speed along the normal) / (2 * area). Each figure
is the least over wave numbers, cell proportions, advection in many directions, and sound on a
mean flow with the Rusanov flux.
"""

import itertools
import math
import os
from typing import Callable, Iterator

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402

Array = np.ndarray
Flux = Callable[[Array], tuple[Array, float]]  # normal -> flux matrix, largest wave speed

# The cells of one period of each lattice.
LATTICES = {
    "triangle": [[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]],
    "quad": [[(0, 0), (1, 0), (1, 1), (0, 1)]],
}
DISTORTIONS = [np.eye(2), np.array([[1, -0.5], [0, math.sqrt(0.75)]]), np.diag([1.0, 30.0])]


def ssprk104(z: Array) -> Array:
    substep = 1 + z / 6
    return 1 / 25 + 18 / 25 * substep**5 + 6 / 25 * substep**10


SCHEMES: dict[str, Callable[[Array], Array]] = {
    "euler": lambda z: 1 + z,
    "ssprk2": lambda z: 1 + z + z**2 / 2,
    "ssprk3": lambda z: 1 + z + z**2 / 2 + z**3 / 6,
    "ssprk104": ssprk104,
}


def fluxes() -> Iterator[Flux]:
    def advection(velocity: Array) -> Flux:
        return lambda n: (np.array([[velocity @ n]]), abs(velocity @ n))

    def sound(velocity: Array) -> Flux:
        return lambda n: (
            np.array([[0, n[0], n[1]], [n[0], 0, 0], [n[1], 0, 0]]) + (velocity @ n) * np.eye(3),
            abs(velocity @ n) + 1,
        )

    for angle in np.radians(np.arange(0, 180, 15)):
        yield advection(np.array([math.cos(angle), math.sin(angle)]))
    for velocity in [(0, 0), (1, 0), (1, -1), (2, 2)]:
        yield sound(np.array(velocity))


def monomials(degree: int, points: Array, axis: int = -1) -> Array:
    """A column for each monomial, or for its derivative along `axis`."""
    columns = []
    for powers in itertools.product(range(degree + 1), repeat=2):
        if sum(powers) <= degree:
            lowered = [max(power - (i == axis), 0) for i, power in enumerate(powers)]
            columns.append(np.prod((points - 0.5) ** lowered, axis=1) * (powers + (1,))[axis])
    return np.array(columns).T


def operator(shape: str, degree: int, axes: Array, flux: Flux) -> dict[tuple[int, int], Array]:
    """The scheme's matrix by lattice shift, in units of the Courant number."""
    cells = [np.array(cell, dtype=float) for cell in LATTICES[shape]]
    nodes, weights = np.polynomial.legendre.leggauss(degree + 2)
    nodes, weights = (nodes + 1) / 2, weights / 2
    s, t = (grid.reshape(-1, 1) for grid in np.meshgrid(nodes, nodes))
    area = np.linalg.det(axes) / len(cells)
    blocks: dict[tuple[int, int], Array] = {}
    for i, cell in enumerate(cells):
        width = 1 - t if shape == "triangle" else np.ones_like(t)
        points = cell[0] + s * width * (cell[1] - cell[0]) + t * (cell[-1] - cell[0])
        share = np.outer(weights, weights).reshape(-1, 1) * width * np.linalg.det(axes)
        values = monomials(degree, points)
        inverse_mass = np.linalg.inv(values.T @ (share * values))
        terms = [
            (i, np.zeros(2), monomials(degree, points, axis).T @ (share * values), flux(row)[0])
            for axis, row in enumerate(np.linalg.inv(axes))
        ]
        rate = 0.0
        for start, end in zip(cell, np.roll(cell, -1, axis=0)):
            edge = axes @ (end - start)
            length = float(np.linalg.norm(edge))
            matrix, speed = flux(np.array([edge[1], -edge[0]]) / length)
            rate += length * speed / (2 * area)
            points = start + np.outer(nodes, end - start)
            test = -0.5 * length * monomials(degree, points).T * weights
            shift = np.floor((start + end) / 2 + 0.1 * (end - start)[::-1] * (1, -1))
            damping = speed * np.eye(len(matrix))
            terms.append((i, np.zeros(2), test @ monomials(degree, points), matrix + damping))
            other = len(cells) - 1 - i
            terms.append((other, shift, test @ monomials(degree, points - shift), matrix - damping))
        for j, shift, modal, physical in terms:
            place = np.zeros((len(cells), len(cells)))
            place[i, j] = 1 / rate
            key = (int(shift[0]), int(shift[1]))
            block = np.kron(place, np.kron(inverse_mass @ modal, physical))
            blocks[key] = blocks.get(key, 0) + block
    return blocks


def spectrum(shape: str, degree: int) -> Array:
    angles = np.linspace(0, 2 * np.pi, 13)[:-1]
    eigenvalues = []
    for axes, flux in itertools.product(DISTORTIONS, fluxes()):
        blocks = operator(shape, degree, axes, flux)
        for wave in itertools.product(angles[:7], angles):
            symbol = sum(np.exp(1j * np.dot(wave, key)) * block for key, block in blocks.items())
            eigenvalues.append(np.linalg.eigvals(np.asarray(symbol)))
    return np.concatenate(eigenvalues)


def limit(growth: Callable[[Array], Array], eigenvalues: Array) -> float:
    """The largest Courant number at which no mode grows by more than 1e-5 in a step."""
    stable, unstable = 0.0, 10.0
    while unstable - stable > 1e-4:
        middle = (stable + unstable) / 2
        if np.abs(growth(middle * eigenvalues)).max() <= 1 + 1e-5:
            stable = middle
        else:
            unstable = middle
    return stable


def main() -> None:
    for shape in LATTICES:
        spectra = [spectrum(shape, degree) for degree in range(5)]
        for name, growth in SCHEMES.items():
            print(f"{shape:9}{name:9}", *(f"{limit(growth, s):7.4f}" for s in spectra), flush=True)


if __name__ == "__main__":
    main()
