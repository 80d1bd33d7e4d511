package report

import (
	"fmt"
	"math"
	"strconv"
)

// The plot area, within a view box of 720 by 320.
const (
	left   = 64.0
	right  = 600.0
	top    = 16.0
	bottom = 272.0
)

// chart is the convergence picture. Heights are percentages of the final bound.
type chart struct {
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

func newChart(rounds []Round) chart {
	var c chart
	if len(rounds) == 0 {
		return c
	}
	final := rounds[len(rounds)-1].UpperBound
	percent := func(x float64) float64 {
		if x == final {
			return 100
		}
		return min(1e4, 100*(x/final))
	}
	low := min(99, percent(rounds[0].Weight))
	high := max(100.5, percent(rounds[0].UpperBound))
	step := niceStep((high - low) / 5)
	low = step * math.Floor(low/step)
	high = step * math.Ceil(high/step)
	y := func(percent float64) float64 { return tenths(bottom - (bottom-top)*(percent-low)/(high-low)) }
	for level := low; level < high+step/2; level += step {
		c.Levels = append(c.Levels, tick{y(level), strconv.FormatFloat(tenths(level), 'f', -1, 64) + "%"})
	}
	for i, r := range rounds {
		x := tenths(left + (right-left)*float64(i)/float64(max(1, len(rounds)-1)))
		if len(rounds) == 1 {
			x = right
		}
		c.Weight.add(x, y(percent(r.Weight)), fmt.Sprintf("Round %d: weight %.3f%%", i, percent(r.Weight)))
		c.Bound.add(x, y(percent(r.UpperBound)), fmt.Sprintf("Round %d: bound %.3f%%", i, percent(r.UpperBound)))
		c.Band = fmt.Sprintf("%g,%g %s %g,%g", x, c.Bound.LabelY, c.Band, x, c.Weight.LabelY)
		if i%(1+len(rounds)/16) == 0 {
			c.Rounds = append(c.Rounds, tick{x, strconv.Itoa(i)})
		}
	}
	c.Bound.LabelY -= 4
	c.Weight.LabelY = max(c.Weight.LabelY+8, c.Bound.LabelY+18)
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
