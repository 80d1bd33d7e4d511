package delimited

import (
	"fmt"
	"regexp"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/columns"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/text"
)

func inspect(l *format.Layout, s text.Sample, o format.Options) error {
	t := &l.Table
	t.Delimiter = delimiters[o.Delimiter]
	if t.Delimiter == 0 {
		t.Delimiter = chooseDelimiter(s)
	}

	records := sampleRows(t, s, o)
	l.Offset = int64(s.Start())
	if len(records) == 0 {
		t.Roles = format.Roles{Source: 0, Target: 1, Weight: format.NoColumn}
		t.Fields = 2
		t.Notation = number.LikelyPoint
		l.Note = "no rows"
		return nil
	}

	for _, r := range records {
		if r.width > text.MaxColumns {
			return format.At(l.Name, r.line, text.ErrTooWide)
		}
	}

	first := records[0]
	var table columns.Cells
	titles := 0
	if at := findHeader(records, o); at >= 0 {
		first = records[at]
		titles = at
		table = underHeader(l, first, records[at+1:], o)
	} else {
		table = withoutHeader(s, records, t.Delimiter)
		o = applyKonect(l, s, table.Width, o)
		if !t.HashRows && t.Optional || table.Header != nil {
			l.Offset = int64(first.offset)
			l.LinesBefore = first.line - 1
		}
	}

	if err := columns.Assign(l, delimiterWords[t.Delimiter]+"-separated", table, o); err != nil {
		return format.At(l.Name, first.line, err)
	}

	t.Notation = number.LikelyPoint
	if l.Weighted {
		t.Notation = chooseNotation(table.Values(t.Weight), o, t.Delimiter)
	}
	if t.Notation == number.DecimalComma {
		l.Note += ", with decimal commas"
	}
	if titles > 0 {
		l.Note += fmt.Sprintf("; the header is line %d, and what stands above it is a title", first.line)
	}
	return nil
}

// sampleRows decides whether rows may start like comments, and returns those that are not comments.
func sampleRows(t *format.TableLayout, s text.Sample, o format.Options) []record {
	all := splitRecords(s, t.Delimiter, 2000)
	records := unhashed(all)

	// Where targets start with #, sources do too.
	t.HashRows = o.Comments == "data" || o.Comments == "" && slices.ContainsFunc(all, func(r record) bool {
		return len(r.fields) > 1 && len(r.fields[1]) > 1 && r.fields[1][0] == '#' && len(r.fields[0]) > 1 && (!r.hashed || len(r.fields) <= 3)
	})
	if !t.HashRows {
		return records
	}

	if len(records) == 0 {
		records = all
	}
	width, _ := commonest(records)
	return slices.DeleteFunc(all, func(r record) bool { return r.hashed && (r.width != width || len(r.fields[0]) == 1) })
}

// underHeader returns the table that a header names, and starts the layout's rows below it.
func underHeader(l *format.Layout, header record, rows []record, o format.Options) columns.Cells {
	t := &l.Table
	l.Offset = int64(header.end)
	l.LinesBefore = header.line + header.lines - 1
	// A table with a header has no comments, unless blanks separate its fields.
	t.HashRows = t.HashRows || o.Comments == "" && t.Delimiter != text.Blanks

	labels := header.fields
	width, _ := commonest(rows)
	if width == header.width+1 && t.Delimiter != text.Blanks && !columns.IsRowWord(labels[0]) && hasRowNames(rows) {
		labels = append([]string{""}, labels...) // R leaves the column of row names unnamed
	}

	table := cellsOf(rows, len(labels))
	table.Header = labels
	return table
}

// withoutHeader returns the table of the rows, whose columns a comment may still name.
func withoutHeader(s text.Sample, rows []record, delimiter byte) columns.Cells {
	usual, _ := commonest(rows)
	width := 0
	for _, r := range rows {
		if r.width == usual {
			width = max(width, len(r.fields))
		}
	}

	table := cellsOf(rows, width)
	table.Header = commentHeader(s, rows[0], delimiter)
	return table
}

var konectBanner = regexp.MustCompile(`^%\s*(sym|asym|bip)(\s+\S*(weighted|positive|signed|dynamic|multiweighted)\S*)?\s*$`)

// applyKonect follows a KONECT banner: the third column is the weight, and any more are optional.
func applyKonect(l *format.Layout, s text.Sample, width int, o format.Options) format.Options {
	for first := range s.Lines() {
		if banner := konectBanner.FindSubmatch(first.Text); banner != nil || o.Format == "konect" {
			l.Bipartite = l.Bipartite || banner != nil && string(banner[1]) == "bip"
			l.Table.Optional = width > 2
			if l.Table.Optional && o.Weight == "" {
				o.Weight = "3"
			}
		}
		break
	}
	return o
}
