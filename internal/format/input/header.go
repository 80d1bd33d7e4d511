package input

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"example.com/augmatch/internal/format/text"
)

// This file finds the header of delimited text.

// garbledWeight matches what stands in a weight's place in a broken row, and not in a header.
var garbledWeight = regexp.MustCompile(`^(?i)([-+.]?\d.*|n/?a|#n/a|null|none|nil|[-?]|\{.*)$`)

// isHeader reports whether a row names the columns of the rows below it.
func isHeader(first record, below []record) bool {
	if slices.ContainsFunc(first.fields, func(field string) bool { return isNumber([]byte(field)) }) {
		return false
	}
	table := cells{width: len(first.fields)}
	for _, r := range below[:min(len(below), rowsDescribed)] {
		table.rows = append(table.rows, r.fields)
	}
	if namesEnds(first.fields) && (len(first.fields) > 2 || len(first.fields[0]) > 1) {
		return true
	}
	for _, row := range table.rows {
		if slices.ContainsFunc(row, func(field string) bool { return field != "" && slices.Contains(first.fields, field) }) &&
			!isWord(first.fields[len(first.fields)-1], weightWords) {
			return false // its words are names of vertices
		}
	}
	for i, col := range table.columns() {
		name := first.fields[i]
		if col.numeric && name != "" && !garbledWeight.MatchString(name) && (table.width > 2 || len(below) > 2) {
			return true
		}
	}
	return namesEnds(first.fields) || table.width > 2 && slices.ContainsFunc(first.fields, func(name string) bool { return isWord(name, weightWords) }) ||
		table.width == 2 && len(first.fields[0]) > 3 && len(below) > 0 && arePairedWords(first.fields[0], first.fields[1], below[0].fields)
}

// arePairedWords tells the header "gene1 gene2" from an edge among vertices named like that.
func arePairedWords(first, second string, below []string) bool {
	return arePaired(first, second) && !strings.HasPrefix(below[0], first[:3])
}

// mostTitles is how many lines may stand above a header.
const mostTitles = 10

// findHeader returns the position of the header among the records, or -1. Whatever stands above
// it is a title, so the search ends at the first row that could be an edge.
func findHeader(records []record, o Options) int {
	if o.Header == "no" {
		return -1
	}
	width, _ := commonest(records)
	for at, r := range records[:min(len(records), mostTitles)] {
		fits := namesEnds(r.fields) || r.width == width && len(r.fields) >= min(width, 3)
		if fits && (o.Header == "yes" || isHeader(r, records[at+1:])) && !headerFollows(records[at:]) {
			return at
		}
		if couldBeEdge(r, width) {
			break
		}
	}
	if o.Header == "yes" && len(records) > 0 {
		return 0
	}
	return -1
}

// headerFollows reports whether the first record is a title above a header of known words.
func headerFollows(records []record) bool {
	return len(records) > 1 && !namesEnds(records[0].fields) && namesEnds(records[1].fields) && isHeader(records[1], records[2:])
}

func couldBeEdge(r record, width int) bool {
	if len(r.fields) == 2 {
		return width == 2 && !strings.Contains(r.fields[0], " ") || isNumber([]byte(r.fields[0]))
	}
	return len(r.fields) > 2 && isNumber([]byte(r.fields[len(r.fields)-1])) && (r.width == width || isNumber([]byte(r.fields[0])))
}

// commentHeader returns the column names in the last comment above the rows, as SNAP gives them.
func commentHeader(s sample, first record, delimiter byte) []string {
	var last []byte
	for l := range s.lines() {
		if l.number >= first.line {
			break
		}
		if isComment(l.text) {
			last = bytes.TrimLeft(l.text, "#% \t")
		}
	}
	for _, d := range []byte{delimiter, text.Blanks, ','} {
		for _, r := range (sample{data: append(bytes.Clone(last), '\n')}).records(d, 1) {
			if len(r.fields) == len(first.fields) && namesEnds(r.fields) {
				return r.fields
			}
		}
	}
	return nil
}
