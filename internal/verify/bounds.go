package verify

import (
	"fmt"
	"math"

	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/format/words"
	"example.com/augmatch/internal/kernel/exactsum"
)

// judgeBounds compares the pairs, whose gains add up to total, with what the certificate proves.
func (c *checker) judgeBounds(total exactsum.Sum, outcome *Outcome) error {
	if c.CountsPairs() {
		if err := c.judgeSize(); err != nil {
			return err
		}
	}

	gap := c.gap()
	bound := total.Value() + gap
	if !isFinite(bound) {
		return fmt.Errorf("%s: its bound overflows a 64-bit float", c.Certificate)
	}
	outcome.Bound = c.weightOf(bound)
	outcome.Ratio = 1
	if c.Keeps && c.ChangeCost == 0 {
		outcome.Bound = outcome.Weight
		return c.judgeTies(gap)
	}
	if !c.fractions {
		gap = math.Floor(gap) // the optimum is whole too
	}
	if gap <= c.allowance(bound) {
		return nil
	}

	if size := math.Abs(total.Value()); c.IsCost() && c.Epsilon != nil && c.isWithin(*c.Epsilon, gap, size) {
		outcome.Ratio = min(1-gap/size, math.Nextafter(1, 0))
		return nil
	}
	if c.UsesAllWeights() || c.Keeps {
		return fmt.Errorf("%s: it does not prove these pairs optimal: it leaves room for a total that is better by %s",
			c.Certificate, results.Number(gap))
	}
	outcome.Ratio = min(total.Value()/bound, math.Nextafter(1, 0))
	if c.Epsilon != nil && !c.isWithin(*c.Epsilon, gap, bound) {
		return fmt.Errorf("%s: it proves only %s of the optimum, which may be %s more",
			c.Certificate, words.Share(min(outcome.Ratio, 0.9999)), results.Number(gap))
	}
	return nil
}

func (c *checker) judgeSize() error {
	most := c.sizeExcess.Clone()
	c.addObjective(&most, c.certificate.size)
	most.Add(-float64(len(c.pairs.list) - c.pairs.fixed + 1))
	if !(most.Value() < 0) {
		return fmt.Errorf("%s: it does not prove that no matching has more than %s",
			c.Certificate, words.Count(int64(len(c.pairs.list)), "pair"))
	}
	return nil
}

// gap returns by how much another matching could be better.
func (c *checker) gap() float64 {
	bound := c.weightExcess.Clone()
	for _, d := range c.certificate.weight {
		c.addObjective(&bound, d)
	}
	for _, bonus := range c.certificate.bonuses {
		bound.AddTimes(bonus, c.pairs.fixed-len(c.pairs.list))
	}

	// Scaling the dual up by its worst shortfall would cover every edge.
	bound.Add(bound.Value() * c.shortfall / (1 - c.shortfall))

	for _, p := range c.pairs.list {
		if !c.rulings.of(p.edge()).isFixed() {
			bound.Add(-c.withBonus(p.edge()))
		}
	}
	return max(0, bound.Above())
}

// allowance returns the gap that is put down to rounding. Whole numbers have none.
func (c *checker) allowance(bound float64) float64 {
	if !c.fractions {
		return 0
	}
	if !c.certificate.inParts {
		return Tolerance * math.Abs(bound)
	}

	// Only the fractions count, so that one huge cost does not excuse a wrong choice among the others.
	allowance := 0.0
	for _, p := range c.pairs.list {
		if gain := c.withBonus(p.edge()); isFraction(gain) {
			allowance += math.Abs(gain)
		}
	}
	return Tolerance * allowance
}

func (c *checker) isWithin(epsilon, gap, bound float64) bool {
	const rounding = 0x1p-50 // of 1 − ε and of the quotient
	return epsilon > 0 && (gap-c.allowance(bound))/bound <= epsilon+rounding
}
