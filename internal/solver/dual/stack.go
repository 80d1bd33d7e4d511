package dual

import (
	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/exactsum"
)

// Stack is a certificate for capacities, or for the objectives that count pairs first.
//
// Its layers add up, so it can be exact where the weights span more digits than a float has. It
// need not cover every edge. With the bonuses C added to each weight, and capacities b, no
// matching of k pairs outweighs
//
//	Σ b·y + Σ z·⌊|set|/2⌋ + Σ max(0, w + C − cover) − C·k.
type Stack struct {
	Layers []Layer
	Size   Certificate // bounds the number of pairs in the same way, with weights of 1; may be empty
}

// Layer is one term of a stack.
type Layer struct {
	Certificate
	Bonus float64
}

// AddBound adds the bound for a number of pairs to a sum, all but the edges' excess.
func (s Stack) AddBound(sum *exactsum.Sum, capacity []int32, pairs int) {
	for _, layer := range s.Layers {
		layer.AddBound(sum, capacity)
		sum.AddTimes(layer.Bonus, -pairs)
	}
}

// StackCover measures edges against a stack's layers, exactly.
type StackCover struct {
	layers []Layer
	covers []Cover
}

// NewStackCover indexes layers.
func NewStackCover(layers []Layer) StackCover {
	s := StackCover{layers: layers}
	for _, layer := range layers {
		s.covers = append(s.covers, NewCover(layer.Certificate))
	}
	return s
}

// Excess sets a sum to how far e's weight and the bonuses stand above its cover, and returns its value.
func (s *StackCover) Excess(e graph.Edge, sum *exactsum.Sum) float64 {
	sum.Reset()
	if excess, isExact := s.plainExcess(e); isExact {
		sum.Add(excess)
		return excess
	}

	for i := range s.layers {
		cover := &s.covers[i]
		sum.Add(s.layers[i].Bonus)
		sum.Add(-cover.price[e.U])
		sum.Add(-cover.price[e.V])
		if len(cover.home) > 0 {
			sum.Add(-cover.shared(e))
		}
	}
	sum.Add(e.W)
	return sum.Value()
}

// plainExcess is the usual case: one layer without sets, and sums that lose nothing.
func (s *StackCover) plainExcess(e graph.Edge) (excess float64, isExact bool) {
	if len(s.layers) != 1 || len(s.layers[0].Home) > 0 {
		return 0, false
	}
	layer := &s.layers[0]
	u, v := layer.Price[e.U], layer.Price[e.V]
	gain, cover := e.W+layer.Bonus, u+v
	excess = gain - cover
	return excess, isSum(gain, e.W, layer.Bonus) && isSum(cover, u, v) && isSum(excess, gain, -cover)
}

// isSum reports whether a rounded sum is exact. Taking the larger term off it never rounds.
func isSum(sum, a, b float64) bool { return sum-a == b && sum-b == a }
