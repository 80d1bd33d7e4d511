package driver

import (
	"fmt"
	"hash/maphash"
	"math"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/words"
	"example.com/augmatch/internal/rules"
	"example.com/augmatch/internal/store/names"
)

// This file raises the doubts about an input that need all its names, or the result.

// answers lists the flags that were given, among those that answer a reader's questions. The
// options must not have their defaults yet.
func (o Options) answers() (flags []string) {
	if o.Objective != "" {
		flags = append(flags, format.ObjectiveFlag)
	}
	if o.Duplicates != "" {
		flags = append(flags, format.DuplicatesFlag)
	}
	if o.Reading.Values != "" {
		flags = append(flags, format.ValuesFlag)
	}
	return flags
}

// mostCompared keeps the comparison of names to graphs that people may have typed, and off the
// memory of large ones.
const (
	mostCompared  = 100_000
	longestTyped  = 200
	pairsCompared = 1000
)

func (s *solve) doubtResult() {
	d := s.result.names
	if len(d.Texts.End) > 0 && d.Len() <= mostCompared {
		s.doubtSpellings(d)
		s.doubtReversed(d)
	}
	s.doubtSelfPairs(d)
	s.doubtMarks()
}

type sidedName struct {
	side names.Side
	name string
}

// eachTyped visits the names that are short enough to have been typed.
func eachTyped(d *names.Dictionary, visit func(v int32, name sidedName)) {
	for v, side := range d.Sides {
		if name := d.Name(int32(v)); len(name) <= longestTyped {
			visit(int32(v), sidedName{side, name})
		}
	}
}

func (s *solve) doubtSpellings(d *names.Dictionary) {
	firsts := map[uint64]int32{} // by the hash of a side and a spelling
	seed := maphash.MakeSeed()
	var example string
	count := 0
	eachTyped(d, func(v int32, n sidedName) {
		key := maphash.Comparable(seed, sidedName{n.side, rules.Fold(n.name)})
		first, seen := firsts[key]
		if !seen {
			firsts[key] = v
			return
		}
		if count++; count == 1 {
			example = fmt.Sprintf("%+q and %+q", d.Name(first), n.name)
		}
	})
	if count > 0 {
		s.warn(fmt.Sprintf("names that differ only in letter case, spacing or Unicode form are different vertices (%d), such as %s; spell them alike if they are one", count, example))
	}
}

// doubtReversed looks for a further input of forbidden pairs whose columns are in the other order.
// Its names then turn up on both sides.
func (s *solve) doubtReversed(d *names.Dictionary) {
	summary := &s.result.Summary
	if !summary.Bipartite || len(s.source.Files) < 2 || summary.Skipped.Forbidden == 0 {
		return
	}

	seen := map[string]bool{}
	var shared []string
	eachTyped(d, func(v int32, n sidedName) {
		if seen[n.name] && d.Tokens[v] < 0 {
			shared = append(shared, n.name)
		}
		seen[n.name] = true
	})
	if len(shared) > 0 && int64(len(shared)) <= 2*summary.Skipped.Forbidden {
		s.warn(fmt.Sprintf("%s is on both sides, so an input may have its columns in the other order; give each input the same header", input.Show([]byte(shared[0]))))
	}
}

// doubtSelfPairs looks for one set that was read as two sides: its diagonal, which is the same
// throughout, then wins.
func (s *solve) doubtSelfPairs(d *names.Dictionary) {
	var pairs, selves int
	var first float64
	for e := range s.result.pairs.All() {
		isNumbered := d.Tokens[e.U] >= 0 // two sides often count alike
		if d.Name(e.U) == d.Name(e.V) && (selves == 0 || e.W == first) && (!isNumbered || e.W == 0) {
			first = e.W
			selves++
		}
		if pairs++; pairs == pairsCompared {
			break
		}
	}
	if selves > 1 && 4*selves >= 3*pairs {
		s.warn("nearly every name is paired with itself, at the same weight; if both sides are one set, leave out --bipartite, or leave the diagonal empty")
	}
}

// doubtMarks looks for pairs that were taken only because pairs count first, at a weight such as
// people write for "not allowed": −1 or all nines, far from every other pair's.
func (s *solve) doubtMarks() {
	p := s.problem()
	if !p.CountsPairs() || s.Reading.Values != "" || p.Cutoff != nil {
		return
	}
	worst, next, count := math.Inf(1), math.Inf(1), 0
	for e := range s.result.pairs.All() {
		switch gain := p.Gain(e.W); {
		case gain < worst:
			worst, next, count = gain, worst, 1
		case gain == worst:
			count++
		default:
			next = min(next, gain)
		}
	}

	isNines := worst <= -999 && format.IsNines(-worst)
	if next < math.Inf(1) && (isNines && next > worst/10 || worst == -1 && next > 0 && !p.IsCost()) {
		mark := p.Gain(worst)
		s.warn(fmt.Sprintf("the result has %s at %.0f; if that marks a pair as not allowed, leave those out, or in a table pass --values=%.0f=forbid", words.Count(int64(count), "pair"), mark, mark))
	}
}
