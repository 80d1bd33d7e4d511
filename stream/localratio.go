package stream

import (
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
)

// DefaultSlack is the slack of a LocalRatio unless one is given.
const DefaultSlack = 0.05

// LocalRatio is the one-pass matcher of Paz and Schwartzman (2017), in the form of Ghaffari and
// Wajc (2019). In any order it finds 1/2 − O(slack) of the optimum, and stores
// O(n·log(1/slack)/slack) edges.
//
// An edge goes on a stack if it outweighs its ends' potentials by the slack, and then raises
// both by the difference. Each vertex keeps only its latest edges. Unwinding the stack greedily
// gives the matching.
type LocalRatio struct {
	slack     float64
	keep      int // edges a vertex; 0 keeps all
	potential []float64
	stack     []graph.Edge
	sweepAt   int
	most      int

	// A heavier repeat of a stacked pair must set its weight, even if it is not stacked itself.
	heaviest  pairWeights
	signature []uint64 // by vertex: a Bloom filter of its stacked pairs
}

// NewLocalRatio starts a pass. A slack outside (0, 1) means DefaultSlack.
func NewLocalRatio(slack float64) *LocalRatio {
	if !(slack > 0 && slack < 1) {
		slack = DefaultSlack
	}
	l := newUnbounded()
	l.slack = slack
	l.keep = int(min(3*math.Log(1/slack)/slack, math.MaxInt32-1)) + 1
	return l
}

// newUnbounded starts the plain local-ratio algorithm, which stores few edges only in random order.
func newUnbounded() *LocalRatio { return &LocalRatio{heaviest: pairWeights{}} }

// Feed reads an edge.
func (l *LocalRatio) Feed(e graph.Edge) { l.feed(e, e.W) }

// see makes room for e's ends, and notes a heavier repeat.
func (l *LocalRatio) see(e graph.Edge) {
	for int(max(e.U, e.V)) >= len(l.potential) {
		l.potential = append(l.potential, 0)
		l.signature = append(l.signature, 0)
	}
	if l.signature[e.U]&l.signature[e.V]&signatureBit(e) != 0 {
		if w, stacked := l.heaviest[mix.Pack(e.U, e.V)]; stacked && e.W > w {
			l.heaviest[mix.Pack(e.U, e.V)] = e.W
		}
	}
}

func signatureBit(e graph.Edge) uint64 { return 1 << (mix.Pair(0, e.U, e.V) & 63) }

func (l *LocalRatio) residual(e graph.Edge) float64 {
	return e.W - (l.potential[e.U] + l.potential[e.V])
}

// feed reads an edge as if its weight were worth.
func (l *LocalRatio) feed(e graph.Edge, worth float64) {
	l.see(e)
	held := l.potential[e.U] + l.potential[e.V]
	if worth <= (1+l.slack)*held {
		return
	}
	l.potential[e.U] += worth - held
	l.potential[e.V] += worth - held
	l.signature[e.U] |= signatureBit(e)
	l.signature[e.V] |= signatureBit(e)
	pair := mix.Pack(e.U, e.V)
	l.stack = append(l.stack, e)
	l.heaviest[pair] = max(e.W, l.heaviest[pair])
	l.most = max(l.most, len(l.stack))
	if l.keep > 0 && len(l.stack) > max(l.sweepAt, len(l.potential)) {
		l.sweep()
	}
}

// sweep drops each edge that has keep later ones at either end. Potentials grow geometrically,
// so such an edge is worth little beside them.
func (l *LocalRatio) sweep() {
	later := make([]int32, len(l.potential))
	heaviest := make(pairWeights, len(l.heaviest))
	first := len(l.stack)
	for _, e := range slices.Backward(l.stack) {
		later[e.U]++
		later[e.V]++
		if int(max(later[e.U], later[e.V])) <= l.keep {
			first--
			l.stack[first] = e
			heaviest[mix.Pack(e.U, e.V)] = l.heaviest[mix.Pack(e.U, e.V)]
		}
	}
	l.stack = slices.Delete(l.stack, 0, first)
	l.heaviest = heaviest
	l.sweepAt = 2 * len(l.stack)
}

// unwind adds the stacked edges to m, latest first, wherever both ends are free.
func (l *LocalRatio) unwind(m graph.Matching) graph.Matching {
	m = m.Grown(len(l.potential))
	for _, e := range slices.Backward(l.stack) {
		m.AddIfFree(e)
	}
	return l.heaviest.reweigh(m)
}

// prices covers every edge that was fed.
func (l *LocalRatio) prices() []float64 {
	price := make([]float64, len(l.potential))
	for v, potential := range l.potential {
		price[v] = (1 + l.slack) * potential
	}
	return price
}

// Finish returns the matching, as the single branch "local-ratio".
func (l *LocalRatio) Finish() Result {
	result := Result{Stored: l.most}
	result.Offer("local-ratio", l.unwind(graph.Matching{}))
	result.OfferPrices(l.prices())
	return result
}
