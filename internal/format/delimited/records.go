package delimited

import (
	"bytes"
	"errors"
	"slices"

	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// record is a row of the sample, without empty fields at its end.
type record struct {
	fields      []string
	width       int // counting those empty fields
	hashed      bool
	quoted      bool // its first field is
	indexed     bool // it is a header, and left the column of row names out
	line, lines int64
	offset, end int
}

// padded returns the fields with the empty ones at the end.
func (r record) padded() []string {
	return append(slices.Clone(r.fields), make([]string, r.width-len(r.fields))...)
}

// splitRecords splits up to most rows of the sample, passing over blank ones. A row that starts
// like a comment keeps to its own line.
func splitRecords(s text.Sample, delimiter byte, most int) []record {
	var (
		found    = make([]record, 0, min(most, len(s.Data)))
		splitter text.Splitter
		at       = s.Start()
		line     = int64(1)
	)
	for at < len(s.Data) && most > 0 {
		content, size := text.CutLine(s.Data[at:])
		data := s.Data[at:]
		hashed := text.IsComment(bytes.TrimLeft(content, " \t"))
		if hashed {
			data = data[:size]
		}

		r := record{hashed: hashed, quoted: data[0] == '"', line: line, lines: 1, offset: at}
		if split, lines, err := splitter.Split(data, delimiter); err == nil {
			size = split
			r.lines = int64(lines)
			r.width = len(splitter.Fields)
			fields := trimRow(splitter.Fields, delimiter)
			r.fields = slices.Grow(r.fields, len(fields))
			for _, field := range fields {
				r.fields = append(r.fields, string(field))
			}
			if delimiter == text.Blanks {
				r.width = len(r.fields)
			}
		} else {
			r.fields = []string{string(content)}
			r.width = 1
			if errors.Is(err, text.ErrTooWide) {
				r.width = text.MaxColumns + 1
			}
		}

		at += size
		line += r.lines
		r.end = at
		if len(r.fields) > 0 {
			found = append(found, r)
			if !hashed {
				most--
			}
		}
	}
	return found
}

// cutComment drops a comment that follows fields between blanks.
func cutComment(fields [][]byte) [][]byte {
	for i := 2; i < len(fields); i++ {
		if string(fields[i]) == "#" {
			return fields[:i]
		}
	}
	return fields
}

// trimRow drops any comment, and then the empty fields at a row's end.
func trimRow(fields [][]byte, delimiter byte) [][]byte {
	if delimiter == text.Blanks {
		fields = cutComment(fields)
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

// cellsOf returns the records as a table of the given width.
func cellsOf(records []record, width int) table.Sample {
	sample := table.Sample{Width: width, Rows: slices.Grow([][]string(nil), len(records))}
	for _, r := range records {
		sample.Rows = append(sample.Rows, r.fields)
	}
	return sample
}
