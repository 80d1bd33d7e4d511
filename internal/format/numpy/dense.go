// Package numpy reads NumPy's arrays (.npy) and SciPy's sparse matrices (.npz) as tables of weights.
package numpy

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/edgelist"
	"example.com/augmatch/internal/format/grid"
	"example.com/augmatch/internal/store/names"
)

// What layouts call the two formats.
const (
	DenseName  = "npy"
	SparseName = "npz"
)

// Magic starts every .npy file.
const Magic = "\x93NUMPY"

// Dense reads .npy files: as a matrix, unless options choose the columns of a list of edges.
var Dense = format.Format{
	Name:    DenseName,
	Magic:   Magic,
	Columns: true,
	Sample:  sampleTable,
	Rows:    tableRows,
	Inspect: inspectDense,
	Read:    readDense,
}

// inspectDense reads the header and, of a square matrix, enough to tell whether it is symmetric.
func inspectDense(h *format.Head, l *format.Layout) error {
	if h.Options.ChoosesColumns() {
		return inspectEdges(h, l)
	}
	if h.Scale != nil {
		return errors.New("--values does not apply to a NumPy matrix; there NaN marks a pair that is not allowed")
	}

	a, err := openMatrix(bytes.NewReader(h.Bytes))
	if err != nil {
		return err
	}
	if err := setShape(l, a.shape); err != nil {
		return err
	}

	if !l.Bipartite {
		if err := surveyDense(h, l); err != nil {
			return err
		}
	}
	if g := l.Grid; g.Columns <= 3 && g.Rows > g.Columns && h.Options.Format == "" && !h.Options.Bipartite && startsWithIDs(h.Bytes) {
		l.Warn("the array is read as a matrix of weights; pass --source 1 --target 2 if each row is an edge, or confirm with --format matrix")
	}

	describe(l, "NumPy matrix")
	return nil
}

func inspectEdges(h *format.Head, l *format.Layout) error {
	if h.Options.Format == grid.Name {
		return errors.New("a NumPy matrix has no columns for --source, --target or --weight to choose")
	}
	sample, err := sampleTable(h, l)
	if err != nil {
		return err
	}
	return edgelist.Assign(l, sample, h.Options)
}

// startsWithIDs reports whether the start of an array has only whole numbers in its first two columns.
func startsWithIDs(head []byte) bool {
	whole := true
	_, _ = eachDense(bytes.NewReader(head), new(format.Options), func(_, column int64, w float64) error { // the head is bound to end too soon
		whole = whole && (column > 1 || w == math.Trunc(w))
		return nil
	})
	return whole
}

func openMatrix(content io.Reader) (*array, error) {
	a, err := openArray(content)
	switch {
	case err != nil:
		return nil, err
	case !a.holdsNumbers():
		return nil, errors.New("the array holds text, and not weights; save it as CSV")
	case len(a.shape) != 2:
		return nil, fmt.Errorf("a matrix has 2 dimensions, and this array has %d; scipy.spatial.distance.squareform unfolds condensed distances", len(a.shape))
	}
	return a, nil
}

func setShape(l *format.Layout, shape []int64) error {
	if max(shape[0], shape[1]) > names.MaxVertices {
		return names.ErrTooMany
	}
	l.Grid = &format.GridLayout{Rows: shape[0], Columns: shape[1]}
	l.Bipartite = l.Bipartite || shape[0] != shape[1]
	return nil
}

func describe(l *format.Layout, kind string) {
	grid.Describe(l, kind)
	l.Note += "; both count from 0"
}

func surveyDense(h *format.Head, l *format.Layout) error {
	if h.Reopen == nil {
		return grid.ErrPiped
	}
	content, err := h.Reopen()
	if err != nil {
		return err
	}

	var survey grid.Survey
	_, err = eachDense(content, &h.Options, func(row, column int64, w float64) error {
		survey.Add(row, column, w)
		if survey.Settled() {
			return grid.ErrSettled
		}
		return nil
	})
	if err != nil && !errors.Is(err, grid.ErrSettled) {
		return err
	}

	survey.Decide(l, h.Options, true, false)
	return nil
}

// visitor is given a cell of a matrix.
type visitor func(row, column int64, w float64) error

// eachDense visits every cell, and returns how many integers were rounded.
func eachDense(content io.Reader, o *format.Options, visit visitor) (rounded int64, err error) {
	a, err := openMatrix(content)
	if err != nil {
		return 0, err
	}

	var cell [2]int64
	fast := 1
	if a.byColumn {
		fast = 0
	}
	slow := 1 - fast

	for ; cell[slow] < a.shape[slow] && a.shape[fast] > 0; cell[slow]++ {
		for cell[fast] = 0; cell[fast] < a.shape[fast]; cell[fast]++ {
			w, err := a.next()
			if err != nil {
				return 0, err
			}
			if err := visit(cell[0], cell[1], o.Widen(w, a.bits())); err != nil {
				return 0, err
			}
		}
	}
	return a.rounded, a.end()
}

func readDense(section format.Section, out *format.Sink) error {
	if out.Layout.Grid == nil {
		return edgelist.Read(tableRows, section, out)
	}

	rounded, err := eachDense(section.Content, &out.Options, func(row, column int64, w float64) error {
		return grid.Add(out, out.Numbered(row), out.Numbered(column), w, row == 0 || column == 0)
	})
	out.Tally.Rounded = rounded
	return format.At(out.Layout.Name, 0, err)
}
