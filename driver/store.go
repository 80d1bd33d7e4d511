package driver

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/checkpoint"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// store keeps what lets a later run resume. docs/work-directory.md gives the format.
type store struct {
	workdir.Store
	lasting bool // false for a temporary folder, where nothing is worth saving
	lease   *workdir.Lease
}

// open takes the directory for this run, unless no one else could reach it. The context that it
// returns ends if the directory is lost.
func (st *store) open(ctx context.Context) (held context.Context, err error) {
	st.Owned = st.lasting || st.Remote
	if !st.Owned {
		return ctx, nil
	}
	held, st.lease, err = st.Dir.Acquire(ctx, st.Token)
	return held, err
}

// close deletes what no later run needs, and gives the directory up.
func (st *store) close(ctx context.Context) (err error) {
	st.Forget()
	if st.lease != nil {
		st.Dir.AwaitSweeps()
		if st.lasting && st.lease.Confirm(ctx) == nil {
			err = st.sweepScratch(ctx)
		}
		err = errors.Join(err, st.lease.Release(ctx))
	}
	if !st.lasting {
		err = errors.Join(err, st.Dir.Discard())
	}
	return err
}

const (
	manifestName   = "graph"
	checkpointKind = "state"
)

// manifest is written once all blocks are, and says what they were made from.
type manifest struct {
	Inputs []fingerprint
	Rules  storedRules
	Graph  ingest.Graph
	ID     uint64 // which every file of the graph repeats; 0 in format version 1
}

// storedRules is the stored form of the ingest.Rules that shape the blocks.
type storedRules struct {
	input.Options
	Duplicates string
	KeepAll    bool    `json:",omitempty"`
	HasCutoff  bool    `json:",omitempty"`
	Cutoff     float64 `json:",omitempty"`
}

func storedRulesOf(r ingest.Rules) storedRules {
	stored := storedRules{Options: r.Options, Duplicates: r.Duplicates, KeepAll: r.Problem.ReadsAllWeights()}
	stored.Threshold = 0
	if r.Problem.Cutoff != nil {
		stored.HasCutoff, stored.Cutoff = true, *r.Problem.Cutoff
	}
	return stored
}

// String is what the id of a graph is made from. It must stay the same for the same options, so
// later ones are added only if they are set.
func (r storedRules) String() string {
	reading := []string{r.Format, r.Source, r.Target, r.Weight, r.Delimiter, r.Header, r.Decimal, r.Comments, r.Encoding, r.Missing, r.Member}
	if r.Choices+r.Values != "" {
		reading = append(reading, r.Choices, r.Values)
	}
	return fmt.Sprintf("{{{%s} %t %t %t} %s %t %t %v}", strings.Join(reading, " "), r.Bipartite, r.Abs, r.AllowInfinity, r.Duplicates, r.KeepAll, r.HasCutoff, r.Cutoff)
}

// newID follows from the input alone, so that a stale worker on the same graph does no harm.
func (m manifest) newID() uint64 {
	sum := sha256.Sum256(fmt.Appendf(nil, "%v %v", m.Inputs, m.Rules))
	return binary.LittleEndian.Uint64(sum[:]) | 1
}

// tieTo makes the store accept only the files of the manifest's graph.
func (st *store) tieTo(m manifest) {
	st.Graph = m.ID
	if m.ID == 0 {
		sum := sha256.Sum256([]byte(m.identity()))
		st.Graph = binary.LittleEndian.Uint64(sum[:])
		st.Untied = true
	}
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
	hash.Write(fmt.Appendln(nil, identity+job.Graph.Rules, storedMethod(job), job.Start, job.Seed, job.KeyBudget, job.Grid, job.Layers))
	hash.Write(packed.AsBytes(given))
	return fmt.Sprintf("run-%x", hash.Sum(nil)[:6])
}

// storedMethod is the word for the method in the name of a run.
func storedMethod(job engine.Job) string {
	switch {
	case job.Problem.CountsPairs():
		return string(job.Problem.Objective)
	case job.Method == engine.MethodAssign:
		return string(Auction)
	default:
		return string(job.Method)
	}
}

// findGraph returns the manifest for the files, and whether the directory holds their graph.
// It is an error if it holds another.
func (st *store) findGraph(ctx context.Context, files []input.File, rules storedRules) (m manifest, found bool, err error) {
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
		m.ID = m.newID()
		return m, false, nil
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

// sweepRuns deletes the checkpoints, which mean nothing without the blocks that they were made from.
func (st *store) sweepRuns(ctx context.Context) error {
	if !st.lasting {
		return nil
	}
	return st.Dir.Sweep(ctx, "run-", nil)
}

func (st *store) saveGraph(ctx context.Context, m manifest) error {
	if !st.lasting {
		return nil
	}
	if err := st.save(ctx, []string{ingest.DictionaryName}); err != nil {
		return err
	}
	return workdir.WriteJSON(ctx, st.Dir, manifestName, manifestName, m)
}

// save writes values, and then makes sure that a record of them would not replace another run's.
func (st *store) save(ctx context.Context, names []string) error {
	if err := st.Save(ctx, names); err != nil {
		return err
	}
	return st.lease.Confirm(ctx)
}

func (st *store) sweepScratch(ctx context.Context) error {
	return st.Dir.Sweep(ctx, "", func(name string) bool { return !strings.HasPrefix(name, ingest.ScratchPrefix) })
}

func checkpointName(job engine.Job) string { return job.Run + "-checkpoint" }

// restore returns the job's checkpoint, or the state before the first step.
func (st *store) restore(ctx context.Context, job engine.Job) (engine.State, error) {
	if !st.lasting {
		return engine.State{}, nil
	}
	saved, err := workdir.ReadRecord[checkpoint.Checkpoint](ctx, st.Store, checkpointName(job), checkpointKind)
	if errors.Is(err, fs.ErrNotExist) {
		return engine.State{}, nil
	}
	if err != nil {
		return engine.State{}, err
	}
	return saved.Restore(ctx, job, checkpointName(job))
}

// checkpoint saves the values, then the state that names them, and only then deletes the old ones.
func (st *store) checkpoint(ctx context.Context, job engine.Job, state engine.State) error {
	if !st.lasting {
		return st.sweepTemporary(ctx, job, state)
	}
	if err := st.save(ctx, state.Live()); err != nil {
		return err
	}
	if err := workdir.WriteRecord(ctx, st.Store, checkpointName(job), checkpointKind, checkpoint.Of(state)); err != nil {
		return err
	}
	return st.Dir.Sweep(ctx, job.Run+"-", oneOf(append(state.Live(), checkpointName(job))))
}

func (st *store) sweepTemporary(ctx context.Context, job engine.Job, state engine.State) error {
	if !st.Spills() {
		return nil
	}
	return st.Dir.SweepAside(ctx, job.Run+"-", oneOf(append(state.Live(), job.LatestName())))
}

// oneOf reports which files hold the named values.
func oneOf(values []string) func(file string) bool {
	files := workdir.Files(values...)
	return func(file string) bool { return slices.Contains(files, file) }
}
