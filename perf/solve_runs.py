"""Whole solves of the examples: against the direct method, by size, and on several cores."""

from statistics import median

from measure import BLOCK, FSI1, Measurement, Record, run_osier

CASES = {"FSI1": FSI1, "block": BLOCK}
SWEPT_LEVELS = {"FSI1": (1, 2, 3, 4, 5), "block": (1, 2, 3)}
PARALLEL_LEVELS = {"FSI1": (3, 4, 5), "block": (2, 3)}


def solve(case: str, refine: int, *settings: str, threads: int = 1, ranks: int = 1) -> Measurement:
    return run_osier(CASES[case], f"mesh.refine={refine}", *settings, threads=threads, ranks=ranks)


def describe(run: Measurement) -> Record:
    return {
        "unknowns": run.unknowns,
        "seconds": run.seconds,
        "memory_bytes": run.memory_bytes,
        "linear_iterations": run.report["linear_iterations"],
        "phases": run.report["seconds"],
        "monitors": run.report["monitors"],
    }


def against_direct() -> Record:
    ours, direct = solve("block", 2), solve("block", 2, "solver.method=direct")
    drags = [run.report["monitors"]["block"]["force"][0] for run in (ours, direct)]
    return {
        "multigrid": describe(ours),
        "direct": describe(direct),
        "times_faster": direct.seconds / ours.seconds,
        "share_of_memory": ours.memory_bytes / direct.memory_bytes,
        "disagreement": abs(drags[0] / drags[1] - 1),
    }


def size_sweep() -> Record:
    return {
        case: [{"refine": refine, **describe(solve(case, refine))} for refine in levels]
        for case, levels in SWEPT_LEVELS.items()
    }


def largest(cores: int) -> Record:
    return {"threads": cores, **describe(solve("block", 4, threads=cores))}


def speed_ups(case: str, refine: int, cores: int, rounds: int) -> Record:
    """Medians over rounds of one run on a core, one on threads and one on ranks."""
    runs = [
        (
            solve(case, refine),
            solve(case, refine, threads=cores),
            solve(case, refine, ranks=cores),
        )
        for _ in range(rounds)
    ]
    return {
        "refine": refine,
        "unknowns": runs[0][0].unknowns,
        "threads": median(one.seconds / threads.seconds for one, threads, _ in runs),
        "ranks": median(one.seconds / ranks.seconds for one, _, ranks in runs),
        "seconds": [[run.seconds for run in three] for three in runs],
    }


def parallel(cores: int, rounds: int) -> Record:
    return {
        case: [speed_ups(case, refine, cores, rounds) for refine in levels]
        for case, levels in PARALLEL_LEVELS.items()
    }
