"""Each kind of data gives the right pairs, in the caller's own labels."""

import doctest
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import optimize, sparse
from scipy.spatial.distance import cdist

import augmatch
from augmatch import solve


def ends(result):
    return {pair[:2] for pair in result.pairs}


def best(costs, maximize=False):
    return pytest.approx(costs[optimize.linear_sum_assignment(costs, maximize)].sum())


@pytest.fixture
def draw():
    return np.random.default_rng(1)


@pytest.mark.parametrize("documented", [augmatch, solve, augmatch.linear_sum_assignment])
def test_docstring_examples(documented):
    example = doctest.DocTestParser().get_doctest(documented.__doc__, dict(vars(augmatch)), "example", None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted > 0
    assert failed == 0


def test_any_hashable_label_comes_back():
    labels = [1, "1", "1 #1", "", "a\0b", "\ud800", (0, "x"), 2.5, 10**30, "NA", 'q"\n,', "x" * 70_000, "é\u2028", b"b"]
    edges = [(labels[i], labels[i + 1], 0.1 + i) for i in range(0, len(labels), 2)]
    result = solve(iter(edges), bipartite=True)
    assert sorted(map(repr, result.pairs)) == sorted(map(repr, edges))


def test_weights_of_any_numeric_type():
    weights = [Fraction(1, 4), Decimal("0.5"), np.float32(0.1), np.int64(3), 1e300, 5e-300]
    result = solve([(i, -1 - i, w) for i, w in enumerate(weights)], bipartite=True, objective="min-cost")
    assert [w for _, _, w in sorted(result.pairs)] == [float(w) for w in weights]


def test_no_edges():
    with pytest.warns(augmatch.SolveWarning, match="no edges"):
        frame = solve([]).to_frame()
    assert frame.shape == (0, 3)


def test_paths_give_names_as_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "-a.txt").write_text("1 2 10\n2 3 11\n")
    (tmp_path / "b.txt").write_text("3 4 10\n")
    assert ends(solve(["-a.txt", tmp_path / "b.txt"], epsilon=0)) == {("1", "2"), ("3", "4")}


def test_graph_agrees_with_networkx(draw):
    graph = nx.grid_2d_graph(6, 7)
    nx.set_edge_attributes(graph, {edge: int(draw.integers(1, 99)) for edge in graph.edges}, "gain")
    graph.add_edge("no weight", (0, 0))
    result = solve(graph, weight="gain", epsilon=0)
    assert nx.is_matching(graph, ends(result))
    assert result.weight == sum(graph.edges[e].get("gain", 1) for e in nx.max_weight_matching(graph, weight="gain"))
    assert len(solve(graph.edges, epsilon=0).pairs) == 21
    with pytest.raises(ValueError, match="gian"):
        solve(graph, weight="gian")


def test_graph_takes_its_sides_from_the_nodes():
    graph = nx.Graph([("site", "ann"), ("bo", "site")])
    with pytest.raises(ValueError, match="'bipartite'"):
        solve(graph, bipartite=True)
    nx.set_node_attributes(graph, {"ann": 0, "bo": 0, "site": 1}, "bipartite")
    assert ends(solve(graph, bipartite=True, capacity=(1, 2))) == {("ann", "site"), ("bo", "site")}


@pytest.mark.parametrize("kind", [sparse.csc_array, sparse.lil_matrix, sparse.dok_array])
def test_sparse_matrix(draw, kind):
    weights = sparse.random_array((30, 40), density=0.1, random_state=draw).toarray()
    result = solve(kind(weights), epsilon=0)
    assert result.weight == best(weights, maximize=True)
    assert all(weights[row, column] == w for row, column, w in result.pairs)


def test_repeated_sparse_entries_add_up():
    assert solve(sparse.coo_array(([2, 2, 3], ([0, 0, 0], [0, 0, 1])))).pairs == [(0, 0, 4)]


def test_masked_cells_are_no_edges():
    assert solve(np.ma.array([[9, 1, 2]], mask=[[True, False, False]])).pairs == [(0, 2, 2)]


def test_frame_of_edges_keeps_each_columns_type():
    day = pd.Timestamp("2030-01-02")
    rows = pd.DataFrame({"text": ["7", "8"], "worker": [7, 8], "day": [day, day], "gain": [2.5, 1], "n": [1, None]})
    result = solve(rows, source="worker", target="day", weight="gain", bipartite=True, carry=["text", "n"])
    assert repr(result.pairs) == repr([(7, day, 2.5)])
    assert result.to_frame().to_dict("records") == [{"source": 7, "target": day, "weight": 2.5, "text": "7", "n": 1}]


def test_frame_whose_columns_are_detected():
    rows = pd.DataFrame({"weight": [3], "target": ["8"], "source": [7]})
    assert solve(rows, bipartite=True).pairs == [(7, "8", 3)]


def test_frame_with_labels_that_a_file_would_confuse():
    with pytest.raises(ValueError, match="spelt alike"):
        solve(pd.DataFrame({"source": [1, 2], "target": ["2", "3"]}))


def test_frame_with_a_missing_weight():
    rows = pd.DataFrame({"source": ["a", "c"], "target": ["b", "d"], "weight": pd.array([1, None], "Int64")})
    with pytest.raises(augmatch.Error, match=r"^data\.jsonl:2: "):
        solve(rows)
    assert solve(rows, missing="skip").weight == 1


