package verify

import (
	"errors"
	"fmt"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/memory"
)

// dual is a price for each vertex and a value for each of some nested sets. Set 0 is a worthless
// one around everything.
type dual struct {
	price []float64 // by id, as far as any is listed
	home  []int32   // by id, as far as any lies in a set
	sets  []set

	// These serve only while the rows are read.
	listed []uint64 // a bit for each id
	setOf  map[string]int32
}

type set struct {
	value, total  float64 // its own, and with all those around it
	parent, depth int32
	size          int32 // vertices within
	chain         int32 // the top of its heavy path
	listed        bool
	line          int64 // of its row, or else of the first that names it
}

// newDual makes room for a price for each id.
func newDual(ids int) *dual {
	return &dual{price: memory.Make[float64](ids)[:0], sets: []set{{listed: true}}, setOf: map[string]int32{"": 0}}
}

func (d *dual) setNamed(name []byte, line int64) int32 {
	if len(name) == 0 {
		return 0
	}
	s, known := d.setOf[string(name)]
	if !known {
		s = int32(len(d.sets))
		d.setOf[string(name)] = s
		d.sets = append(d.sets, set{line: line})
	}
	return s
}

func (d *dual) addSet(row *results.Row) error {
	s, parent := d.setNamed(row.Name, row.Line), d.setNamed(row.Parent, row.Line)
	if d.sets[s].listed {
		return fmt.Errorf("the set %q is listed twice", row.Name)
	}
	d.sets[s] = set{value: row.Value, parent: parent, size: d.sets[s].size, listed: true, line: row.Line}
	return nil
}

func (d *dual) addVertex(v int32, row *results.Row) error {
	word, bit := v/64, uint64(1)<<(v%64)
	if at(d.listed, word)&bit != 0 {
		return fmt.Errorf("%q is listed twice", row.Name)
	}
	d.listed = extended(d.listed, int(word)+1)
	d.listed[word] |= bit
	d.price = extended(d.price, int(v)+1)
	d.price[v] = row.Value

	if home := d.setNamed(row.Parent, row.Line); home != 0 {
		d.home = extended(d.home, int(v)+1)
		d.home[v] = home
		d.sets[home].size++
	}
	return nil
}

// seal checks that the sets form a tree, totals them, and splits the tree into heavy paths.
func (d *dual) seal(path string) error {
	if s := slices.IndexFunc(d.sets, func(s set) bool { return !s.listed }); s >= 0 {
		return input.At(path, d.sets[s].line, errors.New("the parent is not a set"))
	}
	d.listed, d.setOf = nil, nil

	order := d.fromTheRoot()
	if len(order) < len(d.sets) {
		looped := 1 + slices.IndexFunc(d.sets[1:], func(s set) bool { return s.depth == 0 })
		return input.At(path, d.sets[looped].line, errors.New("the set's parents go round in a circle"))
	}

	for _, s := range slices.Backward(order[1:]) {
		d.sets[d.sets[s].parent].size += d.sets[s].size
	}
	for _, s := range order[1:] {
		parent := d.sets[d.sets[s].parent]
		d.sets[s].chain = s
		if d.sets[s].size > parent.size/2 {
			d.sets[s].chain = parent.chain
		}
	}
	return nil
}

// fromTheRoot lists the sets that reach set 0, each after its parent, and gives them depths and totals.
func (d *dual) fromTheRoot() []int32 {
	firstChild, sibling := make([]int32, len(d.sets)), make([]int32, len(d.sets))
	for s := int32(1); int(s) < len(d.sets); s++ {
		parent := d.sets[s].parent
		sibling[s], firstChild[parent] = firstChild[parent], s
	}

	order := make([]int32, 1, len(d.sets))
	for i := 0; i < len(order); i++ {
		parent := d.sets[order[i]]
		for s := firstChild[order[i]]; s != 0; s = sibling[s] {
			d.sets[s].depth = parent.depth + 1
			d.sets[s].total = parent.total + d.sets[s].value
			order = append(order, s)
		}
	}
	return order
}

// shared returns the total of the sets that hold both of e's ends.
func (d *dual) shared(e graph.Edge) float64 {
	u, v := at(d.home, e.U), at(d.home, e.V)
	if u == 0 || v == 0 {
		return 0
	}
	a, b := &d.sets[u], &d.sets[v]
	for a.chain != b.chain {
		if d.sets[a.chain].depth < d.sets[b.chain].depth {
			a, b = b, a
		}
		a = &d.sets[d.sets[a.chain].parent]
	}
	return min(a.total, b.total)
}

func (d *dual) prices(e graph.Edge) float64 { return at(d.price, e.U) + at(d.price, e.V) }

func (d *dual) cover(e graph.Edge) float64 { return d.prices(e) + d.shared(e) }

// shortfall returns the share of a positive weight that is not covered, however small.
func (d *dual) shortfall(e graph.Edge) float64 {
	if d.prices(e) > e.W {
		return 0
	}
	prices, lostFirst := exactsum.Split(at(d.price, e.U), at(d.price, e.V))
	cover, lostSecond := exactsum.Split(prices, d.shared(e))
	short := e.W - cover - (lostFirst + lostSecond)
	if short > 0 {
		return short / e.W
	}
	return 0
}

// subtractCover takes e's cover off a sum.
func (d *dual) subtractCover(sum *exactsum.Sum, e graph.Edge) {
	sum.Add(-at(d.price, e.U))
	sum.Add(-at(d.price, e.V))
	sum.Add(-d.shared(e))
}

// addObjective adds what the dual is worth. A negative price counts by the minimum. A set counts with the difference between its total
// and its parent's, since those totals, as they were rounded, are what covers the edges.
func (c *checker) addObjective(sum *exactsum.Sum, d *dual) {
	for v := firstID; int(v) < len(d.price); v++ {
		open := c.limits.open(v, c.vertices.known.sides[v-firstID])
		if d.price[v] < 0 {
			open.capacity = open.minimum
		}
		sum.AddTimes(d.price[v], int(open.capacity))
	}
	for _, s := range d.sets[1:] {
		sum.AddTimes(s.total, int(s.size/2))
		sum.AddTimes(d.sets[s.parent].total, -int(s.size/2))
	}
}
