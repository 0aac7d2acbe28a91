"""Builds and runs the kernel benchmarks, and keeps each kernel's best repetition."""

import json
import subprocess

from measure import ROOT, Record, launcher, run_quietly

RATES = "unknowns", "unknowns/s", "bytes/s", "flops/s", "%bandwidth", "%peak"
LIMITS = "bandwidth", "float_peak", "double_peak"


def run_bench(flavour: str, pattern: str, threads: int = 1, ranks: int = 1) -> Record:
    """The best, as for the machine's limits, since other work only ever slows a kernel."""
    subprocess.run([ROOT / "scripts/build", flavour, "osier_bench"], check=True)
    command = [
        *launcher(ranks),
        ROOT / "build" / flavour / "bin/osier_bench",
        f"--benchmark_filter={pattern}",
        "--benchmark_repetitions=10",
        "--benchmark_min_time=0.2",
        "--benchmark_format=json",
    ]
    output = json.loads(run_quietly(command, threads))
    runs = [run for run in output["benchmarks"] if run["run_type"] == "iteration"]
    kernels = {
        run["run_name"].removesuffix("/manual_time"): {rate: run[rate] for rate in RATES}
        for run in sorted(runs, key=lambda run: (run["family_index"], run["unknowns/s"]))
    }
    return {**{limit: float(output["context"][limit]) for limit in LIMITS}, "kernels": kernels}


def one_core() -> Record:
    return run_bench("release", ".")


def double_cycles() -> Record:
    return run_bench("double", "-^(residual|jacobian|spmv)/")


def several_cores(cores: int) -> Record:
    """The exchanges between ranks, and the bandwidth that threads and ranks get."""
    return {
        "threads": run_bench("release", "^transfer/2d", threads=cores),
        "ranks": run_bench("release", "^halo/", ranks=cores),
    }
