package verify

import (
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/store/names"
)

// reader checks the rows of one part of the input. Nearly all are settled at a glance, without
// a lock. The others are the pairs' own rows, and those in doubt.
type reader struct {
	input.Reader
	c *checker

	known []names.Token         // by text of the reader's table: its token among the known names, or unknownText
	slots [2 * groupRows]uint32 // of the rows' ends, in the index
	open  []graph.Edge          // the rows that the screen leaves
	edges []graph.Edge          // the batch, with ids and gains
	kept  []int32               // the rows of the batch that are not settled

	met names.Index // the vertices of its rows, if the rules need them

	fractions bool
	shortfall float64
	deferred  int // rows that were set aside only because they were not whole, or not quite covered
	scratch   exactsum.Sum
	name      []byte
}

// unknownText is a token that no index holds.
const unknownText names.Token = math.MaxInt32

func (c *checker) newReader() *reader {
	r := &reader{c: c, edges: make([]graph.Edge, groupRows)}
	r.Reader = input.Reader{Options: c.Options, Table: new(names.Table), Emit: r.check}
	return r
}

// groupRows is few enough that what is fetched for them stays in the processor's cache.
const groupRows = 32

func (r *reader) check(rows []graph.Edge) error {
	r.findTexts()
	if r.c.screen != nil {
		rows = r.unscreened(rows)
	}
	for group := range slices.Chunk(rows, groupRows) {
		if err := r.checkGroup(group); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) checkGroup(rows []graph.Edge) error {
	r.identify(rows)
	if r.c.certificate != nil {
		prefetch.BothEnds(r.c.certificate.weight[0].price, r.edges)
	}

	c := r.c
	r.meet(rows)
	oneSided := !c.vertices.bipartite
	keepsBest := c.keepsBest()
	isSum := c.Duplicates == "sum"
	r.kept = r.kept[:0]
	for i, e := range r.edges {
		switch {
		case math.IsNaN(e.W) || oneSided && rows[i].U == rows[i].V:
		case c.rulings.of(e) != nil:
			r.kept = append(r.kept, int32(i))
		case c.limits.excludes(e):
		case math.IsInf(e.W, -1) || isSum:
			r.kept = append(r.kept, int32(i))
		case e.W <= 0 && !c.UsesAllWeights() && keepsBest:
		case !keepsBest || c.pairs.find(e) >= 0 || !r.settles(e):
			r.kept = append(r.kept, int32(i))
		}
	}
	r.fetchPairs()
	return r.keep(rows)
}

// fetchPairs starts to fetch the pairs whose rows are kept, before the lock is taken.
func (r *reader) fetchPairs() {
	places := r.slots[:len(r.kept)]
	for i, row := range r.kept {
		places[i] = uint32(max(0, r.edges[row].U-firstID) / 2)
	}
	prefetch.Targets(r.c.pairs.list, places)
}

// findTexts looks up the texts that are new in the reader's table.
func (r *reader) findTexts() {
	for text := len(r.known); text < len(r.Table.End); text++ {
		token, found := r.c.vertices.known.table.Find(r.Table.At(text))
		if !found {
			token = unknownText
		}
		r.known = append(r.known, token)
	}
}

// locate returns the slots of the ends of a group of rows, each source before its target.
func (r *reader) locate(rows []graph.Edge) []uint32 {
	v := &r.c.vertices
	sources, targets := v.side(0), v.side(1)
	slots := r.slots[:2*len(rows)]
	for i, row := range rows {
		if row.U < 0 {
			row.U = r.known[^row.U]
		}
		if row.V < 0 {
			row.V = r.known[^row.V]
		}
		slots[2*i] = v.known.slot(sources, row.U)
		slots[2*i+1] = v.known.slot(targets, row.V)
	}
	return slots
}

// unscreened returns the rows that need a closer look.
func (r *reader) unscreened(rows []graph.Edge) []graph.Edge {
	s, open := r.c.screen, r.open[:0]
	var entries [2 * groupRows]uint16
	for group := range slices.Chunk(rows, groupRows) {
		// A loop of its own lets the cache misses overlap.
		for i, slot := range r.locate(group) {
			entries[i] = s.entries[slot]
		}
		for i, row := range group {
			isFirstFraction := !r.fractions && isFraction(row.W)
			if isFirstFraction || !s.clears(entries[2*i], entries[2*i+1], r.c.sign*row.W) {
				open = append(open, row)
			}
		}
	}
	r.open = open
	return open
}

// identify fills edges.
func (r *reader) identify(rows []graph.Edge) {
	slots := r.locate(rows)
	ids, sign := r.c.vertices.known.ids, r.c.sign
	prefetch.Targets(ids, slots)
	edges := r.edges[:len(rows)]
	for i, row := range rows {
		edges[i] = graph.Edge{U: ids[slots[2*i]], V: ids[slots[2*i+1]], W: sign * row.W}
	}
	r.edges = edges
}

// settles reports whether a row that is no pair's can be of no further concern.
func (r *reader) settles(e graph.Edge) bool {
	c := r.c
	if c.isCutOff(e.W) {
		return true
	}
	if isFraction(e.W) && !r.fractions {
		if r.defers() {
			return false
		}
		r.fractions = true
	}
	switch {
	case c.CountsPairs() && c.couldAdd(e):
		return false
	case c.certificate == nil:
		return true
	case c.certificate.inParts:
		return c.certificate.covers(e, &r.scratch)
	}

	short := c.certificate.weight[0].shortfall(e)
	if short > Tolerance || short > 0 && (!isFraction(e.W) || r.defers()) {
		return false
	}
	if short > r.shortfall {
		r.shortfall = short
	}
	return true
}

// defers reports whether to set aside one more row that would loosen the proof. Another row may yet
// forbid its pair. Where there are many, some are edges.
func (r *reader) defers() bool {
	const most = 1 << 12
	r.deferred++
	return r.deferred <= most
}

// keep hands the checker the rows that are not settled.
func (r *reader) keep(rows []graph.Edge) error {
	c := r.c
	c.mu.Lock()
	defer c.mu.Unlock()
	c.fractions = c.fractions || r.fractions
	c.shortfall = max(c.shortfall, r.shortfall)

	for _, i := range r.kept {
		e := r.edges[i]
		at, ruling := c.pairs.find(e), c.rulings.of(e)
		if at >= 0 {
			c.mergeInto(&c.pairs.list[at].gain, e.W)
		}
		if ruling != nil {
			c.mergeInto(&ruling.W, e.W)
		}
		if at >= 0 || ruling != nil {
			continue
		}

		u, v := r.ownID(e.U, 0, rows[i].U), r.ownID(e.V, 1, rows[i].V)
		if u > v && !c.vertices.bipartite {
			u, v = v, u
		}
		if err := c.doubtful.add(graph.Edge{U: u, V: v, W: e.W}); err != nil {
			return err
		}
	}
	return nil
}

// ownID tells a stranger from the others.
func (r *reader) ownID(id int32, end int, token names.Token) int32 {
	if id != stranger {
		return id
	}
	r.name = r.Table.Append(r.name[:0], token)
	return r.c.vertices.addStranger(r.c.vertices.side(end), r.name)
}
