package delimited

import (
	"slices"
	"strings"

	"example.com/augmatch/internal/format/edgelist"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/text"
)

var delimiters = map[string]byte{"tab": '\t', "semicolon": ';', "pipe": '|', "comma": ',', "space": ' '}

var delimiterWords = map[byte]string{'\t': "tab", ';': "semicolon", '|': "pipe", ',': "comma", text.Blanks: "space"}

// chooseDelimiter takes the one that gives the most even table, preferring one that leaves
// numbers in a later column, so that "a b 1,5" is not split at its comma.
func chooseDelimiter(s text.Sample) byte {
	best := byte(text.Blanks)
	bestScore := 0.0
	for _, delimiter := range []byte{'\t', ';', '|', ',', text.Blanks} {
		records := splitRecords(s, delimiter, 50)
		if plain := unhashed(records); plain != nil {
			records = plain
		}
		// A title may stand above a header, and has no say.
		if at := slices.IndexFunc(records, func(r record) bool { return edgelist.NamesEnds(r.fields) }); at > 0 && at < mostTitles {
			records = records[at:]
		}
		width, score := commonest(records)
		if width < 2 {
			continue
		}
		if slices.ContainsFunc(records, func(r record) bool {
			if r.width != width || len(r.fields) < 3 {
				return false
			}
			if delimiter == text.Blanks {
				return number.Valid([]byte(r.fields[2])) && !strings.ContainsAny(r.fields[0]+r.fields[1], ";|,")
			}
			return slices.ContainsFunc(r.fields, func(field string) bool { return number.Valid([]byte(field)) })
		}) {
			score += 0.25
		}
		if slices.ContainsFunc(records, func(r record) bool { return slices.ContainsFunc(r.fields, isCutInQuotes) }) {
			score -= 0.3
		}
		if delimiter != text.Blanks && delimiter != '\t' && allHoldTabs(records) {
			score -= 0.5 // names seldom do, so this delimiter only splits a list in one cell
		}
		if delimiter != text.Blanks {
			score += 0.2 // blanks occur inside names, and the others seldom do
		}
		if score > bestScore {
			best = delimiter
			bestScore = score
		}
	}
	return best
}

// isCutInQuotes reports whether a field looks like one half of a quoted one.
func isCutInQuotes(field string) bool {
	return strings.Count(field, `"`)%2 == 1 && (field[0] == '"' || strings.HasSuffix(field, `"`) || strings.Contains(field, ` "`) || strings.Contains(field, `,"`))
}

func allHoldTabs(records []record) bool {
	return !slices.ContainsFunc(records, func(r record) bool { return r.quoted || !strings.Contains(r.fields[0], "\t") })
}
