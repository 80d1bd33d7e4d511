package rules

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/store/names"
)

// Pair is a row of a table of pairs. With two sides, the left end comes first.
type Pair struct {
	Place
	Ends [2]Name

	mayBeHeader bool
	alike       [2]*namesakes
}

// IDs returns those of its ends, either of which may be names.Unknown. It needs the census.
func (p Pair) IDs() [2]int32 { return [2]int32{p.alike[0].idOf(p.Ends[0]), p.alike[1].idOf(p.Ends[1])} }

func (p Pair) isInGraph() bool {
	ids := p.IDs()
	return ids[0] != names.Unknown && ids[1] != names.Unknown
}

// IsHeader reports whether a first row names nothing in the graph, and so is no pair. It needs the census.
func (p Pair) IsHeader() bool { return p.mayBeHeader && len(*p.alike[0])+len(*p.alike[1]) == 0 }

func (p Pair) String() string { return fmt.Sprintf("%q and %q", p.Ends[0].Text, p.Ends[1].Text) }

// ReadPairs reads a table of pairs. Whether its first row is a header shows only beside the graph.
func ReadPairs(ctx context.Context, path string, held *memory.Tally) (Table, error) {
	return readTable(ctx, path, held, func([]string) bool { return true })
}

// PairTable holds a program's pairs. The label stands for a path in messages, and a position from 1 for a line.
func PairTable(label string, pairs []graph.NamedEdge) Table {
	t := Table{Place: Place{Path: label}, Header: resultHeader[:2]}
	for i, pair := range pairs {
		t.add(Row{[]string{pair.Source, pair.Target}, int64(i + 1)})
	}
	return t
}

var resultHeader = []string{"source", "target", "weight"}

// pairList is the pairs of one table.
type pairList struct {
	pairs     []Pair
	mustExist bool
}

func (n *Named) addPairs(tables []Table, graph input.Report, mustExist bool) (all []Pair, err error) {
	for _, t := range tables {
		pairs, err := t.pairs(graph)
		if err != nil {
			return nil, err
		}
		for i, pair := range pairs {
			pairs[i].alike = [2]*namesakes{n.Census.want(pair.Ends[0].Text), n.Census.want(pair.Ends[1].Text)}
		}
		n.pairLists = append(n.pairLists, pairList{pairs, mustExist})
		n.warnings = append(n.warnings, t.warnings...)
		if len(tables) == 1 {
			return pairs, nil
		}
		all = append(all, pairs...)
	}
	return all, nil
}

func (t Table) pairs(graph input.Report) (pairs []Pair, err error) {
	if t.width() == 0 {
		return nil, nil
	}
	columns, isHeaded := t.pairColumns(graph)
	if len(columns) < 2 {
		return nil, t.Fault("a row must have the two names of a pair")
	}

	rows := t.Rows
	if t.Header != nil && !isHeaded {
		rows = slices.Concat([]Row{{t.Header, t.Line}}, rows)
	}
	targets := names.Left
	if graph.Bipartite {
		targets = names.Right
	}
	pairs = make([]Pair, 0, len(rows))
	for _, row := range rows {
		pair := Pair{Place: Place{t.Path, row.Line}, Ends: [2]Name{{names.Left, t.name(row, columns[0])}, {targets, t.name(row, columns[1])}}}
		if pair.Ends[0].Text == "" || pair.Ends[1].Text == "" {
			return nil, pair.Fault("a name of the pair is missing")
		}
		pairs = append(pairs, pair)
	}

	if len(rows) > len(t.Rows) && len(t.Rows) > 0 {
		pairs[0].mayBeHeader = !slices.ContainsFunc(t.Header, func(cell string) bool { return number.Valid([]byte(cell)) })
	}
	return pairs, nil
}

// pairColumns returns the source's column and then the target's, and whether the header says so.
func (t Table) pairColumns(graph input.Report) (columns []int, isHeaded bool) {
	if len(t.Header) >= 2 && slices.Equal(t.Header[:2], resultHeader[:2]) {
		return []int{0, 1}, true
	}
	source, target := t.endColumns(graph)
	for _, both := range [][]int{{source, target}, {t.column("source"), t.column("target")}, {t.column("left"), t.column("right")}} {
		if !slices.Contains(both, noColumn) {
			return both, true
		}
	}

	others := t.otherColumns(source, target)
	switch {
	case source != noColumn && len(others) > 0:
		return []int{source, others[0]}, true
	case target != noColumn && len(others) > 0:
		return []int{others[0], target}, true
	}
	return others, false
}

func (n *Named) checkPairs(list pairList) (warning string, err error) {
	pairs := list.pairs
	if len(pairs) > 0 && pairs[0].IsHeader() {
		if list.mustExist {
			warning = fmt.Sprintf("%s: took %v for a header, since the graph has neither", pairs[0].Path, pairs[0])
		}
		pairs = pairs[1:]
	}
	if len(pairs) == 0 {
		return warning, nil
	}
	if fitBetterSwapped(pairs) {
		return "", Place{Path: pairs[0].Path}.Fault(`its first names are the graph's targets; swap the columns, or head them "target" and "source"`)
	}

	var unknown []string
	for _, pair := range pairs {
		for i, id := range pair.IDs() {
			if id != names.Unknown {
				continue
			}
			end := pair.Ends[i]
			if err := n.refuseMisspelt(pair.Place, end); err != nil {
				return "", err
			}
			if list.mustExist {
				return "", pair.Fault("%v cannot be fixed, since the graph does not have %q", pair, end.Text)
			}
			unknown = append(unknown, end.Text)
		}
	}
	return warning + warnOfUnknown(pairs[0].Path, unknown), nil
}

// fitBetterSwapped reports whether more rows would name two vertices the other way round.
func fitBetterSwapped(pairs []Pair) bool {
	surplus := 0
	for _, pair := range pairs {
		if pair.isInGraph() {
			surplus--
		}
		pair.Ends[0].Side, pair.Ends[1].Side = pair.Ends[1].Side, pair.Ends[0].Side
		if pair.isInGraph() {
			surplus++
		}
	}
	return surplus > 0
}

func (n *Named) checkFixedAreAllowed() error {
	if len(n.Fixed) == 0 {
		return nil
	}
	fixed := map[[2]Name]*Pair{}
	for i, pair := range n.Fixed {
		if !pair.IsHeader() {
			fixed[pair.Ends] = &n.Fixed[i]
		}
	}
	for _, at := range n.Forbid {
		if pair := cmp.Or(fixed[at.Ends], fixed[[2]Name{at.Ends[1], at.Ends[0]}]); pair != nil {
			return pair.Fault("%v cannot be fixed, since %s:%d forbids them", pair, at.Path, at.Line)
		}
	}
	return nil
}

// Scale is the size of the weights of the pairs to keep, beside which a bonus that only breaks ties must be tiny.
type Scale float64

// Add takes in a weight, unless it is one of the huge ones that stand for "avoid this pair".
func (s *Scale) Add(weight float64) {
	if size := Scale(math.Abs(weight)); size < 1e15 {
		*s = max(*s, size)
	}
}

// Value returns the largest size, or 1 if all were 0.
func (s Scale) Value() float64 { return cmp.Or(float64(s), 1) }
