package grid

import (
	"errors"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
)

// Name is the --format of a table of weights, rows against columns.
const Name = "matrix"

// Advice is what a message adds where a table could be a matrix.
const Advice = "pass --format matrix if this is a table of weights, rows against columns"

// NoLabels is the --source of a matrix whose columns all hold weights.
const NoLabels = "none"

// Inspect lays out a table that names its own columns, or has no header at all. The rows' labels
// are the column that --source gives, or else pandas' index, or else the first column of words.
func Inspect(rows format.RowReader, sample table.Sample, h *format.Head, l *format.Layout) error {
	o := h.Options
	if o.Target != "" || o.Weight != "" && o.Weight != format.NoWeight || len(sample.Nested) > 0 {
		return l.Fault(0, "a matrix has a number in each column, but for the rows' labels, which --source chooses")
	}

	labels := slices.Index(sample.Header, "__index_level_0__")
	switch {
	case o.Source == NoLabels:
		labels = format.NoColumn
	case o.Source != "":
		var err error
		labels, err = sample.Find("source", o.Source)
		if err != nil {
			return format.At(l.Name, sample.Line, err)
		}
	case labels < 0:
		labels = slices.IndexFunc(sample.Describe(), func(col table.Column) bool { return !col.Numeric && col.Missing < col.Count })
	}

	l.Grid = &format.GridLayout{Rows: format.Unknown, Columns: int64(sample.Width), RowLabels: labels >= 0, ColumnLabels: sample.Header != nil}
	if l.Grid.RowLabels {
		l.Grid.Columns--
	}
	if l.Grid.Columns < 1 {
		return l.Fault(sample.Line, "the matrix has no columns of weights")
	}
	l.Table.Source = labels
	l.Table.Notation = number.LikelyPoint
	if sample.Header != nil {
		l.Table.Keys = sample.Header
	}
	return Complete(rows, sample.Kind, h, l)
}

// Complete finds the sides of a matrix whose labels the layout gives, and says how it is read.
func Complete(rows format.RowReader, kind string, h *format.Head, l *format.Layout) error {
	if !l.Bipartite {
		if err := findSides(rows, h, l); err != nil {
			return err
		}
	}

	Describe(l, kind+" matrix")
	l.Note += map[[2]bool]string{
		{true, true}:   "; both are labelled",
		{true, false}:  "; columns count from 1",
		{false, true}:  "; rows count from 1",
		{false, false}: "; both count from 1",
	}[[2]bool{l.Grid.RowLabels, l.Grid.ColumnLabels}]
	return nil
}

// ErrSettled ends a survey that has seen enough.
var ErrSettled = errors.New("the survey has seen enough")

// findSides reads as much of a matrix as it takes to tell one set of vertices from two.
func findSides(rows format.RowReader, h *format.Head, l *format.Layout) error {
	section, whole, err := h.Reread(l)
	if err != nil {
		return err
	}

	g := l.Grid
	labelled := g.RowLabels && g.ColumnLabels
	sameLabels := labelled
	var survey Survey
	r := reader{options: h.Options, scale: h.Scale}
	r.onRow = func() error {
		row := r.count - 1
		if sameLabels {
			var column int
			column, sameLabels = r.columns[string(r.label)]
			if sameLabels {
				row = int64(column)
			}
		}
		for column, w := range r.weights {
			survey.Add(row, int64(column), w)
		}

		l.Bipartite = r.count > g.Columns || !sameLabels && (survey.Settled() || survey.Refuted() && (!whole || labelled))
		if l.Bipartite {
			return ErrSettled
		}
		return nil
	}

	switch err := r.read(rows, section, whole); {
	case l.Bipartite:
		return nil
	case err != nil:
		return err
	case !whole && (sameLabels || !g.RowLabels):
		return format.At(l.Name, section.Tally.Lines+1, ErrPiped)
	}
	survey.Decide(l, h.Options, r.count == g.Columns, sameLabels)
	return nil
}
