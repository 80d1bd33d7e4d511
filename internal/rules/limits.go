package rules

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/store/names"
)

// Limit is a row of a table of capacities. The file of unmatched vertices is such a table too.
type Limit struct {
	Place
	Name              string
	Sides             []names.Side // those that it may mean
	Capacity, Minimum int32
}

// Unset is a capacity or a minimum that a row does not give.
const Unset = -1

var (
	capacityHeaders = []string{"capacity", "seats"}
	minimumHeaders  = []string{"minimum", "min"}
	bothSides       = []names.Side{names.Left, names.Right}
)

// ReadLimits reads a table of capacities. With just a name and a capacity, its header is optional.
func ReadLimits(ctx context.Context, path string, held *memory.Tally) (Table, error) {
	return readTable(ctx, path, held, func(first []string) bool {
		return len(first) != 2 || first[1] != "" && !number.Valid([]byte(first[1]))
	})
}

// LimitTable holds a program's counts for each side, under the header "capacity" or "minimum".
func LimitTable(label, header string, left, right map[string]int) Table {
	t := Table{Place: Place{Path: label}, Header: []string{"name", "kind", header}}
	for side, counts := range []map[string]int{left, right} {
		for _, name := range slices.Sorted(maps.Keys(counts)) {
			t.add(Row{Cells: []string{name, results.Kind(names.Side(side), true), strconv.Itoa(counts[name])}})
		}
	}
	return t
}

// HasMinimums reports whether some table has a column for them.
func (t Tables) HasMinimums() bool {
	return slices.ContainsFunc(t.Limits, func(t Table) bool { return t.column(minimumHeaders...) != noColumn })
}

// limitColumns says what each column of a table holds.
type limitColumns struct {
	name, kind, capacity, minimum int
	sides                         []names.Side // that the header gives the names
	ignored                       []int
}

func (t Table) limitColumns(graph input.Report) (limitColumns, error) {
	if t.Header == nil && t.width() == 2 {
		return limitColumns{name: 0, kind: noColumn, capacity: 1, minimum: noColumn, sides: bothSides}, nil
	}

	c := limitColumns{kind: t.column("kind"), capacity: t.column(capacityHeaders...), minimum: t.column(minimumHeaders...), sides: bothSides}
	switch source, target := t.endColumns(graph); {
	case source != noColumn && target != noColumn && t.width() > 2:
		return c, t.Fault("it has both %q and %q, so it is unclear whose capacities these are; keep one of them", t.Header[source], t.Header[target])
	case source != noColumn && source != c.capacity:
		c.name, c.sides = source, bothSides[:1]
	case target != noColumn && target != c.capacity:
		c.name, c.sides = target, bothSides[1:]
	default:
		c.name = t.column("name")
	}

	others := t.otherColumns(c.name, c.kind, c.capacity, c.minimum)
	if c.name == noColumn && len(others) > 0 {
		c.name, others = others[0], others[1:]
	}
	if c.capacity == noColumn && t.Header != nil {
		c.capacity = t.guessCapacity(others, c.minimum == noColumn)
	}
	if c.capacity == noColumn {
		c.ignored = others
	}
	if t.Header == nil || c.name == noColumn || c.capacity == noColumn && c.minimum == noColumn {
		return c, t.Fault(`a row is a name and a capacity; with more columns, a header must say which is "capacity" or "minimum", and may say which is "name" and "kind"`)
	}
	return c, nil
}

// guessCapacity chooses the one column whose header speaks of a most, or else the only one there is, if one is needed.
func (t Table) guessCapacity(columns []int, isNeeded bool) int {
	likely := slices.DeleteFunc(slices.Clone(columns), func(i int) bool {
		header := table.Fold(t.Header[i])
		return !strings.HasPrefix(header, "max") && !strings.Contains(header, "capacity") && !strings.Contains(header, "seats")
	})
	switch {
	case len(likely) == 1:
		return likely[0]
	case isNeeded && len(columns) == 1 && !number.Valid([]byte(t.Header[columns[0]])):
		return columns[0]
	}
	return noColumn
}

func (n *Named) addLimits(tables []Table, graph input.Report) error {
	listed := listings{{}, {}}
	for _, t := range tables {
		if t.width() == 0 {
			continue
		}
		columns, err := t.limitColumns(graph)
		if err != nil {
			return err
		}
		limits, err := t.limits(columns, graph)
		if err != nil {
			return err
		}

		for _, limit := range limits {
			if err := listed.add(limit); err != nil {
				return err
			}
			n.Census.want(limit.Name)
		}
		n.Limits = append(n.Limits, limits...)
		n.limitLists = append(n.limitLists, limits)
		n.warnings = append(n.warnings, t.warnings...)
		if len(columns.ignored) > 0 {
			n.warnings = append(n.warnings, fmt.Sprintf(`%s: it gives only minimums; if %q holds capacities, head it "capacity"`, t.Path, t.Header[columns.ignored[0]]))
		}
	}
	return nil
}

// listings has the names that have been given a capacity, and those that have been given a minimum.
type listings [2]map[Name]Place

func (l listings) add(limit Limit) error {
	for i, count := range []int32{limit.Capacity, limit.Minimum} {
		if count == Unset {
			continue
		}
		for _, side := range limit.Sides {
			if first, isListed := l[i][Name{side, limit.Name}]; isListed {
				return limit.Fault("%q is listed twice, first at %s:%d", limit.Name, first.Path, first.Line)
			}
			l[i][Name{side, limit.Name}] = limit.Place
		}
	}
	return nil
}

