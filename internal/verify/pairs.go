package verify

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/names"
)

type pair struct {
	source, target int32
	stated         float64 // the weight in the matching's file, or NaN
	gain           float64 // in the graph, or NaN until a row is found
	line           int64
}

func (p pair) edge() graph.Edge { return graph.Edge{U: p.source, V: p.target, W: p.gain} }

// pairs is the matching. Without rules, pair i joins the ids firstID + 2i and the next, so
// that telling a pair's row from the others needs no memory.
type pairs struct {
	list   []pair
	load   []int32          // by id: the pairs that it is in
	shared map[uint64]int32 // with any rules: the place in list, by the two ends
	fixed  int
}

// find returns the pair that joins e's ends, or -1.
func (p *pairs) find(e graph.Edge) int {
	if p.shared != nil {
		return p.findShared(e)
	}
	if e.U^e.V != 1 || int(e.U) >= len(p.load) {
		return -1
	}
	return int(e.U-firstID) / 2
}

func (p *pairs) findShared(e graph.Edge) int {
	if at(p.load, e.U) == 0 || at(p.load, e.V) == 0 {
		return -1
	}
	if i, found := p.shared[mix.Pack(e.U, e.V)]; found {
		return int(i)
	}
	return -1
}

// couldAdd reports whether e is no pair, though both its ends have room.
func (c *checker) couldAdd(e graph.Edge) bool {
	return c.hasRoom(e.U, names.Left) && c.hasRoom(e.V, names.Right) && c.pairs.find(e) < 0
}

func (c *checker) hasRoom(v int32, side names.Side) bool {
	if c.limits == nil {
		return v == stranger || int(v) >= len(c.pairs.load)
	}
	return at(c.pairs.load, v) < c.limits.of(v, side).capacity
}

func (c *checker) loadPairs(ctx context.Context) error {
	known := &c.vertices.known
	var slots []uint32
	return results.VisitPairs(ctx, c.Matching, func(rows []results.PairRow) error {
		if c.pairs.list == nil {
			c.expectPairs(ctx, rows)
		}
		for group := range slices.Chunk(rows, prefetch.Group) {
			slots = slots[:0]
			for i := range group {
				slots = append(slots, known.slotOf(c.vertices.side(1), group[i].Target)) // sources mostly come in order
			}
			prefetch.Targets(known.ids, slots)

			for i := range group {
				if err := c.addPair(&group[i]); err != nil {
					return input.At(c.Matching, group[i].Line, err)
				}
			}
		}
		return c.checkMemory(c.Matching, nil)
	})
}

// expectPairs makes room for as many pairs as the file seems to have, by its size and its first rows.
func (c *checker) expectPairs(ctx context.Context, first []results.PairRow) {
	info, err := blob.Stat(ctx, c.Matching)
	if err != nil || len(first) < prefetch.Group {
		return
	}
	size := 0
	for _, row := range first {
		size += len(row.Source) + len(row.Target) + len("\t\t1\n")
	}
	const most = 1 << 24 // the rest of the file may be anything
	count := int(min(most, info.Size/int64(size/len(first))))
	if !c.Held.Limit.Fits(c.Held.Need() + pairBytes*int64(count)) {
		return // room that stayed empty must not cause a refusal
	}

	known := &c.vertices.known
	c.pairs.list = withRoom(c.pairs.list, count)
	c.pairs.load = withRoom(c.pairs.load, 2*count)
	known.tokens = withRoom(known.tokens, 2*count)
	known.sides = withRoom(known.sides, 2*count)
}

func (c *checker) addPair(row *results.PairRow) error {
	u, err := c.seat(0, row.Source)
	if err != nil {
		return err
	}
	v, err := c.seat(1, row.Target)
	if err != nil {
		return err
	}

	p := &c.pairs
	if p.shared != nil {
		if _, isListed := p.shared[mix.Pack(u, v)]; isListed {
			return fmt.Errorf("%q and %q are paired twice", row.Source, row.Target)
		}
		p.shared[mix.Pack(u, v)] = int32(len(p.list))
	}
	p.list = append(withRoom(p.list, 1), pair{u, v, row.Weight, math.NaN(), row.Line})
	return nil
}

// seat counts one more pair for a source (end 0) or a target (end 1), and returns its id.
func (c *checker) seat(end int, name []byte) (int32, error) {
	side := c.vertices.side(end)
	v := c.vertices.addKnown(side, name)
	c.pairs.load = extended(c.pairs.load, int(v)+1)
	c.pairs.load[v]++

	switch capacity := c.limits.of(v, side).capacity; {
	case c.pairs.load[v] <= capacity:
		return v, nil
	case !c.HasCapacities():
		return v, fmt.Errorf("%q is matched twice", name)
	default:
		return v, fmt.Errorf("%q is in more pairs than its capacity of %d", name, capacity)
	}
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
	r := c.rulings.of(p.edge())
	isChosen := r != nil && (r.isFixed() || r.isToKeep) // and so may weigh zero or less
	switch {
	case math.IsInf(p.gain, -1):
		return errors.New("the input forbids this pair")
	case c.isCutOff(p.gain):
		return fmt.Errorf("the pair's weight, %s, is beyond the cutoff", results.Number(weight))
	case math.IsNaN(p.gain) || !c.isEdge(p.gain) && !isChosen:
		return fmt.Errorf("%s are not joined by an edge", c.describe(p.edge()))
	case !math.IsNaN(p.stated) && p.stated != weight:
		return fmt.Errorf("the pair's weight is %s here and %s in the graph", results.Number(p.stated), results.Number(weight))
	}
	return nil
}
