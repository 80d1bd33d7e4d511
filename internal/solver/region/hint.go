package region

import (
	"math"
	"slices"

	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/kernel/sieve"
)

// Link asks for two vertices to be in one region.
type Link struct{ U, V int32 }

// A hint's rank rises by two when its slack doubles, from 2^-9 of the weight up to twice the weight,
// and by two for each hint that its vertex prefers. Most edges are hints of both their ends, so
// one end's comes much later, when the drawing is often done.
const (
	slackRanks = 20
	echoRanks  = 12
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
// takes ManyHints to keep large cliques together with the edges between them. Both are multiples of 4.
const (
	FewHints  = 4
	ManyHints = 12
)

// noise, as a share of the weight, breaks ties anew each round.
const noise = 0.01

// tightness orders an edge by its slack, with noise. The low half is left for its index.
func tightness(w float64, own, other Rough, tiebreak uint64) uint64 {
	slack := math.Abs(own.price()+other.price()-w)/w + float64(noise*0x1p-32*float64(uint32(tiebreak)))
	return math.Float64bits(slack) &^ math.MaxUint32
}

// end is the vertex from which some edges are seen.
type end struct {
	vertex, mate int32
	price        Rough
}

// keysOf writes the tightness and index of each of a vertex's edges, and noKey for its matched one.
func keysOf(keys []uint64, to []int32, weights []float64, prices []Rough, near end, seed uint64) {
	weights, prices, keys = weights[:len(to)], prices[:len(to)], keys[:len(to)]
	for k, far := range to {
		key := tightness(weights[k], near.price, prices[k], mix.Pair(seed, near.vertex, far)) | uint64(k)
		keys[k] = key | -sieve.Bit(far == near.mate)
	}
}

// tightest keeps the least few of some keys, in rising order, without a branch.
type tightest []uint64

const noKey = math.MaxUint64

// choose fills t four places at a time, which fit in registers. It spoils the keys.
func (t tightest) choose(keys []uint64) {
	for ; len(t) > 0; t = t[4:] {
		var first, second, third, fourth uint64 = noKey, noKey, noKey, noKey
		for k, key := range keys {
			first, key = min(first, key), max(first, key)
			second, key = min(second, key), max(second, key)
			third, key = min(third, key), max(third, key)
			fourth, keys[k] = min(fourth, key), max(fourth, key)
		}
		copy(t, []uint64{first, second, third, fourth})
	}
}

// Hint adds each vertex's unmatched edges of least slack to hints, at most perVertex of them.
// The prices must cover every edge.
func (s *Scanner) Hint(a Adjacency, price []Rough, mate []int32, perVertex int, seed uint64, hints *Hints) {
	s.own = lookUp(s.own, price, a.Vertices)
	s.prices = lookUp(s.prices, price, a.To)
	s.mates = lookUp(s.mates, mate, a.Vertices)
	best := make(tightest, perVertex)
	for i, v := range a.Vertices {
		lo, hi := a.Start[i], a.Start[i+1]
		s.inner = slices.Grow(s.inner[:0], int(hi-lo))[:hi-lo]
		keysOf(s.inner, a.To[lo:hi], a.Weight[lo:hi], s.prices[lo:hi], end{v, s.mates[i], s.own[i]}, seed)
		best.choose(s.inner)
		for choice, key := range best {
			rank := max(0, int64(key>>51)-2*(1023-9))
			if rank >= slackRanks {
				break
			}
			to := a.To[lo+int64(uint32(key))]
			isEcho := sieve.Bit(v < to) ^ key>>32&1 // that bit is noise, and the same at both ends
			rank = min(Ranks-1, rank+2*int64(choice)+echoRanks*int64(isEcho))
			hints[rank] = append(hints[rank], Link{v, to})
		}
	}
}
