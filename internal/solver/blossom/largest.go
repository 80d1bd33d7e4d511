package blossom

import (
	"context"
	"errors"
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/interrupt"
	"example.com/augmatch/internal/solver/dual"
)

// Largest is the heaviest among the matchings with the most pairs, and its proof.
type Largest struct {
	Matching graph.Matching
	Bonus    float64
	Weight   dual.Certificate // for the weights with Bonus added to each
	Size     dual.Certificate // for weights of 1; its bound is less than one more pair
}

// timeLimit keeps every sum of prices and values inside an int64.
const timeLimit = 4 << precision

var errRange = errors.New("the prices outgrew the grid")

// SolveLargest solves for the most pairs first. Weights may have any sign.
//
// It finds a heaviest matching with the given bonus added to each weight, which is what the start
// is a guess at. Then the free vertices' prices fall below zero together, which is the same as
// raising the bonus, until no tree can grow. So any bonus is safe, and a good one saves work.
func SolveLargest(ctx context.Context, n int, edges []graph.Edge, bonus float64, start Start) (Largest, error) {
	s := &Solver{stop: interrupt.Watch(ctx)}
	defer s.stop.Close()

	largest := math.Abs(bonus)
	for _, e := range edges {
		largest = max(largest, math.Abs(e.W))
	}

	// Prices can reach n times the largest weight, but seldom do, and room for that costs digits.
	for room := 32.0; ; room *= 256 {
		g := newGrid(edges, min(room*largest, math.MaxFloat64))
		found, err := s.solveLargest(ctx, n, edges, g, g.weight(bonus), start)
		if !errors.Is(err, errRange) || room*largest > math.MaxFloat64 {
			return found, err
		}
	}
}

func (s *Solver) solveLargest(ctx context.Context, n int, edges []graph.Edge, g grid, bonus int64, start Start) (Largest, error) {
	if err := s.solve(ctx, n, edges, g, bonus, start); err != nil {
		return Largest{}, err
	}

	s.unbounded = true
	began := s.now
	if err := s.run(ctx); err != nil {
		return Largest{}, err
	}

	depth := s.now - began
	for v := range int32(n) {
		if len(s.arcsOf(v)) > 0 {
			s.vertices[v].y += depth
		}
	}
	found := Largest{Bonus: g.value(bonus + 2*depth), Size: s.sizeCertificate()}
	found.Matching, found.Weight = s.extract(edges)
	return found, ctx.Err()
}

// sizeCertificate reads the Gallai–Edmonds decomposition off trees that can grow no further:
// an inner vertex has price 1, an outer blossom value 1, and a vertex in no tree price ½.
// With at most one vertex free, halves for all will do.
func (s *Solver) sizeCertificate() dual.Certificate {
	c := dual.Certificate{Price: make([]float64, len(s.vertices))}
	setOf := map[int32]int32{}
	for v := range int32(len(s.vertices)) {
		g := s.groupOf(v)
		switch label := s.vertices[g].label; {
		case len(s.arcsOf(v)) == 0:
		case label == unlabelled || !s.canAugment():
			c.Price[v] = 0.5
		case label == inner:
			c.Price[v] = 1
		case !s.isVertex(s.vertices[g].top):
			if _, known := setOf[g]; !known {
				setOf[g] = c.AddSet(1, dual.NoSet)
			}
			c.Home[v] = setOf[g]
		}
	}
	return c
}
