"""Prints massprop's speed and memory as ratios to its peers, all from this one run, with the files cached."""

from __future__ import annotations

import argparse
import importlib
import json
import sys
from functools import partial
from pathlib import Path

import inputs
from timing import Command, faster, output_of, peak_bytes, row, seconds, seconds_in_turn, within

MILLION = 1_000_000
TRIMESH_PLAIN = "import sys, trimesh; trimesh.load(sys.argv[1]).mass_properties"
TRIMESH_CHECKED = """import sys, pathlib, trimesh
given = pathlib.Path(sys.argv[1])
for path in sorted(given.iterdir()) if given.is_dir() else [given]:
    mesh = trimesh.load(path)
    assert mesh.is_watertight and mesh.mass_properties"""
RAPIDOBJ = """import sys, timeit, rapidobj
print(sorted(timeit.repeat(lambda: rapidobj.parse_obj(sys.argv[1]), number=1, repeat=9))[4])"""


def vector_kernels() -> list[str]:
    """The kernels that this processor runs, apart from the portable one unless it is the only one."""
    flags = Path("/proc/cpuinfo").read_text().split()
    return [name for name, flag in [("avx512", "avx512f"), ("avx2", "avx2")] if flag in flags] or ["portable"]


def with_kernel(kernel: str, command: Command) -> Command:
    return ["env", f"MASSPROP_KERNEL={kernel}", *command]


