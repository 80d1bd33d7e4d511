package stages

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/stage"
)

func TestAPlanHoldsOnlyStagesThatMayRun(t *testing.T) {
	sparse, dense := edges.Graph{Vertices: 1000, Edges: 5000}, edges.Graph{Vertices: 1000, Edges: 400_000}
	for _, c := range []struct {
		job  engine.Job
		want []engine.Stage // that have shuffles
	}{
		{engine.Job{Graph: dense, Method: engine.MethodLayered, Epsilon: 0.01}, []engine.Stage{engine.Scan, engine.Round, engine.Bound, engine.Scan}},
		{engine.Job{Graph: sparse, Method: engine.MethodLayered, Epsilon: 0.001}, []engine.Stage{engine.Scan, engine.Round, engine.Round, engine.Round}},
		{engine.Job{Graph: sparse, Method: engine.MethodExact}, []engine.Stage{engine.Scan, engine.Fill}},
		{engine.Job{Graph: sparse, Method: engine.MethodAssign}, []engine.Stage{engine.Scan}},
		{engine.Job{Graph: dense, Method: engine.MethodAssign}, []engine.Stage{engine.Scan, engine.Scan, engine.Scan, engine.Scan}},
		{engine.Job{Graph: sparse, Method: engine.MethodLayered, Epsilon: 0.01, Regions: 4}, []engine.Stage{engine.Index}},
	} {
		solve := engine.NewSolve(c.job, engine.State{})
		planned := slices.Concat(Plan(&solve, 12)...)
		require.Equal(t, c.want, slices.DeleteFunc(planned, func(name engine.Stage) bool { return stage.Shuffles(Find(name).Parts) == 0 }))

		require.Equal(t, solve.Next(), Plan(&solve, 0)[0][0], "a job always does something")
		require.GreaterOrEqual(t, len(slices.Concat(Plan(&solve, math.MaxInt)...)), turnsPerJob)
	}
}

// Flink's stock network buffers hold no more.
func TestNoStageHasOverTwelveShuffles(t *testing.T) {
	for _, row := range table {
		require.LessOrEqual(t, stage.Shuffles(row.Parts), 12, row.Stage)
	}
}
