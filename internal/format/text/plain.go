package text

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math/bits"
	"slices"
)

// ArePlain reports whether some whole lines split at every delimiter and LF, with nothing to
// unquote or to trim, and are too short to pass MaxColumns.
func ArePlain(lines []byte, delimiter byte) bool {
	special := []byte{'"', '\r', ' ', '\t', noBreakSpace[0]}
	return delimiter != Blanks && len(lines) < MaxColumns && !slices.ContainsFunc(special, func(c byte) bool {
		return c != delimiter && bytes.IndexByte(lines, c) >= 0
	})
}

// PlainRecords yields the fields of each of such lines, much faster than Split. An empty line has one field.
func (s *Splitter) PlainRecords(lines []byte, delimiter byte) iter.Seq[[][]byte] {
	return func(yield func([][]byte) bool) {
		fields := s.Fields[:0]
		start := 0
		for at := 0; at < len(lines); at += 64 {
			for ends := fieldEnds(lines[at:], delimiter); ends != 0; ends &= ends - 1 {
				end := at + bits.TrailingZeros64(ends)
				fields = append(fields, lines[start:end:end])
				start = end + 1
				if lines[end] != '\n' {
					continue
				}
				if cap(fields) > cap(s.Fields) {
					s.Fields = fields // the next lines reuse its room
				}
				if !yield(fields) {
					return
				}
				fields = fields[:0]
			}
		}
	}
}

// fieldEnds returns a bit for each delimiter and LF in the first 64 bytes.
func fieldEnds(data []byte, delimiter byte) (ends uint64) {
	if len(data) < 64 {
		var padded [64]byte
		copy(padded[:], data)
		data = padded[:]
	}
	first := (*[64]byte)(data)
	for at := 0; at < 64; at += 8 {
		word := binary.LittleEndian.Uint64(first[at:])
		tops := equalBytes(word, delimiter) | equalBytes(word, '\n')
		ends |= tops >> 7 * 0x0102040810204080 >> 56 << at // the product gathers the eight bits
	}
	return ends
}

// equalBytes sets the top bit of each byte of a word that equals c.
func equalBytes(word uint64, c byte) uint64 {
	const ones, low = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f
	word ^= ones * uint64(c)
	return ^((word&low + low) | word | low)
}

// skipOrdinary passes, a word at a time, over bytes that are neither the delimiter nor control characters.
func skipOrdinary(data []byte, at int, delimiter byte) int {
	for ; at+8 <= len(data); at += 8 {
		word := binary.LittleEndian.Uint64(data[at:])
		if tops := equalBytes(word, delimiter) | equalBytes(word&0xe0e0e0e0e0e0e0e0, 0); tops != 0 {
			return at + bits.TrailingZeros64(tops)/8
		}
	}
	return at
}

// PlainName returns the ASCII at the start of a window's data, up to the delimiter, a blank, a control
// character, a quote or an exclamation mark. It is empty if it starts as a comment might.
func PlainName(data []byte, delimiter byte) []byte {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	if data[0] == '#' || data[0] == '%' {
		return nil
	}
	for at := 0; ; at += 8 {
		// A borrow can mark only the bytes after one that is marked rightly.
		word := binary.LittleEndian.Uint64(data[at:])
		if ends := (word | (word - '#'*ones) | ((word ^ ones*uint64(delimiter)) - ones)) & tops; ends != 0 {
			return data[:at+bits.TrailingZeros64(ends)/8]
		}
	}
}
