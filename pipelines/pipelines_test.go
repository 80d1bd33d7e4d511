package pipelines

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/families"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/store/ingest"
	"example.com/augmatch/internal/store/workdir"
	"example.com/augmatch/transforms"
)

type stages = func(beam.Scope, beam.PCollection) beam.PCollection

func same(state []byte) []byte { return state }

// doubled feeds the stages every element twice, as a runner does that repeats a bundle.
func doubled(inner stages) stages {
	return func(s beam.Scope, state beam.PCollection) beam.PCollection {
		return inner(s, beam.Flatten(s, beam.ParDo(s, same, state), beam.ParDo(s, same, state)))
	}
}

// solveOnFiles passes every value through files, as between the workers of a cluster.
func solveOnFiles(t *testing.T, wrap func(stages) stages) graph.Matching {
	t.Helper()
	ctx, dir, r := t.Context(), t.TempDir(), &Runner{Name: Direct}
	file, err := os.Create(filepath.Join(dir, "g"))
	require.NoError(t, err)
	require.NoError(t, families.Spec{Family: "geometric", Vertices: 1000, Edges: 50000}.Write(ctx, file))
	require.NoError(t, file.Close())

	shelf := workdir.Shelf{Dir: workdir.Dir(dir), Token: "t", Remote: true}
	read, err := run(ctx, r, "ingest", shelf, ingest.Job{Shelf: shelf, Files: []input.File{{Path: file.Name()}}, Shards: 3}, ingest.State{}, wrap(transforms.Ingest))
	require.NoError(t, err)
	job := engine.Job{Shelf: shelf, Run: "run", Graph: read.Graph, Shards: 3, Method: engine.Layered, Start: engine.StartGreedy, Epsilon: 0.01, MaxRounds: 30}
	var state engine.State
	for job.Finished(state) == "" {
		state, err = run(ctx, r, "solve", shelf, job, state, wrap(transforms.Step))
		require.NoError(t, err)
	}
	require.True(t, job.Proven(state))
	for _, counter := range []string{"rows_read", "edges_offered", "keys_planned", "edge_copies", "augmentations_found", "blocks_solved"} {
		require.Positive(t, r.Counters[counter], counter)
	}
	m, err := engine.Matchings.Get(ctx, shelf, state.Matching)
	require.NoError(t, err)
	return m
}

func TestDuplicatedBundlesChangeNothing(t *testing.T) {
	require.Equal(t, solveOnFiles(t, func(s stages) stages { return s }), solveOnFiles(t, doubled))
}

func TestAJobThatLeavesNoResultIsAnError(t *testing.T) {
	shelf := workdir.Shelf{Dir: workdir.Dir(t.TempDir()), Token: "t", Remote: true}
	_, err := run(t.Context(), &Runner{Name: Direct}, "solve", shelf, 0, 0, func(s beam.Scope, state beam.PCollection) beam.PCollection {
		return beam.ParDo(s, func([]byte, func([]byte)) {}, state)
	})
	require.ErrorContains(t, err, "left no result")
}