def test_frame_of_choices():
    wishes = pd.DataFrame({"first": [10, 10], "second": [11, None]}, index=pd.Index(["ann", "bo"], name="student"))
    result = solve(wishes, source="student", choices=["first", "second"], values={1: 1, 2: 4})
    assert sorted(result.pairs) == [("ann", 11, 4), ("bo", 10, 1)]


@pytest.mark.parametrize("options", [{}, {"forbid": []}], ids=["in binary", "as a table"])
def test_frame_as_a_matrix(options):
    costs = pd.DataFrame([[4.5, 1, 3], [2, 0, 5], [3, 2, np.inf]], index=["a", "b", "c"], columns=[30, 20, 10])
    assert ends(solve(costs, objective="min-cost", **options)) == {("a", 10), ("b", 20), ("c", 30)}


def test_frame_is_read_as_edges_or_as_a_matrix():
    assert solve(pd.DataFrame([("a", "b", 3.5), ("b", "c", 1)])).pairs == [("a", "b", 3.5)]
    assert solve(pd.DataFrame({"source": [1], "target": [2], "weight": [3]}, index=["a"])).pairs == [(1, 2, 3)]

    rows = pd.DataFrame({"worker": [1, 1, 2, 2], "job": [5, 6, 5, 6], "cost": [1, 2, 1, 9]})
    assert ends(solve(rows.pivot(index="worker", columns="job", values="cost"), objective="min-cost")) == {
        (1, 6),
        (2, 5),
    }

    doubtful = pd.DataFrame([[1, 7, 3], [6, 2, 3], [1, 1, 9]])
    with pytest.warns(augmatch.SolveWarning, match="read as a matrix"):
        assert ends(solve(doubtful)) == {(0, 1), (1, 0), (2, 2)}
    assert ends(solve(doubtful, source=0, target=1, bipartite=True)) == {(1, 1), (6, 2)}


def test_frame_with_the_same_labels_on_both_axes_is_one_set():
    weights = pd.DataFrame([[0, 1, 5], [1, 0, 2], [5, 2, 0]], index=list("abc"), columns=list("abc"))
    assert [set(pair) for pair in ends(solve(weights, format="matrix"))] == [{"a", "c"}]


@pytest.mark.parametrize("options", [{}, {"on": "x,y"}, {"on": ["x", "y"], "lottery": True}])
def test_frames_of_points_give_their_index(draw, options):
    left = pd.DataFrame(draw.random((20, 2)), columns=["x", "y"], index=draw.permutation(20) + 100)
    right = pd.DataFrame(draw.random((30, 2)), columns=["y", "x"], index=[("r", i) for i in range(30)])
    costs = cdist(left, right[["x", "y"]])
    result = solve(left, against=right, distance="euclidean", **options)
    assert result.weight == best(costs)
    for u, v, w in result.pairs:
        assert w == pytest.approx(costs[left.index.get_loc(u), right.index.tolist().index(v)])


def test_points_of_mixed_kinds(tmp_path):
    frame = pd.DataFrame({"x": [0.0, 5.0]}, index=["p", "q"])
    (tmp_path / "right.csv").write_text("name,x\nfar,6\nnear,1\n")
    assert ends(solve(frame, against=[[6], [1]], distance="euclidean")) == {("p", 1), ("q", 0)}
    named = solve(frame, against=tmp_path / "right.csv", distance="euclidean", on="x", id="=name")
    assert ends(named) == {("p", "near"), ("q", "far")}


def test_points_on_a_line():
    scores = pd.Series([0.1, 0.9], index=["p", "q"])
    assert ends(solve(scores, against=[1.0, 0.5, 0.0], distance="euclidean")) == {("p", 2), ("q", 0)}


def test_points_in_groups():
    people = pd.DataFrame({"n": [5, 6, 7], "treated": [True, False, False], "sex": list("fmf"), "a,b": [1, 1, 9]})
    options = {"distance": "manhattan", "on": ["a,b"], "group": {"treated": True}}
    assert solve(people, **options).pairs == [(0, 1, 0)]
    with pytest.warns(augmatch.SolveWarning, match="cannot pair"):
        assert solve(people, id="n", within="sex", **options).pairs == [(5, 7, 8)]


def test_numbers_go_over_in_binary(draw):
    frame = pd.DataFrame(draw.random((4, 3)), index=list("abcd"))
    assert solve(frame, similarity="dot").summary["inputs"][0].startswith("data.npy")
    assert solve(frame).summary["inputs"][0].startswith("data.npy")


@pytest.mark.parametrize(
    ("data", "options", "error"),
    [
        (7, {}, TypeError),
        ({"a": "b"}, {}, TypeError),
        ([("a", "b", 1, 2)], {}, ValueError),
        ([("a", None, 1)], {}, ValueError),
        (np.zeros(3), {}, ValueError),
        (np.ones((2, 2), complex), {}, TypeError),
        (pd.DataFrame({"x": [1, 2]}, index=[0, 0]), {"distance": "euclidean"}, ValueError),
        (pd.DataFrame([["a", "b"]], columns=["x", "x"]), {}, ValueError),
    ],
)
def test_bad_data(data, options, error):
    with pytest.raises(error):
        solve(data, **options)
