package verify

import (
	"context"
	"sync/atomic"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/usage"
)

// capacities says in how many pairs each vertex may be.
//
// Which side a name of the table is on shows only in the pass. Until then it counts for both: if
// the graph has just one of them no harm is done, and if it has both the table is refused.
type capacities struct {
	bySide [2]int32
	listed []int32 // by id, for the names of the table, which get the first ids
	seen   []atomic.Bool

	table  results.Capacities
	places []results.Place
}

func (c *checker) loadCapacities(ctx context.Context, report input.Report) (err error) {
	if !report.Bipartite {
		return usage.Error("capacities need a graph with two sides; pass --bipartite if it has them")
	}
	limits := &capacities{bySide: [2]int32{1, 1}, listed: make([]int32, firstID)}
	if c.Capacity != nil {
		limits.bySide = *c.Capacity
	}
	c.capacities = limits
	c.pairs.shared = map[uint64]int32{}
	if c.Capacities == "" {
		return nil
	}

	limits.table, err = results.ReadCapacities(ctx, c.Capacities)
	if err != nil {
		return err
	}
	limits.places, err = limits.table.Places(report.Ends)
	for _, place := range limits.places {
		for _, side := range place.Sides {
			c.vertices.addKnown(side, []byte(place.Name))
			limits.listed = append(limits.listed, place.Seats)
		}
	}
	limits.seen = make([]atomic.Bool, len(limits.listed))
	return err
}

// of returns the capacity of a vertex on a side.
func (l *capacities) of(v int32, side names.Side) int32 {
	switch {
	case l == nil:
		return 1
	case v >= firstID && int(v) < len(l.listed):
		return l.listed[v]
	}
	return l.bySide[side]
}

// excludes reports whether one of a row's ends can be in no pair.
func (l *capacities) excludes(e graph.Edge) bool {
	return l != nil && (l.of(e.U, names.Left) == 0 || l.of(e.V, names.Right) == 0)
}

// notice records which of the table's names the rows have.
func (l *capacities) notice(rows []graph.Edge) {
	if l == nil || len(l.places) == 0 {
		return
	}
	for _, e := range rows {
		for _, v := range [2]int32{e.U, e.V} {
			if int(v) < len(l.seen) && !l.seen[v].Load() {
				l.seen[v].Store(true)
			}
		}
	}
}

// checkNames judges the table by what the pass has seen.
func (c *checker) checkNames(report *input.Report) error {
	if c.capacities == nil {
		return nil
	}
	warning, err := c.capacities.table.Check(c.capacities.places, func(side names.Side, name string) bool {
		return c.capacities.seen[c.vertices.addKnown(side, []byte(name))].Load()
	})
	report.Warnings = append(report.Warnings, c.capacities.table.Warnings...)
	if warning != "" {
		report.Warnings = append(report.Warnings, warning)
	}
	return err
}
