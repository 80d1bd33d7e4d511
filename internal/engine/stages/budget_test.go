package stages

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/assignment"
	"example.com/augmatch/internal/problem"
	"example.com/augmatch/internal/store/workdir"
)

// A later release may give the core more room than the one that made a checkpoint.
func TestAnAssignmentThatOutlivesItsBudgetIsStillChecked(t *testing.T) {
	const side = 150
	var all []graph.Edge
	for u := range int32(side) {
		for v := range int32(side) {
			all = append(all, graph.Edge{U: u, V: side + v, W: float64((u + 1) * (v + 1))})
		}
	}
	pass := func(_ context.Context, visit func([]graph.Edge)) error {
		visit(all)
		return nil
	}
	s := engine.NewSolve(engine.Job{
		Store: workdir.Store{Token: t.Name()}, Run: "run", Graph: edges.Graph{Vertices: 2 * side, Edges: side * side, TwoSided: true, Pass: pass},
		Problem: problem.Problem{Objective: problem.MinCost, Lefts: side}, Shards: 1, Method: engine.MethodAssign, MaxRounds: -1, CoreBudget: 1000,
	}, engine.State{})
	defer s.Store.Forget()
	require.NoError(t, assignment.Capacities.Put(t.Context(), s.Store, s.GivenName(), slices.Repeat([]int32{1}, 2*side)))

	require.NoError(t, StepHere(t.Context(), &s))
	s.CoreBudget = len(all)
	require.NoError(t, s.RunHere(t.Context(), StepHere))
	require.True(t, s.Proven(s.State()))
	require.EqualValues(t, -side*(side+1)*(side+2)/6, s.Matching.Weight)
}
