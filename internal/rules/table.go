package rules

import (
	"context"
	"slices"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/memory"
)

// Table is a file of rules, or a program's values in that form. It is kept whole, since the graph's
// own columns decide which of its columns count, and a pipe can be read only once.
type Table struct {
	Place           // of its first row
	Header []string // nil if there is none
	Rows   []Row

	delimiter byte
	warnings  []string
	memory    int64 // see Tables.Memory
}

// Row has a cell for each of its table's columns.
type Row struct {
	Cells []string
	Line  int64
}

// What a row takes with all that a solve makes of it, measured where every name is new: for itself, and for each cell.
const (
	rowBytes  = 450
	cellBytes = 24
)

// add returns the bytes that the row takes.
func (t *Table) add(row Row) int64 {
	bytes := int64(rowBytes)
	for _, cell := range row.Cells {
		bytes += cellBytes + 3*int64(len(cell)) // a name is also kept folded, and as the graph has it
	}
	t.Rows = append(t.Rows, row)
	t.memory += bytes
	return bytes
}

// readTable keeps no rows once the tally is beyond its limit. The caller must then refuse the solve.
func readTable(ctx context.Context, path string, held *memory.Tally, isHeader func([]string) bool) (Table, error) {
	file, err := input.OpenTable(ctx, path, input.Reading{}, isHeader)
	if err != nil {
		return Table{}, err
	}
	defer file.Close()

	t := Table{Place: Place{file.Layout.Name, file.Line}, Header: file.Header, delimiter: file.Layout.Table.Delimiter, warnings: file.Layout.Warnings}
	if file.Width == 0 {
		return t, nil
	}
	err = file.Read(ctx, nil, func(row *table.Row) error {
		cells := make([]string, len(row.Cells))
		for i := range cells {
			cells[i] = row.Cells[i].String()
		}
		if !held.Add(t.Path, t.add(Row{cells, row.Line})) {
			t.Rows = nil
		}
		return nil
	})
	return t, err
}

func (t Table) width() int {
	if len(t.Rows) > 0 {
		return len(t.Rows[0].Cells)
	}
	return len(t.Header)
}

// name returns a cell as the name of a vertex.
func (t Table) name(row Row, column int) string {
	return string(results.Unguarded([]byte(row.Cells[column]), t.delimiter))
}

const noColumn = -1

// column returns the column under the earliest of the headers that the table has.
func (t Table) column(headers ...string) int {
	for _, header := range headers {
		folded := table.Fold(header)
		if at := slices.IndexFunc(t.Header, func(h string) bool { return table.Fold(h) == folded }); at >= 0 && folded != "" {
			return at
		}
	}
	return noColumn
}

// endColumns returns the columns that are headed as the graph's source and target are.
func (t Table) endColumns(graph input.Report) (source, target int) {
	source, target = t.column(graph.Ends[0]), t.column(graph.Ends[1])
	if source == target {
		return noColumn, noColumn
	}
	return source, target
}

// otherColumns lists the columns that are not taken. Under a header it passes over those without
// one, such as the row numbers that pandas and R write.
func (t Table) otherColumns(taken ...int) (others []int) {
	for i := range t.width() {
		if !slices.Contains(taken, i) && (t.Header == nil || t.Header[i] != "") {
			others = append(others, i)
		}
	}
	return others
}