class Bench:
    def __init__(self, build: Path) -> None:
        self.build = build
        self.made = partial(inputs.made, build / "bench")

    def ours(self, path: Path, *more: str) -> Command:
        if path.name.startswith("polygon"):
            return [self.build / "massprop", "section", path, "--format=json"]
        return [self.build / "massprop", path, "--units=mm", "--material=steel", "--format=json", *more]

    def quick(self) -> None:
        path = self.made(inputs.binary, 20 * MILLION)
        command = self.ours(path, "--quick")
        kernels = vector_kernels()
        reading, *times = seconds_in_turn([["cat", path], *(with_kernel(one, command) for one in kernels)], 15)
        for kernel, ours in zip(kernels, times, strict=True):
            within(f"`--quick`, binary STL, 20 million, {kernel}", ours, "`cat`", reading, 1.15)
        memory = peak_bytes(command) / 1e6
        row("its memory", "", f"{memory:.3g} MB", "≤ 64", memory <= 64)

    def text(self) -> None:
        for name, maker, target in [("ASCII STL", inputs.ascii_stl, 12), ("OBJ", inputs.obj, 8)]:
            path = self.made(maker, MILLION)
            ours = seconds(self.ours(path, "--quick"))
            faster(
                f"`--quick`, {name}, 1 million",
                ours,
                "Assimp's import",
                seconds([self.build / "apps/bench/assimp_import", path]),
                target,
            )
        newer = self.build / "venv-rapidobj"
        if (newer / "ready").exists():
            faster(
                "the same",
                ours,
                "rapidobj's parse alone",
                float(output_of([newer / "bin/python", "-c", RAPIDOBJ, path])),
                1,
            )
        else:
            row("the same", "rapidobj's parse alone", "skipped: it needs Python 3.12", "≥ 1", True)

    def full(self) -> None:
        path = self.made(inputs.binary, 5 * MILLION)
        kernels = vector_kernels()
        reading, *times = seconds_in_turn([["cat", path], *(with_kernel(one, self.ours(path)) for one in kernels)], 15)
        # admesh takes no turns: a virtual machine hands idle memory back meanwhile, which slows whoever comes next.
        theirs = seconds(["admesh", path])
        for kernel, ours in zip(kernels, times, strict=True):
            within(f"Every check, binary STL, 5 million, {kernel}", ours, "`cat`", reading, 10)
            faster("the same", ours, "`admesh`", theirs, 8)
        faster(
            "the same",
            times[-1],
            "trimesh with `is_watertight`",
            seconds([sys.executable, "-c", TRIMESH_CHECKED, path], slow=True),
            50,
        )
        memory = peak_bytes(self.ours(path)) / (5 * MILLION)
        row("its memory", "", f"{memory:.3g} bytes a triangle", "≤ 40", memory <= 40)

    def disordered(self) -> None:
        for name, maker in [("shuffled", inputs.shuffled), ("shuffled and cracked", inputs.cracked)]:
            path = self.made(maker, 5 * MILLION)
            ours = seconds(self.ours(path))
            # admesh needs minutes here, so it is stopped once the answer is plain.
            limit = 8 * ours
            theirs = seconds(["sh", "-c", f'timeout {limit} admesh "$0" || [ $? = 124 ]', path], slow=True)
            peer = "`admesh`, stopped unfinished" if theirs >= limit else "`admesh`"
            faster(f"Every check, 5 million, {name}", ours, peer, theirs, 5)

    def overlap(self) -> None:
        path = self.made(inputs.overlapping, MILLION // 2)
        faster(
            "Two overlapping meshes of 500,000",
            seconds(self.ours(path)),
            "trimesh's load and plain sum",
            seconds([sys.executable, "-c", TRIMESH_PLAIN, path]),
            1,
        )

    def small(self) -> None:
        path = self.made(inputs.binary, 2000)
        within("One file of 2,000", seconds(self.ours(path)), "`admesh`", seconds(["admesh", path]), 3)
        path = self.made(inputs.folder, 5000)
        faster(
            "5,000 files of 2,000",
            seconds(self.ours(path)),
            "a loop over trimesh",
            seconds([sys.executable, "-c", TRIMESH_CHECKED, path], slow=True),
            5,
        )

    def python(self) -> None:
        for kernel in vector_kernels():
            times = output_of(with_kernel(kernel, [sys.executable, Path(__file__).with_name("arrays.py")]))
            theirs, quick, full = map(float, times.split())
            for name, ours, target in [("`quick=True`", quick, 150), ("every check", full, 10)]:
                work = f"Python, arrays of 1 million, {name}, {kernel}"
                faster(work, ours, "trimesh's `mass_properties`", theirs, target)

    def threads(self) -> None:
        options = [
            "--benchmark_format=json",
            "--benchmark_repetitions=7",
            "--benchmark_min_time=0.2",
            "--benchmark_enable_random_interleaving",
        ]
        results = json.loads(output_of([self.build / "apps/bench/kernel_bench", *options]))["benchmarks"]
        times = {
            tuple(one["name"].split("/")[:2]): one["real_time"] / 1e9
            for one in results
            if one["name"].endswith("median")
        }
        for kernel in sorted({name for name, _ in times}):
            faster(
                f"Kernel alone, {kernel}, 2 million, two threads",
                times[kernel, "2"],
                "one thread",
                times[kernel, "1"],
                1.8,
            )

    def scaling(self) -> None:
        for name, maker, count, more in [
            ("`--quick`, binary STL", inputs.binary, 20 * MILLION, ["--quick"]),
            ("Every check, binary STL", inputs.binary, 5 * MILLION, []),
            ("Shuffled and cracked", inputs.cracked, 5 * MILLION, []),
            ("ASCII STL", inputs.ascii_stl, MILLION, []),
            ("OBJ", inputs.obj, MILLION, []),
            ("`--thickness`", inputs.binary, 5 * MILLION, ["--thickness=0.1"]),
            ("Two overlapping meshes", inputs.overlapping, MILLION // 2, []),
            ("Overlapping shells", inputs.shells, 1000, []),
            ("Overlapping parts", inputs.overlapping_parts, 1000, []),
            ("Touching parts", inputs.parts, 10_000, []),
            ("Points of a polygon", inputs.polygon, 100_000, []),
            ("Files", inputs.folder, 5000, []),
        ]:
            large, small = (seconds(self.ours(self.made(maker, size), *more)) for size in (count, count // 10))
            within(f"{name}, {count:,}", large, "a tenth of it", small, 13)


def main() -> None:
    groups = ["quick", "text", "full", "disordered", "overlap", "small", "python", "threads", "scaling"]
    # Each file group_NAME.py beside this one is a further group, with a function run(build).
    more = sorted(path.stem.removeprefix("group_") for path in Path(__file__).parent.glob("group_*.py"))
    groups += more
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("groups", nargs="*", help=f"any of: {' '.join(groups)}; all by default")
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - set(groups):
        parser.error(f"unknown group: {' '.join(unknown)}")
    print("| Work, with sizes in triangles | Peer | Measured | Target |\n|---|---|---|---|")
    for group in arguments.groups or groups:
        if group in more:
            importlib.import_module(f"group_{group}").run(arguments.build)
        else:
            getattr(Bench(arguments.build), group)()


if __name__ == "__main__":
    main()
