package core

import (
	"math"
	"math/bits"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/scan"
)

// How many edges a vertex offers in a scan: by excess weight, and in the first scan at random.
const (
	bestOffers   = 5
	randomOffers = 2
)

// Dual is a certificate as a scan.Dual. It notes each vertex's shortfall, for Repair.
type Dual struct {
	price   []float64
	cover   dual.Cover
	isFirst bool
	watch   []int32
	seed    uint64
}

// NewDual readies a certificate for a scan. Edges that join a vertex to its entry in watch, which
// may be nil, are always offered.
func NewDual(c dual.Certificate, isFirst bool, watch []int32, seed uint64) *Dual {
	return &Dual{c.Price, dual.NewCover(c), isFirst, watch, seed}
}

// Prune keeps each vertex's best offers among edges.
func Prune(c dual.Certificate, edges []graph.Edge, seed uint64) []graph.Edge {
	return scan.Edges(NewDual(c, false, nil, seed), edges).Offers
}

// Quotas implements scan.Dual.
func (d *Dual) Quotas() scan.Quotas {
	q := scan.Quotas{Best: slices.Repeat([]int32{bestOffers}, len(d.price)), MayRepeat: true}
	if d.isFirst {
		q.Random = slices.Repeat([]int32{randomOffers}, len(d.price))
	}
	return q
}

// Measure implements scan.Dual.
func (d *Dual) Measure(edges []graph.Edge, l *scan.Lane) {
	for run := range slices.Chunk(edges, sieve.Run) {
		d.addBest(l, run)
		if d.isFirst {
			d.addRandom(l, run)
		}
	}
	if d.watch == nil {
		return
	}
	for _, e := range edges {
		if d.watch[e.U] == e.V {
			l.Kept = append(l.Kept, e)
		}
	}
}

// Query implements scan.Dual.
func (d *Dual) Query() scan.Query {
	best := scan.Search{Price: d.price, Rank: d.rank, TieBits: tieBits, Floor: -math.MaxFloat64}
	q := scan.Query{Sign: 1, Seed: d.seed, Searches: []scan.Search{best}, Watch: d.watch}
	if d.isFirst {
		q.Draws = 1
		q.DrawRank = func(e graph.Edge) uint64 { return d.untied(e, 0) }
	}
	return q
}

func (d *Dual) rank(e graph.Edge) (rank uint64, excess float64) {
	excess = d.cover.Excess(e)
	return d.untied(e, rankOf(excess)), excess
}

// A vertex's worst edge is among its best offers, so it always gets past these tests.
func (d *Dual) addBest(l *scan.Lane, run []graph.Edge) {
	for chosen := d.mayBeBest(l.Best, run); chosen != 0; chosen &= chosen - 1 {
		e := run[bits.TrailingZeros64(chosen)]
		excess := d.cover.Excess(e)
		if !l.Best.Wants(e, rankOf(excess)) {
			continue
		}
		l.Best.Add(e, d.untied(e, rankOf(excess)))
		if excess > 0 {
			l.NoteShortfall(e.U, excess)
			l.NoteShortfall(e.V, excess)
		}
	}
}

// mayBeBest is a sieve.Test. It leaves out the sets, which can only lower the excess.
func (d *Dual) mayBeBest(best *scan.Offers, run []graph.Edge) (chosen uint64) {
	for _, e := range run {
		chosen += chosen + sieve.Bit(best.Wants(e, rankOf(d.cover.OverPrices(e))))
	}
	return sieve.InOrder(chosen, len(run))
}

func (d *Dual) addRandom(l *scan.Lane, run []graph.Edge) {
	for _, e := range run {
		if rank := mix.Pair(^d.seed, e.U, e.V)<<32 | tieBits; l.Random.Wants(e, rank) {
			l.Random.Add(e, d.untied(e, rank))
		}
	}
}

// tieBits is the part of a rank that breaks ties at random.
const tieBits = math.MaxUint32

// rankOf maps a float to a number that orders as it does, to 20 bits of precision. Its tie bits are all set.
func rankOf(x float64) uint64 { return scan.Ordered(x) | tieBits }

func (d *Dual) untied(e graph.Edge, rank uint64) uint64 {
	return rank&^tieBits | mix.Pair(d.seed, e.U, e.V)>>32 | 1
}
