package verify

import (
	"fmt"
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/rules"
)

// This file checks the pairs that are forbidden, fixed or to be kept.
//
// A certificate speaks only of what the fixed pairs leave open: the other edges, and the seats that
// remain. In it, each edge that is to be kept has a bonus on its gain.

// ruling is what the rules say of a pair.
type ruling struct {
	graph.Edge          // its gain is NaN until a row is found
	forbidden, fixed    *rules.Pair
	isToKeep, isMatched bool
}

// rulings holds those of all pairs.
type rulings struct {
	list   []*ruling
	byEnds map[uint64]*ruling
	isEnd  []uint8 // by id: 1 if some ruling has it
}

func (r *rulings) of(e graph.Edge) *ruling {
	if at(r.isEnd, e.U)&at(r.isEnd, e.V) == 0 {
		return nil
	}
	return r.byEnds[mix.Pack(e.U, e.V)]
}

func (r *ruling) isFixed() bool { return r != nil && r.fixed != nil }

func (c *checker) loadRulings() {
	c.rulings.byEnds = map[uint64]*ruling{}
	for i := range c.named.Forbid {
		c.rulingFor(c.named.Forbid[i]).forbidden = &c.named.Forbid[i]
	}
	for i := range c.named.Fixed {
		c.rulingFor(c.named.Fixed[i]).fixed = &c.named.Fixed[i]
	}
	for _, pair := range c.named.Keep {
		c.rulingFor(pair).isToKeep = true
	}
}

func (c *checker) rulingFor(pair rules.Pair) *ruling {
	r := &c.rulings
	var ends [2]int32
	for i, end := range pair.Ends {
		ends[i] = c.vertices.addKnown(end.Side, []byte(end.Text))
		r.isEnd = extended(r.isEnd, int(ends[i])+1)
		r.isEnd[ends[i]] = 1
	}

	key := mix.Pack(ends[0], ends[1])
	if r.byEnds[key] == nil {
		r.byEnds[key] = &ruling{Edge: graph.Edge{U: ends[0], V: ends[1], W: math.NaN()}}
		r.list = append(r.list, r.byEnds[key])
	}
	return r.byEnds[key]
}

// seatFixed notes which rulings are among the pairs, and gives the fixed ones their seats.
func (c *checker) seatFixed() {
	for _, r := range c.rulings.list {
		r.isMatched = c.pairs.find(r.Edge) >= 0
		if r.isMatched && r.isFixed() {
			c.limits.take(r.Edge)
			c.pairs.fixed++
		}
	}
}

// checkRulings fails if a forbidden pair is used, or a fixed one is not.
func (c *checker) checkRulings() error {
	for _, r := range c.rulings.list {
		switch {
		case r.forbidden != nil && r.isMatched:
			return r.forbidden.Fault("%v are forbidden here, but paired in %s", r.forbidden, c.Matching)
		case r.isFixed() && !r.isMatched && !r.fixed.IsHeader():
			return r.fixed.Fault("%v are fixed here, but not paired in %s", r.fixed, c.Matching)
		}
	}
	return nil
}

// keepBonus is what a pair that is to be kept gains by that.
func (c *checker) keepBonus() float64 {
	if c.ChangeCost == 0 && c.certificate != nil {
		return c.certificate.tieBonus
	}
	return c.ChangeCost
}

// withBonus returns an edge's gain as a certificate counts it.
func (c *checker) withBonus(e graph.Edge) float64 {
	if r := c.rulings.of(e); r != nil && r.isToKeep {
		return e.W + c.keepBonus()
	}
	return e.W
}

// hasBonus reports whether a pair is to be kept, and is an edge that no other rule decides.
func (c *checker) hasBonus(r *ruling) bool {
	return r.isToKeep && r.forbidden == nil && r.fixed == nil && isFinite(r.W) && !c.isCutOff(r.W)
}

// openEdgesToKeep returns those that are no pairs, and could have been.
func (c *checker) openEdgesToKeep() (open []graph.Edge) {
	for _, r := range c.rulings.list {
		if c.hasBonus(r) && !r.isMatched && !c.limits.excludes(r.Edge) {
			open = append(open, r.Edge)
		}
	}
	return open
}

// kept counts the pairs that were to be kept.
func (c *checker) kept() (count int) {
	for _, r := range c.rulings.list {
		if r.isToKeep && r.isMatched {
			count++
		}
	}
	return count
}

// judgeTies checks that the certificate's bonus for a kept pair is above its gap, so that no result
// as good keeps more, and too small to make up for a real difference, so that none is better.
func (c *checker) judgeTies(gap float64) error {
	bonus := c.certificate.tieBonus
	if !(gap < bonus) {
		return fmt.Errorf("%s: it does not prove that these pairs are the best, and keep the most among those", c.Certificate)
	}

	// Another result could give up every pair that has the bonus.
	var loss exactsum.Sum
	var scale rules.Scale
	loss.Add(gap)
	for _, r := range c.rulings.list {
		if c.hasBonus(r) {
			scale.Add(r.W)
		}
		if c.hasBonus(r) && r.isMatched {
			loss.Add(bonus)
		}
	}
	if c.fractions && bonus <= Tolerance*scale.Value() || !c.fractions && loss.Above() < 1 {
		return nil
	}
	return fmt.Errorf("%s: its bonus of %s for a kept pair could outweigh a real difference", c.Certificate, results.Number(bonus))
}
