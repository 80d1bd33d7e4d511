// Package rules reads an allocation's rules, which go by name: each vertex's capacity and minimum,
// and the pairs that are forbidden, fixed or to be kept.
//
// The solver and the verifier take the same three steps:
//
//	named, err := tables.Interpret(report)   // once the graph's columns are known
//	named.Census.Add(side, name, id)         // for each of the graph's vertices
//	warnings, err := named.Check()
package rules

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/words"
	"example.com/augmatch/internal/store/names"
)

// Tables holds the rules as they were given.
type Tables struct {
	Limits              []Table
	Forbid, Fixed, Keep []Table
}

// Name is a vertex as a rule names it.
type Name struct {
	Side names.Side
	Text string
}

// Place is where a rule stands.
type Place struct {
	Path string
	Line int64
}

// Fault returns an error at that place.
func (p Place) Fault(format string, args ...any) error {
	return input.At(p.Path, p.Line, fmt.Errorf(format, args...))
}

// Named is the rules as one graph reads them.
type Named struct {
	Limits              []Limit
	Forbid, Fixed, Keep []Pair
	Census              *Census

	limitLists [][]Limit
	pairLists  []pairList
	warnings   []string
}

// Interpret chooses the tables' columns and sides, by those of the graph.
func (t Tables) Interpret(graph input.Report) (*Named, error) {
	n := &Named{Census: newCensus()}
	if err := n.addLimits(t.Limits, graph); err != nil {
		return nil, err
	}

	var errs [3]error
	n.Forbid, errs[0] = n.addPairs(t.Forbid, graph, false)
	n.Fixed, errs[1] = n.addPairs(t.Fixed, graph, true)
	n.Keep, errs[2] = n.addPairs(t.Keep, graph, false)
	return n, cmp.Or(errs[:]...)
}

// Check judges the rules' names, once the census has all of the graph's.
func (n *Named) Check() (warnings []string, err error) {
	warnings = slices.Clone(n.warnings)
	for _, limits := range n.limitLists {
		warning, err := n.checkLimits(limits)
		if err != nil {
			return nil, err
		}
		warnings = append(warnings, warning)
	}
	for _, list := range n.pairLists {
		warning, err := n.checkPairs(list)
		if err != nil {
			return nil, err
		}
		warnings = append(warnings, warning)
	}
	return slices.DeleteFunc(warnings, func(warning string) bool { return warning == "" }), n.checkFixedAreAllowed()
}

// refuseMisspelt fails if a name that the graph lacks is nearly one that it has.
func (n *Named) refuseMisspelt(at Place, name Name) error {
	if like, found := n.Census.like(name); found {
		return at.Fault("the graph has %q but not %q; write it the same way in both", like, name.Text)
	}
	return nil
}

func warnOfUnknown(path string, unknown []string) string {
	if len(unknown) == 0 {
		return ""
	}
	first := unknown[0]
	slices.Sort(unknown)
	count := len(slices.Compact(unknown))
	return fmt.Sprintf("%s: it has %s that the graph does not, such as %q", path, words.Count(int64(count), "name"), first)
}

// IsEmpty reports whether there are no tables.
func (t Tables) IsEmpty() bool { return len(t.Limits)+len(t.Forbid)+len(t.Fixed)+len(t.Keep) == 0 }

// Memory estimates the bytes that the rules take in a solve.
func (t Tables) Memory() (bytes int64) {
	for _, table := range slices.Concat(t.Limits, t.Forbid, t.Fixed, t.Keep) {
		bytes += table.memory
	}
	return bytes
}
