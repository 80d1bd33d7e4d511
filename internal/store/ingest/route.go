package ingest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/store/packed"
)

// A bucket is about bucketRows rows, until there are mostBuckets. More would make Merge read
// too many small ranges.
const (
	bucketRows  = 1 << 17
	mostBuckets = 2048
)

// bucketsFor returns a power of two.
func bucketsFor(rows int64) int {
	wanted := rows / bucketRows
	if wanted > 32 {
		wanted = max(32, wanted/4) // blocks beyond the cache cost less than more ranges do
	}
	return min(mostBuckets, 1<<bits.Len64(uint64(wanted)))
}

// dealer spreads vertices evenly over the buckets, whatever pattern their ids have.
// Within a bucket, a vertex is known by its slot.
type dealer struct{ shift uint }

func newDealer(buckets int) dealer { return dealer{uint(bits.TrailingZeros(uint(buckets)))} }

func (d dealer) slot(v int32) int32 { return v >> (d.shift & 31) }

func (d dealer) bucket(v int32) uint32 {
	return (uint32(v) + uint32(d.slot(v))*0x9e3779b1>>20) & (1<<(d.shift&31) - 1)
}

// Routed is the outcome of some consecutive parts.
type Routed struct {
	Runs    []string
	Skipped Skipped
}

// A run is a file with a section for each bucket.
const sectionKind = "section"

type router struct {
	job            Job
	buckets        int
	ids            [2]*names.Ranks
	pending, dealt []graph.Edge
	frame          []byte
}

// Route gives a shard's rows their ids, drops those that are no edges, and writes the rest as runs.
func (job Job) Route(ctx context.Context, s State, shard int) ([]Routed, error) {
	lo, hi := parallel.Share(len(s.Parts), shard, job.Shards)
	if lo == hi {
		return nil, nil
	}
	seen, err := seenSets.Get(ctx, job.Store, job.scratch("seen", 0))
	if err != nil {
		return nil, err
	}
	// Small parts share a run, since Merge reads a range of every run for every bucket.
	starts, rows := []int{lo}, int64(0)
	for index := lo; index < hi; index++ {
		if rows += s.Parts[index].Rows; rows >= int64(runRows(s.Graph.Blocks))/2 || index == hi-1 {
			starts, rows = append(starts, index+1), 0
		}
	}
	routed := make([]Routed, len(starts)-1)
	routers := slices.Repeat([]router{{job: job, buckets: s.Graph.Blocks, ids: ranks(s, seen)}}, workers())
	return routed, parallel.Try(ctx, len(routed), len(routers), func(worker, i int) error {
		for index := starts[i]; index < starts[i+1]; index++ {
			if err := routers[worker].route(ctx, index, s.Parts[index].Rows, &routed[i]); err != nil {
				return err
			}
		}
		return routers[worker].flush(ctx, starts[i+1]-1, &routed[i])
	})
}

func runRows(buckets int) int { return max(bucketRows, buckets*4096) }

// flush writes the pending rows as a run, named after the part that was read last.
func (r *router) flush(ctx context.Context, part int, routed *Routed) error {
	if len(r.pending) == 0 || ctx.Err() != nil {
		return ctx.Err()
	}
	run := fmt.Sprintf("%s-%d", r.job.scratch("run", part), len(routed.Runs))
	routed.Runs = append(routed.Runs, run)
	return r.writeRun(ctx, run)
}

func (r *router) route(ctx context.Context, index int, rows int64, routed *Routed) error {
	store := r.job.Store
	var rename []names.Token
	if _, err := store.Read(ctx, r.job.scratch("rename", index), "rename", nil, func(body *packed.Reader) error {
		rename = packed.Get[names.Token](body)
		return nil
	}); err != nil {
		return err
	}
	name := r.job.scratch("rows", index)
	file, err := blob.Open(ctx, store.Dir.Path(name), 0)
	if err != nil {
		return err
	}
	defer file.Close()
	r.pending = slices.Grow(r.pending, int(min(rows, int64(runRows(r.buckets)-len(r.pending))+1<<14)))
	for rows > 0 {
		if r.frame, err = packed.ReadFrame(file, r.frame, 1<<20); errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		if err != nil {
			return fmt.Errorf("%s: %w", store.Dir.Path(name), err)
		}
		err := store.Unframe(name, rowsKind, r.frame, func(body *packed.Reader) error {
			batch := packed.Get[graph.Edge](body)
			rows -= int64(len(batch))
			r.admit(batch, rename, &routed.Skipped)
			return nil
		})
		if err == nil && len(r.pending) >= runRows(r.buckets) {
			err = r.flush(ctx, index, routed)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *router) admit(rows []graph.Edge, rename []names.Token, skipped *Skipped) {
	// A sum is judged once it is complete.
	keepAll := r.job.Rules.KeepAll || r.job.Rules.Duplicates == Sum
	pending := r.pending
	for _, row := range rows {
		if row.U < 0 {
			row.U = rename[^row.U]
		}
		if row.V < 0 {
			row.V = rename[^row.V]
		}
		switch u, v := r.ids[0].ID(row.U), r.ids[1].ID(row.V); {
		case math.IsNaN(row.W):
		case u == v:
			skipped.Loops++
		case row.W <= 0 && !keepAll && !math.IsInf(row.W, -1):
			skipped.NonPositive++
		default:
			pending = append(pending, graph.Edge{U: min(u, v), V: max(u, v), W: row.W})
		}
	}
	r.pending = pending
}

func (r *router) writeRun(ctx context.Context, name string) error {
	deal, end := newDealer(r.buckets), make([]int, r.buckets+1)
	for _, e := range r.pending {
		end[deal.bucket(e.U)+1]++
	}
	for b := range r.buckets {
		end[b+1] += end[b]
	}
	dealt := slices.Grow(r.dealt[:0], len(r.pending))[:len(r.pending)]
	for _, e := range r.pending {
		b := deal.bucket(e.U)
		dealt[end[b]] = e
		end[b]++
	}
	r.pending, r.dealt = r.pending[:0], dealt

	bodies := make([]*packed.Writer, r.buckets)
	start := 0
	for b, stop := range end[:r.buckets] {
		bodies[b] = new(packed.Writer)
		packed.Put(bodies[b], dealt[start:stop])
		start = stop
	}
	return r.job.Store.WriteSections(ctx, name, sectionKind, bodies)
}

// List collects the runs, in the order of the input.
func (job Job) List(ctx context.Context, s State, shards [][]Routed) (State, error) {
	for _, routed := range slices.Concat(shards...) {
		s.Runs = append(s.Runs, routed.Runs...)
		s.Graph.Skipped.Add(routed.Skipped)
	}
	s.Layouts, s.Parts = nil, nil
	if job.Store.Remote {
		return s, nil // a cluster may yet repeat Route
	}
	return s, job.Store.Dir.Sweep(ctx, ScratchPrefix+"rows", nil)
}
