package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// The plot area, within a view box of 720 by 320.
const (
	left   = 64.0
	right  = 600.0
	top    = 16.0
	bottom = 272.0
)

// chart is the convergence picture.
type chart struct {
	InShares       bool // heights are percentages of the final bound, which must then be positive
	Weight, Bound  series
	Band           string // the outline of the gap between them
	Levels, Rounds []tick
}

type series struct {
	Line   string
	Points []point
	LabelY float64
}

type point struct {
	X, Y float64
	Hint string
}

type tick struct {
	At    float64
	Label string
}

func tenths(x float64) float64 { return math.Round(10*x) / 10 }

// height returns where a total is drawn, given the final bound.
func (c chart) height(total, final float64) float64 {
	switch {
	case !c.InShares:
		return max(-1e300, min(1e300, total))
	case total == final:
		return 100
	default:
		return max(-1e4, min(1e4, 100*(total/final)))
	}
}

func (c chart) label(height float64) string {
	if c.InShares {
		return strconv.FormatFloat(height, 'g', 6, 64) + "%"
	}
	return strconv.FormatFloat(height, 'g', 4, 64)
}

func newChart(p Page) chart {
	if len(p.Rounds) == 0 {
		return chart{}
	}
	final := p.Rounds[len(p.Rounds)-1].Bound
	c := chart{InShares: final > 0}

	// The picture spans at least a percent or so, however small the gap.
	middle := c.height(final, final)
	least := max(math.Abs(middle), 1) / 100
	low, high := middle-least, middle+least/2
	for _, r := range p.Rounds {
		low = min(low, c.height(r.Weight, final), c.height(r.Bound, final))
		high = max(high, c.height(r.Weight, final), c.height(r.Bound, final))
	}
	step := niceStep((high - low) / 5)
	first, last := math.Floor(low/step), math.Ceil(high/step)
	y := func(height float64) float64 { return tenths(bottom - (bottom-top)*(height/step-first)/(last-first)) }
	for level := first; level <= last; level++ {
		c.Levels = append(c.Levels, tick{y(level * step), c.label(level * step)})
	}

	for i, r := range p.Rounds {
		x := tenths(left + (right-left)*float64(i)/float64(max(1, len(p.Rounds)-1)))
		if len(p.Rounds) == 1 {
			x = right
		}
		weight, bound := c.height(r.Weight, final), c.height(r.Bound, final)
		c.Weight.add(x, y(weight), fmt.Sprintf("Round %d: %s %s", i, strings.ToLower(p.Measure()), c.label(weight)))
		c.Bound.add(x, y(bound), fmt.Sprintf("Round %d: bound %s", i, c.label(bound)))
		c.Band = fmt.Sprintf("%g,%g %s %g,%g", x, c.Bound.LabelY, c.Band, x, c.Weight.LabelY)
		if i%(1+len(p.Rounds)/16) == 0 {
			c.Rounds = append(c.Rounds, tick{x, strconv.Itoa(i)})
		}
	}

	upper, lower := &c.Bound, &c.Weight
	if p.IsCost {
		upper, lower = lower, upper
	}
	upper.LabelY -= 4
	lower.LabelY = max(lower.LabelY+8, upper.LabelY+18)
	return c
}

func (s *series) add(x, y float64, hint string) {
	s.Line += fmt.Sprintf("%g,%g ", x, y)
	s.Points = append(s.Points, point{x, y, hint})
	s.LabelY = y
}

// niceStep rounds up to 1, 2 or 5 times a power of ten.
func niceStep(rough float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= rough {
			return factor * power
		}
	}
	return 10 * power
}
