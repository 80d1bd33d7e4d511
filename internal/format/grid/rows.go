package grid

import (
	"fmt"
	"math"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/scale"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// reader turns the rows of a table into those of a matrix.
type reader struct {
	layout   *format.Layout
	options  format.Options
	scale    *scale.Scale // may be nil
	onHeader func(labels []string) error
	onRow    func() error

	columns map[string]int // by label; nil until the header is read
	label   []byte         // of the last row
	weights []float64      // of the last row; NaN where there is no value
	count   int64          // the rows so far
	empty   int64          // the rows of blank cells since the last other one
}

// read reads a section. If that is not the whole matrix, its size is not checked.
func (r *reader) read(rows format.RowReader, section format.Section, whole bool) error {
	l := section.Layout
	g := l.Grid
	r.layout = l
	if g.ColumnLabels && l.Table.Keys != nil {
		labels := l.Table.Keys
		if g.RowLabels {
			labels = slices.Delete(slices.Clone(labels), l.Table.Source, l.Table.Source+1)
		}
		if err := r.setHeader(labels); err != nil {
			return format.At(l.Name, 0, err)
		}
	}

	if err := rows(section, func(row *table.Row) error { return r.add(row, section.Tally) }); err != nil {
		return err
	}

	// Blank rows below a spreadsheet's table are not rows, unless they make it square.
	if !g.RowLabels && r.count+r.empty == g.Columns {
		r.count = g.Columns
	}
	if whole && (r.count < g.Rows || len(r.weights) > 0) {
		return l.Fault(section.Tally.Lines+1, "the size line declares %d rows of %d cells, but the file ends after %d whole rows", g.Rows, g.Columns, r.count)
	}
	return nil
}

func (r *reader) setHeader(labels []string) error {
	width := int(r.layout.Grid.Columns)
	if len(labels) < width {
		return fmt.Errorf("the header has %d of the %d labels", len(labels), width)
	}

	labels = labels[len(labels)-width:]
	r.columns = make(map[string]int, width)
	for i, label := range labels {
		if _, taken := r.columns[label]; taken {
			return fmt.Errorf("two columns are labelled %s", text.Show([]byte(label)))
		}
		r.columns[label] = i
	}
	if r.onHeader == nil {
		return nil
	}
	return r.onHeader(labels)
}

func (r *reader) add(row *table.Row, tally *format.Tally) error {
	g := r.layout.Grid
	filled := row.Filled()
	width := int(g.Columns)
	if g.RowLabels {
		width++
	}

	switch {
	case g.ColumnLabels && r.columns == nil:
		for i := range filled {
			if err := filled[i].Fault("column's label"); err != nil {
				return err
			}
		}
		return r.setHeader(table.Strings(filled))
	case g.Wrapped:
		return r.addCells(filled, tally)
	case len(row.Unknown) > 0:
		return fmt.Errorf("the row has a value for %s, and the first rows of the matrix have none", text.Show([]byte(row.Unknown[0])))
	case len(filled) == 0:
		r.empty++
		return nil
	case len(filled) > width || len(row.Cells) < width:
		return fmt.Errorf("the row has %d fields, and the matrix has %d", max(len(filled), min(len(row.Cells), width)), width)
	case !g.RowLabels:
		r.count += r.empty // a blank row keeps its number
		r.empty = 0
		return r.addCells(row.Cells[:width], tally)
	}

	at := r.layout.Table.Source
	r.label = row.Cells[at].Append(r.label[:0])
	if err := row.Cells[at].Fault("row's label"); err != nil {
		return err
	}
	if err := r.addCells(row.Cells[:at], tally); err != nil {
		return err
	}
	return r.addCells(row.Cells[at+1:width], tally)
}

// addCells ends a row whenever it is full.
func (r *reader) addCells(cells []table.Cell, tally *format.Tally) error {
	g := r.layout.Grid
	hasPoint := r.layout.Table.Notation.HasPoint()
	for i := range cells {
		cell := &cells[i]
		w, isShort := number.Short(cell.Text, hasPoint || cell.Kind == table.Number)
		if !isShort || r.scale != nil {
			var err error
			w, err = r.weight(cell, tally)
			if err != nil {
				return err
			}
		}

		r.weights = append(r.weights, w)
		if int64(len(r.weights)) == g.Columns {
			if err := r.endRow(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *reader) weight(cell *table.Cell, tally *format.Tally) (float64, error) {
	if r.scale != nil {
		if w, listed := r.scale.Find(cell, r.layout.Table.Notation); listed {
			return w, nil
		}
	}
	if cell.IsMissing() {
		return math.NaN(), nil
	}
	w, err := cell.Float(r.layout.Table.Notation)
	if err != nil {
		return 0, fmt.Errorf("in column %d of the matrix, %w", len(r.weights)+1, format.ExplainWeight(err, cell, r.scale))
	}
	if number.IsRounded(cell.Text, w) {
		tally.Rounded++
	}
	return r.options.Widen(w, cell.Bits), nil
}

func (r *reader) endRow() error {
	r.count++
	if declared := r.layout.Grid.Rows; declared != format.Unknown && r.count > declared {
		return fmt.Errorf("the size line declares %d rows, and this is one more", declared)
	}
	err := r.onRow()
	r.weights = r.weights[:0]
	return err
}
