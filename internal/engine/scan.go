package engine

import (
	"context"
	"fmt"
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/mix"
	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// scanned is what a scan of some blocks found.
type scanned struct {
	offers    []graph.Edge
	shortfall []float64
}

var scans = workdir.NewKind("scan", func(w *packed.Writer, s scanned) {
	packed.Put(w, s.offers)
	packed.Put(w, s.shortfall)
}, func(r *packed.Reader) (scanned, error) {
	return scanned{packed.Get[graph.Edge](r), packed.Get[float64](r)}, nil
})

// GivenName names the mates of a given start, which the driver shelves.
func (j Job) GivenName() string { return j.Run + "-given" }

// ReadShard calls visit with a shard's edges, from up to the given number of goroutines.
func (j Job) ReadShard(ctx context.Context, shard, shards, goroutines int, visit func([]graph.Edge)) error {
	if j.Reread != nil {
		return j.Reread(ctx, visit)
	}
	lo, hi := parallel.Share(j.Graph.Blocks, shard, shards)
	return j.Graph.ReadBlocks(ctx, j.Shelf.Dir, lo, hi, goroutines, visit)
}

func (j Job) fitsCore() bool { return j.Graph.Edges <= int64(core.Budget(j.Graph.Vertices)) }

// ScanDue reports whether the step starts with a pass over all edges.
func (j Job) ScanDue(s State) bool { return s.Matching == "" || s.Unchecked && !j.Proven(s) }

// scanInputs returns the certificate that a scan checks, which at first is all zeros, and the
// pairs that it looks for.
func (j Job) scanInputs(ctx context.Context, s State) (c dual.Certificate, given []int32, err error) {
	l := loader{shelf: j.Shelf}
	if s.Matching != "" {
		c = load(ctx, &l, Certificates, s.Claim)
		return c, nil, l.err
	}
	if j.Start == StartGiven {
		given = load(ctx, &l, Mates, j.GivenName())
	}
	return dual.Certificate{Price: make([]float64, j.Graph.Vertices)}, given, l.err
}

func (j Job) scanSeed(s State) uint64 { return mix.Hash(^j.Seed, uint64(s.Passes)) }

func (j Job) scanName(s State, shard int) string { return j.Name(s, fmt.Sprintf("scan-%d", shard)) }

// scanShards is how many shards a scan uses. Each sends O(n) offers for one worker to merge,
// so beyond about √(m/n) the merge would cost more than the shards save.
func (j Job) scanShards() int {
	return min(j.Shards, max(2, int(math.Sqrt(float64(j.Graph.Edges)/float64(max(1, j.Graph.Vertices))))))
}

// Scan reads a shard's edges, shelves what it found, and returns how many edges it offers.
func (j Job) Scan(ctx context.Context, s State, shard int) (int, error) {
	shards := j.scanShards()
	if shard >= shards {
		return 0, nil
	}
	c, given, err := j.scanInputs(ctx, s)
	if err != nil {
		return 0, err
	}
	var found scanned
	if j.fitsCore() {
		found = scanned{make([]graph.Edge, 0, j.Graph.Edges/int64(shards)), make([]float64, j.Graph.Vertices)}
		err = j.ReadShard(ctx, shard, shards, 1, func(edges []graph.Edge) {
			found.offers = append(found.offers, edges...)
			core.Heaviest(found.shortfall, edges)
		})
	} else {
		scan := core.NewScan(c, s.Matching == "", given, j.scanSeed(s))
		err = j.ReadShard(ctx, shard, shards, min(8, parallel.Workers()), scan.Add)
		found = scanned{scan.Offers(), scan.Shortfall()}
	}
	if err != nil {
		return 0, err
	}
	return len(found.offers), scans.Put(ctx, j.Shelf, j.scanName(s, shard), found)
}

// mergeScans gives what one scan of all edges would have found.
func (j Job) mergeScans(ctx context.Context, s State, c dual.Certificate, given []int32) (scanned, error) {
	if j.Shards == 1 {
		return scans.Get(ctx, j.Shelf, j.scanName(s, 0))
	}
	all := scanned{shortfall: make([]float64, j.Graph.Vertices)}
	var scan *core.Scan
	if !j.fitsCore() {
		scan = core.NewScan(c, s.Matching == "", given, j.scanSeed(s))
	}
	for shard := range j.scanShards() {
		found, err := scans.Get(ctx, j.Shelf, j.scanName(s, shard))
		if err != nil {
			return all, err
		}
		for v, short := range found.shortfall {
			all.shortfall[v] = max(all.shortfall[v], short)
		}
		if scan == nil {
			all.offers = append(all.offers, found.offers...)
		} else {
			scan.Add(found.offers)
		}
	}
	if scan != nil {
		all.offers = scan.Offers()
	}
	return all, nil
}
