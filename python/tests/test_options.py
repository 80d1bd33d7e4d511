"""Options, rules, messages and the child process."""

import os
import re
import signal
import subprocess
import sys
import time
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

import augmatch
from augmatch import solve
from augmatch._frames import needs_table
from augmatch._solve import REPLACED

PATH = [("a", "b", 10), ("b", "c", 11), ("c", "d", 10)]
TIES = [(worker, job, 1) for worker in (1, "1") for job in ((0, 0), (0, 1))]
COMMAND = [sys.executable, "-c", "from augmatch._command import main; main()"]


def ends(result):
    return {pair[:2] for pair in result.pairs}


def test_the_entry_point_is_the_command():
    done = subprocess.run([*COMMAND, "solve", "-", "-q"], input="a b 2\n", capture_output=True, text=True, check=True)
    assert done.stdout == "source\ttarget\tweight\na\tb\t2\n"
    assert subprocess.run([*COMMAND, "solve"], capture_output=True, check=False).returncode == 2


def test_numpy_is_the_only_import():
    script = "import augmatch, sys; augmatch.solve([(1, 2, 3)]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"pandas", "scipy", "networkx"} & set(modules)


def test_options_reach_the_command():
    result = solve(PATH, seed=np.int64(7), time_limit=timedelta(hours=1), bipartite=False, cutoff=10.5, method=None)
    assert ends(result) == {("b", "c")}
    assert result.summary["seed"] == 7


def test_beams_own_options_and_another_runner():
    assert solve(PATH, epsilon=0, runner="prism", job_name="test").weight == 20


@pytest.mark.parametrize("option", ["epsilom", "max_round", "output", "against"])
def test_unknown_option(option):
    with pytest.raises(TypeError, match=option):
        solve(PATH, **{option: "x"})


def test_refusals_have_the_commands_message():
    with pytest.raises(augmatch.Error, match=r"nowhere\.csv"):
        solve("nowhere.csv")
    with pytest.raises(augmatch.Error, match=r"^--max-rounds must not be negative$"):
        solve(PATH, max_rounds=-1)


@pytest.mark.parametrize("pair", [(1, (0, 0)), ("1", (0, 0))])
def test_rules_take_labels(pair):
    fixed = solve(TIES, bipartite=True, fixed=[pair])
    assert pair in ends(fixed)
    assert solve(TIES, bipartite=True, keep=fixed).summary["kept"] == 2
    assert solve(TIES, bipartite=True, keep=fixed.to_frame()).summary["kept"] == 2
    assert ends(solve(TIES, bipartite=True, start=fixed)) == ends(fixed)
    forbidden = ends(solve(TIES, bipartite=True, epsilon=0, forbid={pair}))
    assert len(forbidden) == 2
    assert pair not in forbidden


def test_rules_from_several_files(tmp_path):
    (tmp_path / "1.csv").write_text("source,target\na,b\n")
    (tmp_path / "2.csv").write_text("source,target\nb,c\n")
    assert ends(solve(PATH, forbid=[tmp_path / "1.csv", tmp_path / "2.csv"])) == {("c", "d")}


@pytest.mark.parametrize(
    "capacities",
    [{"x": 2}, pd.Series({"x": 2}), ({}, {"x": 2}), pd.DataFrame({"capacity": [2]}, pd.Index(["x"], name="name"))],
)
def test_capacities(capacities):
    bids = [("ann", "x", 9), ("bo", "x", 8), ("bo", "y", 1)]
    assert solve(bids, bipartite=True, capacities=capacities, epsilon=0).weight == 17


def test_capacities_of_a_matrix_need_a_side():
    weights = np.array([[5.5, 1], [4, 1], [3, 1]])
    assert ends(solve(weights, capacities=({}, {0: 2}), epsilon=0)) == {(0, 0), (1, 0), (2, 1)}
    with pytest.raises(augmatch.Error, match="both sides"):
        solve(weights, capacities={0: 2})


@pytest.mark.parametrize("progress", [False, True])
def test_warnings_point_at_the_caller(progress):
    with pytest.warns(augmatch.SolveWarning, match=r"^forbid\.jsonl: .*nobody") as caught:
        solve(PATH, forbid=[("a", "nobody")], progress=progress)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("progress", [False, True])
def test_an_unproven_result_warns_once(progress):
    with pytest.warns(augmatch.SolveWarning) as caught:
        result = solve(PATH, epsilon=0, start="empty", max_rounds=0, progress=progress)
    assert len(caught) == 1
    assert not result.summary["certified"]


def test_progress(capfd):
    lines = []
    solve(PATH, progress=lines.append)
    assert any(line.startswith("round") for line in lines)
    assert capfd.readouterr() == ("", "")
    solve(PATH, progress=True)
    assert "round" in capfd.readouterr().err


def test_ctrl_c_stops_the_child(tmp_path):
    """The child waits on a pipe for ever, so only the interrupt can end it."""
    os.mkfifo(tmp_path / "pipe")
    script = "import augmatch, sys; augmatch.solve(sys.argv[1])"
    caller = subprocess.Popen(
        [sys.executable, "-c", script, tmp_path / "pipe"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    with caller, (tmp_path / "pipe").open("wb", buffering=0) as pipe:
        time.sleep(0.2)  # for the caller to return from starting the child
        caller.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in caller.communicate(timeout=60)[1]
        with pytest.raises(BrokenPipeError):
            pipe.write(b"a b 1\n")


def test_every_flag_that_names_a_file_or_a_column_is_accounted_for():
    """A new such flag may need the names of a frame's rows: see needs_table."""
    text = subprocess.check_output([*COMMAND, "solve", "--help"], text=True)
    flags = set(re.findall(r"--([\w-]+) (?:file|columns?) ", text))
    handled = {*REPLACED, "source", "target", "weight", "choices", "on"}
    assert "forbid" in flags
    assert [flag for flag in flags - handled if not needs_table({flag: ""})] == []
