package ingest

import (
	"context"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// A bucket is about bucketRows rows, which fit the cache, until there are fewBuckets. Beyond those it
// is largeBucketRows, until there are mostBuckets. More would make Merge read too many small ranges.
const (
	bucketRows      = 1 << 15
	largeBucketRows = 1 << 19
	fewBuckets      = 256
	mostBuckets     = 2048
)

// bucketsFor returns a power of two.
func bucketsFor(rows int64) int {
	wanted := max(min(rows/bucketRows, fewBuckets-1), rows/largeBucketRows)
	return min(mostBuckets, 1<<bits.Len64(uint64(wanted)))
}

// Routed is the outcome of some consecutive parts.
type Routed struct {
	Runs    []string
	Skipped Skipped
}

// A run is a file with a section for each bucket.
const sectionKind = "section"

var runSections = workdir.NewListKind[graph.Edge](sectionKind)

type router struct {
	job             Job
	buckets         int
	runRows         int
	ids             *ids
	texts           [][2]int32 // of the chunk in hand
	pending, sorted []graph.Edge
	frame           []byte
}

// Route gives a shard's rows their ids, drops those that are no edges, and writes the rest as runs.
func (job Job) Route(ctx context.Context, s State, shard int) ([]Routed, error) {
	lo, hi := parallel.Share(len(s.Parts), shard, job.Shards)
	if lo == hi {
		return nil, nil
	}
	ids, err := job.loadIDs(ctx, s)
	if err != nil {
		return nil, err
	}
	size := runRows(s.Graph.Blocks, job.sectionRows())

	// Small parts share a run, since Merge reads a range of every run for every bucket.
	starts, rows := []int{lo}, int64(0)
	for index := lo; index < hi; index++ {
		rows += s.Parts[index].Rows
		if rows >= int64(size)/2 || index == hi-1 {
			starts = append(starts, index+1)
			rows = 0
		}
	}
	routed := make([]Routed, len(starts)-1)
	routers := slices.Repeat([]router{{job: job, buckets: s.Graph.Blocks, runRows: size, ids: ids}}, job.goroutines(routeMemory(size, s.rows())))
	defer dropRouters(routers)
	return routed, parallel.Try(ctx, len(routed), len(routers), func(worker, i int) error {
		for index := starts[i]; index < starts[i+1]; index++ {
			if err := routers[worker].route(ctx, index, s.Parts[index], &routed[i]); err != nil {
				return err
			}
			if err := job.dropRows(ctx, index); err != nil {
				return err
			}
		}
		return routers[worker].flush(ctx, starts[i+1]-1, &routed[i])
	})
}

func dropRouters(routers []router) {
	for _, r := range routers {
		memory.Drop(r.pending)
		memory.Drop(r.sorted)
	}
}

// dropRows frees the disk's cache of a part that was routed, for the runs to take.
func (job Job) dropRows(ctx context.Context, part int) error {
	name := job.scratch("rows", part)
	if job.Store.Remote || blob.IsHeld(job.Store.Dir.Path(name)) {
		return nil
	}
	return job.Store.Dir.Remove(ctx, name)
}

// The rows in a section, which Merge reads at once. Short ones keep a run within the processor's cache,
// but cost too many requests unless it stays in memory.
const (
	heldSection   = 512
	storedSection = 4096
)

func runRows(buckets, section int) int { return max(1<<16, buckets*section) }

func (job Job) sectionRows() int {
	if job.HeldVertices > 0 && job.Store.Private {
		return heldSection
	}
	return storedSection
}

// flush writes the pending rows as a run, named after the part that was read last.
func (r *router) flush(ctx context.Context, part int, routed *Routed) error {
	if len(r.pending) == 0 || ctx.Err() != nil {
		return ctx.Err()
	}
	run := fmt.Sprintf("%s-%d", r.job.scratch("run", part), len(routed.Runs))
	routed.Runs = append(routed.Runs, run)

	r.sorted = memory.Fit(r.sorted, len(r.pending))
	sections := NewPartitioner(r.buckets).Partition(r.pending, r.sorted)
	r.pending = r.pending[:0]
	return runSections.PutSections(ctx, r.job.Store.OnDisk(), run, sections)
}

func (r *router) route(ctx context.Context, index int, p part, routed *Routed) error {
	file, err := blob.Open(ctx, r.job.Store.Dir.Path(r.job.scratch("rows", index)), 0)
	if err != nil {
		return err
	}
	defer file.Close()
	if r.pending == nil {
		r.pending = memory.Make[graph.Edge](int(min(p.Rows, int64(r.runRows)+1<<14)))[:0]
	}

	textChunk := r.ids.before[index]
	for _, c := range p.Chunks {
		if c.Texts > 0 {
			if r.texts, err = r.ids.ofChunk(ctx, textChunk, c.Texts); err != nil {
				return err
			}
			textChunk++
		}
		if err := r.routeRows(ctx, file, index, c.Rows, routed); err != nil {
			return err
		}
	}
	return nil
}

// routeRows routes the given number of rows from a part's file.
func (r *router) routeRows(ctx context.Context, file io.Reader, part int, rows int64, routed *Routed) (err error) {
	store, name := r.job.Store, r.job.scratch("rows", part)
	for rows > 0 {
		r.frame, err = store.NextFrame(file, name, rowsKind, r.frame, 1<<20, func(body *packed.Reader) error {
			batch := packed.Get[graph.Edge](body)
			rows -= int64(len(batch))
			r.admit(batch, &routed.Skipped)
			return nil
		})
		if err == nil && len(r.pending) >= r.runRows {
			err = r.flush(ctx, part, routed)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// List collects the runs, in the order of the input.
func (job Job) List(ctx context.Context, s State, shards [][]Routed) (State, error) {
	for _, routed := range slices.Concat(shards...) {
		s.Runs = append(s.Runs, routed.Runs...)
		s.Graph.Skipped.Add(routed.Skipped)
	}
	rows := s.rows()
	s.BlockRows = rows / int64(s.Graph.Blocks)
	s.Layouts = nil
	s.Parts = nil
	job.Store.Release(job.scratch("ids", 0))
	if job.Store.Remote {
		return s, nil // a cluster may yet repeat Route
	}
	err := job.Store.Dir.Sweep(ctx, ScratchPrefix+"rows", nil)
	job.holdTogether(BlockPrefix, s.Graph.Vertices, rows)
	return s, err
}
