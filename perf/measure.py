"""Runs Osier and the peer as whole processes, and reads what they report."""

import csv
import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = ROOT / "build/release/bin/osier"
TUREK_HRON = ROOT / "examples/turek_hron"
FSI1 = TUREK_HRON / "fsi1.toml"
BLOCK = ROOT / "examples/richter_block/block.toml"

Record = dict[str, Any]


@dataclass
class Measurement:
    seconds: float
    memory_bytes: int
    unknowns: int
    report: Record


def environment(threads: int = 1) -> dict[str, str]:
    limits = {"OMP_NUM_THREADS": str(threads), "OPENBLAS_NUM_THREADS": str(threads)}
    # Open MPI refuses root, who is the only user in many containers.
    as_root = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    return {**os.environ, **limits, **as_root}


def run_quietly(command: Sequence[object], threads: int = 1) -> str:
    """Returns what a command prints; if it fails, stops with its own message."""
    words = [str(word) for word in command]
    result = subprocess.run(
        words, env=environment(threads), capture_output=True, text=True, check=False
    )
    if result.returncode != 0:
        raise SystemExit(f"{' '.join(words)} failed:\n{result.stderr}")
    return result.stdout


def launcher(ranks: int) -> list[str]:
    return ["mpiexec", "-n", str(ranks)] if ranks > 1 else []


def run_osier(
    case: Path,
    *overrides: str,
    threads: int = 1,
    ranks: int = 1,
    checkpoint: Path | None = None,
    output: Path | None = None,
) -> Measurement:
    """The time runs from start-up through reading, solving and writing the fields."""
    options = [word for override in overrides for word in ("--set", override)]
    with tempfile.TemporaryDirectory() as scratch:
        folder = output or scratch
        if checkpoint:
            shutil.copy(checkpoint, folder)
            options.append("--restart")
        run_quietly([*launcher(ranks), PROGRAM, "run", case, "-q", "-o", folder, *options], threads)
        summary = json.loads((Path(folder) / "summary.json").read_text())
    return Measurement(
        summary["seconds"]["total"], summary["peak_memory_bytes"], summary["unknowns"], summary
    )


def monitor_columns(case: Path, *overrides: str) -> dict[str, list[float]]:
    """Those of monitors.csv, from a run that writes no fields."""
    with tempfile.TemporaryDirectory() as folder:
        run_osier(case, "output.fields_every=0", *overrides, output=Path(folder))
        with open(Path(folder) / "monitors.csv", newline="") as file:
            rows = list(csv.DictReader(file))
    return {name: [float(row[name]) for row in rows] for name in rows[0]}


def run_peer(peer: Path, python: str, refine: int, *options: str) -> Measurement:
    """The time is the peer's own figure, without Python's start-up and its form compiler."""
    with tempfile.TemporaryDirectory() as folder:
        mesh = Path(folder) / "mesh.msh"
        geometry = TUREK_HRON / "turek_hron.geo"
        run_quietly(["gmsh", geometry, "-setnumber", "refine", refine, "-save", "-o", mesh])
        report = json.loads(run_quietly([python, peer, mesh, *options]).splitlines()[-1])
    return Measurement(
        report["wall_seconds"], report["peak_rss_mib"] << 20, report["unknowns"], report
    )


def print_table(title: str, header: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    """Each row appears as soon as it has been measured."""

    def line(cells: Sequence[object]) -> None:
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)

    print(f"\n## {title}\n")
    line(header)
    print("|---" * len(header) + "|")
    for row in rows:
        line(row)
