package delimited

import (
	"bytes"
	"io"
	"math"
	"regexp"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/grid"
	"example.com/augmatch/internal/format/text"
)

// margin matches the labels under which spreadsheets and pandas add up a table.
var margin = regexp.MustCompile(`^((?i)(grand )?totals?|sum|All)$`)

// inspectMatrix lays out a table of weights.
func inspectMatrix(l *format.Layout, h *format.Head, s shape, c counts, given size) error {
	o := h.Options
	if o.Target != "" || o.Weight != "" && o.Weight != format.NoWeight || !slices.Contains([]string{"", "1", noLabels, s.corner}, o.Source) {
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

	for _, labels := range [][]string{s.columnLabels, s.rowLabels} {
		if len(labels) > 0 && margin.MatchString(labels[len(labels)-1]) {
			l.Warn(text.Show([]byte(labels[len(labels)-1])) + " is read as a vertex; remove it if it adds up the others")
		}
	}

	l.Table.Notation = chooseNotation(slices.Concat(s.cells...), o, l.Table.Delimiter)
	if !l.Bipartite {
		if err := findSides(l, h); err != nil {
			return err
		}
	}

	grid.Describe(l, kindOf(l, h)+" matrix")
	l.Note += map[[2]bool]string{
		{true, true}:   "; both are labelled",
		{true, false}:  "; columns count from 1",
		{false, true}:  "; rows count from 1",
		{false, false}: "; both count from 1",
	}[[2]bool{g.RowLabels, g.ColumnLabels}]
	return nil
}

// findSides reads as much of a matrix as it takes to tell one set of vertices from two.
func findSides(l *format.Layout, h *format.Head) error {
	var content io.Reader = bytes.NewReader(h.Sample.Data)
	complete := h.Sample.Whole || h.Reopen != nil
	if !h.Sample.Whole && h.Reopen != nil {
		var err error
		content, err = h.Reopen()
		if err != nil {
			return err
		}
	}
	if _, err := io.CopyN(io.Discard, content, l.Offset); err != nil {
		return format.At(l.Name, 0, err)
	}

	lines := text.NewScanner(content, l.Offset, math.MaxInt64)
	lines.Read = l.LinesBefore
	rows := matrixRows{layout: l, lines: lines, partial: !complete}
	err := surveyRows(&rows, h.Options)
	return format.At(l.Name, lines.Line, err)
}

func surveyRows(rows *matrixRows, o format.Options) error {
	l := rows.layout
	g := l.Grid
	labels, err := rows.header()
	if err != nil {
		return err
	}

	var survey grid.Survey
	sameLabels := g.RowLabels && g.ColumnLabels
	for rows.next() {
		row := rows.count - 1
		if sameLabels {
			var column int
			column, sameLabels = labels[string(rows.label)]
			if sameLabels {
				row = int64(column)
			}
		}
		for column, w := range rows.cells {
			survey.Add(row, int64(column), w)
		}

		isTwoSided := !sameLabels && (survey.Settled() || survey.Refuted() && (rows.partial || g.RowLabels && g.ColumnLabels))
		if rows.count > g.Columns || isTwoSided {
			l.Bipartite = true
			return nil
		}
	}

	switch {
	case rows.err != nil:
		return rows.err
	case rows.partial && (sameLabels || !g.RowLabels):
		return grid.ErrPiped
	}
	survey.Decide(l, o, rows.count == g.Columns, sameLabels)
	return nil
}
