package ingest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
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

// pileRows returns how many rows may pile up before they are merged. Only a
// bucket that is well above the average has so many.
func pileRows(blockRows int64) int { return int(max(1<<16, blockRows*5/4)) }

type merger struct {
	job          Job
	partitioner  Partitioner
	pile         int
	rows, sorted []graph.Edge
	next         []uint32 // by slot
	places       []uint32 // see addStar: one more than a place in rows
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
	longest := int64(0) // a log of a few pairs fills only a few sections
	for _, file := range runs {
		for bucket := lo; bucket < hi; bucket++ {
			longest = max(longest, file.Size(bucket))
		}
	}

	merged := make([]Merged, hi-lo)
	mergers := make([]*merger, job.goroutines(mergeMemory(s.BlockRows)+longest))
	defer dropMergers(mergers)
	return merged, parallel.Try(ctx, hi-lo, len(mergers), func(worker, i int) error {
		if mergers[worker] == nil {
			partitioner := NewPartitioner(s.Graph.Blocks)
			slots := partitioner.slot(int32(s.Graph.Vertices)) + 2
			mergers[worker] = &merger{job: job, partitioner: partitioner, next: make([]uint32, slots), pile: pileRows(s.BlockRows)}
		}
		return mergers[worker].merge(ctx, runs, lo+i, &merged[i])
	})
}

func dropMergers(mergers []*merger) {
	for _, m := range mergers {
		if m != nil {
			memory.Drop(m.rows)
			memory.Drop(m.sorted)
		}
	}
}

func (m *merger) merge(ctx context.Context, runs []workdir.Sections, bucket int, merged *Merged) (err error) {
	expected := int64(0)
	for _, file := range runs {
		expected += file.Size(bucket) / 16
	}
	m.rows = memory.Fit(m.rows, int(min(expected, int64(m.pile))))[:0]

	room := m.pile
	for _, file := range runs {
		m.section, err = file.Read(ctx, bucket, sectionKind, m.section, func(body *packed.Reader) error {
			for rows := packed.Get[graph.Edge](body); len(rows) > 0; {
				if len(m.rows) == room {
					merged.Skipped.Repeated += m.joinRepeats()
					room = max(m.pile, 2*len(m.rows))
				}
				taken := min(len(rows), room-len(m.rows))
				m.rows = append(m.rows, rows[:taken]...)
				rows = rows[taken:]
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	merged.Skipped.Repeated += m.joinRepeats()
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
