package report

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/store/names"
)

// The page must stay small enough to open, however large the result.
const (
	mostWeights = 30 // more different weights than this are no ranks
	mostLoads   = 60
	mostNames   = 20_000 // in each list
)

// Sides describes a result with two sides, for those who must act on it.
type Sides struct {
	Weights     []Share // the best first; nil if there are too many
	Left, Right Side
	Lists       []List // of the side that has the greater loads
	TooLong     bool   // to list
}

// Share is how many pairs have one weight.
type Share struct {
	Label   string
	Weight  float64
	Pairs   int
	Percent float64
}

// Side is the loads of one side's vertices.
type Side struct {
	Name     string
	Loads    []Load
	LeftOut  []string // the first of those that have a seat and no pair
	Unlisted int      // the others
}

// Load is how many vertices are in some number of pairs, or else in that many and more.
type Load struct {
	Pairs, Vertices int
	OrMore          bool
}

// List is the partners of one vertex.
type List struct {
	Name     string
	Seats    int
	Partners []Partner
}

// Partner is one of them.
type Partner struct {
	Name, Label string
	Weight      float64
}

// Survey describes the pairs. A nil capacity is all ones. The labels say what some weights stand for.
func Survey(d *names.Dictionary, pairs results.Pairs, capacity []int32, labels map[float64]string, isCost bool) *Sides {
	loads := make([]int32, d.Len())
	for e := range pairs.All() {
		loads[e.U]++
		loads[e.V]++
	}
	seats := func(v int32) int {
		if capacity == nil {
			return 1
		}
		return int(capacity[v])
	}

	s := &Sides{Weights: shares(pairs, labels, isCost)}
	s.Left = surveySide(d, names.Left, loads, seats)
	s.Right = surveySide(d, names.Right, loads, seats)
	s.Left.Name = "Left"
	s.Right.Name = "Right"

	holder := names.Right
	if s.Left.mostLoad() > s.Right.mostLoad() {
		holder = names.Left
	}
	s.list(d, pairs, holder, seats, labels)
	return s
}

func shares(pairs results.Pairs, labels map[float64]string, isCost bool) (all []Share) {
	counts := map[float64]int{}
	for e := range pairs.All() {
		counts[e.W]++
		if len(counts) > mostWeights {
			return nil
		}
	}

	for _, w := range slices.Sorted(maps.Keys(counts)) {
		all = append(all, Share{labels[w], w, counts[w], float64(1000*counts[w]/pairs.Len()) / 10})
	}
	if !isCost {
		slices.Reverse(all)
	}
	return all
}

func surveySide(d *names.Dictionary, side names.Side, loads []int32, seats func(int32) int) (s Side) {
	var counts [mostLoads + 1]int
	for v, load := range loads {
		if d.Sides[v] != side {
			continue
		}
		counts[min(load, mostLoads)]++
		switch {
		case load > 0 || seats(int32(v)) == 0:
		case len(s.LeftOut) < mostNames:
			s.LeftOut = append(s.LeftOut, d.Name(int32(v)))
		default:
			s.Unlisted++
		}
	}

	slices.SortFunc(s.LeftOut, byName)
	for load, count := range counts {
		if count > 0 {
			s.Loads = append(s.Loads, Load{load, count, load == mostLoads})
		}
	}
	return s
}

func (s Side) mostLoad() int {
	if len(s.Loads) == 0 {
		return 0
	}
	return s.Loads[len(s.Loads)-1].Pairs
}

// list gives the partners of each vertex on one side. A result that is too long gets no lists,
// since a part of one would mislead.
func (s *Sides) list(d *names.Dictionary, pairs results.Pairs, holder names.Side, seats func(int32) int, labels map[float64]string) {
	if pairs.Len() > mostNames {
		s.TooLong = true
		return
	}

	partners := map[int32][]Partner{}
	for e := range pairs.All() {
		if d.Sides[e.U] != holder {
			e.U, e.V = e.V, e.U
		}
		partners[e.U] = append(partners[e.U], Partner{d.Name(e.V), labels[e.W], e.W})
	}
	for v, list := range partners {
		slices.SortFunc(list, func(a, b Partner) int { return byName(a.Name, b.Name) })
		s.Lists = append(s.Lists, List{d.Name(v), seats(v), list})
	}
	slices.SortFunc(s.Lists, func(a, b List) int { return byName(a.Name, b.Name) })
}

// byName puts p2 before p10.
func byName(a, b string) int {
	stemA, stemB := strings.TrimRight(a, "0123456789"), strings.TrimRight(b, "0123456789")
	return cmp.Or(cmp.Compare(strings.ToLower(stemA), strings.ToLower(stemB)), len(a)-len(b), cmp.Compare(a, b))
}
