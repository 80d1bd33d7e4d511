package input

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/augmatch/internal/format/text"
)

// matrixLayout describes the formats that number their vertices: Matrix Market, DIMACS and METIS.
type matrixLayout struct {
	Rows, Columns int64
	Array         bool   // every entry is listed, column by column, without its position
	Symmetry      string // general, symmetric or skew-symmetric
	Values        int    // the numbers after an entry's position
	Leading       int    // METIS: the numbers before a vertex's neighbours
}

const skew = "skew-symmetric"

func isBanner(line []byte) bool {
	return bytes.HasPrefix(line, []byte("%")) && bytes.HasPrefix(bytes.ToLower(bytes.TrimLeft(line, "% \t")), []byte("matrixmarket"))
}

func (l *Layout) inspectMatrix(s sample) error {
	var banner []string
	for ln := range s.lines() {
		switch {
		case len(ln.text) == 0:
		case banner == nil:
			if !isBanner(ln.text) {
				return l.fault(ln.number, "the %%%%MatrixMarket banner is missing; pass --format delimited if this is a plain edge list")
			}
			banner = strings.Fields(strings.ToLower(strings.TrimLeft(string(ln.text), "% \t")))
			if err := l.readBanner(banner); err != nil {
				return At(l.Name, ln.number, err)
			}
		case !isComment(ln.text):
			l.Offset, l.LinesBefore, l.DeclaredAt = int64(ln.end), ln.number, ln.number
			return At(l.Name, ln.number, l.readSize(words(nil, ln.text)))
		}
	}
	return l.fault(1, "the size line is missing: the file is cut short")
}

func (l *Layout) readBanner(banner []string) error {
	if len(banner) != 5 || banner[1] != "matrix" {
		return errors.New("the banner should read like: %%MatrixMarket matrix coordinate real general")
	}
	storage, field, symmetry := banner[2], banner[3], banner[4]
	switch {
	case storage != "coordinate" && storage != "array":
		return fmt.Errorf("the storage %q is neither coordinate nor array", storage)
	case !slices.Contains([]string{"real", "double", "integer", "pattern"}, field) || field == "pattern" && storage == "array":
		return fmt.Errorf("%q entries cannot be weights; real, integer and pattern can", field)
	case symmetry != "general" && symmetry != "symmetric" && symmetry != skew:
		return fmt.Errorf("the symmetry %q is not general, symmetric or skew-symmetric", symmetry)
	}
	l.Matrix.Array, l.Matrix.Symmetry, l.Weighted = storage == "array", symmetry, field != "pattern"
	if l.Weighted {
		l.Matrix.Values = 1
	}
	l.Note = "Matrix Market " + strings.Join(banner[2:], " ")
	return nil
}

func wholeNumbers(fields [][]byte) ([]int64, bool) {
	numbers := make([]int64, len(fields))
	for i, field := range fields {
		var ok bool
		if numbers[i], ok = wholeNumber(field); !ok {
			return nil, false
		}
	}
	return numbers, true
}

func (l *Layout) readSize(fields [][]byte) error {
	m := &l.Matrix
	size, ok := wholeNumbers(fields)
	if !ok || m.Array && len(size) != 2 || !m.Array && len(size) != 3 {
		return errors.New("the size line should give the rows, the columns and, unless it is an array, the entries")
	}
	m.Rows, m.Columns = size[0], size[1]
	switch {
	case m.Rows != m.Columns && m.Symmetry != "general":
		return fmt.Errorf("a %s matrix must be square", m.Symmetry)
	case !m.Array:
		l.Declared = size[2]
	case max(m.Rows, m.Columns) > 1<<31:
		return errors.New("an array of that size is beyond the limit of 2,000,000,000 vertices")
	case m.Symmetry == "general":
		l.Declared = m.Rows * m.Columns
	case m.Symmetry == skew:
		l.Declared = m.Rows * (m.Rows - 1) / 2
	default:
		l.Declared = m.Rows * (m.Rows + 1) / 2
	}
	l.Splittable = l.Splittable && !m.Array
	if l.Bipartite = l.Bipartite || m.Rows != m.Columns; l.Bipartite {
		l.Note += ", rows against columns"
	}
	return nil
}

// firstRow is where an array's listing of a column starts.
func (m *matrixLayout) firstRow(column int64) int64 {
	switch m.Symmetry {
	case "general":
		return 1
	case skew:
		return column + 1
	}
	return column
}

func (r *Reader) readMatrix(s *text.Scanner) error {
	m := &r.layout.Matrix
	var fields [][]byte
	row, column := m.firstRow(1), int64(1)
	for line, ok := s.NextLine(); ok; line, ok = s.NextLine() {
		if fields = words(fields, line); len(fields) == 0 || isComment(fields[0]) {
			continue
		}
		if !m.Array {
			if err := r.addCoordinates(fields); err != nil {
				return err
			}
			continue
		}
		for _, field := range fields {
			if r.tally.Entries == r.layout.Declared {
				return fmt.Errorf("the array has only %d entries, and this is one more", r.layout.Declared)
			}
			if err := r.addEntry(row, column, field); err != nil {
				return err
			}
			if row++; row > m.Rows {
				row, column = m.firstRow(column+1), column+1
			}
		}
	}
	return nil
}

func (r *Reader) addCoordinates(fields [][]byte) error {
	m := &r.layout.Matrix
	if len(fields) != 2+m.Values {
		return fmt.Errorf("the entry has %d fields, not %d", len(fields), 2+m.Values)
	}
	row, err := index(fields[0], m.Rows)
	if err != nil {
		return err
	}
	column, err := index(fields[1], m.Columns)
	if err != nil {
		return err
	}
	return r.addEntry(row, column, fields[len(fields)-1])
}

// addEntry emits an entry, and its mirror image where that is a different edge or weight.
func (r *Reader) addEntry(row, column int64, value []byte) (err error) {
	l, w := r.layout, 1.0
	if l.Matrix.Values > 0 {
		if w, err = parseNumber(value, likelyPoint); err != nil {
			return err
		}
	}
	r.tally.Entries++
	u, v := r.numbered(row), r.numbered(column)
	isSkew := l.Matrix.Symmetry == skew
	if isSkew && !l.Bipartite && w < 0 {
		w = -w // the pair's two entries are w and −w, and the positive one is its edge
	}
	if err := r.add(u, v, w); err != nil || !l.Bipartite || l.Matrix.Symmetry == "general" || row == column {
		return err
	}
	if isSkew {
		w = -w
	}
	return r.add(v, u, w)
}
