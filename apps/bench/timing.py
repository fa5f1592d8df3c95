"""Times commands and calls, and prints the rows of the benchmark's table."""

from __future__ import annotations

import json
import shlex
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

Command = list[str | Path]


def output_of(command: Command) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def seconds(command: Command, *, slow: bool = False) -> float:
    """The median time of a whole process. A slow peer runs once, on a file that massprop has just read."""
    with tempfile.NamedTemporaryFile("r") as report:
        runs = ["--runs=1"] if slow else ["--warmup=1", "--min-runs=3"]
        output_of(["hyperfine", "--shell=none", *runs, "--export-json", report.name, shlex.join(map(str, command))])
        return float(json.load(report)["results"][0]["median"])


def seconds_in_turn(commands: list[Command], rounds: int, *, check: bool = True) -> list[float]:
    """The median time of each process. They take turns, so that a busy spell of the machine slows them all."""
    times: list[list[float]] = [[] for _ in commands]
    for _ in range(rounds):
        for command, own in zip(commands, times, strict=True):
            start = time.perf_counter()
            subprocess.run(command, check=check, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            own.append(time.perf_counter() - start)
    return [statistics.median(own) for own in times]


def peak_bytes(command: Command) -> int:
    with tempfile.NamedTemporaryFile("r") as report:
        output_of(["/usr/bin/time", "--format=%M", "--output", report.name, *command])
        return 1024 * int(report.read())


def median_call(call: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return sorted(times)[repeats // 2]


def row(work: str, peer: str, measured: str, target: str, met: bool) -> None:
    print(f"| {work} | {peer} | {measured} | {target}{'' if met else ', **missed**'} |", flush=True)


def faster(work: str, ours: float, peer: str, theirs: float, target: float) -> None:
    row(
        f"{work}: {ours:.3g} s",
        f"{peer}: {theirs:.3g} s",
        f"{theirs / ours:.3g}× as fast",
        f"≥ {target}",
        theirs / ours >= target,
    )


def within(work: str, ours: float, peer: str, theirs: float, target: float) -> None:
    row(
        f"{work}: {ours:.3g} s",
        f"{peer}: {theirs:.3g} s",
        f"{ours / theirs:.3g}× the time",
        f"≤ {target}",
        ours / theirs <= target,
    )
