package delimited

import (
	"bytes"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// rowReader cuts lines into rows of cells.
type rowReader struct {
	format.Section
	visit table.Visitor

	// isRow judges a line that starts like a comment. Without it, there are no comments.
	isRow func(fields [][]byte) bool
	// fast, if there is one, takes what rows it can off the start of the lines, and counts them.
	fast func(lines *text.Scanner, window []byte, due int) (int, error)

	row      table.Row
	splitter text.Splitter
}

// mostMisses is how many rows in turn the fast path may refuse before it is left out for a window, or tried only now and then.
const mostMisses = 16

func (r *rowReader) read(lines *text.Scanner) error {
	delimiter := r.Layout.Table.Delimiter
	checked := int64(0) // the offset up to which the lines are known not to be plain
	misses := 0
	for {
		window, due := lines.Window()
		if window == nil {
			return nil
		}

		misses++
		if r.fast != nil && (misses <= mostMisses || misses%mostMisses == 0) {
			rows, err := r.fast(lines, window, due)
			if err != nil {
				return err
			}
			if rows > 0 {
				misses = 0
				continue
			}
		}
		if (r.fast == nil || misses > mostMisses) && due == len(window) && lines.Offset() >= checked {
			checked = lines.Offset() + int64(len(window))
			if r.arePlain(window) {
				if err := r.readPlain(lines, window); err != nil {
					return err
				}
				continue
			}
		}
		if r.skip(lines, window) {
			continue
		}

		fields, ok := lines.NextRecord(delimiter)
		if !ok {
			return nil
		}
		if delimiter == text.Blanks {
			fields = cutComment(fields)
		}
		if err := r.add(fields, lines.Line); err != nil {
			return err
		}
	}
}

// arePlain reports whether the lines hold nothing to unquote, trim or skip.
func (r *rowReader) arePlain(window []byte) bool {
	holds := func(c byte) bool { return bytes.IndexByte(window, c) >= 0 }
	return text.ArePlain(window, r.Layout.Table.Delimiter) && (r.isRow == nil || !holds('#') && !holds('%') && !holds(text.ByteOrderMark[0]))
}

func (r *rowReader) readPlain(lines *text.Scanner, window []byte) error {
	count := 0
	for fields := range r.splitter.PlainRecords(window, r.Layout.Table.Delimiter) {
		count++
		if len(fields) == 1 && len(fields[0]) == 0 {
			continue
		}
		if err := r.add(fields, lines.Read+int64(count)); err != nil {
			return err
		}
	}
	lines.Advance(len(window), count)
	return nil
}

// skip passes over a comment, or a byte order mark such as joined files have in the middle.
func (r *rowReader) skip(lines *text.Scanner, window []byte) bool {
	if r.isRow == nil {
		return false
	}
	if bytes.HasPrefix(window, []byte(text.ByteOrderMark)) {
		lines.Advance(len(text.ByteOrderMark), 0)
		return true
	}
	if !text.IsComment(bytes.TrimLeft(window, " \t")) {
		return false
	}

	_, size := text.CutLine(window)
	if _, _, err := r.splitter.Split(window[:size], r.Layout.Table.Delimiter); err == nil && r.isRow(r.splitter.Fields) {
		return false
	}
	lines.Advance(size, 1)
	return true
}

func (r *rowReader) add(fields [][]byte, line int64) error {
	if len(fields) == 0 || len(fields) == 1 && string(fields[0]) == "\x1a" { // DOS marks the end of a file so
		return nil
	}

	if cap(r.row.Cells) < len(fields) {
		r.row.Cells = make([]table.Cell, len(fields))
	}
	r.row.Line = line
	r.row.Cells = r.row.Cells[:len(fields)]
	for i, field := range fields {
		r.row.Cells[i].SetText(field)
	}
	if r.Restore != nil {
		r.Restore(&r.row)
	}

	if err := r.visit(&r.row); err != nil {
		return format.At(r.Layout.Name, r.row.Line, err)
	}
	return nil
}
