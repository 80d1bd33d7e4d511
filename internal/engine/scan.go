package engine

import (
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/core"
	"example.com/augmatch/internal/dual"
	"example.com/augmatch/internal/greedy"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/mix"
	"example.com/augmatch/internal/packed"
	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/internal/workdir"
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
	return j.Graph.ReadBlocks(ctx, j.Shelf.Dir, lo, hi, goroutines, func(_ int, edges []graph.Edge) { visit(edges) })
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

// Scan reads a shard's edges, shelves what it found, and returns how many edges it offers.
func (j Job) Scan(ctx context.Context, s State, shard int) (int, error) {
	c, given, err := j.scanInputs(ctx, s)
	if err != nil {
		return 0, err
	}
	var found scanned
	if j.fitsCore() {
		found = scanned{make([]graph.Edge, 0, j.Graph.Edges/int64(j.Shards)), make([]float64, j.Graph.Vertices)}
		err = j.ReadShard(ctx, shard, j.Shards, 1, func(edges []graph.Edge) {
			found.offers = append(found.offers, edges...)
			core.Heaviest(found.shortfall, edges)
		})
	} else {
		scan := core.NewScan(c, s.Matching == "", given, j.scanSeed(s))
		err = j.ReadShard(ctx, shard, j.Shards, min(8, parallel.Workers()), scan.Add)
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
	for shard := range j.Shards {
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

// Absorb takes in a scan: its certificate, repaired, is now a proof, and its offers may join the core.
func (j Job) Absorb(ctx context.Context, s State, _ []int) (State, error) {
	c, given, err := j.scanInputs(ctx, s)
	if err != nil {
		return s, err
	}
	found, err := j.mergeScans(ctx, s, c, given)
	if err != nil {
		return s, err
	}
	repaired := core.Repair(c, found.shortfall)
	bound := repaired.Bound()
	if s.Matching == "" && !(bound <= largestTotal) {
		return s, ingest.ErrOverflow
	}
	s.Passes++
	if s, err = j.prove(ctx, s, repaired, bound, "scan"); err != nil {
		return s, err
	}
	if s.Matching == "" {
		return j.start(ctx, s, found.offers, given)
	}
	s.Unchecked = false
	return j.reviseCore(ctx, s, c, found.offers, bound)
}

// largestTotal leaves room for the sums of a few prices.
const largestTotal = math.MaxFloat64 / 8

func (j Job) start(ctx context.Context, s State, edges []graph.Edge, given []int32) (State, error) {
	s.Hold(len(edges))
	if s.Whole = j.fitsCore(); !s.Whole || j.Reread != nil {
		edges = core.Union(j.Graph.Vertices, edges)
	}
	m := graph.NewMatching(j.Graph.Vertices)
	switch j.Start {
	case StartGreedy:
		greedy.Extend(m, edges)
	case StartGiven:
		for _, e := range edges {
			if given[e.U] == e.V {
				m.Add(e)
			}
		}
		s.Dropped = graph.Matching{Mate: given, Weight: m.Weight}.Size() - m.Size()
	}
	s.Core, s.CoreEdges, s.Next = j.Name(s, "core"), len(edges), byPrice
	if err := cores.Put(ctx, j.Shelf, s.Core, edges); err != nil {
		return s, err
	}
	return j.adopt(ctx, s, m, PhaseStart)
}

// mostRescans bounds how often an inexact certificate is redone on a better core.
const mostRescans = 16

// reviseCore adds the offers to the core and has the claim redone, if the scan found it wanting.
func (j Job) reviseCore(ctx context.Context, s State, claim dual.Certificate, offers []graph.Edge, repaired float64) (State, error) {
	l, n := loader{shelf: j.Shelf}, j.Graph.Vertices
	edges, m := load(ctx, &l, cores, s.Core), load(ctx, &l, Matchings, s.Matching)
	if l.err != nil {
		return s, l.err
	}
	s.Hold(len(edges) + len(offers))
	// Among tied weights the auction's own noise leaves a shortfall that no core removes.
	tolerance, short := max(j.Epsilon/8, 2e-4)*repaired, repaired-s.ClaimBound
	futile := s.Rescans > 0 && short > 0.7*s.LastShort && s.ClaimBound-s.LastClaim <= tolerance && short < repaired/64
	s.LastShort, s.LastClaim = short, s.ClaimBound
	switch {
	case s.Claimant == byExact:
		// This core only grows, so the loop ends. Rounding may leave its own edges a hair short.
		grown := core.Union(n, edges, core.Uncovered(claim, offers))
		if s.Optimal = len(grown) == len(edges); s.Optimal {
			return s, nil
		}
		if edges = grown; len(edges) < 2*core.Budget(n) {
			edges = core.Union(n, edges, offers)
		}
	case short <= tolerance || futile || s.Rescans >= mostRescans:
		s.Claim = ""
		return s, nil
	default:
		if len(edges) > core.Budget(n) {
			edges = core.Prune(dual.Certificate{Price: claim.Flatten()}, edges, j.scanSeed(s))
		}
		edges = core.Union(n, edges, offers, slices.Collect(m.Edges()))
	}
	s.Core, s.CoreEdges, s.Next, s.Rescans = j.Name(s, "core"), len(edges), s.Claimant, s.Rescans+1
	return s, cores.Put(ctx, j.Shelf, s.Core, edges)
}
