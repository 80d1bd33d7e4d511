package delimited

import (
	"encoding/binary"
	"math/bits"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/store/names"
)

// suitsFastPath reports whether a table has only a source, a target and perhaps a weight, in that order.
func suitsFastPath(t *format.TableLayout) bool {
	weighted := t.Weight == 2 && t.Fields == 3
	unweighted := t.Weight == format.NoColumn && t.Fields == 2
	return t.Source == 0 && t.Target == 1 && (weighted || unweighted)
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
// until it meets any other row, which is left to the general path, or has filled the empty batch.
func readNumeric(t *format.TableLayout, window []byte, due int, batch []graph.Edge) (size, rows int) {
	data := window[:len(window)+text.Slack]
	delimiter := t.Delimiter
	weighted := t.Weight != format.NoColumn
	fractions := t.Notation.HasPoint()

	size, batch = readWholeRows(window, due, delimiter, weighted, batch)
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

		w, next := readRest(window, at, delimiter, weighted, fractions)
		if next == 0 {
			break
		}
		size = next
		batch = append(batch, graph.Edge{U: names.Token(u), V: names.Token(v), W: w})
	}
	return size, len(batch)
}

// readRest reads what follows a row's target, and returns where the next row starts. That is 0
// unless there is just a short plain weight, if the table has them, and the line's end.
func readRest(window []byte, at int, delimiter byte, weighted, fractions bool) (w float64, next int) {
	data := window[:len(window)+text.Slack]
	w = 1
	if weighted {
		whole, count := digits(data[at+1:])
		if count == 0 || data[at] != delimiter {
			return 0, 0
		}
		at += 1 + count
		w = float64(int64(whole))
		if data[at] == '.' && fractions && count < 8 {
			// Both numbers are exact as floats, so their quotient is correctly rounded.
			fraction, places := digits(data[at+1:])
			at += 1 + places
			w = float64(int64(whole*powersOfTen[places]+fraction)) / float64(int64(powersOfTen[places]))
		}
	}

	if data[at] == '\r' && at+1 < len(window) {
		at++
	}
	if data[at] != '\n' {
		return 0, 0
	}
	return w, at + 1
}

// readNamed is readNumeric for rows with plain names. It stops after a row that has only numbers.
func readNamed(window []byte, due int, out *format.Sink) (size, rows int) {
	t, data, batch := &out.Layout.Table, window[:len(window)+text.Slack], out.Spare()
	weighted, fractions := t.Weight != format.NoColumn, t.Notation.HasPoint()
	for size < due && len(batch) < cap(batch) && !out.Table.IsFull() {
		source := text.PlainName(data[size:], t.Delimiter)
		at := size + len(source)
		if len(source) == 0 || data[at] != t.Delimiter || !weighted && string(source) == out.Layout.Ends[0] {
			break
		}
		target := text.PlainName(data[at+1:], t.Delimiter)
		w, next := readRest(window, at+1+len(target), t.Delimiter, weighted, fractions)
		if len(target) == 0 || next == 0 || next-size > names.MaxLength {
			break
		}

		size = next
		e := graph.Edge{U: out.Table.Token(source), V: out.Table.Token(target), W: w}
		batch = append(batch, e)
		if e.U|e.V >= 0 {
			break
		}
	}
	return size, len(batch)
}
