package text

import (
	"bytes"
	"iter"
)

// ByteOrderMark may start UTF-8 text.
const ByteOrderMark = "\ufeff"

// Sample is the start of a file: whole lines, of which the last has its ending.
type Sample struct {
	Data  []byte
	Whole bool // nothing follows
}

// Start returns the offset after any byte order mark.
func (s Sample) Start() int {
	return len(s.Data) - len(bytes.TrimPrefix(s.Data, []byte(ByteOrderMark)))
}

// Line is a line of a sample, trimmed.
type Line struct {
	Text        []byte
	Number      int64
	Offset, End int
}

// Lines yields every line, blank ones too.
func (s Sample) Lines() iter.Seq[Line] {
	return func(yield func(Line) bool) {
		l := Line{End: s.Start()}
		for l.End < len(s.Data) {
			content, size := CutLine(s.Data[l.End:])
			l = Line{Text: bytes.TrimSpace(content), Number: l.Number + 1, Offset: l.End, End: l.End + size}
			if !yield(l) {
				return
			}
		}
	}
}

// First returns the first line that is not blank, if there is one.
func (s Sample) First() (Line, bool) {
	for l := range s.Lines() {
		if len(l.Text) > 0 {
			return l, true
		}
	}
	return Line{}, false
}
