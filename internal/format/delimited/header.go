package delimited

import (
	"bytes"
	"slices"
	"strings"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/edgelist"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/pattern"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// garbledWeight matches what stands in a weight's place in a broken row, and not in a header.
var garbledWeight = pattern.Lazy(`^(?i)([-+.]?\d.*|n/?a|#n/a|null|none|nil|[-?]|\{.*)$`)

// isHeader reports whether a row names the columns of the rows below it.
func isHeader(first record, below []record) bool {
	if slices.ContainsFunc(first.fields, func(field string) bool { return number.Valid([]byte(field)) }) {
		return false
	}
	sample := cellsOf(below[:min(len(below), table.RowsDescribed)], len(first.fields))
	if edgelist.NamesEnds(first.fields) && (len(first.fields) > 2 || len(first.fields[0]) > 1) {
		return true
	}

	words := map[string]bool{}
	for _, field := range first.fields {
		words[field] = field != ""
	}
	for _, row := range sample.Rows {
		if slices.ContainsFunc(row, func(field string) bool { return words[field] }) &&
			!edgelist.IsWeightWord(first.fields[len(first.fields)-1]) {
			return false // its words are names of vertices
		}
	}
	for i, col := range sample.Describe() {
		name := first.fields[i]
		if col.Numeric && name != "" && !garbledWeight.MatchString(name) && !number.IsMissing([]byte(name)) && (sample.Width > 2 || len(below) > 2) {
			return true
		}
	}
	return edgelist.NamesEnds(first.fields) || sample.Width > 2 && slices.ContainsFunc(first.fields, edgelist.IsWeightWord) ||
		sample.Width == 2 && len(first.fields[0]) > 3 && len(below) > 0 && arePairedWords(first.fields[0], first.fields[1], below[0].fields)
}

// arePairedWords tells the header "gene1 gene2" from an edge among vertices named like that.
func arePairedWords(first, second string, below []string) bool {
	return edgelist.ArePaired(first, second) && !strings.HasPrefix(below[0], first[:3])
}

// mostTitles is how many lines may stand above a header.
const mostTitles = 10

// findHeader returns the position of the header among the records, or -1. Whatever stands above
// it is a title, so the search ends at the first row that could be an edge.
func findHeader(records []record, o format.Options) int {
	if o.Header == "no" {
		return -1
	}
	width, _ := commonest(records)
	for at, r := range records[:min(len(records), mostTitles)] {
		fits := edgelist.NamesEnds(r.fields) || r.width == width && len(r.fields) >= min(width, 3)
		if slices.ContainsFunc(r.fields, o.NamesColumn) && r.width == width {
			return at
		}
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
	return len(records) > 1 && !edgelist.NamesEnds(records[0].fields) && edgelist.NamesEnds(records[1].fields) && isHeader(records[1], records[2:])
}

func couldBeEdge(r record, width int) bool {
	if len(r.fields) == 2 {
		return width == 2 && !strings.Contains(r.fields[0], " ") || number.Valid([]byte(r.fields[0]))
	}
	return len(r.fields) > 2 && number.Valid([]byte(r.fields[len(r.fields)-1])) && (r.width == width || number.Valid([]byte(r.fields[0])))
}

// commentHeader returns the column names in the last comment above the rows, as SNAP gives them.
func commentHeader(s text.Sample, first record, delimiter byte) []string {
	var last []byte
	for l := range s.Lines() {
		if l.Number >= first.line {
			break
		}
		if text.IsComment(l.Text) {
			last = bytes.TrimLeft(l.Text, "#% \t")
		}
	}

	comment := text.Sample{Data: append(bytes.Clone(last), '\n')}
	for _, d := range []byte{delimiter, text.Blanks, ','} {
		for _, r := range splitRecords(comment, d, 1) {
			if len(r.fields) == len(first.fields) && edgelist.NamesEnds(r.fields) {
				return r.fields
			}
		}
	}
	return nil
}
