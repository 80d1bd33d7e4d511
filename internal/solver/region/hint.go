package region

import (
	"math"

	"example.com/augmatch/internal/mix"
)

// Link asks for two vertices to be in one region.
type Link struct{ U, V int32 }

// A hint's rank rises by two when its slack doubles, from 2^-9 of the weight up to twice the weight,
// and by two for each hint that its vertex prefers.
const (
	slackRanks = 20
	Ranks      = 32
)

// Hints holds links by rank.
type Hints [Ranks][]Link

// Reset empties the lists, and keeps their memory.
func (h *Hints) Reset() {
	for rank := range h {
		h[rank] = h[rank][:0]
	}
}

// One hint a vertex suffices on random graphs, and those rich in triangles need FewHints. It
// takes ManyHints to keep large cliques together with the edges between them.
const (
	FewHints  = 4
	ManyHints = 12
)

// noise, as a share of the weight, breaks ties anew each round.
const noise = 0.01

// tightness orders an edge by its slack, with noise. The low half is left for its index.
func tightness(w float64, own, other Rough, luck uint64) uint64 {
	slack := math.Abs(own.price()+other.price()-w)/w + float64(noise*0x1p-32*float64(uint32(luck)))
	return math.Float64bits(slack) &^ math.MaxUint32
}

// tightest keeps the least few of the keys added, in rising order, without a branch.
type tightest []uint64

const noKey = math.MaxUint64

func (t tightest) reset() {
	for i := range t {
		t[i] = noKey
	}
}

func (t tightest) add(key uint64) {
	for i, kept := range t {
		t[i] = min(kept, key)
		key = max(kept, key)
	}
}

// Hint adds so many of each vertex's unmatched edges of least slack to hints, and returns what Settle would.
// The prices must cover every edge.
func (s *Scanner) Hint(a Adjacency, price []Rough, mate []int32, each int, seed uint64, hints *Hints) []Rough {
	s.lookUpPrices(a, price)
	s.mates = lookUp(s.mates, mate, a.Vertices)
	best := make(tightest, each)
	for i, v := range a.Vertices {
		best.reset()
		lo := a.Start[i]
		for k := lo; k < a.Start[i+1]; k++ {
			if a.To[k] != s.mates[i] {
				best.add(tightness(a.Weight[k], s.own[i], s.prices[k], mix.Pair(seed, v, a.To[k])) | uint64(k-lo))
			}
		}
		for choice, key := range best {
			if rank := max(0, int64(key>>51)-2*(1023-9)); rank < slackRanks {
				rank = min(Ranks-1, rank+2*int64(choice))
				hints[rank] = append(hints[rank], Link{v, a.To[lo+int64(uint32(key))]})
			}
		}
	}
	return Roughen(s.settled(a))
}
