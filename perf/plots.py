"""The roofline and scaling plots, from the results of compare.py."""

from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from measure import Record


def save(figure: Any, path: Path) -> None:
    figure.savefig(path, dpi=90, metadata={"Software": None})
    plt.close(figure)


def draw_roofline(run: Record, path: Path) -> None:
    figure, panels = plt.subplots(1, 2, figsize=(10, 3.8), sharey=True, layout="constrained")
    for panel, dim in zip(panels, ("2d", "3d")):
        for precision, style in ("float", "--"), ("double", "-"):
            peak = run[f"{precision}_peak"]
            intensities = [0.1, peak / run["bandwidth"], 100]
            roof = [min(peak, i * run["bandwidth"]) / 1e9 for i in intensities]
            panel.loglog(intensities, roof, style, color="grey", label=f"limit in {precision}")
        for name, rates in run["kernels"].items():
            kernel, its_dim, precision = name.split("/")
            if its_dim != dim:
                continue
            point = rates["flops/s"] / rates["bytes/s"], rates["flops/s"] / 1e9
            panel.plot(
                *point, "o" if precision == "double" else "^", label=f"{kernel}, {precision}"
            )
        panel.set(title=dim.upper(), xlabel="flops per byte")
    panels[0].set_ylabel("Gflop/s")
    panels[1].legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    save(figure, path)


def draw_scaling(sizes: Record, parallel: Record, cores: int, path: Path) -> None:
    figure, (time, memory, gain) = plt.subplots(1, 3, figsize=(10, 3), layout="constrained")
    for colour, case in enumerate(sizes):
        style = {"color": f"C{colour}", "marker": "o", "label": case}
        counts = [run["unknowns"] for run in sizes[case]]
        time.plot(counts, [1e6 * r["seconds"] / r["unknowns"] for r in sizes[case]], **style)
        memory.plot(counts, [r["memory_bytes"] / r["unknowns"] for r in sizes[case]], **style)
        runs = parallel.get(case, [])
        for kind, line in ("threads", "-"), ("ranks", ":"):
            style["label"] = f"{case}, {kind}"
            gain.plot([r["unknowns"] for r in runs], [r[kind] for r in runs], ls=line, **style)
    time.set(title="Microseconds per unknown", ylim=(0, None))
    memory.set(title="Bytes per unknown", ylim=(0, None))
    gain.set(title=f"Speed-up on {cores} cores", ylim=(1, 1.05 * cores))
    for panel in time, memory, gain:
        panel.set(xscale="log", xlabel="unknowns")
        panel.grid(alpha=0.3)
    time.legend(frameon=False)
    gain.legend(frameon=False, fontsize="small")
    save(figure, path)
