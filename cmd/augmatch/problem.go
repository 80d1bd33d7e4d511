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
		f.Var(&bySide{set: func(left, right int) { o.Capacity = &driver.Capacity{Left: left, Right: right} }}, "capacity", "let each vertex of a two-sided graph be in `N` pairs, or LEFT,RIGHT for each side (default 1)")
		f.Var(&bySide{set: func(left, right int) { o.Minimum = &driver.Minimum{Left: left, Right: right} }}, "minimum", "put each vertex in at least `N` pairs, or LEFT,RIGHT for each side")
		f.StringArrayVar(&o.MoreCapacities, "capacities", nil, "a `file` of name, and capacity or minimum, for those that differ; may be repeated")
		f.Var(cutoff{o}, "cutoff", "skip edges lighter than `X`, or under min-cost dearer than X")
		f.StringArrayVar(&o.Forbid.Files, "forbid", nil, "a `file` of pairs that must not be used; may be repeated")
		f.StringArrayVar(&o.Fixed.Files, "fixed", nil, "a `file` of pairs that must be used; may be repeated")
	})
	g.add("Which of the best to give", func(f *pflag.FlagSet) {
		f.StringArrayVar(&o.Keep.Files, "keep", nil, "the one with the most of the pairs in this `file`")
		f.Float64Var(&o.ChangeCost, "change-cost", 0, "with --keep: each of those pairs that is not kept costs `X`")
		f.BoolVar(&o.Lottery, "lottery", false, "let ties depend on --seed and the names alone, and not on the order of the rows")
	})
}

// bySide is one whole number for both sides, or one for each.
type bySide struct {
	given string
	set   func(left, right int)
}

func (b *bySide) Type() string   { return "count" }
func (b *bySide) String() string { return b.given }

func (b *bySide) Set(value string) error {
	first, second, hasTwo := strings.Cut(value, ",")
	if !hasTwo {
		second = first
	}
	left, leftErr := strconv.Atoi(strings.TrimSpace(first))
	right, rightErr := strconv.Atoi(strings.TrimSpace(second))
	if leftErr != nil || rightErr != nil || min(left, right) < 0 {
		return errors.New("expected a whole number from 0 up, such as 3, or one for each side, such as 1,30")
	}
	b.given = value
	b.set(left, right)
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
