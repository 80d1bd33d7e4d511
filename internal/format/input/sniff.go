package input

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/augmatch/internal/format/text"
)

// This file works out the layout of delimited text.

// record is a row of the sample, without empty fields at its end.
type record struct {
	fields      []string
	width       int // counting those empty fields
	hashed      bool
	line, lines int64
	offset, end int
}

// records splits up to most rows of the sample, passing over blank ones. A row that starts
// like a comment keeps to its own line.
func (s sample) records(delimiter byte, most int) []record {
	var (
		found    []record
		splitter text.Splitter
		at       = s.textStart()
		number   = int64(1)
	)
	for at < len(s.data) && most > 0 {
		content, size := text.CutLine(s.data[at:])
		data, hashed := s.data[at:], isComment(bytes.TrimLeft(content, " \t"))
		if hashed {
			data = data[:size]
		}
		r := record{hashed: hashed, line: number, lines: 1, offset: at}
		if split, lines, err := splitter.Split(data, delimiter); err == nil {
			size, r.lines, r.width = split, int64(lines), len(splitter.Fields)
			for _, field := range trimRow(splitter.Fields, delimiter) {
				r.fields = append(r.fields, string(field))
			}
			if delimiter == text.Blanks {
				r.width = len(r.fields)
			}
		} else {
			r.fields, r.width = []string{string(content)}, 1
		}
		at, number = at+size, number+r.lines
		if r.end = at; len(r.fields) > 0 {
			if found = append(found, r); !hashed {
				most--
			}
		}
	}
	return found
}

// trimRow drops the empty fields at a row's end and, between blanks, a comment after its fields.
func trimRow(fields [][]byte, delimiter byte) [][]byte {
	for i := 2; delimiter == text.Blanks && i < len(fields); i++ {
		if string(fields[i]) == "#" {
			fields = fields[:i]
		}
	}
	for len(fields) > 0 && len(fields[len(fields)-1]) == 0 {
		fields = fields[:len(fields)-1]
	}
	return fields
}

func unhashed(records []record) []record {
	if plain := slices.DeleteFunc(slices.Clone(records), func(r record) bool { return r.hashed }); len(plain) > 0 {
		return plain
	}
	return nil
}

// commonest returns the most frequent width, the widest among equals, and its share of the records.
func commonest(records []record) (width int, share float64) {
	counts := map[int]int{}
	for _, r := range records {
		counts[r.width]++
		if count := counts[r.width]; count > counts[width] || count == counts[width] && r.width > width {
			width = r.width
		}
	}
	return width, float64(counts[width]) / float64(max(1, len(records)))
}

// chooseDelimiter takes the one that gives the most even table, preferring one that leaves
// numbers in a later column, so that "a b 1,5" is not split at its comma.
func chooseDelimiter(s sample) byte {
	best, bestScore := byte(text.Blanks), 0.0
	for _, delimiter := range []byte{'\t', ';', '|', ',', text.Blanks} {
		records := s.records(delimiter, 50)
		if plain := unhashed(records); plain != nil {
			records = plain
		}
		// A title may stand above a header, and has no say.
		if at := slices.IndexFunc(records, func(r record) bool { return namesEnds(r.fields) }); at > 0 && at < mostTitles {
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
				return isNumber([]byte(r.fields[2])) && !strings.ContainsAny(r.fields[0]+r.fields[1], ";|,")
			}
			return slices.ContainsFunc(r.fields, func(field string) bool { return isNumber([]byte(field)) })
		}) {
			score += 0.25
		}
		if slices.ContainsFunc(records, func(r record) bool { return slices.ContainsFunc(r.fields, isCutInQuotes) }) {
			score -= 0.3
		}
		if delimiter != text.Blanks {
			score += 0.2 // blanks occur inside names, and the others seldom do
		}
		if score > bestScore {
			best, bestScore = delimiter, score
		}
	}
	return best
}

// isCutInQuotes reports whether a field looks like one half of a quoted one.
func isCutInQuotes(field string) bool {
	return strings.Count(field, `"`)%2 == 1 && (field[0] == '"' || strings.HasSuffix(field, `"`) || strings.Contains(field, ` "`) || strings.Contains(field, `,"`))
}