func (t Table) limits(c limitColumns, graph input.Report) ([]Limit, error) {
	limits := make([]Limit, len(t.Rows))
	for i, row := range t.Rows {
		limit := Limit{Place: Place{t.Path, row.Line}, Name: t.name(row, c.name), Sides: c.sides}
		switch {
		case limit.Name == "":
			return nil, limit.Fault("the name is missing")
		case !graph.Bipartite:
			limit.Sides = bothSides[:1]
		case c.kind != noColumn && row.Cells[c.kind] != "":
			limit.Sides = sidesOfKind(row.Cells[c.kind], graph.Ends)
		}
		if limit.Sides == nil {
			return nil, limit.Fault("the kind %q is not left or right", row.Cells[c.kind])
		}
		limits[i] = limit
	}

	// Beside a minimum, a blank leaves the side's own figure.
	mayBeBlank := c.minimum != noColumn
	if err := t.readCounts(c.capacity, "capacity", mayBeBlank, func(i int, count int32) { limits[i].Capacity = count }); err != nil {
		return nil, err
	}
	if at := slices.IndexFunc(limits, func(l Limit) bool { return l.Capacity > 1 }); at >= 0 && !graph.Bipartite {
		return nil, limits[at].Fault("a capacity above 1 needs a graph with two sides; pass --bipartite if it has them")
	}
	return limits, t.readCounts(c.minimum, "minimum", true, func(i int, count int32) { limits[i].Minimum = count })
}

func sidesOfKind(kind string, ends [2]string) []names.Side {
	isOneOf := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.EqualFold(word, kind) })
	}
	switch isLeft, isRight := isOneOf(results.KindLeft, "source", ends[0]), isOneOf(results.KindRight, "target", ends[1]); {
	case isLeft == isRight:
		return nil
	case isLeft:
		return bothSides[:1]
	}
	return bothSides[1:]
}

// readCounts calls set with each row's whole number in a column, which may be absent.
func (t Table) readCounts(column int, what string, mayBeBlank bool, set func(row int, count int32)) error {
	cells := make([]string, len(t.Rows))
	for i := 0; i < len(cells) && column != noColumn; i++ {
		cells[i] = t.Rows[i].Cells[column]
	}

	notation := number.Choose(cells[:min(len(cells), table.RowsSampled)], "", t.delimiter)
	for i, cell := range cells {
		if cell == "" && mayBeBlank {
			set(i, Unset)
			continue
		}
		count, err := number.Parse([]byte(cell), notation)
		if err != nil || !(count >= 0) || count != math.Trunc(count) {
			return Place{t.Path, t.Rows[i].Line}.Fault("the %s %s is not a whole number from 0 up", what, input.Show([]byte(cell)))
		}
		set(i, int32(min(count, math.MaxInt32)))
	}
	return nil
}

// Vertices returns those that the graph has among the ones that a row may mean. It needs the census.
func (n *Named) Vertices(limit Limit) (found []Name) {
	for _, side := range limit.Sides {
		if name := (Name{side, limit.Name}); n.Census.Has(name) {
			found = append(found, name)
		}
	}
	return found
}

func (n *Named) checkLimits(limits []Limit) (warning string, err error) {
	var unknown []string
	for _, limit := range limits {
		switch len(n.Vertices(limit)) {
		case 1:
			continue
		case 2:
			return "", limit.Fault(`%q is on both sides of the graph; add a column "kind" of left or right, or head the names as the graph's column is headed`, limit.Name)
		}

		for _, side := range limit.Sides {
			if err := n.refuseMisspelt(limit.Place, Name{side, limit.Name}); err != nil {
				return "", err
			}
		}
		if limit.Minimum > 0 {
			return "", limit.Fault("%q has a minimum of %d, but is not in the graph", limit.Name, limit.Minimum)
		}
		unknown = append(unknown, limit.Name)
	}
	if len(limits) == 0 {
		return "", nil
	}
	return warnOfUnknown(limits[0].Path, unknown), nil
}

// Unchosen returns the rows that give seats to a name that the graph lacks, such as a project that
// nobody chose. Each has one side: its own, or else that of all its table's other rows. It needs the census.
func (n *Named) Unchosen() (unchosen []Limit) {
	for _, limits := range n.limitLists {
		var used []names.Side
		for _, limit := range limits {
			if found := n.Vertices(limit); len(found) == 1 && !slices.Contains(used, found[0].Side) {
				used = append(used, found[0].Side)
			}
		}

		for _, limit := range limits {
			isAbsent := len(n.Vertices(limit)) == 0
			if len(limit.Sides) > 1 {
				limit.Sides = used
			}
			if isAbsent && len(limit.Sides) == 1 && limit.Capacity > 0 {
				unchosen = append(unchosen, limit)
			}
		}
	}
	return unchosen
}

// SeatsLeftOver returns the path of a table that an earlier solve wrote as its unmatched vertices, or "".
func (t Tables) SeatsLeftOver() string {
	for _, table := range t.Limits {
		if slices.Equal(table.Header, []string{"name", "kind", "seats"}) {
			return table.Path
		}
	}
	return ""
}
