package grid

import (
	"fmt"
	"math"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/pattern"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/store/names"
)

// Read adds the cells of a table as edges.
func Read(rows format.RowReader, section format.Section, out *format.Sink) error {
	g := out.Layout.Grid
	columns := make([]names.Token, g.Columns)
	for i := range columns {
		columns[i] = out.Numbered(int64(i + 1))
	}

	r := reader{options: out.Options, scale: out.Scale}
	r.onHeader = func(labels []string) (err error) {
		doubtMargin(out, labels[0])
		if len(labels) > 1 {
			doubtMargin(out, labels[len(labels)-1])
		}
		for i, label := range labels {
			columns[i], err = out.Token([]byte(label), "column's label")
			if err != nil {
				return err
			}
		}
		return nil
	}

	seen := map[names.Token]bool{}
	first := true
	r.onRow = func() (err error) {
		row := out.Numbered(r.count)
		switch {
		case g.RowLabels:
			row, err = out.Token(r.label, "row's label")
			if err != nil {
				return err
			}
			if seen[row] {
				return fmt.Errorf("two rows of the matrix are labelled %s; pass --format delimited if this is a list of edges", text.Show(r.label))
			}
			seen[row] = true
		case !out.Layout.Bipartite && r.count <= g.Columns:
			row = columns[r.count-1]
		}

		if g.Unfilled != 0 {
			r.clear(g.Unfilled)
		}
		for i, w := range r.weights {
			add := Add
			if out.Scale != nil && math.IsInf(w, 0) && w > 0 == out.Options.AllowInfinity {
				add = forbid
			}
			if err := add(out, row, columns[i], w, first || i == 0); err != nil {
				return err
			}
		}
		first = false
		return nil
	}
	if err := r.read(rows, section, true); err != nil {
		return err
	}
	doubtMargin(out, string(r.label))
	return nil
}

// forbid rules a pair out, whatever its mirror image or another input gives it.
func forbid(out *format.Sink, row, column names.Token, w float64, _ bool) error {
	return out.Add(row, column, w)
}

// clear empties the last row's cells in a triangle. Both axes must have the same labels.
func (r *reader) clear(triangle format.Triangle) {
	row := r.columns[string(r.label)]
	for column := range r.weights {
		if triangle.Holds(row, column) {
			r.weights[column] = math.NaN()
		}
	}
}

// The labels of a row or column that says something of the others, in the form that table.Fold gives.
var (
	total = pattern.Lazy(`^((grand|row|col|column)?totals?|sum|all|average|mean)$`)
	code  = pattern.Lazy(`^((student|employee|user|row)?id|(student|employee)?number|unnamed0)$`)
	limit = pattern.Lazy(`^(capacity|capacities|supply|demand|seats|places|slots|spots|quota|limit|needed|required|available|(max|min)(imum)?(students|load|size|seats|capacity))$`)
)

func doubtMargin(out *format.Sink, label string) {
	switch word := table.Fold(label); {
	case total.MatchString(word) && label != "ALL":
		out.Warn(text.Show([]byte(label)) + " is read as a vertex; remove it if it adds up the others")
	case code.MatchString(word):
		out.Warn(text.Show([]byte(label)) + " is read as a vertex; remove it if it holds codes, and not weights")
	case limit.MatchString(word):
		out.Warn(text.Show([]byte(label)) + " is read as a vertex; if it says how many pairs each may be in, move it to a table for --capacities")
	}
}
