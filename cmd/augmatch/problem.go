package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"example.com/augmatch/driver"
)

// addProblemFlags adds what solve and verify must be told alike, beside how to read the input.
func addProblemFlags(g *flagGroups, o *driver.Options) {
	g.add("Which pairs are allowed", func(f *pflag.FlagSet) {
		f.Var(capacity{o}, "capacity", "let each vertex of a two-sided graph be in `N` pairs, or LEFT,RIGHT for each side (default 1)")
		f.StringVar(&o.Capacities, "capacities", "", "a `file` of name and capacity, for those that differ from --capacity")
		f.Var(cutoff{o}, "cutoff", "skip edges lighter than `X`, or under min-cost dearer than X")
	})
}

// capacity is one whole number for both sides, or one for each.
type capacity struct{ options *driver.Options }

func (c capacity) Type() string { return "capacity" }

func (c capacity) String() string {
	if c.options.Capacity == nil {
		return ""
	}
	return fmt.Sprintf("%d,%d", c.options.Capacity.Left, c.options.Capacity.Right)
}

func (c capacity) Set(value string) error {
	first, second, hasTwo := strings.Cut(value, ",")
	if !hasTwo {
		second = first
	}
	left, leftErr := strconv.Atoi(strings.TrimSpace(first))
	right, rightErr := strconv.Atoi(strings.TrimSpace(second))
	if leftErr != nil || rightErr != nil || min(left, right) < 0 {
		return errors.New("expected a whole number from 0 up, such as 3, or one for each side, such as 1,30")
	}
	c.options.Capacity = &driver.Capacity{Left: left, Right: right}
	return nil
}

// cutoff is a number that may be absent.
type cutoff struct{ options *driver.Options }

func (c cutoff) Type() string { return "number" }

func (c cutoff) String() string {
	if c.options.Cutoff == nil {
		return ""
	}
	return fmt.Sprint(*c.options.Cutoff)
}

func (c cutoff) Set(value string) error {
	x, err := strconv.ParseFloat(value, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return errors.New("expected a finite number")
	}
	c.options.Cutoff = &x
	return nil
}
