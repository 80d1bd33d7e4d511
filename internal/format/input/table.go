package input

import (
	"context"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
)

// Table is a file that is open as a table: delimited text, a workbook, Parquet, JSON Lines or
// a NumPy array of two dimensions.
type Table struct {
	table.Sample
	Layout *Layout // its name, format, delimiter and warnings

	decimal string
	source  *opener
	rows    format.RowReader
	section format.Section
}

// OpenTable opens a file or a pipe as a table, wherever it lies and however it is packed. The caller
// must close it.
//
// In text and workbooks, isHeader judges the first row, unless the reading says whether that is a
// header. If isHeader is nil, a row without numbers is one.
func OpenTable(ctx context.Context, path string, reading Reading, isHeader func(first []string) bool) (*Table, error) {
	return OpenFileTable(ctx, File{Path: path, Name: path}, reading, isHeader)
}

// OpenFileTable is OpenTable for a file that messages call by another name than its path.
func OpenFileTable(ctx context.Context, file File, reading Reading, isHeader func(first []string) bool) (*Table, error) {
	source, err := openFile(ctx, file, Options{Reading: reading})
	if err != nil {
		return nil, err
	}
	t := &Table{decimal: reading.Decimal, source: source}
	if isHeader == nil {
		isHeader = hasNoNumbers
	}

	if err := t.source.blame(t.inspect(isHeader)); err != nil {
		t.Close()
		return nil, err
	}
	return t, nil
}

func hasNoNumbers(row []string) bool {
	return !slices.ContainsFunc(row, func(field string) bool { return number.Valid([]byte(field)) })
}

func (t *Table) inspect(isHeader func([]string) bool) error {
	h, section, err := t.source.start()
	if err != nil {
		return err
	}
	f, err := detect(h, func(f *format.Format) bool { return f.IsTable() || f.IsBinary() })
	if err != nil {
		return err
	}
	if !f.IsTable() {
		return section.Layout.Fault(0, "a file in the %s format is not a table", f.Name)
	}

	h.IsHeader = isHeader
	t.Layout = section.Layout
	t.Layout.Format = f.Name
	t.rows = f.Rows
	t.section = section
	t.Sample, err = f.Sample(h, t.Layout)
	return err
}

// Notation returns how the text in some columns writes its numbers.
func (t *Table) Notation(columns ...int) number.Notation {
	var values []string
	for _, i := range columns {
		values = append(values, t.Values(i)...)
	}
	return number.Choose(values, t.decimal, t.Layout.Table.Delimiter)
}

// Read visits the rows below the header, once. Each has Width cells, but those outside the given
// columns may be blank. Nil stands for all columns.
func (t *Table) Read(ctx context.Context, columns []int, visit table.Visitor) error {
	const rowsBetweenChecks = 1 << 10
	rows := 0
	t.section.Columns = columns
	err := t.rows(t.section, func(row *table.Row) error {
		rows++
		if rows%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		return visit(row)
	})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return t.source.blame(err)
}

// ReadLists has Read give the lists of Parquet as text, such as [1,2].
func (t *Table) ReadLists() { t.section.ReadsLists = true }

// Close closes the file.
func (t *Table) Close() { t.source.close() }
