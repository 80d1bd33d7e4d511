package ingest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/stage"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// Merged is the outcome of one bucket.
type Merged struct {
	Edges   int64
	Skipped Skipped
}

// ErrOverflow reports weights that add up to more than a float holds.
var ErrOverflow = errors.New("the weights are so large that their total would overflow a 64-bit float; scale them down")

// mergeRows is how many rows may pile up beyond the distinct ones before they are merged.
const mergeRows = 1 << 21

type merger struct {
	job          Job
	partitioner  Partitioner
	vertices     int
	rows, sorted []graph.Edge
	next         []uint32 // by slot
	last         []uint32 // by vertex: where the last edge that ends there was put
	section      []byte
}

// Merge turns each of a shard's buckets into a block of distinct edges, grouped by their lower end.
func (job Job) Merge(ctx context.Context, s State, shard int) ([]Merged, error) {
	lo, hi := parallel.Share(s.Graph.Blocks, shard, job.Shards)
	if lo == hi {
		return nil, nil
	}
	runs, err := job.Store.OpenSections(ctx, s.Runs, s.Graph.Blocks)
	if err != nil {
		return nil, err
	}
	merged, mergers := make([]Merged, hi-lo), make([]*merger, job.Store.Goroutines(mergeMemory(s.Graph.Vertices, s.BlockRows)))
	return merged, parallel.Try(ctx, hi-lo, len(mergers), func(worker, i int) error {
		if mergers[worker] == nil {
			partitioner := NewPartitioner(s.Graph.Blocks)
			slots := partitioner.slot(int32(s.Graph.Vertices)) + 2
			mergers[worker] = &merger{job: job, partitioner: partitioner, next: make([]uint32, slots), vertices: s.Graph.Vertices}
		}
		return mergers[worker].merge(ctx, runs, lo+i, &merged[i])
	})
}

func (m *merger) merge(ctx context.Context, runs []workdir.Sections, bucket int, merged *Merged) (err error) {
	expected := int64(0)
	for _, file := range runs {
		expected += file.Size(bucket) / 16
	}
	m.rows = slices.Grow(m.rows[:0], int(min(expected, mergeRows)))

	distinct := 0
	for run, file := range runs {
		m.section, err = file.Read(ctx, bucket, sectionKind, m.section, func(body *packed.Reader) error {
			m.rows = append(m.rows, packed.Get[graph.Edge](body)...)
			return nil
		})
		if err != nil {
			return err
		}
		if len(m.rows) > 2*distinct+mergeRows || run == len(runs)-1 {
			merged.Skipped.Repeated += m.joinRepeats()
			distinct = len(m.rows)
		}
	}
	if err := m.dropNonEdges(&merged.Skipped); err != nil {
		return err
	}
	merged.Edges = int64(len(m.rows))
	return writeBlock(ctx, m.job.Store, bucket, m.rows)
}

// dropNonEdges judges the weights that only the merged rows can show.
func (m *merger) dropNonEdges(skipped *Skipped) error {
	p := m.job.Rules.Problem
	if p.Cutoff == nil && allOrdinary(m.rows) {
		return nil
	}

	overflow := false
	m.rows = slices.DeleteFunc(m.rows, func(e graph.Edge) bool {
		switch {
		case p.Forbids(e.W):
			skipped.Forbidden++
		case math.IsInf(e.W, 0) || math.IsNaN(e.W):
			overflow = true
		case e.W <= 0 && !p.ReadsAllWeights():
			skipped.NonPositive++
		case p.CutsOff(e.W):
			skipped.CutOff++
		default:
			return false
		}
		return true
	})
	if overflow {
		return ErrOverflow
	}
	return nil
}

func allOrdinary(rows []graph.Edge) bool {
	for _, e := range rows {
		if !(e.W > 0 && e.W <= math.MaxFloat64) {
			return false
		}
	}
	return true
}

// Seal totals the blocks.
func (job Job) Seal(ctx context.Context, s State, shards [][]Merged) (State, error) {
	blocks := slices.Concat(shards...)
	if len(blocks) != s.Graph.Blocks {
		return s, fmt.Errorf("%d of %d edge blocks were written", len(blocks), s.Graph.Blocks)
	}
	for _, merged := range blocks {
		s.Graph.Edges += merged.Edges
		s.Graph.Skipped.Add(merged.Skipped)
	}
	stage.Count(ctx, "rows_read", s.Graph.Report.Rows)
	stage.Count(ctx, "edges_written", s.Graph.Edges)
	s.Runs = nil
	return s, nil
}
