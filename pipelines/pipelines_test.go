package pipelines

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/stages"
	"example.com/augmatch/internal/families"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/store/workdir"
	"example.com/augmatch/transforms"
)

func same(element beam.T) beam.T { return element }

// doubled feeds the stages every element twice, as a runner does that repeats a bundle.
func doubled(inner transform) transform {
	return func(s beam.Scope, state beam.PCollection) beam.PCollection {
		return inner(s, beam.Flatten(s, beam.ParDo(s, same, state), beam.ParDo(s, same, state)))
	}
}

// solveOnFiles passes every value through files, as between the workers of a cluster.
func solveOnFiles(t *testing.T, wrap func(transform) transform) graph.Matching {
	t.Helper()
	ctx, dir, r := t.Context(), t.TempDir(), &Runner{Name: Direct}
	file, err := os.Create(filepath.Join(dir, "g"))
	require.NoError(t, err)
	require.NoError(t, families.Spec{Family: "geometric", Vertices: 1000, Edges: 50000}.Write(ctx, file))
	require.NoError(t, file.Close())

	store := workdir.Store{Dir: workdir.Dir(dir), Token: "t", Remote: true}
	read, err := r.ingestOnce(ctx, ingest.Job{Store: store, Files: []input.File{{Path: file.Name()}}, Shards: 3}, wrap(transforms.Ingest))
	require.NoError(t, err)
	solve := engine.NewSolve(engine.Job{
		Store: store, Run: "run", Graph: edges.Stored(read.Graph), Shards: 3, Method: engine.MethodLayered, Start: engine.StartGreedy, Epsilon: 0.01, MaxRounds: 30,
	}, engine.State{})
	for solve.Next() != engine.None {
		solve, err = run(ctx, r, "solve", store, solve, wrap(inSteps([][]engine.Stage{append(stages.Weight.Stages(), engine.Fill)})))
		require.NoError(t, err)
	}
	require.True(t, solve.Proven(solve.State()))
	for _, counter := range []string{"rows_read", "edges_offered", "keys_planned", "edge_copies", "augmentations_found", "blocks_solved"} {
		require.Positive(t, r.Counters[counter], counter)
	}
	m, err := engine.Matchings.Get(ctx, store, solve.Matching.Name)
	require.NoError(t, err)
	return m
}

func TestDuplicatedBundlesChangeNothing(t *testing.T) {
	require.Equal(t, solveOnFiles(t, func(s transform) transform { return s }), solveOnFiles(t, doubled))
}

func TestAJobThatLeavesNoResultIsAnError(t *testing.T) {
	store := workdir.Store{Dir: workdir.Dir(t.TempDir()), Token: "t", Remote: true}
	_, err := run(t.Context(), &Runner{Name: Direct}, "solve", store, engine.Solve{}, func(s beam.Scope, state beam.PCollection) beam.PCollection {
		return beam.ParDo(s, func(engine.Solve, func(engine.Solve)) {}, state)
	})
	require.ErrorContains(t, err, "left no result")
}
