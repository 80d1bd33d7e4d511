package engine

import (
	"context"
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

// GivenName names the mates of a given start, which the driver stores.
func (j Job) GivenName() string { return j.Run + "-given" }

// readShard calls visit with a shard's edges, from up to the given number of goroutines.
func (j Job) readShard(ctx context.Context, shard, shards, goroutines int, visit func([]graph.Edge)) error {
	lo, hi := parallel.Share(j.Graph.Blocks, shard, shards)
	return j.Graph.ReadBlocks(ctx, j.Store, lo, hi, goroutines, visit)
}

func (j Job) fitsCore() bool { return j.Graph.Edges <= int64(core.Budget(j.Graph.Vertices)) }

// scanInputs returns the certificate that a scan checks, which at first is all zeros, and the
// pairs that it looks for.
func (s *Solve) scanInputs(ctx context.Context) (c dual.Certificate, given []int32, err error) {
	if s.Started() {
		c, err = Certificates.Get(ctx, s.Store, s.Candidate.Name)
		return c, nil, err
	}
	if s.Start == StartGiven {
		given, err = Mates.Get(ctx, s.Store, s.GivenName())
	}
	return dual.Certificate{Price: make([]float64, s.Graph.Vertices)}, given, err
}

func (s *Solve) scanSeed() uint64 { return mix.Hash(^s.Seed, uint64(s.Record.Passes)) }

// scanShards is how many shards a scan uses. Each sends O(n) offers for one worker to merge,
// so beyond about √(m/n) the merge would cost more than the shards save.
func (j Job) scanShards() int {
	return min(j.Shards, max(2, int(math.Sqrt(float64(j.Graph.Edges)/float64(max(1, j.Graph.Vertices))))))
}

// Scan reads a shard's edges, stores what it found, and returns how many edges it offers.
func (s *Solve) Scan(ctx context.Context, shard int) (int, error) {
	shards := s.scanShards()
	if shard >= shards {
		return 0, nil
	}
	return s.scan(ctx, shard, func(ctx context.Context, goroutines int, visit func([]graph.Edge)) error {
		return s.readShard(ctx, shard, shards, goroutines, visit)
	})
}

// Pass calls visit with edges, from up to the given number of goroutines.
type Pass func(ctx context.Context, goroutines int, visit func([]graph.Edge)) error

func (s *Solve) scan(ctx context.Context, shard int, pass Pass) (int, error) {
	c, given, err := s.scanInputs(ctx)
	if err != nil {
		return 0, err
	}

	var found scanned
	if s.fitsCore() {
		found.offers = make([]graph.Edge, 0, s.Graph.Edges/int64(s.scanShards()))
		found.shortfall = make([]float64, s.Graph.Vertices)
		err = pass(ctx, 1, func(edges []graph.Edge) {
			found.offers = append(found.offers, edges...)
			core.Heaviest(found.shortfall, edges)
		})
	} else {
		scan := core.NewScan(c, !s.Started(), given, s.scanSeed())
		err = pass(ctx, min(8, parallel.Workers()), scan.Add)
		found = scanned{scan.Offers(), scan.Shortfall()}
	}
	if err != nil {
		return 0, err
	}
	return len(found.offers), scans.Put(ctx, s.Store, s.shardName("scan", shard), found)
}

// mergeScans gives what one scan of all edges would have found.
func (s *Solve) mergeScans(ctx context.Context, c dual.Certificate, given []int32) (scanned, error) {
	if s.Shards == 1 {
		return scans.Get(ctx, s.Store, s.shardName("scan", 0))
	}
	all := scanned{shortfall: make([]float64, s.Graph.Vertices)}
	var scan *core.Scan
	if !s.fitsCore() {
		scan = core.NewScan(c, !s.Started(), given, s.scanSeed())
	}
	for shard := range s.scanShards() {
		found, err := scans.Get(ctx, s.Store, s.shardName("scan", shard))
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
