package delimited

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/edgelist"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// This file knows how pandas and R write a data frame whose rows or columns have no names.

// nameRowNames gives an empty name to the column of row names, which R leaves out of the header.
func nameRowNames(records []record, delimiter byte) {
	header := &records[0]
	rows := records[1:]
	width, _ := commonest(rows)
	if width != header.width+1 || header.width < 2 || slices.ContainsFunc(header.fields, isNumber) {
		return
	}

	// A header may also just lack a name, but then nothing marks the first column out.
	names := cellsOf(rows, 1).Describe()[0]
	isQuoted := header.quoted && rows[0].quoted && names.Distinct == names.Count && (names.Numeric || header.width > 2)
	isCounted := names.Counter && len(rows) > 1 && !edgelist.IsRowWord(header.fields[0]) && (delimiter != text.Blanks || header.width > 2 && len(rows) > 2)
	if isQuoted || isCounted {
		header.fields = append([]string{""}, header.fields...)
		header.width++
		header.indexed = true
	}
}

func isNumber(field string) bool { return number.Valid([]byte(field)) }

// countsFromZero reports whether the fields are 0, 1, 2 and so on.
func countsFromZero(fields []string) bool {
	for i, field := range fields {
		if field != strconv.Itoa(i) {
			return false
		}
	}
	return len(fields) > 0
}

// defaultHeader recognizes a first row in which pandas has numbered columns for want of names.
// It returns the table below such a row. Where the row could as well be an edge, it warns.
func defaultHeader(l *format.Layout, records []record) (table.Sample, bool) {
	first := records[0]
	sample := cellsOf(records[1:], first.width)
	numbered := slices.Index(first.fields, "0")
	if numbered < 0 || len(sample.Rows) == 0 || len(first.fields) < 2 || !countsFromZero(first.fields[numbered:]) {
		return sample, false
	}

	named := first.fields[:numbered]
	below := sample.Describe()
	var isClear, isPlausible bool
	switch {
	case numbered == 0:
		isClear = !below[0].Numeric && !below[1].Numeric && len(sample.Rows) > 1 || first.width > 3 ||
			first.width == 3 && l.Table.Delimiter != text.Blanks && len(sample.Rows) > 4 && allHavePoints(sample.Values(2))
		isPlausible = !below[0].Numeric || !below[1].Numeric || l.Table.Delimiter == ',' && first.width == 3 || standsApart(first, sample)
	case numbered == 1 && named[0] == "":
		sample.Indexed = true
		isClear = len(first.fields) > 2
	case numbered >= 2 && !slices.ContainsFunc(named, isNumber):
		sample.Header = first.fields
		isClear = slices.Contains(named, "") || strings.HasPrefix(named[0], "level_") || edgelist.NamesEnds(named) && len(named[0]) > 1 ||
			below[0].Numeric || below[1].Numeric
		isPlausible = len(sample.Rows) > 2 && standsApart(first, sample)
		isClear = isClear || isPlausible && 2*below[0].Distinct <= below[0].Count && sample.Width == 3 && below[2].Min > 0
	}

	if !isClear && isPlausible {
		l.Warn(fmt.Sprintf("line %d is read as an edge, but could be the header that pandas writes; --header yes skips it, and --header no confirms it", first.line))
	}
	return sample, isClear
}

func allHavePoints(fields []string) bool {
	return !slices.ContainsFunc(fields, func(field string) bool { return !strings.Contains(field, ".") })
}

// standsApart reports whether a row is unlike an edge of the table: neither of its ends occurs
// again, or the same pair does.
func standsApart(r record, sample table.Sample) bool {
	ends := r.fields[:2]
	connected := false
	for _, row := range sample.Rows {
		pair := row[:min(2, len(row))]
		if slices.Equal(pair, ends) {
			return true
		}
		connected = connected || slices.Contains(pair, ends[0]) || slices.Contains(pair, ends[1])
	}
	return !connected && len(sample.Rows) > 2
}
