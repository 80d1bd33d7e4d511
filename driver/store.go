package driver

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/ingest"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// store keeps what lets a later run resume. docs/work-directory.md gives the format.
type store struct {
	workdir.Store
	lasting bool // false for a temporary folder, where nothing is worth saving
}

const (
	manifestName   = "graph"
	checkpointKind = "state"
)

// manifest is written once all blocks are, and says what they were made from.
type manifest struct {
	Inputs []fingerprint
	Rules  ingest.Rules
	Graph  ingest.Graph
}

type fingerprint struct {
	Size     int64
	Checksum uint32
}

// identity must stay the same in later releases, since checkpoints are found by it.
func (m manifest) identity() string {
	return fmt.Sprint(m.Inputs, m.Graph.Vertices, m.Graph.Edges, m.Rules.Duplicates, m.Rules.Abs)
}

// runName tells apart the solves that share a work directory. It covers all that steers a
// solve except ε and the limits, so that a run with other values of those goes on from it.
func runName(job engine.Job, identity string, given []int32) string {
	hash := sha256.New()
	hash.Write(fmt.Appendln(nil, identity, job.Method, job.Start, job.Seed, job.KeyBudget, job.Grid, job.Layers))
	hash.Write(packed.AsBytes(given))
	return fmt.Sprintf("run-%x", hash.Sum(nil)[:6])
}

// findGraph returns the manifest for the files, and whether the directory holds their graph.
// It is an error if it holds another.
func (st store) findGraph(ctx context.Context, files []input.File, rules ingest.Rules) (m manifest, found bool, err error) {
	m.Rules = rules
	if !st.lasting {
		return m, false, nil
	}
	m.Inputs = make([]fingerprint, len(files))
	if err := parallel.Try(ctx, len(files), 8, func(_, i int) error {
		info, err := blob.Stat(ctx, files[i].Path)
		if err != nil {
			return err
		}
		m.Inputs[i].Size = info.Size
		m.Inputs[i].Checksum, err = blob.Checksum(ctx, files[i].Path)
		return err
	}); err != nil {
		return m, false, err
	}
	saved, err := workdir.ReadJSON[manifest](ctx, st.Dir, manifestName, manifestName)
	if errors.Is(err, fs.ErrNotExist) {
		return m, false, st.Dir.Sweep(ctx, "run-", nil) // checkpoints mean nothing without their graph
	}
	if err != nil {
		return m, false, err
	}
	const advice = "use another --work-dir, or delete its augmatch-* files"
	if len(saved.Inputs) != len(files) {
		return m, false, fmt.Errorf("%s: the input has changed, from %d files to %d; %s", st.Dir, len(saved.Inputs), len(files), advice)
	}
	for i, file := range files {
		if saved.Inputs[i] != m.Inputs[i] {
			return m, false, fmt.Errorf("%s: the input has changed since %s was made from it; %s", file.Name, st.Dir, advice)
		}
	}
	if saved.Rules != rules {
		return m, false, fmt.Errorf("%s: it was made with other flags for reading the input, or another --objective; %s", st.Dir, advice)
	}
	return saved, true, nil
}

func (st store) saveGraph(ctx context.Context, m manifest) error {
	if !st.lasting {
		return nil
	}
	if err := st.Save(ctx, []string{ingest.DictionaryName}); err != nil {
		return err
	}
	return workdir.WriteJSON(ctx, st.Dir, manifestName, manifestName, m)
}

func (st store) sweepScratch(ctx context.Context) error {
	return st.Dir.Sweep(ctx, "", func(name string) bool { return !strings.HasPrefix(name, ingest.ScratchPrefix) })
}

func checkpointName(job engine.Job) string { return job.Run + "-checkpoint" }

// restore returns the job's checkpoint, or the state before the first step.
func (st store) restore(ctx context.Context, job engine.Job) (engine.State, error) {
	if !st.lasting {
		return engine.State{}, nil
	}
	saved, err := workdir.ReadJSON[engine.Checkpoint](ctx, st.Dir, checkpointName(job), checkpointKind)
	if errors.Is(err, fs.ErrNotExist) {
		return engine.State{}, nil
	}
	if err != nil {
		return engine.State{}, err
	}
	return job.Restore(ctx, saved, checkpointName(job))
}

// checkpoint saves the values, then the state that names them, and only then deletes the old ones.
func (st store) checkpoint(ctx context.Context, job engine.Job, state engine.State) error {
	if st.lasting {
		if err := st.Save(ctx, state.Live()); err != nil {
			return err
		}
		if err := workdir.WriteJSON(ctx, st.Dir, checkpointName(job), checkpointKind, state.Checkpoint()); err != nil {
			return err
		}
	}
	if !st.lasting && !st.Remote {
		return nil
	}
	keep := append(state.Live(), checkpointName(job))
	return st.Dir.Sweep(ctx, job.Run+"-", func(name string) bool { return slices.Contains(keep, name) })
}
