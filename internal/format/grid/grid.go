// Package grid holds the rules for a table of weights, rows against columns, whatever file it
// comes in: whether it is one set of vertices or two, and which cells are edges.
package grid

import (
	"errors"
	"fmt"
	"math"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/store/names"
)

// ErrPiped reports a matrix whose sides only a second reading could tell.
var ErrPiped = errors.New("a pipe cannot be read twice to see whether this matrix is one set of vertices; give it as a file, or pass --bipartite")

// Survey gathers what decides between one set of vertices and two. The zero value is ready.
type Survey struct {
	balance format.Balance

	// The start of the first row, against which the first column mostly refutes symmetry at once.
	firstRow [64]float64
	filled   [64]bool
	refuted  bool

	corner  float64 // the first cell of the diagonal
	started bool
	uneven  bool // the diagonal has different values, as distances and correlations do not
}

func isEdge(w float64) bool { return w-w == 0 }

func same(a, b float64) bool {
	return a == b || !isEdge(a) && !isEdge(b) || format.Coarse(a) == format.Coarse(b)
}

// Add takes in a cell. Rows and columns count from 0.
func (s *Survey) Add(row, column int64, w float64) {
	s.balance.Add(row, column, w)

	switch {
	case row == column && !s.started:
		s.corner = w
		s.started = true
	case row == column:
		s.uneven = s.uneven || !same(w, s.corner) && !(math.Abs(w-s.corner) < 1e-6)
	case row == 0 && column < int64(len(s.firstRow)):
		s.firstRow[column] = w
		s.filled[column] = true
	case column == 0 && row < int64(len(s.firstRow)) && s.filled[row]:
		s.refuted = s.refuted || !same(w, s.firstRow[row])
	}
}

// Refuted reports whether the cells so far show that the matrix is not symmetric.
func (s *Survey) Refuted() bool { return s.refuted }

// Settled reports whether further cells cannot matter, unless both axes have the same labels.
func (s *Survey) Settled() bool { return s.refuted && s.uneven }

// Symmetric reports whether the cells so far are those of a symmetric matrix.
func (s *Survey) Symmetric() bool { return !s.refuted && s.balance.Symmetric() }

// Decide gives the layout its sides, and warns where the other reading is plausible.
func (s *Survey) Decide(l *format.Layout, o format.Options, square, sameLabels bool) {
	g := l.Grid
	symmetric := square && s.Symmetric()
	l.Bipartite = !square || !sameLabels && (g.RowLabels || !symmetric)
	g.Symmetric = symmetric && !l.Bipartite

	switch {
	case !square:
	case sameLabels:
		s.judgeTriangles(l, o)
	case g.Symmetric:
		if s.uneven || g.Columns == 1 {
			l.Warn("the matrix is symmetric, so it is read as one set of vertices and its diagonal is skipped; pass --bipartite if rows and columns are two sides")
		}
	case g.Columns < 3:
	case symmetric:
		l.Warn("the matrix is symmetric, but rows and columns are labelled differently and so are two sides; label both alike for one set of vertices, or confirm with --bipartite")
	case o.AllowInfinity && !s.uneven && s.balance.Unfilled() != 0:
		l.Warn("one triangle of the matrix holds only zeros, which are read as costs; label both axes alike for one set of vertices, or confirm two sides with --bipartite")
	case !s.uneven && (!g.RowLabels || !g.ColumnLabels):
		l.Warn("the diagonal is that of one set of vertices, but the matrix is not symmetric and so has two sides; make it symmetric, or confirm with --bipartite")
	}
}

// judgeTriangles looks at the two cells of each pair, in one set of vertices.
func (s *Survey) judgeTriangles(l *format.Layout, o format.Options) {
	switch unfilled := s.balance.Unfilled(); {
	case unfilled != 0 && o.AllowInfinity:
		l.Grid.Unfilled = unfilled
		l.Warn("one triangle of the matrix holds only zeros, so the other gives the costs; leave those cells empty to confirm, or pass --bipartite for two sides")
	case s.balance.Conflicts(o.AllowInfinity):
		l.Ask(format.DuplicatesFlag, format.Unsymmetric)
	}
}

// Describe says how a matrix of some kind is read.
func Describe(l *format.Layout, kind string) {
	sides := "one set of vertices"
	if l.Bipartite {
		sides = "rows against columns"
	}
	l.Note = fmt.Sprintf("%s of %d columns, %s", kind, l.Grid.Columns, sides)
	l.Weighted = true
	l.Splittable = false
}

// Add emits a cell. One without a finite weight is no edge, but in the first row or column it
// still shows that its ends exist.
func Add(out *format.Sink, row, column names.Token, w float64, first bool) error {
	if !isEdge(w) {
		if first {
			return out.AddEnds(row, column)
		}
		return nil
	}

	out.Tally.Entries++
	if out.Layout.Grid.Symmetric && row > column {
		return nil
	}
	return out.Add(row, column, w)
}
