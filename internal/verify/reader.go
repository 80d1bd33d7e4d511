package verify

import (
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/exactsum"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/store/names"
)

// reader checks the rows of one part of the input. Nearly all are settled at a glance, without
// a lock. The others are the pairs' own rows, and those in doubt.
type reader struct {
	input.Reader
	c *checker

	known []names.Token // by text of the reader's table: its token among the known names, or unknownText
	edges []graph.Edge  // the batch, with ids and gains
	kept  []int32       // the rows of the batch that are not settled

	fractions bool
	shortfall float64
	scratch   exactsum.Sum
	name      []byte
}

// unknownText is a token that no index holds.
const unknownText names.Token = math.MaxInt32

func (c *checker) newReader() *reader {
	r := &reader{c: c}
	r.Reader = input.Reader{Options: c.Options, Table: new(names.Table), Emit: r.check}
	return r
}

// groupRows is few enough that what is fetched for them stays in the processor's cache.
const groupRows = 1024

func (r *reader) check(rows []graph.Edge) error {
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
		r.c.certificate.weight[0].prefetch(r.edges)
	}

	c := r.c
	c.capacities.notice(r.edges)
	oneSided := !c.vertices.bipartite
	keepsBest := c.keepsBest()
	isSum := c.Duplicates == "sum"
	r.kept = r.kept[:0]
	for i, e := range r.edges {
		switch {
		case math.IsNaN(e.W) || oneSided && rows[i].U == rows[i].V:
		case c.capacities.excludes(e):
		case math.IsInf(e.W, -1) || isSum:
			r.kept = append(r.kept, int32(i))
		case e.W <= 0 && !c.Largest:
		case !keepsBest || c.pairs.find(e) >= 0 || !r.settles(e):
			r.kept = append(r.kept, int32(i))
		}
	}
	return r.keep(rows)
}

// identify fills edges. A loop of its own lets the lookups' cache misses overlap.
func (r *reader) identify(rows []graph.Edge) {
	v := &r.c.vertices
	for text := len(r.known); text < len(r.Table.End); text++ {
		token, found := v.known.table.Find(r.Table.At(text))
		if !found {
			token = unknownText
		}
		r.known = append(r.known, token)
	}

	sources, targets := v.side(0), v.side(1)
	r.edges = r.edges[:0]
	for _, row := range rows {
		if row.U < 0 {
			row.U = r.known[^row.U]
		}
		if row.V < 0 {
			row.V = r.known[^row.V]
		}
		r.edges = append(r.edges, graph.Edge{U: v.known.find(sources, row.U), V: v.known.find(targets, row.V), W: r.c.sign * row.W})
	}
}

// settles reports whether a row that is no pair's can be of no further concern.
func (r *reader) settles(e graph.Edge) bool {
	c := r.c
	if c.isCutOff(e.W) {
		return true
	}
	r.fractions = r.fractions || isFraction(e.W)
	switch {
	case c.Largest && c.couldAdd(e):
		return false
	case c.certificate == nil:
		return true
	case c.certificate.inParts:
		return c.certificate.covers(e, &r.scratch)
	}

	short := c.certificate.weight[0].shortfall(e)
	if short > Tolerance {
		return false
	}
	if short > r.shortfall {
		r.shortfall = short
	}
	return true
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
		if at := c.pairs.find(e); at >= 0 {
			gain := &c.pairs.list[at].gain
			if !math.IsNaN(*gain) {
				e.W = c.merge(*gain, e.W)
			}
			*gain = e.W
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
