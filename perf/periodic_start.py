#!/usr/bin/env python3
"""Measures how soon the pressure in an elastic tube with a Windkessel repeats from beat to beat."""

from collections.abc import Iterator

from measure import ROOT, monitor_columns, print_table

CASE = ROOT / "examples/womersley/windkessel.toml"
STEPS = 50
DISTAL_RESISTANCE = 1212
STARTS = {
    "neither": "",
    "period": ", period = 1",
    "period and periodic_tolerance": ", period = 1, periodic_tolerance = 1e-3",
}


def difference(time_constant: float, keys: str) -> str:
    """Between the second beat and the third, at its largest, over the largest pressure."""
    pressures = monitor_columns(
        CASE,
        f"time={{ end = 3, step = {1 / STEPS}{keys} }}",
        f"boundary.outlet.windkessel.capacitance={time_constant / DISTAL_RESISTANCE}",
    )["outlet.mean_pressure"]
    gaps = (abs(a - b) for a, b in zip(pressures[STEPS:], pressures[2 * STEPS :]))
    return f"{max(gaps) / max(pressures[STEPS:]):.1e}"


def rows() -> Iterator[list[object]]:
    for time_constant in 0.18, 1, 3:
        yield [time_constant, *(difference(time_constant, keys) for keys in STARTS.values())]


if __name__ == "__main__":
    print_table("Beats 2 and 3 differ by", ["Rd C in periods", *STARTS], rows())
