package verify

import (
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/exactsum"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
)

type pair struct {
	source, target int32
	stated         float64 // the weight in the matching's file, or NaN
	gain           float64 // in the graph, or NaN until a row is found
	line           int64
}

// pairs is the matching. Pair i joins the ids firstID + 2i and the next.
type pairs struct {
	list []pair
}

func (p *pairs) end() int32 { return firstID + int32(2*len(p.list)) }

// find returns the pair that joins e's ends, or -1.
func (p *pairs) find(e graph.Edge) int {
	if e.U^e.V != 1 || e.U >= p.end() {
		return -1
	}
	return int(e.U-firstID) / 2
}

// couldAdd reports whether both of e's ends are unmatched.
func (p *pairs) couldAdd(e graph.Edge) bool { return p.hasRoom(e.U) && p.hasRoom(e.V) }

func (p *pairs) hasRoom(v int32) bool { return v == stranger || v >= p.end() }

func (c *checker) loadPairs(ctx context.Context) error {
	return results.EachPair(ctx, c.Matching, func(source, target []byte, weight float64, line int64) error {
		var ends [2]int32
		for end, name := range [2][]byte{source, target} {
			ends[end] = c.vertices.addKnown(c.vertices.side(end), name)
			if ends[end] < c.pairs.end()+int32(end) {
				return fmt.Errorf("%q is matched twice", name)
			}
		}
		c.pairs.list = append(c.pairs.list, pair{ends[0], ends[1], weight, math.NaN(), line})
		return nil
	})
}

// checkPairs returns the total gain, if every pair is an edge with the stated weight.
func (c *checker) checkPairs() (total exactsum.Sum, err error) {
	for _, p := range c.pairs.list {
		if err := c.checkPair(p); err != nil {
			return total, input.At(c.Matching, p.line, err)
		}
		total.Add(p.gain)
	}
	if !isFinite(total.Value()) {
		return total, fmt.Errorf("%s: the pairs' total overflows a 64-bit float", c.Matching)
	}
	return total, nil
}

func (c *checker) checkPair(p pair) error {
	weight := c.weightOf(p.gain)
	switch {
	case math.IsInf(p.gain, -1):
		return errors.New("the input forbids this pair")
	case math.IsNaN(p.gain) || !c.isEdge(p.gain):
		return fmt.Errorf("%s are not joined by an edge", c.describe(graph.Edge{U: p.source, V: p.target}))
	case !math.IsNaN(p.stated) && p.stated != weight:
		return fmt.Errorf("the pair's weight is %s here and %s in the graph", results.Number(p.stated), results.Number(weight))
	}
	return nil
}
