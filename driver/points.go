package driver

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/numpy"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/points"
	"example.com/augmatch/internal/store/workdir"
	"example.com/augmatch/internal/usage"
)

// Points makes the rows of the input vertices, and every pair of them an edge whose weight is computed.
// It is in use if Distance or Similarity is set. docs/points.md describes the fields, as flags.
//
// In On, ID and Within, "a=B" means column a on the left and B on the right.
type Points struct {
	Distance   string // euclidean, squared, manhattan, mahalanobis, haversine or cosine; the objective defaults to MinCost
	Similarity string // cosine or dot

	Against *Input // the right side
	Group   string // COLUMN=VALUE: the input holds both sides, and rows with that value are the left

	On     []string // the coordinates; "a..z" is a run of columns
	ID     string   // the column of names; by default rows count from 1, or from 0 in an array
	Within []string // only rows that agree in these columns may pair
}

func (p Points) inUse() bool { return p.Distance != "" || p.Similarity != "" }

func (o Options) validatePoints() error {
	p := o.Points
	if !p.inUse() {
		if p.Against != nil || p.Group != "" || p.ID != "" || len(p.On)+len(p.Within) > 0 {
			return errors.New("--against, --group, --on, --id and --within need --distance or --similarity")
		}
		return nil
	}

	column, _, hasValue := strings.Cut(p.Group, "=")
	twoColumns := slices.ContainsFunc(slices.Concat(p.On, p.Within, []string{p.ID}), func(c string) bool { return strings.Contains(c, "=") })
	switch {
	case p.Distance != "" && p.Similarity != "":
		return errors.New("--distance and --similarity contradict each other")
	case p.Against != nil && p.Group != "":
		return errors.New("--against and --group each give a right side; use one")
	case p.Group != "" && (!hasValue || column == ""):
		return errors.New("--group takes COLUMN=VALUE, such as treated=1")
	case p.Against == nil && twoColumns:
		return errors.New("a=B names a column on each side, so it needs --against")
	case o.Bipartite && p.Against == nil && p.Group == "" && o.Reading.Choices == "":
		return errors.New("points get their two sides from --against or --group, and not from --bipartite")
	case !o.usesBeam() || o.Regions > 1:
		return errors.New("points cannot use --regions, nor a method that reads a stream of edges")
	case o.Abs || o.Reading.Source+o.Reading.Target+o.Reading.Weight+o.Reading.Choices+o.Reading.Values != "":
		return errors.New("points cannot use --abs, --source, --target, --weight, --choices or --values; see --on and --id")
	case p.Distance != "":
		return checkChoice("distance", p.Distance)
	default:
		return checkChoice("similarity", p.Similarity)
	}
}

// Vectors reads points in memory, for Options.Points. They are named by their places, from 0.
func Vectors(vectors [][]float64) Input {
	return Input{vectors: vectors, source: &input.Source{}}
}

// Matrix reads weights in memory, row after row, as rows against columns. Both are named by their places,
// from 0. A cell that is not finite is no edge. A solve copies the cells to its work directory.
func Matrix(rows, columns int, cells []float64) Input {
	return Input{matrix: &matrix{rows, columns, cells}}
}

type matrix struct {
	rows, columns int
	cells         []float64
}

// open gives the matrix as a file in a pipe.
func (m *matrix) open(ctx context.Context) (input.Source, error) {
	if m.rows < 0 || m.columns < 0 || m.rows*m.columns != len(m.cells) {
		return input.Source{}, usage.Error(fmt.Sprintf("a matrix of %d by %d cannot have %d cells", m.rows, m.columns, len(m.cells)))
	}
	source, err := input.Expand(ctx, []string{"-"}, numpy.NewReader(m.rows, m.columns, m.cells))
	if err == nil {
		source.Files[0].Name = "the matrix"
	}
	return source, err
}

// adjust returns the options that an input in memory implies.
func (in Input) adjust(o Options) (Options, error) {
	o.Bipartite = o.Bipartite || in.matrix != nil && !o.Points.inUse()
	if in.vectors != nil && !o.Points.inUse() {
		return o, usage.Error("Vectors need a Distance or a Similarity in Options.Points")
	}
	return o, nil
}

// readPoints reads a resolved input, and the right side if there is one.
func (o Options) readPoints(ctx context.Context, in Input, held *memory.Tally) (points.Input, error) {
	inputs := []Input{in}
	if o.Points.Against != nil {
		right, err := o.Points.Against.Resolve(ctx)
		if err != nil {
			return points.Input{}, err
		}
		inputs = append(inputs, right)
	}

	var sides []points.Side
	for _, in := range inputs {
		if in.source.Rows != nil || in.staged != "" {
			return points.Input{}, usage.Error("points come from files or from Vectors, and not from edges")
		}
		files := in.source.Files
		if slices.Contains(in.source.Once, true) {
			dir, err := workdir.Temporary(0)
			if err != nil {
				return points.Input{}, err
			}
			defer func() { _ = dir.Discard() }() // the points have been read by then
			if files, err = regularFiles(ctx, *in.source, dir); err != nil {
				return points.Input{}, err
			}
		}
		sides = append(sides, points.Side{Files: files, Vectors: in.vectors})
	}

	p := o.Points
	return points.Read(ctx, points.Spec{
		Distance: p.Distance, Similarity: p.Similarity, Group: p.Group, ID: p.ID, On: p.On, Within: p.Within,
		Reading: input.Reading(o.Reading), Held: held,
	}, sides...)
}
