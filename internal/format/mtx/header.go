package mtx

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/text"
)

const skew = "skew-symmetric"

// longestBanner is the longest line that the format allows.
const longestBanner = 1024

func isBanner(line []byte) bool {
	return bytes.HasPrefix(line, []byte("%")) && bytes.HasPrefix(bytes.ToLower(bytes.TrimLeft(line, "% \t")), []byte("matrixmarket"))
}

func readHeader(l *format.Layout, s text.Sample) error {
	var banner []string
	for ln := range s.Lines() {
		switch {
		case len(ln.Text) == 0:
		case banner == nil:
			if !isBanner(ln.Text) {
				return l.Fault(ln.Number, "the %%%%MatrixMarket banner is missing; pass --format delimited if this is a plain edge list")
			}
			banner = strings.Fields(strings.ToLower(strings.TrimLeft(string(ln.Text[:min(len(ln.Text), longestBanner)]), "% \t")))
			if err := readBanner(l, banner); err != nil {
				return format.At(l.Name, ln.Number, err)
			}
		case !text.IsComment(ln.Text):
			l.Offset = int64(ln.End)
			l.LinesBefore = ln.Number
			l.DeclaredAt = ln.Number
			return format.At(l.Name, ln.Number, readSize(l, text.FewWords(nil, ln.Text)))
		}
	}
	return l.Fault(1, "the size line is missing: the file is cut short")
}

func readBanner(l *format.Layout, banner []string) error {
	if len(banner) != 5 || banner[1] != "matrix" {
		return errors.New("the banner should read like: %%MatrixMarket matrix coordinate real general")
	}
	storage := banner[2]
	field := banner[3]
	symmetry := banner[4]
	switch {
	case storage != "coordinate" && storage != "array":
		return fmt.Errorf("the storage %s is neither coordinate nor array", text.Show([]byte(storage)))
	case !slices.Contains([]string{"real", "double", "integer", "unsigned-integer", "pattern"}, field) || field == "pattern" && storage == "array":
		return fmt.Errorf("%s entries cannot be weights; real, integer and pattern can", text.Show([]byte(field)))
	case symmetry != "general" && symmetry != "symmetric" && symmetry != skew:
		return fmt.Errorf("the symmetry %s is not general, symmetric or skew-symmetric", text.Show([]byte(symmetry)))
	}
	l.Matrix.Array = storage == "array"
	l.Matrix.Symmetry = symmetry
	l.Weighted = field != "pattern"
	if l.Weighted {
		l.Matrix.Values = 1
	}
	l.Note = "Matrix Market " + strings.Join(banner[2:], " ")
	return nil
}

func readSize(l *format.Layout, fields [][]byte) error {
	m := &l.Matrix
	size, ok := number.Wholes(fields)
	if !ok || m.Array && len(size) != 2 || !m.Array && len(size) != 3 {
		return errors.New("the size line should give the rows, the columns and, unless it is an array, the entries")
	}
	m.Rows = size[0]
	m.Columns = size[1]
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
	l.Bipartite = l.Bipartite || m.Rows != m.Columns
	if l.Bipartite {
		l.Note += ", rows against columns"
	}
	return nil
}
