"""Prints the times of trimesh, of quick=True and of every check, on arrays. Each kernel needs a process."""

from __future__ import annotations

import statistics
from functools import partial

import trimesh

import inputs
import massprop
from timing import median_call


def main() -> None:
    vertices, faces = inputs.ring(1_000_000)
    measure = partial(massprop.measure, (vertices, faces), units="mm", material="steel")
    rounds = [
        (
            median_call(lambda: trimesh.Trimesh(vertices, faces, process=False).mass_properties, 1),
            median_call(partial(measure, quick=True), 21),
            median_call(measure, 5),
        )
        for _ in range(5)
    ]
    print(*map(statistics.median, zip(*rounds, strict=True)))


if __name__ == "__main__":
    main()
