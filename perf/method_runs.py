"""One run of one solver method, which may fail or take too long."""

import json
import math
import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from measure import PROGRAM, environment

SOLVER_FAILED = 3
LINEAR_SOLVE = re.compile(r"(\d+) linear iterations to (\S+),")


@dataclass
class Scenario:
    """A case with its overrides, from rest or from a checkpoint."""

    case: Path
    overrides: Sequence[str]
    checkpoint: Path | None = None

    def but(self, *overrides: str) -> "Scenario":
        return Scenario(self.case, [*self.overrides, *overrides], self.checkpoint)


@dataclass
class Outcome:
    """The iterations are those of the finest level, and the time is the whole process's."""

    unknowns: int
    seconds: float
    memory_bytes: int
    iterations_per_solve: float
    rate: float
    was_troubled: bool


def run_method(scenario: Scenario, method: str, time_limit: float) -> Outcome | str:
    """`method` is a name and then keys of [solver], such as "ilut fill=30". Text says why not."""
    name, *keys = method.split()
    overrides = [*scenario.overrides, f"solver.method={name}", *(f"solver.{key}" for key in keys)]
    command = [str(PROGRAM), "run", str(scenario.case), "--verbose"]
    command += [word for override in overrides for word in ("--set", override)]
    with tempfile.TemporaryDirectory() as folder:
        if scenario.checkpoint:
            shutil.copy(scenario.checkpoint, folder)
            command.append("--restart")
        try:
            run = subprocess.run(
                [*command, "-o", folder],
                env=environment(),
                capture_output=True,
                text=True,
                timeout=time_limit,
                check=False,
            )
        except subprocess.TimeoutExpired:
            return f"over {time_limit:g} s"
        if run.returncode == SOLVER_FAILED:
            return "fails"
        if run.returncode != 0:
            raise SystemExit(f"{' '.join(command)} failed:\n{run.stderr}")
        summary = json.loads((Path(folder) / "summary.json").read_text())
    on_finest_level = re.split(r"^level \d+:", run.stdout, flags=re.MULTILINE)[-1]
    solves = LINEAR_SOLVE.findall(on_finest_level)
    iterations = sum(int(count) for count, _ in solves)
    digits = sum(math.log10(max(float(reduction), 1e-16)) for _, reduction in solves)
    return Outcome(
        summary["unknowns"],
        summary["seconds"]["total"],
        summary["peak_memory_bytes"],
        iterations / len(solves),
        10 ** (digits / iterations),
        "trying a step of" in run.stdout,
    )
