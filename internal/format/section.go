package format

import (
	"errors"
	"io"

	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// Section is a part of a file, opened.
type Section struct {
	Part
	Layout *Layout
	Tally  *Tally

	// Content starts with the file in its first part, and one byte before From in any other.
	// A format that seeks reads Ranges instead.
	Content io.Reader
	Ranges  *Ranges

	Columns []int            // of a table: those that are wanted, or nil for all; the others may come blank
	Ticks   []int            // the columns whose times are wanted as the numbers that are stored
	Restore func(*table.Row) // for text that was made from a sheet: gives a row its number and its cells their kinds

	ReadsLists bool // the lists of Parquet are wanted, as text such as [1,2]
}

// Scan calls read with the lines below the header, and places any fault at its line.
func (s Section) Scan(read func(*text.Scanner) error) error {
	l := s.Layout
	var lines *text.Scanner
	if s.From > 0 {
		lines = text.NewScanner(s.Content, s.From-1, s.To)
		lines.SkipToLF()
	} else {
		if _, err := io.CopyN(io.Discard, s.Content, l.Offset); err != nil && !errors.Is(err, io.EOF) {
			return At(l.Name, 0, err)
		}
		lines = text.NewScanner(s.Content, l.Offset, s.To)
		lines.Read = l.LinesBefore
	}
	s.Tally.Start = lines.Offset()

	err := read(lines)
	if err == nil {
		err = lines.Err()
	}

	s.Tally.End = lines.Offset()
	s.Tally.Lines = lines.Read
	return Advise(At(l.Name, lines.Line, err), l.Advice)
}

// ByLines returns the Read of a format that is read a line at a time.
func ByLines(read func(*Sink, *text.Scanner) error) func(Section, *Sink) error {
	return func(section Section, out *Sink) error {
		return section.Scan(func(lines *text.Scanner) error { return read(out, lines) })
	}
}
