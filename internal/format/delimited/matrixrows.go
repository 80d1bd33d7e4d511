package delimited

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/grid"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/store/names"
)

// matrixRows reads a matrix a row at a time.
type matrixRows struct {
	layout  *format.Layout
	lines   *text.Scanner
	partial bool // the lines are only the start of the file

	label   []byte    // of the last row
	cells   []float64 // of the last row; NaN where there is no value
	count   int64     // the rows so far
	rounded int64
	err     error

	pending [][]byte // in a wrapped matrix, what is left of the last line
}

// header reads the columns' labels, if there are any, and returns the position of each.
func (r *matrixRows) header() (map[string]int, error) {
	g := r.layout.Grid
	if !g.ColumnLabels {
		return nil, nil
	}

	fields, _ := r.lines.NextRecord(r.layout.Table.Delimiter)
	fields = trimRow(fields, r.layout.Table.Delimiter)
	if int64(len(fields)) < g.Columns {
		return nil, fmt.Errorf("the header has %d of the %d labels", len(fields), g.Columns)
	}

	labels := make(map[string]int, g.Columns)
	for i, label := range fields[int64(len(fields))-g.Columns:] {
		if _, taken := labels[string(label)]; taken {
			return nil, fmt.Errorf("two columns are labelled %s", text.Show(label))
		}
		labels[string(label)] = i
	}
	return labels, nil
}

// next reads a row, and reports whether there was one.
func (r *matrixRows) next() bool {
	g := r.layout.Grid
	r.cells = r.cells[:0]

	var found bool
	if g.Wrapped {
		found, r.err = r.nextWrapped()
	} else {
		found, r.err = r.nextLine()
	}

	switch {
	case r.err != nil:
	case found:
		r.count++
		if g.Rows != format.Unknown && r.count > g.Rows {
			r.err = fmt.Errorf("the size line declares %d rows, and this is one more", g.Rows)
		}
	case r.lines.Err() != nil:
		r.err = r.lines.Err()
	case !r.partial && (r.count < g.Rows || len(r.cells) > 0):
		r.err = fmt.Errorf("the size line declares %d rows of %d cells, but the file ends after %d whole rows", g.Rows, g.Columns, r.count)
	}
	return found && r.err == nil
}

// record returns the fields of the next line that is not blank or a comment.
func (r *matrixRows) record() ([][]byte, bool) {
	delimiter := r.layout.Table.Delimiter
	for {
		window, _ := r.lines.Window()
		if start := bytes.TrimLeft(window, " "); text.IsComment(start) && !r.isHashedRow(start) {
			r.lines.NextLine()
			continue
		}

		fields, ok := r.lines.NextRecord(delimiter)
		if !ok || len(fields) > 1 || len(fields) == 1 && string(fields[0]) != "\x1a" {
			return fields, ok
		}
	}
}

// isHashedRow reports whether a line that starts like a comment has the cells of a row.
func (r *matrixRows) isHashedRow(window []byte) bool {
	var splitter text.Splitter
	_, size := text.CutLine(window)
	if _, _, err := splitter.Split(window[:size], r.layout.Table.Delimiter); err != nil {
		return false
	}

	g := r.layout.Grid
	fields := splitter.Fields
	if !g.RowLabels {
		return len(fields[0]) > 1 && fields[0][1] >= 'A' && fields[0][1] <= 'Z' && len(fields) > 1 && !isText(string(fields[1])) // #N/A, #REF!
	}
	return int64(len(fields)) > g.Columns && !slices.ContainsFunc(fields[1:], func(cell []byte) bool { return isText(string(cell)) })
}

func (r *matrixRows) nextWrapped() (bool, error) {
	for {
		wanted := int(r.layout.Grid.Columns) - len(r.cells)
		taken := min(wanted, len(r.pending))
		if err := r.parse(r.pending[:taken]); err != nil {
			return false, err
		}
		r.pending = r.pending[taken:]
		if taken == wanted {
			return true, nil
		}

		fields, ok := r.record()
		if !ok {
			return false, nil
		}
		r.pending = trimRow(fields, r.layout.Table.Delimiter)
	}
}

func (r *matrixRows) nextLine() (bool, error) {
	g := r.layout.Grid
	width := int(g.Columns)
	if g.RowLabels {
		width++
	}

	// A row of empty cells keeps its number, but those below a spreadsheet's table are not rows.
	for empty := int64(0); ; empty++ {
		fields, ok := r.record()
		if !ok {
			if !g.RowLabels && r.count < g.Columns && r.count+empty == g.Columns {
				r.count += empty
			}
			return false, nil
		}

		filled := len(trimRow(fields, r.layout.Table.Delimiter))
		switch {
		case filled == 0:
			continue
		case filled > width || len(fields) < width:
			return false, fmt.Errorf("the row has %d fields, and the matrix has %d", max(filled, min(len(fields), width)), width)
		case g.RowLabels:
			r.label = fields[0]
			return true, r.parse(fields[1:width])
		}
		r.count += empty
		return true, r.parse(fields[:width])
	}
}

func (r *matrixRows) parse(fields [][]byte) error {
	notation := r.layout.Table.Notation
	for _, field := range fields {
		w := math.NaN()
		if len(field) > 0 && (field[0]-'0' <= 9 || !number.IsMissing(field)) {
			var err error
			w, err = number.Parse(field, notation)
			if err != nil {
				return fmt.Errorf("in column %d of the matrix, %w", len(r.cells)+1, err)
			}
		}

		if math.Abs(w) >= number.Exact && number.IsRounded(field, w) {
			r.rounded++
		}
		r.cells = append(r.cells, w)
	}
	return nil
}

// columnTokens reads the header, and names each column.
func columnTokens(out *format.Sink, rows *matrixRows) ([]names.Token, error) {
	positions, err := rows.header()
	if err != nil {
		return nil, err
	}

	labels := make([]string, len(positions))
	for label, i := range positions {
		labels[i] = label
	}

	tokens := make([]names.Token, out.Layout.Grid.Columns)
	for i := range tokens {
		tokens[i] = out.Numbered(int64(i + 1))
	}
	for i, label := range labels {
		tokens[i], err = out.Token([]byte(label), "column's label")
		if err != nil {
			return nil, err
		}
	}
	return tokens, nil
}

func readMatrix(out *format.Sink, lines *text.Scanner) error {
	g := out.Layout.Grid
	rows := matrixRows{layout: out.Layout, lines: lines}
	columns, err := columnTokens(out, &rows)
	if err != nil {
		return err
	}

	seen := map[names.Token]bool{}
	for first := true; rows.next(); first = false {
		row := out.Numbered(rows.count)
		switch {
		case g.RowLabels:
			row, err = out.Token(rows.label, "row's label")
			if err != nil {
				return err
			}
			if seen[row] {
				return fmt.Errorf("two rows of the matrix are labelled %s; pass --format delimited if this is a list of edges", text.Show(rows.label))
			}
			seen[row] = true
		case !out.Layout.Bipartite && rows.count <= g.Columns:
			row = columns[rows.count-1]
		}

		for i, w := range rows.cells {
			if err := grid.Add(out, row, columns[i], w, first || i == 0); err != nil {
				return err
			}
		}
	}

	out.Tally.Rounded = rows.rounded
	return rows.err
}
