package ingest

import (
	"context"
	"errors"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// Parsed is the outcome of one part. A fault is data, because only Number can tell its line.
type Parsed struct {
	Done  bool
	Tally input.Tally
	Rows  int64
	Fault *input.Error
}

func packSets(w *packed.Writer, sets [2]names.Set) {
	for _, set := range sets {
		packed.Put(w, slices.Collect(set.All()))
	}
}

// addSets adds packed sets to others. Texts become the tokens that rename gives, unless it is nil.
func addSets(to *[2]names.Set, r *packed.Reader, rename []names.Token) {
	for side := range to {
		for _, token := range packed.Get[names.Token](r) {
			if token < 0 && rename != nil {
				token = rename[^token]
			}
			to[side].Add(token)
		}
	}
}

// Dictionaries holds a graph's names, under DictionaryName.
var Dictionaries = workdir.NewKind("names", names.Pack, names.Unpack)

// DictionaryName is the name of the graph's dictionary in the work directory.
const DictionaryName = "names"

const rowsKind = "rows"

// Parse reads a shard's parts.
func (job Job) Parse(ctx context.Context, s State, shard int) ([]Parsed, error) {
	lo, hi := parallel.Share(len(s.Parts), shard, job.Shards)
	parsed := make([]Parsed, hi-lo)
	err := parallel.Try(ctx, hi-lo, workers(), func(_, i int) error {
		err := parsePart(ctx, job, s, lo+i, &parsed[i])
		parsed[i].Fault, _ = errors.AsType[*input.Error](err)
		parsed[i].Done = true
		return err
	})
	if _, isFault := errors.AsType[*input.Error](err); isFault {
		return parsed, nil
	}
	return parsed, err
}

func parsePart(ctx context.Context, job Job, s State, index int, parsed *Parsed) error {
	out, err := blob.Create(ctx, job.Store.Dir.Path(job.scratch("rows", index)))
	if err != nil {
		return err
	}
	defer out.Abort()
	var seen [2]names.Set
	targets := &seen[sideOfTargets(s)]
	r := input.Reader{Options: job.Rules.Options, Table: new(names.Table), Emit: func(rows []graph.Edge) error {
		for _, row := range rows {
			seen[names.Left].Add(row.U)
			targets.Add(row.V)
		}
		parsed.Rows += int64(len(rows))
		var body packed.Writer
		packed.Put(&body, rows)
		return out.WriteAll(job.Store.Frame(rowsKind, &body))
	}}
	p := s.Parts[index]
	if parsed.Tally, err = r.ReadPart(ctx, s.Layouts[p.File], p.Part); err != nil {
		return err
	}
	if err := out.Commit(); err != nil {
		return err
	}
	var body packed.Writer
	packed.Put(&body, r.Table.Data)
	packed.Put(&body, r.Table.End)
	packSets(&body, seen)
	return job.Store.Write(ctx, job.scratch("met", index), "met", &body)
}

func sideOfTargets(s State) names.Side {
	if s.Graph.Report.Bipartite {
		return names.Right
	}
	return names.Left
}
