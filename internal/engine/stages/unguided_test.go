package stages

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/families"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/store/workdir"
)

// solveUnguided throws every guide away, so that only the layered graphs choose the edges.
func solveUnguided(t testing.TB, family string, vertices int) engine.Solve {
	t.Helper()
	rows := slices.Collect(families.Spec{Family: family, Vertices: int64(vertices), Edges: 5 * int64(vertices), Seed: 1}.Rows())
	distinct := core.Union(vertices, slices.DeleteFunc(rows, func(e graph.Edge) bool { return e.U == e.V }))
	pass := func(_ context.Context, visit func([]graph.Edge)) error {
		visit(distinct)
		return nil
	}

	s := engine.NewSolve(engine.Job{
		Store: workdir.Store{Token: family}, Run: "run", Graph: edges.Graph{Vertices: vertices, Edges: int64(len(distinct)), Pass: pass},
		Shards: 1, Method: engine.MethodLayered, Start: engine.StartGreedy, Epsilon: 0.01, MaxRounds: 12,
	}, engine.State{})
	defer s.Store.Forget()
	for s.Next() != engine.None && s.Next() != engine.Fill {
		require.NoError(t, StepHere(t.Context(), &s))
		s.Core.Guide = ""
	}
	return s
}

func TestTheReductionProvesEveryFamilyWithoutGuides(t *testing.T) {
	for _, family := range families.Names {
		s := solveUnguided(t, family, 10_000)
		require.True(t, s.Proven(s.State()), family)
		require.Greater(t, s.Matching.Weight, s.Record.Rounds[0].Weight, family)
		for _, round := range s.Record.Rounds[1:] {
			require.NotEqual(t, engine.PhaseExact, round.Phase, family)
		}
	}
}

func BenchmarkWithoutGuides(b *testing.B) {
	for _, family := range families.Names {
		b.Run(family, func(b *testing.B) {
			var s engine.Solve
			for b.Loop() {
				s = solveUnguided(b, family, 50_000)
			}
			b.ReportMetric(float64(len(s.Record.Rounds)-1), "rounds")
			b.ReportMetric(100*s.Record.Rounds[0].Weight/s.Proof.Bound, "start-%")
			b.ReportMetric(100*s.Matching.Weight/s.Proof.Bound, "end-%")
		})
	}
}
