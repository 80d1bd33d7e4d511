package verify

import (
	"fmt"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/words"
	"example.com/augmatch/internal/rules"
	"example.com/augmatch/internal/store/names"
)

// limits says in how many pairs each vertex may be, and must be. Nil stands for at most one.
//
// Which side a name of a table is on shows only in the pass. Until then it counts for both: if
// the graph has just one of them no harm is done, and if it has both the table is refused.
type limits struct {
	bySide [2]limit
	listed []limit // by id, for the names of the tables, which get the first ids
	taken  []int32 // by id: the seats of fixed pairs
}

type limit struct{ capacity, minimum int32 }

// loadRules reads the rules by the graph's columns.
func (c *checker) loadRules(report input.Report) (err error) {
	if err := c.CheckSides(report.Bipartite); err != nil {
		return err
	}
	if c.named, err = c.Tables.Interpret(report); err != nil {
		return err
	}

	l := &limits{listed: make([]limit, firstID)}
	for side := range l.bySide {
		l.bySide[side] = limit{c.CapacityOn(side), c.Minimum[side]}
	}
	for _, row := range c.named.Limits {
		for _, side := range row.Sides {
			v := c.vertices.addKnown(side, []byte(row.Name))
			if int(v) == len(l.listed) {
				l.listed = append(l.listed, l.bySide[side])
			}
			if row.Capacity != rules.Unset {
				l.listed[v].capacity = row.Capacity
			}
			if row.Minimum != rules.Unset {
				l.listed[v].minimum = row.Minimum
			}
		}
	}
	c.limits = l
	c.pairs.shared = map[uint64]int32{}
	c.loadRulings()
	return nil
}

// of returns the limit of a vertex on a side.
func (l *limits) of(v int32, side names.Side) limit {
	switch {
	case l == nil:
		return limit{capacity: 1}
	case v >= firstID && int(v) < len(l.listed):
		return l.listed[v]
	}
	return l.bySide[side]
}

// open returns what the fixed pairs leave of it.
func (l *limits) open(v int32, side names.Side) limit {
	whole := l.of(v, side)
	if l == nil {
		return whole
	}
	return limit{whole.capacity - at(l.taken, v), max(0, whole.minimum-at(l.taken, v))}
}

// take seats a fixed pair.
func (l *limits) take(e graph.Edge) {
	l.taken = extended(l.taken, int(max(e.U, e.V))+1)
	l.taken[e.U]++
	l.taken[e.V]++
}

// excludes reports whether one of a row's ends can be in no more pairs than the fixed ones.
func (l *limits) excludes(e graph.Edge) bool {
	return l != nil && (l.open(e.U, names.Left).capacity == 0 || l.open(e.V, names.Right).capacity == 0)
}

// meet deals with each vertex of some rows, the first time that this reader sees it.
func (r *reader) meet(rows []graph.Edge) {
	c := r.c
	if c.named == nil || c.named.Census.IsEmpty() && !c.HasMinimums {
		return
	}
	for i, row := range rows {
		for end, token := range [2]names.Token{row.U, row.V} {
			side, met := c.vertices.side(end), r.met.Len()
			if int(r.met.ID(side, token)) < met {
				continue
			}
			v := [2]int32{r.edges[i].U, r.edges[i].V}[end]
			r.name = r.Table.Append(r.name[:0], token)
			c.named.Census.Add(side, r.name, v)
			if err := c.checkMinimum(v, side, r.name); err != nil {
				c.noteShortage(err)
			}
		}
	}
}

func (c *checker) checkMinimum(v int32, side names.Side, name []byte) error {
	if load, minimum := at(c.pairs.load, v), c.limits.of(v, side).minimum; load < minimum {
		return fmt.Errorf("%q is in %s, and its minimum is %d", name, words.Count(int64(load), "pair"), minimum)
	}
	return nil
}

// noteShortage keeps the same one of several, whichever reader comes first.
func (c *checker) noteShortage(err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.shortage == nil || err.Error() < c.shortage.Error() {
		c.shortage = err
	}
}

// checkRules judges the rules by what the pass has seen.
func (c *checker) checkRules(report *input.Report) error {
	if c.named == nil {
		return nil
	}
	warnings, err := c.named.Check()
	report.Warnings = slices.Concat(report.Warnings, warnings)
	switch {
	case err != nil:
		return err
	case c.shortage != nil:
		return input.At(c.Matching, 0, c.shortage)
	}
	return c.checkRulings()
}
