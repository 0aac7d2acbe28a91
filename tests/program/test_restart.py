"""Runs that are stopped, killed or short of disk, and then continued."""

import random
import resource
import shutil
import signal
import time
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest
from pytest import approx

DATA = Path(__file__).parent / "format_1"
CASE = DATA / "channel.toml"
RESTART = {"flags": ["--restart"]}


def outcome(osier):
    frames = list(ET.parse(osier.output / "solution.pvd").iter("DataSet"))
    assert all((osier.output / frame.get("file")).exists() for frame in frames)
    return osier.columns(), [float(frame.get("timestep")) for frame in frames]


def unbroken(osier, *settings, case=CASE):
    osier.solve(case, *settings)
    result = outcome(osier)
    shutil.rmtree(osier.output)
    return result


def assert_same(osier, expected):
    columns, frames = outcome(osier)
    assert frames == expected[1]
    assert columns["time"] == expected[0]["time"]
    for name, values in expected[0].items():
        assert columns[name] == approx(values, abs=1e-6 * max(map(abs, values))), name


def wait_for(process, condition):
    while not condition():
        assert process.poll() is None
        time.sleep(0.0005)


@pytest.mark.parametrize(
    "setting", ["time.scheme=crank-nicolson", "time.scheme=bdf2", "time.tolerance=1e-3"]
)
def test_a_run_continues_on_ranks_of_any_number(osier, setting):
    expected = unbroken(osier, setting)
    for ranks, end in (2, 0.1), (3, 0.2), (1, 0.4):
        osier.solve(CASE, setting, f"time.end={end}", ranks=ranks, **RESTART)
    assert_same(osier, expected)


def test_a_run_survives_being_killed_at_any_moment(osier):
    settings = ["time.end=2", "output.checkpoint_every=2"]
    expected = unbroken(osier, *settings)
    moments = random.Random(1)
    partial = osier.output / "checkpoint.h5.partial"
    for round in range(6):
        with osier.start(CASE, *settings, **RESTART) as process:
            next(line for line in process.stdout if "  t = " in line)
            time.sleep(moments.uniform(0, 0.03))
            if round % 2:
                wait_for(process, partial.exists)
            process.kill()
    osier.solve(CASE, *settings, ranks=2, **RESTART)
    assert_same(osier, expected)


@pytest.mark.parametrize(("number", "ranks"), [(signal.SIGTERM, 1), (signal.SIGUSR1, 2)])
def test_a_signal_ends_the_step_and_saves_on_ranks_too(osier, number, ranks):
    with osier.start(CASE, "time.end=1000", ranks=ranks) as process:
        wait_for(process, (osier.output / "monitors.csv").exists)
        process.send_signal(number)
    assert process.returncode == 4
    summary = osier.summary()
    assert summary["status"] == "stopped"
    assert len(osier.columns()["time"]) == summary["steps"]
    result = osier.run(CASE, f"time.end={summary['time'] + 0.02}", **RESTART)
    assert f"step {summary['steps']}\n" in result.stdout
    assert len(osier.columns()["time"]) == summary["steps"] + 1


def test_a_second_sigterm_does_not_lose_the_checkpoint(osier):
    with osier.start(CASE, "time.end=1000", "mesh.refine=2") as process:
        wait_for(process, (osier.output / "monitors.csv").exists)
        while process.poll() is None:
            process.terminate()
            time.sleep(0.002)
    assert process.returncode == 4
    assert (osier.output / "checkpoint.h5").exists()


def test_a_checkpoint_is_whole_on_ranks_that_take_turns_as_for_nfs(osier):
    osier.variables["OSIER_WRITE_IN_TURN"] = "1"
    osier.solve(CASE, "time.end=0.02", ranks=2)
    # Every row has a checksum.
    result = osier.run(CASE, "time.end=0.04", **RESTART)
    assert result.returncode == 0 and "continuing from" in result.stdout


def test_the_wall_limit_stops_a_run_after_at_least_one_step(osier):
    for steps in 1, 2:
        assert osier.run(CASE, "time.wall_limit=1e-3", **RESTART).returncode == 4
        assert osier.summary()["steps"] == steps


@pytest.mark.parametrize("share", [0.02, 0.9])
def test_a_full_disk_leaves_the_last_checkpoint_whole(osier, share):
    settings = ["output.fields_every=0", "output.checkpoint_every=5", "mesh.refine=2"]
    osier.solve(CASE, *settings, "time.end=0.1")
    saved = (osier.output / "checkpoint.h5").read_bytes()
    limit = int(share * len(saved))

    def shrink_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    result = osier.run(CASE, *settings, before=shrink_disk, **RESTART)
    assert result.returncode == 1
    assert "cannot write" in result.stderr
    assert (osier.output / "checkpoint.h5").read_bytes() == saved
    assert not list(osier.output.glob("*.partial"))
    assert osier.solve(CASE, *settings, **RESTART)["steps"] == len(osier.columns()["time"]) == 20


@pytest.mark.parametrize("damage", [lambda b: b[: len(b) // 2], lambda b: b[:-99] + b"?" + b[-98:]])
def test_a_damaged_checkpoint_gives_way_to_the_one_before(osier, damage):
    expected = unbroken(osier)
    osier.solve(CASE, "time.end=0.2", "output.checkpoint_every=7")
    latest = osier.output / "checkpoint.h5"
    latest.write_bytes(damage(latest.read_bytes()))
    result = osier.run(CASE, **RESTART)
    assert "is damaged" in result.stdout
    assert "step 7\n" in result.stdout
    assert_same(osier, expected)


@pytest.mark.parametrize(
    ("overrides", "flags", "message"),
    [
        ([], [], "--restart"),
        (["mesh.refine=2"], ["--restart"], "another mesh"),
        (["mesh.scale=1.00001"], ["--restart"], "another mesh"),
        (["boundary.left={resistance=1}"], ["--restart"], "other outlets"),
    ],
)
def test_a_checkpoint_is_neither_overwritten_nor_misused(osier, overrides, flags, message):
    osier.solve(CASE, "time.end=0.04")
    files = {path: path.read_bytes() for path in osier.output.iterdir()}
    result = osier.run(CASE, *overrides, flags=flags)
    assert result.returncode == 2
    assert message in result.stderr
    assert {path: path.read_bytes() for path in osier.output.iterdir()} == files


def test_a_monitor_may_be_added_at_a_restart(osier):
    osier.solve(CASE, "time.end=0.04")
    osier.solve(CASE, "time.end=0.06", "monitor.in.flow_rate=left", **RESTART)
    assert osier.columns()["in.flow_rate"] == [None, None, approx(-0.06 * 2.4)]


def test_a_checkpoint_of_format_1_still_continues(osier):
    expected, _ = unbroken(osier)
    osier.output.mkdir()
    shutil.copy(DATA / "checkpoint.h5", osier.output)
    assert "step 5\n" in osier.run(CASE, **RESTART).stdout
    for name, values in osier.columns().items():
        assert values == approx(expected[name], abs=1e-6 * max(map(abs, values))), name
