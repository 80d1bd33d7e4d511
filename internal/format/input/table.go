package input

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/bits"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/store/names"
)

// This file reads the rows of delimited text.

func (r *Reader) readTable(s *text.Scanner) error {
	t := &r.layout.Table
	fast := t.roles == roles{0, 1, 2} && t.Fields == 3 || t.roles == roles{0, 1, noColumn} && t.Fields == 2
	var splitter text.Splitter
	for {
		window, due := s.Window()
		if window == nil {
			return nil
		}
		if fast {
			size, rows := r.readNumeric(window, due)
			s.Advance(size, rows)
			if len(r.batch) == cap(r.batch) {
				if err := r.flush(); err != nil {
					return err
				}
			}
			if rows > 0 {
				continue
			}
		}
		if bytes.HasPrefix(window, []byte(byteOrderMark)) { // joined files have marks in the middle
			s.Advance(len(byteOrderMark), 0)
			continue
		}
		if start := bytes.TrimLeft(window, " \t"); isComment(start) {
			_, size := text.CutLine(window)
			if _, _, err := splitter.Split(window[:size], t.Delimiter); err != nil || !r.takesHashed(trimRow(splitter.Fields, t.Delimiter)) {
				s.Advance(size, 1)
				continue
			}
		}
		fields, ok := s.NextRecord(t.Delimiter)
		if !ok {
			return nil
		}
		if err := r.addRow(trimRow(fields, t.Delimiter)); err != nil {
			return err
		}
	}
}

// takesHashed decides whether a row that starts like a comment is an edge, and counts the close calls.
func (r *Reader) takesHashed(fields [][]byte) bool {
	t := &r.layout.Table
	if t.checkWidth(len(fields)) != nil || t.Weight != noColumn && !isNumber(fields[t.Weight]) || len(fields[0]) == 1 && t.Delimiter == text.Blanks {
		return false
	}
	switch {
	case r.Options.Comments != "":
		return t.HashRows
	case t.HashRows && !bytes.HasPrefix(fields[0][1:], []byte(" ")):
		r.tally.Hashed++
		return true
	}
	r.tally.Commented++
	return false
}

func (t *tableLayout) checkWidth(width int) error {
	// Between blanks, a missing field would shift the others.
	if width <= max(t.Source, t.Target, t.Weight) || width < t.Fields && t.Delimiter == text.Blanks && !t.Optional {
		return fmt.Errorf("the row is cut short: it has %d of the %d fields", width, t.Fields)
	}
	if width > t.Fields && !t.Optional {
		return fmt.Errorf("the row has %d fields, and the table has %d; a name or number that holds the separator needs quotes", width, t.Fields)
	}
	return nil
}

func (r *Reader) addRow(fields [][]byte) (err error) {
	t, w := &r.layout.Table, 1.0
	if len(fields) == 0 || len(fields) == 1 && string(fields[0]) == "\x1a" { // DOS marks the end of a file so
		return nil
	}
	if err := t.checkWidth(len(fields)); err != nil {
		return err
	}
	if t.Weight != noColumn {
		if w, err = parseNumber(fields[t.Weight], t.Notation); err != nil {
			return err
		}
	}
	return r.addNamed(fields[t.Source], fields[t.Target], w)
}

var powersOfTen = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// digits reads up to 8 digits at once, and returns their value and number.
func digits(data []byte) (value uint64, count int) {
	word := binary.LittleEndian.Uint64(data) ^ 0x3030303030303030
	count = bits.TrailingZeros64((word+0x7676767676767676|word)&0x8080808080808080) >> 3
	word <<= uint(64 - 8*count)
	word = (word * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff
	word = (word * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32, count
}

// readNumeric is the fast path. It takes rows of two plain ids and a short plain weight
// until it meets any other row, which is left to the general path.
func (r *Reader) readNumeric(window []byte, due int) (size, rows int) {
	t := &r.layout.Table
	data := window[:len(window)+text.Slack]
	delimiter, weighted, fractions := t.Delimiter, t.Weight != noColumn, t.Notation == decimalPoint || t.Notation == likelyPoint
	batch := r.batch
	for size < due && len(batch) < cap(batch) {
		at := size
		u, count := digits(data[at:])
		if count == 0 || data[at+count] != delimiter || data[at] == '0' && count > 1 {
			break
		}
		at += count + 1
		v, count := digits(data[at:])
		if count == 0 || data[at] == '0' && count > 1 {
			break
		}
		at += count
		w := 1.0
		if weighted {
			whole, count := digits(data[at+1:])
			if count == 0 || data[at] != delimiter {
				break
			}
			at, w = at+1+count, float64(int64(whole))
			if data[at] == '.' && fractions && count < 8 {
				// Both numbers are exact as floats, so their quotient is correctly rounded.
				fraction, places := digits(data[at+1:])
				at, w = at+1+places, float64(int64(whole*powersOfTen[places]+fraction))/float64(int64(powersOfTen[places]))
			}
		}
		if data[at] == '\r' && at+1 < len(window) {
			at++
		}
		if data[at] != '\n' {
			break
		}
		size, batch = at+1, append(batch, graph.Edge{U: names.Token(u), V: names.Token(v), W: w})
	}
	rows, r.batch = len(batch)-len(r.batch), batch
	r.tally.Entries += int64(rows)
	return size, rows
}
