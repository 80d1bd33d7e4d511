package delimited

import (
	"math"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/edgelist"
	"example.com/augmatch/internal/format/grid"
	"example.com/augmatch/internal/format/table"
)

// verdict says how well a table reads as a matrix, against reading it as a list of edges.
type verdict int

const (
	notMatrix verdict = iota
	unlikely          // a refusal of the edge list mentions the matrix
	plausible         // the edge list is read, with a warning
	evident           // the matrix is read
)

// traits is what the labels, the shape and the values of a table show.
type traits struct {
	columns int

	sameLabels bool // on both axes
	roles      bool // the header has words for ends or weights
	series     bool // the columns are numbered or lettered
	namedRows  bool // each row has its own word
	bare       bool // both axes are labelled, and the corner is empty

	square, symmetric bool

	nameless   bool // fewer than two columns could hold names
	weightless bool // the two ends would be all the columns
	alike      bool // the columns that would be the ends hold values like the others'
	mixed      bool // they are whole, and the others are fractions
	graph      bool // they hold ids that recur or leave no gaps, as a graph's do
	small      bool // the rows are a path or a triangle
}

// weigh is the one place that chooses between a matrix and an edge list.
func weigh(s shape, whole bool, o format.Options) verdict {
	switch {
	case o.Format == grid.Name:
		return evident
	case o.Format != "" || o.Source != "" || o.Target != "" || o.Weight != "":
		return notMatrix
	case !s.holdsNumbers() && s.hasMarks():
		return plausible
	case !s.holdsNumbers():
		return notMatrix
	case s.rowLabels != nil && !areLabels(s.rowLabels), s.columnLabels != nil && !areLabels(s.columnLabels):
		return unlikely
	}

	is := s.traits(whole)
	isAssignment := o.AllowInfinity || o.Bipartite
	labelled := s.rowLabels != nil || s.columnLabels != nil
	switch {
	case is.sameLabels, is.nameless && (is.series || !is.roles):
		return evident
	case is.weightless && o.AllowInfinity && (is.series || !is.roles):
		return plausible // costs were asked for, and two columns of names would have none
	case is.roles:
		return notMatrix
	case is.bare && is.namedRows && is.columns <= 3 && (is.mixed || is.graph && !is.alike && len(s.cells) > 8):
		return plausible
	case is.bare && is.namedRows:
		return evident
	case is.mixed:
		return unlikely

	case is.columns >= 64,
		is.symmetric && (is.columns >= 4 || labelled),
		is.series && is.namedRows && is.columns >= 3,
		is.alike && is.columns >= s.clearWidth(is):
		return evident

	case is.square && is.columns == 3 && (isAssignment || is.symmetric || !is.small),
		is.square && o.AllowInfinity,
		is.alike && is.namedRows,
		is.alike && !is.graph && whole && (isAssignment || is.series):
		return plausible
	}
	return unlikely
}

// clearWidth is how many columns of like values an edge list would hardly have, given the other signs.
func (s shape) clearWidth(is traits) int {
	switch {
	case is.bare && (is.series || is.square), is.namedRows && is.square:
		return 4
	case is.series, is.square:
		return 5
	case s.rowLabels != nil:
		return 8
	}
	return 16
}

// holdsNumbers reports whether the cells could be those of a matrix. One that is garbled is for
// the reader to point out.
func (s shape) holdsNumbers() bool {
	if s.columns < 2 || len(s.cells) == 0 {
		return false
	}
	return !slices.ContainsFunc(s.describe(), func(col table.Column) bool { return !col.Numeric && col.Missing < col.Count })
}

// hasMarks reports whether the cells are numbers but for a sign or two, such as x for "not allowed".
func (s shape) hasMarks() bool {
	if !s.hasAllLabels() || s.columns > 64 {
		return false
	}

	sample := table.Sample{Rows: s.cells}
	var marks []string
	isMixed := false
	for i := range s.columns {
		values := sample.Values(i)
		words := slices.DeleteFunc(slices.Clone(values), func(value string) bool { return !isText(value) })
		isMixed = isMixed || len(words) > 0 && len(words) < len(values)
		marks = append(marks, words...)
	}
	return isMixed && table.Distinct(marks) <= 2
}

// describe covers enough columns to judge by.
func (s shape) describe() []table.Column {
	return table.Sample{Rows: s.cells, Width: min(s.columns, 64)}.Describe()
}

