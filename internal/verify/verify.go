// Package verify checks a matching and a certificate against the input, in one pass.
//
// It shares the file readers with the solver and nothing else, so that a fault in the solver
// cannot hide here too. Its memory follows the vertices, not the edges.
package verify

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/store/names"
)

// Tolerance is the share of an edge's weight that rounding may leave uncovered.
const Tolerance = 1e-12

// Request says what to check.
type Request struct {
	Source      input.Source
	Options     input.Options
	Duplicates  string // max, min or sum
	Largest     bool   // the objective counts pairs: every weight is an edge, and no edge may join two single vertices
	Matching    string
	Certificate string // may be empty
}

// Outcome describes a valid matching.
type Outcome struct {
	Pairs  int
	Weight float64
	Bound  float64 // if there is a certificate
	Report input.Report
}

type checker struct {
	Request
	index   names.Index
	sides   [2]names.Side  // of the source and of the target
	pairs   []results.Pair // pair i joins the ids 2i and 2i+1
	found   []float64      // by pair: its weight in the graph, or NaN
	proof   *proof
	single  map[[2]int32]bool // pairs of single vertices: is an edge, or else is forbidden
	started bool
}

// Run returns an error that names the first fault, if there is one.
func Run(ctx context.Context, r Request) (Outcome, error) {
	c := &checker{Request: r, single: map[[2]int32]bool{}}
	report, err := c.pass(ctx)
	if err != nil {
		return Outcome{}, err
	}
	outcome := Outcome{Pairs: len(c.pairs), Report: report}
	total := newTotal()
	for i, pair := range c.pairs {
		if err := c.checkPair(pair, c.found[i]); err != nil {
			return outcome, input.At(r.Matching, pair.Line, err)
		}
		total.add(c.found[i], 1)
	}
	for ends, open := range c.single {
		if open {
			return outcome, fmt.Errorf("%s: more pairs are possible: %s are both unmatched", r.Matching, c.describe(ends[0], ends[1]))
		}
	}
	outcome.Weight = total.value()
	if c.proof != nil {
		outcome.Bound = c.proof.bound()
	}
	return outcome, nil
}

func (c *checker) pass(ctx context.Context) (input.Report, error) {
	var sums *spill
	edge := c.checkEdge
	if c.Duplicates == "sum" {
		var err error
		if sums, err = newSpill(); err != nil {
			return input.Report{}, err
		}
		defer sums.close()
		edge = sums.add
	}
	reader := input.Reader{Options: c.Options, Table: &c.index.Table, Emit: func(rows []graph.Edge) error {
		for _, row := range rows {
			u, v := c.index.ID(c.sides[0], row.U), c.index.ID(c.sides[1], row.V)
			if u != v && !math.IsNaN(row.W) {
				if err := edge(graph.Edge{U: min(u, v), V: max(u, v), W: row.W}); err != nil {
					return err
				}
			}
		}
		return nil
	}}
	report, err := reader.ReadAll(ctx, c.Source, func(l *input.Layout) error { return c.load(ctx, l.Bipartite) })
	if err == nil && sums != nil {
		err = sums.drain(ctx, c.checkEdge)
	}
	return report, err
}

func (c *checker) id(side names.Side, name string) int32 {
	return c.index.ID(side, c.index.Table.Token([]byte(name)))
}

// load reads the matching and the certificate, once the input has shown whether it is bipartite.
func (c *checker) load(ctx context.Context, bipartite bool) (err error) {
	if c.started {
		return nil
	}
	c.started = true
	if bipartite {
		c.sides[1] = names.Right
	}
	if c.pairs, err = results.ReadPairs(ctx, c.Matching); err != nil {
		return err
	}
	for i, pair := range c.pairs {
		for end, name := range [2]string{pair.Source, pair.Target} {
			// Ids are new in order, so a name that has one already is matched twice.
			if int(c.id(c.sides[end], name)) < 2*i+end {
				return input.At(c.Matching, pair.Line, fmt.Errorf("%q is matched twice", name))
			}
		}
		c.found = append(c.found, math.NaN())
	}
	if c.Certificate != "" {
		c.proof, err = loadProof(ctx, c.Certificate, bipartite, c.id)
	}
	return err
}

func (c *checker) describe(u, v int32) string {
	d := c.index.Dictionary()
	return fmt.Sprintf("%q and %q", d.Name(u), d.Name(v))
}

func (c *checker) checkEdge(e graph.Edge) error {
	if e.W <= 0 && !c.Largest {
		return nil
	}
	switch matched := int32(2 * len(c.pairs)); {
	case e.V < matched && e.U/2 == e.V/2:
		found := &c.found[e.U/2]
		if math.IsNaN(*found) || math.IsInf(e.W, 1) || !math.IsInf(*found, 1) && (c.Duplicates == "min") == (e.W < *found) {
			*found = e.W
		}
	case e.U >= matched && c.Largest:
		// A later row may yet forbid the pair. In a largest matching these are all forbidden ones.
		if open, seen := c.single[[2]int32{e.U, e.V}]; open || !seen {
			c.single[[2]int32{e.U, e.V}] = !math.IsInf(e.W, 1)
		}
	}
	if c.proof == nil {
		return nil
	}
	if cover := c.proof.cover(e); cover < e.W*(1-Tolerance) {
		return fmt.Errorf("%s: the edge between %s weighs %s, and the certificate covers only %s",
			c.Certificate, c.describe(e.U, e.V), results.Number(e.W), results.Number(cover))
	}
	return nil
}

func (c *checker) checkPair(pair results.Pair, w float64) error {
	switch {
	case math.IsNaN(w):
		return fmt.Errorf("%q and %q are not joined by an edge", pair.Source, pair.Target)
	case math.IsInf(w, 1):
		return errors.New("the input forbids this pair")
	case !math.IsNaN(pair.Weight) && pair.Weight != w:
		return fmt.Errorf("the pair's weight is %s here and %s in the graph", results.Number(pair.Weight), results.Number(w))
	}
	return nil
}

// total adds with enough bits that only the final rounding matters.
type total struct{ sum, term, factor big.Float }

func newTotal() *total {
	t := new(total)
	t.sum.SetPrec(256)
	t.term.SetPrec(128)
	return t
}

func (t *total) add(x float64, times int) {
	t.sum.Add(&t.sum, t.term.Mul(t.term.SetFloat64(x), t.factor.SetInt64(int64(times))))
}

func (t *total) value() float64 {
	x, _ := t.sum.Float64()
	return x
}