var delimiterWords = map[byte]string{'\t': "tab", ';': "semicolon", '|': "pipe", ',': "comma", text.Blanks: "space"}

func (l *Layout) inspectTable(s sample, o Options) error {
	t := &l.Table
	if t.Delimiter = delimiters[o.Delimiter]; t.Delimiter == 0 {
		t.Delimiter = chooseDelimiter(s)
	}
	all := s.records(t.Delimiter, 2000)
	records := unhashed(all)
	// Where targets start with #, sources do too.
	t.HashRows = o.Comments == "data" || o.Comments == "" && slices.ContainsFunc(all, func(r record) bool {
		return len(r.fields) > 1 && len(r.fields[1]) > 1 && r.fields[1][0] == '#' && len(r.fields[0]) > 1 && (!r.hashed || len(r.fields) <= 3)
	})
	if width, _ := commonest(records); t.HashRows {
		if len(records) == 0 {
			width, _ = commonest(all)
		}
		records = slices.DeleteFunc(all, func(r record) bool { return r.hashed && (r.width != width || len(r.fields[0]) == 1) })
	}
	l.Offset = int64(s.textStart())
	if len(records) == 0 {
		t.roles, t.Fields, t.Notation, l.Note = roles{0, 1, noColumn}, 2, likelyPoint, "no rows"
		return nil
	}

	first := records[0]
	var table cells
	titles := 0
	if at := findHeader(records, o); at >= 0 {
		first, records = records[at], records[at+1:]
		table.header, titles = first.fields, at
		if width, _ := commonest(records); width == first.width+1 && t.Delimiter != text.Blanks && !isWord(first.fields[0], rowWords) && hasRowNames(records) {
			table.header = append([]string{""}, table.header...) // R leaves the column of row names unnamed
		}
		l.Offset, l.LinesBefore, table.width = int64(first.end), first.line+first.lines-1, len(table.header)
		// A table with a header has no comments, unless blanks separate its fields.
		t.HashRows = t.HashRows || o.Comments == "" && t.Delimiter != text.Blanks
	} else {
		table.header = commentHeader(s, first, t.Delimiter)
		width, _ := commonest(records)
		for _, r := range records {
			if r.width == width {
				table.width = max(table.width, len(r.fields))
			}
		}
		o = l.applyKonect(s, table.width, o)
		if !t.HashRows && t.Optional || table.header != nil {
			l.Offset, l.LinesBefore = int64(first.offset), first.line-1
		}
	}
	for _, r := range records {
		table.rows = append(table.rows, r.fields)
	}
	if err := l.assignRoles(delimiterWords[t.Delimiter]+"-separated", table, o); err != nil {
		return At(l.Name, first.line, err)
	}
	if t.Notation = likelyPoint; l.Weighted {
		t.Notation = chooseNotation(table.values(t.Weight), o, t.Delimiter)
	}
	if t.Notation == decimalComma {
		l.Note += ", with decimal commas"
	}
	if titles > 0 {
		l.Note += fmt.Sprintf("; the header is line %d, and what stands above it is a title", first.line)
	}
	return nil
}

// hasRowNames reports whether the first column counts the rows.
func hasRowNames(records []record) bool {
	table := cells{width: 1}
	for _, r := range records {
		table.rows = append(table.rows, r.fields)
	}
	return table.columns()[0].counter && len(records) > 1
}

var konectBanner = regexp.MustCompile(`^%\s*(sym|asym|bip)(\s+\S*(weighted|positive|signed|dynamic|multiweighted)\S*)?\s*$`)

// applyKonect follows a KONECT banner: the third column is the weight, and any more are optional.
func (l *Layout) applyKonect(s sample, width int, o Options) Options {
	for first := range s.lines() {
		if banner := konectBanner.FindSubmatch(first.text); banner != nil || o.Format == "konect" {
			l.Bipartite = l.Bipartite || banner != nil && string(banner[1]) == "bip"
			if l.Table.Optional = width > 2; l.Table.Optional && o.Weight == "" {
				o.Weight = "3"
			}
		}
		break
	}
	return o
}
