package delimited

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/edgelist"
	"example.com/augmatch/internal/format/grid"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// inspect finds the delimiter, the header, the columns and the notation of a graph.
func inspect(h *format.Head, l *format.Layout) error {
	s := h.Sample
	o := h.Options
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
		l.Note = format.NoRows
		return nil
	}

	for _, r := range records {
		if r.width > text.MaxColumns {
			return format.At(l.Name, r.line, text.ErrTooWide)
		}
	}

	worded := h.Scale.Translate(cellsOf(records, 0).Rows)
	c := findCounts(records, s.Whole, o)
	if err := refuseTriangle(l, c.body); err != nil {
		return err
	}
	advice, err := doubtKind(l, records, o)
	if err != nil {
		return err
	}

	matrix := shapeOf(c.body, s.Whole, o)
	given, v := sizeOf(c, matrix, s.Whole, o)
	switch {
	case isKonect(s, o) && o.Format != grid.Name:
		v = notMatrix
	case len(worded) > 1 && matrix.hasAllLabels() && o.Format == "" && !o.ChoosesColumns():
		v = evident
	case c.numbers == nil:
		v = weigh(matrix, s.Whole, o)
	}
	if v == evident || o.Format == grid.Name {
		return inspectMatrix(l, h, matrix, c, given)
	}

	err = format.Advise(inspectEdges(l, h, records, c, worded), advice)
	if v != notMatrix || advice == "" && matrix.columns > 2 && matrix.hasAllLabels() && !o.ChoosesColumns() {
		err = format.Advise(err, grid.Advice)
	}
	if v == plausible || v == unlikely && matrix.columns > 3 {
		l.Advice = grid.Advice
	}
	if v == plausible {
		l.Warn("the rows are read as edges; " + grid.Advice + ", or --format delimited to confirm")
	}
	return err
}

// kindOf names the kind of table, for the note on how it was read.
func kindOf(l *format.Layout, h *format.Head) string {
	return cmp.Or(h.Kind, delimiterWords[l.Table.Delimiter]+"-separated")
}

func startBelow(l *format.Layout, r record) {
	l.Offset = int64(r.end)
	l.LinesBefore = r.line + r.lines - 1
}

// inspectEdges lays out a table with an edge in each row.
func inspectEdges(l *format.Layout, h *format.Head, records []record, c counts, worded []int) error {
	s := h.Sample
	o := h.Options
	t := &l.Table
	konect := isKonect(s, o)
	if o.Header != "no" {
		nameRowNames(records, t.Delimiter)
	}

	at := findHeader(records, o)
	if o.Header == "yes" && c.numbers != nil && !slices.ContainsFunc(c.body[0].fields, isText) {
		at = -1 // the counts are the header
	}

	first := records[max(0, at)]
	var sample table.Sample
	var numbered bool
	if at < 0 && o.Header == "" && !konect {
		sample, numbered = defaultHeader(l, records)
	}

	switch {
	case numbered:
		startBelow(l, first)
	case at >= 0:
		sample = underHeader(l, first, records[at+1:], o)
	default:
		if !konect {
			records = skipCounts(l, c, records, s.Whole, o)
			first = records[0]
		}
		sample = withoutHeader(s, records, t.Delimiter)
		o = applyKonect(l, s, sample.Width, o)
		if !t.HashRows && t.Optional || sample.Header != nil {
			l.Offset = int64(first.offset)
			l.LinesBefore = first.line - 1
		}
	}

	sample.Kind = kindOf(l, h)
	sample.Worded = worded
	if err := edgelist.Assign(l, sample, o); err != nil {
		return format.At(l.Name, first.line, err)
	}

	if sample.Header == nil && !numbered && !konect {
		if err := doubtNames(l, h, sample, first.line); err != nil {
			return err
		}
	}

	t.Notation = number.LikelyPoint
	if l.Weighted {
		t.Notation = number.Choose(sample.Values(t.Weight), o.Decimal, t.Delimiter)
	}
	if t.Notation == number.DecimalComma {
		l.Note += ", with decimal commas"
	}
	if l.DeclaredAt > 0 {
		l.Note += fmt.Sprintf("; line %d holds counts", l.DeclaredAt)
	}
	if at > 0 {
		l.Note += fmt.Sprintf("; the header is line %d, and what stands above it is a title", first.line)
	}
	return nil
}

// sampleRows decides whether rows may start like comments, and returns those that are not comments.
func sampleRows(t *format.TableLayout, s text.Sample, o format.Options) []record {
	all := splitRecords(s, t.Delimiter, table.RowsSampled)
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
func underHeader(l *format.Layout, header record, rows []record, o format.Options) table.Sample {
	t := &l.Table
	startBelow(l, header)
	// A table with a header has no comments, unless blanks separate its fields.
	t.HashRows = t.HashRows || o.Comments == "" && t.Delimiter != text.Blanks

	sample := cellsOf(rows, len(header.fields))
	sample.Header = header.fields
	sample.Indexed = header.indexed
	return sample
}

// withoutHeader returns the table of the rows, whose columns a comment may still name.
func withoutHeader(s text.Sample, rows []record, delimiter byte) table.Sample {
	usual, _ := commonest(rows)
	width := 0
	for _, r := range rows {
		if r.width == usual {
			width = max(width, len(r.fields))
		}
	}

	sample := cellsOf(rows, width)
	sample.Header = commentHeader(s, rows[0], delimiter)
	return sample
}
