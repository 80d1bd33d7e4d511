package delimited

import (
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/grid"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/signs"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// inspectMatrix lays out a table of weights.
func inspectMatrix(l *format.Layout, h *format.Head, s shape, c counts, given size) error {
	o := h.Options
	if o.Target != "" || o.Weight != "" && o.Weight != format.NoWeight || !slices.Contains([]string{"", "1", grid.NoLabels, s.corner}, o.Source) {
		return l.Fault(0, "a matrix has no columns to choose; --source 1 or --source none says whether its rows are labelled")
	}

	g := &format.GridLayout{Rows: format.Unknown, Columns: int64(s.columns), RowLabels: s.rowLabels != nil, ColumnLabels: s.columnLabels != nil}
	l.Grid = g
	switch {
	case g.ColumnLabels && !given.wrapped:
		l.Offset = int64(s.top.offset)
		l.LinesBefore = s.top.line - 1
	case len(s.above) > 0:
		startBelow(l, s.above[len(s.above)-1])
	case c.numbers != nil:
		startBelow(l, c.last)
	}

	if c.numbers != nil {
		if given.columns < 1 || given.columns > text.MaxColumns {
			return l.Fault(c.last.line, "this line is not the size of a matrix of 1 to 1,000,000 columns")
		}
		g.Rows = given.rows
		g.Columns = given.columns
	}
	if given.wrapped {
		*g = format.GridLayout{Rows: g.Rows, Columns: g.Columns, Wrapped: true}
	} else {
		for _, doubt := range s.doubts {
			l.Warn(doubt)
		}
	}
	if g.Columns < 1 {
		return l.Fault(s.top.line, "the matrix has no columns of weights; --delimiter sets the separator")
	}

	if o.Format == "" && !o.Bipartite && o.AllowInfinity && !g.ColumnLabels && g.Columns <= 3 && len(s.cells) > 2*s.columns {
		l.Warn("the rows are read as a matrix of costs; " + signs.PointsAdvice + ", or --format matrix to confirm")
	}

	l.Table.HashRows = h.Scale != nil // words are weights, so they do not give a comment away
	l.Table.Notation = number.Choose(slices.Concat(s.cells...), o.Decimal, l.Table.Delimiter)
	return grid.Complete(matrixRows, kindOf(l, h), h, l)
}

// matrixRows visits the header of a matrix, if it has one, and then the rows that are not comments.
func matrixRows(section format.Section, visit table.Visitor) error {
	g := section.Layout.Grid
	r := rowReader{Section: section, visit: visit}
	r.isRow = func(fields [][]byte) bool {
		first := fields[0]
		switch {
		case len(first) == 0 || g.ColumnLabels && r.row.Line == 0:
			return true
		case !g.RowLabels:
			return len(first) > 1 && first[1] >= 'A' && first[1] <= 'Z' && len(fields) > 1 && !isText(string(fields[1])) // #N/A, #REF!
		}
		return int64(len(fields)) > g.Columns && (section.Layout.Table.HashRows || !slices.ContainsFunc(fields[1:], func(cell []byte) bool { return isText(string(cell)) }))
	}
	return section.Scan(r.read)
}
