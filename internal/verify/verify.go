// Package verify checks a matching and a certificate against the input, in one pass.
//
// It shares the file readers and exact addition with the solver and nothing else, so that a fault
// in the solver cannot hide here too. Its memory follows the vertices and the pairs, not the edges.
//
// Inside the package an edge's weight is its gain: under least cost, the cost with its sign
// changed. So more is always better, and -Inf always forbids a pair.
package verify

import (
	"context"
	"fmt"
	"math"
	"sync"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/points"
	"example.com/augmatch/internal/problem"
	"example.com/augmatch/internal/rules"
)

// Tolerance is the share of a weight that may be lost to rounding where there are fractions.
const Tolerance = 1e-12

// Request says what to check.
type Request struct {
	Source     input.Source
	Points     *points.Input // if set, in place of the source
	Options    input.Options
	Duplicates string // max, min or sum

	problem.Problem
	Tables rules.Tables

	Matching    string
	Certificate string   // may be empty
	Epsilon     *float64 // if set, the certificate must prove the weight to within this share

	Held memory.Tally // the limit, and what the tables and the points take of it
}

// Outcome describes a valid matching.
type Outcome struct {
	Pairs  int
	Weight float64
	Kept   *int // if there are pairs to keep
	Report input.Report

	// These need a certificate.
	Bound float64 // the best that is possible, in the objective's terms
	Ratio float64 // under the greatest weight, the share of Bound that is reached
}

type checker struct {
	Request
	sign    float64 // turns a weight into a gain, and back
	loaded  bool
	counted int64 // the bytes of the lists that Held knows of

	vertices    vertices
	pairs       pairs
	named       *rules.Named // nil if there are no rules, and so are the limits
	limits      *limits
	rulings     rulings
	certificate *certificate // may be nil
	screen      *screen      // may be nil

	mu sync.Mutex // guards what the readers share: the spill, the pairs' gains and the strangers
	observed
}

// observed is what a pass over the rows yields.
type observed struct {
	doubtful  *spill  // rows that can be judged only together with the others of their pair
	fractions bool    // some edge's weight is not whole
	shortfall float64 // the largest share of an edge that rounding left uncovered
	shortage  error   // of a vertex that misses its minimum

	// What the edges have beyond their cover, in each bound of a certificate in parts.
	weightExcess, sizeExcess exactsum.Sum
}

// Run returns an error that names a fault, if there is one.
func Run(ctx context.Context, r Request) (Outcome, error) {
	c := &checker{Request: r, sign: 1}
	if r.IsCost() {
		c.sign = -1
	}
	c.vertices = vertices{known: newIndex(), strangers: newIndex()}
	c.doubtful = new(spill)
	defer c.doubtful.clear()

	report, err := c.pass(ctx)
	if err != nil {
		return Outcome{}, err
	}
	if err := c.checkRules(&report); err != nil {
		return Outcome{}, err
	}
	outcome := Outcome{Pairs: len(c.pairs.list), Report: report}

	if c.Keeps {
		outcome.Kept = new(c.kept())
	}

	total, err := c.checkPairs()
	if err != nil {
		return outcome, err
	}
	outcome.Weight = c.weightOf(total.Value())
	if err := c.judgeEdges(ctx); err != nil || c.certificate == nil {
		return outcome, err
	}
	err = c.judgeBounds(total, &outcome)
	return outcome, err
}

// weightOf undoes the change of sign, without making a negative zero.
func (c *checker) weightOf(gain float64) float64 { return c.sign*gain + 0 }

// isEdge reports whether a pair with this gain, after its rows were merged, may be matched.
func (c *checker) isEdge(gain float64) bool {
	return !math.IsInf(gain, -1) && (c.UsesAllWeights() || gain > 0) && !c.isCutOff(gain)
}

func (c *checker) isCutOff(gain float64) bool { return c.Cutoff != nil && gain < c.sign**c.Cutoff }

// keepsBest reports whether a repeated pair has the gain of its best row.
func (c *checker) keepsBest() bool {
	return c.Duplicates == "max" && !c.IsCost() || c.Duplicates == "min" && c.IsCost()
}

// merge joins two gains of one pair.
func (c *checker) merge(a, b float64) float64 {
	switch {
	case math.IsInf(min(a, b), -1):
		return math.Inf(-1)
	case c.Duplicates == "sum":
		return a + b
	case c.keepsBest():
		return max(a, b)
	default:
		return min(a, b)
	}
}

// mergeInto joins a row's gain to that of its pair, which is NaN before the first.
func (c *checker) mergeInto(gain *float64, row float64) {
	if !math.IsNaN(*gain) {
		row = c.merge(*gain, row)
	}
	*gain = row
}

// judgeEdges judges the pairs, and the rows that were set aside.
func (c *checker) judgeEdges(ctx context.Context) error {
	var scratch exactsum.Sum
	for _, p := range c.pairs.list {
		if c.rulings.of(p.edge()).isFixed() {
			continue
		}
		if err := c.judgeEdge(p.edge(), &scratch); err != nil {
			return err
		}
	}
	for _, e := range c.openEdgesToKeep() {
		if err := c.judgeEdge(e, &scratch); err != nil {
			return err
		}
	}
	return c.doubtful.drain(ctx, c.merge, func(e graph.Edge) error { return c.judgeEdge(e, &scratch) })
}

// judgeEdge takes in a pair of vertices whose rows are all merged. A left vertex comes first.
func (c *checker) judgeEdge(e graph.Edge, scratch *exactsum.Sum) error {
	own := e.W
	e.W = c.withBonus(e)
	if c.isCutOff(own) || math.IsInf(own, -1) || e.W <= 0 && !c.UsesAllWeights() {
		return nil
	}
	if math.IsInf(e.W, 1) {
		return fmt.Errorf("the rows for %s add up to more than a 64-bit float holds", c.describe(e))
	}
	c.fractions = c.fractions || isFraction(own) || isFraction(c.ChangeCost)

	if c.CountsPairs() && c.couldAdd(e) {
		return fmt.Errorf("%s: more pairs are possible: %s could be paired", c.Matching, c.describe(e))
	}
	switch {
	case c.certificate == nil:
	case c.certificate.inParts:
		c.certificate.addExcess(e, &c.observed, scratch)
	default:
		only := c.certificate.weight[0]
		short := only.shortfall(e)
		if short > Tolerance {
			return fmt.Errorf("%s: the edge between %s weighs %s, and the certificate covers only %s",
				c.Certificate, c.describe(e), results.Number(e.W), results.Number(only.cover(e)))
		}
		c.shortfall = max(c.shortfall, short)
	}
	return nil
}

func (c *checker) describe(e graph.Edge) string {
	return fmt.Sprintf("%q and %q", c.vertices.name(e.U), c.vertices.name(e.V))
}

func isFraction(x float64) bool { return x != math.Trunc(x) }

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
