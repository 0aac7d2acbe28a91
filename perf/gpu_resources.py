#!/usr/bin/env python3
"""Prints what ptxas makes of the hot kernels of the CUDA build. It needs no GPU.

Fails if the Jacobian action or the patch solve spills more than its share in 3D.
"""

import argparse
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from measure import ROOT

PTX = ROOT / "build/cuda/kernels/nvcc"
# The types that name each kernel, with DIM for the dimension.
KERNELS = {
    "Residual": r"AddResidual<osier::CoupledForm<DIM, DIM, false>",
    "Jacobian action": r"ApplyForm<osier::CoupledForm<DIM, DIM, false>",
    "The cycle's operator": r"ApplyForm<.*CondensedForm<DIM, DIM, false>",
    "Its cell matrices": r"FormMatrices<.*CondensedForm<DIM, DIM, false>",
    "Mesh motion": r"ApplyForm<.*MeshMotionForm<DIM>",
    "Patch set-up": r"TeamBuild<osier::PatchShape<DIM, \(osier::PatchMatrix\)0>",
    "Patch apply": r"TeamApply<osier::PatchShape<DIM, \(osier::PatchMatrix\)0>",
    "Prolongation": r"Prolong<float, DIM>",
    "Restriction": r"DoneByThreadTeam<.*Restrict<float, DIM>",
}
GUARDED = "Jacobian action", "Patch apply"
SPILL_ALLOWED = 64


@dataclass
class Resources:
    registers: int
    spilled: int
    stack: int
    shared: int


def output_of(*command: object, text: str | None = None) -> str:
    words = [str(word) for word in command]
    result = subprocess.run(words, input=text, capture_output=True, text=True)
    if result.returncode != 0:
        raise SystemExit(f"{words[0]} failed:\n{result.stderr}")
    return result.stdout + result.stderr


def entries_of(ptx: Path) -> dict[str, str]:
    """The kernels' symbols by their C++ names."""
    symbols = re.findall(r"\.entry (\w+)", ptx.read_text())
    names = output_of("c++filt", text="\n".join(s[s.index("_Z") :] for s in symbols))
    return dict(zip(names.splitlines(), symbols))


def assemble(ptx: Path, symbol: str, architecture: str) -> Resources:
    log = output_of("ptxas", "-v", f"-arch={architecture}", "-e", symbol, ptx, "-o", "/dev/null")

    def largest(pattern: str) -> int:
        return max(map(int, re.findall(pattern, log)), default=0)

    if "registers" not in log:
        raise SystemExit(f"ptxas gave no figures:\n{log}")
    return Resources(
        largest(r"Used (\d+) registers"),
        largest(r"(\d+) bytes spill stores"),
        largest(r"(\d+) bytes stack frame"),
        largest(r"(\d+) bytes smem"),
    )


def measure(folder: Path, architecture: str) -> dict[tuple[str, int], Resources]:
    entries = [
        (name, ptx, symbol)
        for ptx in folder.glob("*.ptx")
        for name, symbol in entries_of(ptx).items()
    ]
    results = {}
    for kernel, pattern in KERNELS.items():
        for dim in 2, 3:
            found = [e for e in entries if re.search(pattern.replace("DIM", str(dim)), e[0])]
            if len(found) != 1:
                raise SystemExit(f"{len(found)} kernels in {folder} match {kernel} in {dim}D")
            results[kernel, dim] = assemble(*found[0][1:], architecture)
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--architecture", default="sm_80")
    args = parser.parse_args()
    results = measure(PTX, args.architecture)
    print(
        "| kernel | registers | spilled bytes | stack bytes | shared bytes |"
        + "\n|---"
        + "|---" * 4
        + "|"
    )
    for kernel in KERNELS:
        both = zip(*(vars(results[kernel, dim]).values() for dim in (2, 3)))
        print(f"| {kernel} | " + " | ".join(f"{a:,} / {b:,}" for a, b in both) + " |")
    for kernel in GUARDED:
        if (spilled := results[kernel, 3].spilled) > SPILL_ALLOWED:
            raise SystemExit(f"{kernel} spills {spilled} bytes in 3D; {SPILL_ALLOWED} are allowed")


if __name__ == "__main__":
    main()
