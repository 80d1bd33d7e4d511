package points

import (
	"context"
	"math"

	"example.com/augmatch/internal/kernel/product"
)

// This file estimates the weights of points in many dimensions, from their products in 32-bit floats.
// A squared distance is |a|² + |b|² − 2 a·b.

// Products holds a set's columns in the form that package product takes.
type Products struct {
	set     *Set
	first   int32     // the id of column 0
	centre  []float64 // taken off every point, which makes the products of distances less wrong
	unit    float64   // a power of two that no point is longer than
	longest float64
	squares []float64 // by id: the squared length
	terms   []float64
	columns product.Panels
}

// Estimates is a run of a row's weights. Each is within Slack of Scale × cell + Own + its column's term.
type Estimates struct {
	U, First          int32
	Cells             []float64
	Scale, Own, Slack float64
}

// NewProducts readies a set whose form is not Manhattan.
func NewProducts(s *Set) *Products {
	p := &Products{set: s, first: int32(s.Lefts), centre: make([]float64, s.Dims), squares: make([]float64, s.Len())}
	for v := int32(0); int(v) < s.Len() && s.Form != Dot; v++ {
		for axis, x := range s.At(v) {
			p.centre[axis] += x / float64(s.Len())
		}
	}
	for v := range p.squares {
		p.squares[v] = squaredDistance(s.At(int32(v)), p.centre)
		p.longest = max(p.longest, math.Sqrt(p.squares[v]))
	}
	_, exponent := math.Frexp(max(p.longest, 0x1p-500))
	p.unit = math.Ldexp(1, exponent)

	if s.Form == Squared || s.Form == HalfSquared {
		for _, square := range p.squares {
			p.terms = append(p.terms, s.Form.OfSquared(square))
		}
	}
	p.columns = product.Pack(s.Len()-s.Lefts, s.Dims, product.Columns, func(i int, into []float64) { p.scaled(p.first+int32(i), into) })
	return p
}

func (p *Products) scaled(v int32, into []float64) {
	for axis, x := range p.set.At(v) {
		into[axis] = (x - p.centre[axis]) / p.unit
	}
}

// Terms returns each column's term by id, or nil if there are none.
func (p *Products) Terms() []float64 { return p.terms }

// tileBytes of columns stay in the second-level cache while the rows pass them.
const tileBytes = 192 << 10

// Each visits estimates for every wanted row and the partners above it. Where the error of an estimate
// has no simple bound, it errs toward the given sign.
func (p *Products) Each(ctx context.Context, rows Range, wanted func(int32) bool, sign float64, visit func(Estimates)) error {
	var members []int32
	for u := rows.Lo; u < rows.Hi; u++ {
		if wanted(u) {
			members = append(members, u)
		}
		if u+1 == rows.Hi || p.set.GroupOf(u+1) != p.set.GroupOf(u) {
			if err := p.eachInGroup(ctx, members, sign, visit); err != nil {
				return err
			}
			members = members[:0]
		}
	}
	return nil
}

func (p *Products) eachInGroup(ctx context.Context, members []int32, sign float64, visit func(Estimates)) error {
	if len(members) == 0 {
		return nil
	}
	rows := product.Pack(len(members), p.set.Dims, product.Rows, func(i int, into []float64) { p.scaled(members[i], into) })
	columns := p.set.Above(members[0])
	end := (int(columns.Hi-p.first) + product.Columns - 1) / product.Columns
	together := min(32, max(1, tileBytes/(4*product.Columns*p.set.Dims)))
	stride := together * product.Columns
	tile := make([]float64, product.Rows*stride)

	for panel := int(columns.Lo-p.first) / product.Columns; panel < end && ctx.Err() == nil; panel += together {
		start := p.first + int32(panel*product.Columns)
		for i, u := range members {
			if i%product.Rows == 0 {
				product.Tile(rows, i/product.Rows, p.columns, panel, min(together, end-panel), tile)
			}
			lo, hi := max(start, columns.Lo, u+1), min(start+int32(stride), columns.Hi)
			if lo < hi {
				visit(p.estimates(u, lo, tile[i%product.Rows*stride:][lo-start:hi-start], sign))
			}
		}
	}
	return ctx.Err()
}

func (p *Products) estimates(u, first int32, cells []float64, sign float64) Estimates {
	const roundingIn64Bits = 0x1p-48
	area, dims := p.unit*p.unit, p.set.Dims
	slack := area * (product.Error(dims, math.Sqrt(p.squares[u])*p.longest/area) + float64(dims)*roundingIn64Bits)

	switch form := p.set.Form; form {
	case Dot:
		return Estimates{u, first, cells, area, 0, slack}
	case Squared, HalfSquared:
		return Estimates{u, first, cells, -form.OfSquared(2 * area), p.terms[u], 2 * slack}
	default:
		own, squares := p.squares[u]+2*sign*slack, p.squares[first:][:len(cells)]
		for i, cell := range cells {
			cells[i] = math.Sqrt(max(0, own+squares[i]-2*area*cell))
		}
		for i := 0; i < len(cells) && form == Arc; i++ {
			cells[i] = Arc.OfSquared(cells[i] * cells[i])
		}
		return Estimates{u, first, cells, 1, 0, 0}
	}
}
