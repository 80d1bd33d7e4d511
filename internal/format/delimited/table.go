package delimited

import (
	"fmt"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// sampleTable finds the delimiter and the header of a table that is not a graph. Titles and
// comments may stand above its header, and every line below is a row.
func sampleTable(h *format.Head, l *format.Layout) (table.Sample, error) {
	t := &l.Table
	t.Delimiter = delimiters[h.Options.Delimiter]
	if t.Delimiter == 0 {
		t.Delimiter = tableDelimiter(h.Sample)
	}

	l.Offset = int64(h.Sample.Start())
	records := splitRecords(h.Sample, t.Delimiter, table.RowsSampled)
	if len(records) == 0 {
		return table.Sample{}, nil
	}

	isHeader := func(r record) bool {
		return h.Options.Header == "yes" || h.Options.Header == "" && h.IsHeader(r.padded())
	}
	width, _ := commonest(records)
	isTitle := func(r record) bool { return len(r.fields) < min(width, 2) || r.hashed && r.width != width }
	if top := slices.IndexFunc(records, func(r record) bool { return !isTitle(r) }); top > 0 && isHeader(records[top]) {
		records = records[top:]
	}

	first := records[0]
	if first.width > text.MaxColumns {
		return table.Sample{}, format.At(l.Name, first.line, text.ErrTooWide)
	}
	sample := cellsOf(records, first.width)
	if isHeader(first) {
		startBelow(l, first)
		sample.Header = first.padded()
		sample.Rows = sample.Rows[1:]
	}

	t.Fields = first.width
	sample.Kind = kindOf(l, h)
	sample.Line = first.line
	return sample, nil
}

// tableDelimiter goes by the first line if the others agree, since names may hold any delimiter.
func tableDelimiter(s text.Sample) byte {
	first, _ := s.First()
	line := s.Data[first.Offset:first.End]
	delimiter := byte(text.Blanks)
	for _, candidate := range []byte(";,\t") {
		if slices.Contains(line, candidate) {
			delimiter = candidate
		}
	}

	records := splitRecords(s, delimiter, 50)
	if width, share := commonest(records); width > 1 && share == 1 {
		return delimiter
	}
	return chooseDelimiter(s)
}

// tableRows visits the rows that are not blank, each with a cell for every column. A short row
// ends in blanks, and it is for the interpreter to say whether they may be.
func tableRows(section format.Section, visit table.Visitor) error {
	width := section.Layout.Table.Fields
	r := rowReader{Section: section, visit: func(row *table.Row) error {
		switch filled := len(row.Filled()); {
		case filled == 0:
			return nil
		case filled > width, filled < width && section.Layout.Table.Delimiter == text.Blanks: // the fields would shift
			return fmt.Errorf("the row has %d fields, and the table has %d", filled, width)
		}
		for len(row.Cells) < width {
			row.Cells = append(row.Cells, table.Cell{})
		}
		row.Cells = row.Cells[:width]
		return visit(row)
	}}
	return section.Scan(r.read)
}
