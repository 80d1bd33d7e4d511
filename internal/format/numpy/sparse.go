package numpy

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/archive"
	"example.com/augmatch/internal/format/grid"
	"example.com/augmatch/internal/format/text"
)

// Sparse reads what scipy.sparse.save_npz writes. It takes any zip archive, since those of other
// kinds are opened before a format is sought.
var Sparse = format.Format{
	Name:    SparseName,
	Magic:   "PK\x03\x04",
	Seeks:   true,
	Inspect: inspectSparse,
	Read:    readSparse,
}

// IsSparse reports whether a zip archive holds a sparse matrix.
func IsSparse(z *archive.Zip) bool {
	return z.Has("format.npy") && z.Has("shape.npy") && z.Has("data.npy")
}

// inspectSparse reads the shape and, of a square matrix, every entry, to tell whether it is symmetric.
func inspectSparse(h *format.Head, l *format.Layout) error {
	if !archive.IsZip(h.Bytes) || !h.Plain || h.Ranges == nil {
		return errors.New("this is not a file that scipy.sparse.save_npz wrote")
	}
	m, err := openSparse(h.Ranges)
	if err != nil {
		return err
	}
	if err := setShape(l, m.shape[:]); err != nil {
		return err
	}

	if !l.Bipartite {
		var survey grid.Survey
		diagonal := int64(0)
		err := m.each(func(row, column int64, w float64) error {
			survey.Add(row, column, w)
			if row == column {
				diagonal++
			}
			return nil
		})
		if err != nil {
			return err
		}

		if diagonal < m.shape[0] {
			survey.Add(0, 0, math.NaN()) // stands for the diagonal's empty cells
		}
		survey.Decide(l, h.Options, true, false)
	}

	describe(l, "SciPy "+m.storage+" matrix")
	return nil
}

func readSparse(section format.Section, out *format.Sink) error {
	m, err := openSparse(section.Ranges)
	if err != nil {
		return format.At(out.Layout.Name, 0, err)
	}

	err = m.each(func(row, column int64, w float64) error {
		return grid.Add(out, out.Numbered(row), out.Numbered(column), out.Options.Widen(w, m.values.bits()), false)
	})
	out.Tally.Rounded = m.values.rounded
	return format.At(out.Layout.Name, 0, err)
}

var errInconsistent = errors.New("the sparse matrix is damaged: its arrays do not fit together")

// sparse reads the three arrays of a matrix side by side.
type sparse struct {
	storage string
	shape   [2]int64

	// In coo storage, outer has each entry's row. Otherwise it has where each row or column starts.
	outer, inner, values *array
}

func openSparse(file *format.Ranges) (*sparse, error) {
	z, err := archive.ReadZip(file, file.Size)
	if err != nil {
		return nil, err
	}

	var m sparse
	m.storage, err = storageOf(z)
	if err != nil {
		return nil, err
	}

	var members []string
	switch m.storage {
	case "csr", "csc":
		members = []string{"shape", "indptr", "indices", "data"}
	case "coo":
		members = []string{"shape", "row", "col", "data"}
	default:
		return nil, fmt.Errorf("the storage %s is not read; save the matrix after tocsr()", text.Show([]byte(m.storage)))
	}

	var arrays [4]*array
	for i, name := range members {
		arrays[i], err = openMember(z, name)
		if err != nil {
			return nil, err
		}
		if len(arrays[i].shape) != 1 || !arrays[i].holdsNumbers() {
			return nil, errInconsistent
		}
		if arrays[0].shape[0] != 2 {
			return nil, errors.New("the sparse array does not have the 2 dimensions of a matrix")
		}
	}

	for i := range m.shape {
		m.shape[i], err = arrays[0].index(math.MaxInt64)
		if err != nil {
			return nil, err
		}
	}
	m.outer = arrays[1]
	m.inner = arrays[2]
	m.values = arrays[3]
	return &m, arrays[0].end()
}

func openMember(z *archive.Zip, name string) (*array, error) {
	content, err := z.Open(name + ".npy")
	if err != nil {
		return nil, err
	}
	return openArray(content)
}

func storageOf(z *archive.Zip) (string, error) {
	a, err := openMember(z, "format")
	if err != nil {
		return "", err
	}
	word, err := io.ReadAll(io.LimitReader(a.source, 64))
	return strings.ReplaceAll(string(word), "\x00", ""), err
}

// index returns the next value, which must be a whole number from 0 to below limit.
func (a *array) index(limit int64) (int64, error) {
	value, err := a.next()
	if err == nil && (value < 0 || value >= float64(limit) || value != math.Trunc(value)) {
		err = errInconsistent
	}
	return int64(value), err
}

// each visits the stored entries.
func (m *sparse) each(visit visitor) error {
	entries := m.values.shape[0]
	outerLimit := m.shape[0]
	innerLimit := m.shape[1]
	if m.storage == "csc" {
		outerLimit, innerLimit = innerLimit, outerLimit
	}

	lines := compressed{starts: m.outer, entries: entries, line: -2}
	for entry := range entries {
		var outer int64
		var err error
		if m.storage == "coo" {
			outer, err = m.outer.index(outerLimit)
		} else {
			outer, err = lines.holding(entry)
		}
		inner, innerErr := m.inner.index(innerLimit)
		w, valueErr := m.values.next()
		if err := cmp.Or(err, innerErr, valueErr); err != nil {
			return err
		}
		if outer < 0 || outer >= outerLimit {
			return errInconsistent
		}

		if m.storage == "csc" {
			outer, inner = inner, outer
		}
		if err := visit(outer, inner, w); err != nil {
			return err
		}
	}

	// The starts of empty last lines are left, and the checksum follows them.
	_, err := io.Copy(io.Discard, m.outer.source)
	return cmp.Or(err, m.inner.end(), m.values.end())
}

// compressed walks the rows of csr storage, or the columns of csc.
type compressed struct {
	starts    *array
	entries   int64
	line, end int64 // the entries before end lie in this line or earlier ones
}

// holding returns the line of an entry. Entries must be asked for in order.
func (c *compressed) holding(entry int64) (int64, error) {
	for c.end <= entry {
		end, err := c.starts.index(c.entries + 1)
		if err != nil {
			return 0, err
		}
		if end < c.end {
			return 0, errInconsistent
		}
		c.end = end
		c.line++
	}
	return c.line, nil
}