func (s shape) traits(whole bool) traits {
	is := traits{
		columns:   s.columns,
		series:    isSeries(s.columnLabels),
		namedRows: mostlyText(s.rowLabels),
		bare:      s.rowLabels != nil && s.columnLabels != nil && s.corner == "",
		square:    whole && len(s.cells) == s.columns,
	}
	is.symmetric = is.square && isMirrored(s.cells)
	is.sameLabels = (is.square || !whole && s.columns > len(s.cells)) && isSubset(s.rowLabels, s.columnLabels)

	if s.columnLabels != nil && (!is.series || s.columns <= 2) {
		header := append([]string{s.corner}, s.columnLabels[:min(s.columns, 8)]...)
		namesWeight := slices.ContainsFunc(header, func(label string) bool { return len(label) > 1 && edgelist.IsWeightWord(label) })
		is.roles = edgelist.NamesEnds(header[:min(len(header), 5)]) || namesWeight && s.columns <= 8
	}

	// As an edge list, a column of row labels is one of the ends, unless it is only an index.
	ends := 2
	if s.rowLabels != nil && !is.bare {
		ends = 1
	}
	cols := s.describe()
	nameLike := 2 - ends
	for _, col := range cols {
		if !col.IsMeasure() && !col.Infinite && (!col.Fraction || s.columns <= 3) {
			nameLike++
		}
	}
	is.nameless = nameLike < 2 && (len(s.cells) > 1 || s.columns > 3)
	is.weightless = s.columns == ends && !is.namedRows
	is.alike, is.mixed = compare(cols[:ends], cols[ends:])

	names := idsOf(s.cells)
	is.small = names.distinct <= 4 && !names.loops
	is.graph = names.distinct <= int64(len(s.cells))+1 || names.largest != format.Unknown && names.largest <= names.distinct
	return is
}

// compare holds the columns that would be an edge list's ends against the others.
func compare(ends, others []table.Column) (alike, mixed bool) {
	low := math.Inf(1)
	high := math.Inf(-1)
	fractions := 0
	for _, col := range others {
		low = min(low, col.Min)
		high = max(high, col.Max)
		if col.Fraction {
			fractions++
		}
	}

	mixed = 2*fractions > len(others) && !slices.ContainsFunc(ends, func(col table.Column) bool {
		return col.Fraction || col.Infinite || col.Distinct < 2 && len(others) > 8
	})
	differs := func(col table.Column) bool {
		isOrdered := col.Sorted && col.Distinct > 1 && col.Count >= 8
		return col.Min > high || col.Max < low || col.Max > 10*max(1, math.Abs(high)) || isOrdered
	}
	hasClock := slices.ContainsFunc(others, func(col table.Column) bool { return col.Clock })
	return !mixed && !hasClock && !slices.ContainsFunc(ends, differs), mixed
}

// size is what a line of counts says of a matrix.
type size struct {
	rows, columns int64
	wrapped       bool
}

// sizeOf returns the size that the counts give, if the rows below suit it better than they suit
// an edge list.
func sizeOf(c counts, s shape, whole bool, o format.Options) (size, verdict) {
	if len(c.numbers) == 0 || len(c.numbers) > 2 || o.Format != grid.Name && weigh(s, whole, o) == notMatrix {
		return size{}, notMatrix
	}

	given := size{rows: c.numbers[0], columns: c.numbers[len(c.numbers)-1]}
	width := int64(s.columns)
	if given.columns != width && given.rows == width && (!whole || given.columns == int64(len(s.cells))) {
		given = size{rows: given.columns, columns: given.rows}
	}

	names := idsOf(s.cells)
	declared, suitsEdges := c.edges(whole)
	if declared != format.Unknown {
		suitsEdges = suitsEdges && (whole && declared == int64(len(c.body)) || !whole && declared > int64(len(c.body)))
	}

	cells := int64(0)
	for _, r := range c.body {
		cells += int64(len(r.fields))
	}
	total := float64(given.rows) * float64(given.columns)
	isFull := whole && given.rows == int64(len(s.cells))

	switch {
	case given.columns == width && (o.Format == grid.Name || width > 3 && (isFull || !whole) || !suitsEdges && (isFull || width > 3)):
		return given, evident
	case given.columns == width && isFull && (names.loops || !names.within(given.rows)):
		return given, evident
	case given.columns == width && isFull:
		return given, plausible
	case o.Format == grid.Name, width > 4 && (whole && float64(cells) == total || !whole && float64(cells) < total && width >= 8):
		given.wrapped = true
		return given, evident
	}
	return size{}, notMatrix
}
