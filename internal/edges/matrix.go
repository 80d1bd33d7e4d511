package edges

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/numpy"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/points"
	"example.com/augmatch/internal/problem"
	"example.com/augmatch/internal/solver/scan"
	"example.com/augmatch/internal/store/blob"
)

// Matrix is a binary matrix that is scanned where it lies, rows against columns.
type Matrix struct {
	Path string
	numpy.Cells
}

// readSize is about how many bytes of a matrix are read at once: few enough to stay in the cache.
const readSize = 256 << 10

// ErrRounds reports a matrix of integers that a float may not hold. An ingest counts those.
var ErrRounds = errors.New("the matrix has very large integers")

// InPlace describes a matrix, and counts the cells that are no edges. It reads the matrix once.
func InPlace(ctx context.Context, m Matrix, p problem.Problem) (Graph, ingest.Skipped, error) {
	g := Graph{Vertices: m.Rows + m.Columns, TwoSided: true, AllWhole: true, Parts: partsFor(m.Rows), Matrix: &m}
	file := m.fileOf(computed{Graph: g, problem: p})

	var mu sync.Mutex
	var skipped ingest.Skipped
	var rounds bool
	err := file.source.eachPart(ctx, Request{Hi: g.Parts}, func(part int) error {
		return file.read(ctx, part, func(int32) bool { return true }, func(_ int32, cells []float64) {
			edges, others := count(cells, p)
			isLarge := !m.IsFloat && max(slices.Max(cells), -slices.Min(cells)) >= number.Exact
			hasFraction := m.IsFloat && anyFraction(cells)
			mu.Lock()
			defer mu.Unlock()
			rounds = rounds || isLarge
			g.AllWhole = g.AllWhole && !hasFraction
			g.Edges += edges
			skipped.Add(others)
		})
	})
	if err == nil && rounds {
		err = ErrRounds
	}
	return g, skipped, err
}

func anyFraction(cells []float64) bool {
	for _, w := range cells {
		if float64(int64(w)) != w && math.Abs(w) < number.Exact {
			return true
		}
	}
	return false
}

func count(cells []float64, p problem.Problem) (edges int64, skipped ingest.Skipped) {
	if p.UsesAllWeights() && p.Cutoff == nil {
		if sum := floats.Sum(cells); sum-sum == 0 {
			return int64(len(cells)), skipped
		}
		for _, w := range cells {
			edges += int64(sieve.Bit(math.Float64bits(w)<<1 < 0x7ff<<53)) // it is finite
		}
		return edges, skipped
	}
	for _, w := range cells {
		switch {
		case w-w != 0:
		case w <= 0 && !p.UsesAllWeights():
			skipped.NonPositive++
		case p.CutsOff(w):
			skipped.CutOff++
		default:
			edges++
		}
	}
	return edges, skipped
}

func (m *Matrix) open(_ context.Context, c computed) (weights, error) { return m.fileOf(c), nil }

type matrixFile struct {
	*Matrix
	source  computed
	buffers *sync.Pool // of *numpy.Buffer, since fresh memory takes longer to fill
}

func (m *Matrix) fileOf(c computed) matrixFile { return matrixFile{m, c, &sync.Pool{}} }

func (m matrixFile) columns() points.Range {
	return points.Range{Lo: int32(m.Rows), Hi: int32(m.Rows + m.Columns)}
}

// read visits the wanted rows of a part.
func (m matrixFile) read(ctx context.Context, part int, wanted func(int32) bool, visit func(u int32, cells []float64)) error {
	rows := m.source.share(points.Range{Hi: int32(m.Rows)}, part)
	together := int32(max(1, readSize/m.RowSize()))
	if blob.IsCloud(m.Path) {
		together *= 64 // each request has a latency
	}
	buffer, isReused := m.buffers.Get().(*numpy.Buffer)
	if !isReused {
		buffer = m.NewBuffer(min(int(together), m.Rows/m.source.Parts+1))
	}
	defer m.buffers.Put(buffer)

	for u := rows.Lo; u < rows.Hi; {
		if !wanted(u) {
			u++
			continue
		}
		count := int(min(together, rows.Hi-u))
		for !wanted(u + int32(count) - 1) {
			count--
		}
		if err := blob.ReadAt(ctx, m.Path, buffer.Bytes(count), m.Offset+int64(u)*int64(m.RowSize())); err != nil {
			return err
		}
		for i := range count {
			if wanted(u) {
				visit(u, buffer.Row(i))
			}
			u++
		}
	}
	return ctx.Err()
}

func (m matrixFile) eachRow(ctx context.Context, part int, wanted func(int32) bool, visit func(exactRow)) error {
	return m.read(ctx, part, wanted, func(u int32, cells []float64) {
		visit(exactRow{u, m.columns(), func(v int32) float64 { return cells[int(v)-m.Rows] }})
	})
}

func (m matrixFile) searcher(*scan.Search, float64) func(context.Context, int, *scan.Seeker) error {
	never := slices.Repeat([]float64{math.Inf(1)}, m.Columns)
	return func(ctx context.Context, part int, seeker *scan.Seeker) error {
		s := newRowSearch(&m.source, seeker, m.columns(), never)
		err := m.read(ctx, part, s.wants, s.search)
		s.finish()
		return err
	}
}
