package delimited

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/edgelist"
	"example.com/augmatch/internal/format/pattern"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// This file looks for texts that are neither a list of edges nor a matrix, though they read as one.

// doubtKind holds the first row of the usual width, as a header, against edgelist.DoubtKind.
func doubtKind(l *format.Layout, records []record, o format.Options) (advice string, err error) {
	width, _ := commonest(records)
	top := max(0, slices.IndexFunc(records, func(r record) bool { return r.width == width && len(r.fields) > 1 }))
	sample := cellsOf(records[top+1:], width)
	sample.Header = records[top].fields
	advice, err = edgelist.DoubtKind(l, sample, o)
	return advice, format.At(l.Name, records[top].line, err)
}

// refuseTriangle knows half a matrix by its rows, of which each is one longer than the last, or one shorter.
func refuseTriangle(l *format.Layout, rows []record) error {
	if len(rows) < 4 {
		return nil
	}
	step := rows[2].width - rows[1].width
	for i := 2; i < len(rows); i++ {
		if rows[i].width-rows[i-1].width != step || step*step != 1 {
			return nil
		}
	}
	return l.Fault(rows[0].line, "the rows form a triangle; a matrix needs every cell, though one of its triangles may be empty, and the same labels on both axes")
}

// doubtNames questions a table of names alone, in which no number tells a header from an edge, or
// one name from two.
func doubtNames(l *format.Layout, h *format.Head, sample table.Sample, line int64) error {
	o := h.Options
	if l.Weighted || len(sample.Rows) < 2 || slices.ContainsFunc(sample.Rows[0], isNumber) {
		return nil
	}

	if o.Delimiter == "" && l.Table.Delimiter == text.Blanks && areFullNames(sample) {
		const advice = "each line could be one full name, and not two names; pass --delimiter space if it is a pair"
		if extension := h.Extension(); extension == ".csv" || extension == ".tsv" {
			return l.Fault(line, advice)
		}
		l.Warn(advice)
	} else if o.Header == "" && isUnlikeTheRest(sample.Rows) {
		l.Warn(fmt.Sprintf("line %d is read as an edge, but could name the columns; --header yes skips it, and --header no confirms it", line))
	}
	return nil
}

var capitalized = pattern.Lazy(`^\p{Lu}[\p{L}\p{M}'’.-]+$`)

// areFullNames reports whether the rows are given names and surnames: capitalized words, of which
// few recur and none changes its column.
func areFullNames(sample table.Sample) bool {
	given, family := sample.Values(0), sample.Values(1)
	all := slices.Concat(given, family)
	crossing := table.Distinct(given) + table.Distinct(family) - table.Distinct(all)
	return sample.Width == 2 && len(given) > 2 && !slices.ContainsFunc(all, func(word string) bool { return !capitalized.MatchString(word) }) &&
		10*table.Distinct(all) >= 8*len(all) && 10*crossing < len(given)
}

// isUnlikeTheRest reports whether the names of the first row occur nowhere else, and are words for
// roles, or nearly every other row shares a name, or is spelled in another style.
func isUnlikeTheRest(rows [][]string) bool {
	counts := map[string]int{}
	for _, row := range rows {
		for _, name := range row[:min(2, len(row))] {
			counts[name]++
		}
	}
	isAlone := func(row []string) bool { return len(row) > 1 && counts[row[0]] == 1 && counts[row[1]] == 1 }
	if !isAlone(rows[0]) {
		return false
	}

	var alone, alike int
	for _, row := range rows[1:] {
		if isAlone(row) {
			alone++
		}
		if len(row) > 1 && styleOf(row[0]) == styleOf(rows[0][0]) && styleOf(row[1]) == styleOf(rows[0][1]) {
			alike++
		}
	}
	hasDigits := strings.ContainsFunc(rows[0][0], unicode.IsDigit) && strings.ContainsFunc(rows[0][1], unicode.IsDigit)
	return slices.ContainsFunc(rows[0][:2], edgelist.IsRoleWord) || alike == 0 && len(rows) > 2 || 4*alone < len(rows) && !hasDigits && len(rows) > 3
}

type style struct{ capital, digit, address bool }

func styleOf(name string) style {
	return style{strings.IndexFunc(name, unicode.IsUpper) == 0, strings.ContainsFunc(name, unicode.IsDigit), strings.Contains(name, "@")}
}
