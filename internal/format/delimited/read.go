package delimited

import (
	"bytes"
	"fmt"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/text"
)

func readRows(out *format.Sink, s *text.Scanner) error {
	t := &out.Layout.Table
	fast := suitsFastPath(t)
	var splitter text.Splitter
	for {
		window, due := s.Window()
		if window == nil {
			return nil
		}

		if fast {
			size, rows := readNumeric(t, window, due, out.Spare())
			s.Advance(size, rows)
			if err := out.Filled(rows); err != nil {
				return err
			}
			if rows > 0 {
				continue
			}
		}

		if bytes.HasPrefix(window, []byte(text.ByteOrderMark)) { // joined files have marks in the middle
			s.Advance(len(text.ByteOrderMark), 0)
			continue
		}
		if start := bytes.TrimLeft(window, " \t"); text.IsComment(start) {
			_, size := text.CutLine(window)
			if _, _, err := splitter.Split(window[:size], t.Delimiter); err != nil || !takesHashed(out, trimRow(splitter.Fields, t.Delimiter)) {
				s.Advance(size, 1)
				continue
			}
		}

		fields, ok := s.NextRecord(t.Delimiter)
		if !ok {
			return nil
		}
		if err := addRow(out, fields); err != nil {
			return err
		}
	}
}

// takesHashed decides whether a row that starts like a comment is an edge, and counts the close calls.
func takesHashed(out *format.Sink, fields [][]byte) bool {
	t := &out.Layout.Table
	if checkWidth(t, len(fields)) != nil || t.Weight != format.NoColumn && !number.Valid(fields[t.Weight]) || len(fields[0]) == 1 && t.Delimiter == text.Blanks {
		return false
	}
	switch {
	case out.Options.Comments != "":
		return t.HashRows
	case t.HashRows && !bytes.HasPrefix(fields[0][1:], []byte(" ")):
		out.Tally.Hashed++
		return true
	}
	out.Tally.Commented++
	return false
}

func checkWidth(t *format.TableLayout, width int) error {
	// Between blanks, a missing field would shift the others.
	if width <= max(t.Source, t.Target, t.Weight) || width < t.Fields && t.Delimiter == text.Blanks && !t.Optional {
		return fmt.Errorf("the row is cut short: it has %d of the %d fields", width, t.Fields)
	}
	if width > t.Fields && !t.Optional {
		return fmt.Errorf("the row has %d fields, and the table has %d; a name or number that holds the separator needs quotes", width, t.Fields)
	}
	return nil
}

func addRow(out *format.Sink, all [][]byte) error {
	t := &out.Layout.Table
	fields := trimRow(all, t.Delimiter)
	if len(fields) == 0 || len(fields) == 1 && string(fields[0]) == "\x1a" { // DOS marks the end of a file so
		return nil
	}
	if len(fields) <= t.Weight && t.Weight < len(all) && t.Delimiter != text.Blanks {
		fields = all[:t.Weight+1] // the weight is there, and empty
	}
	if err := checkWidth(t, len(fields)); err != nil {
		return err
	}

	var weight []byte
	if t.Weight != format.NoColumn {
		weight = fields[t.Weight]
	}
	return out.AddRow(fields[t.Source], fields[t.Target], weight, t.Notation)
}
