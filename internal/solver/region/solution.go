package region

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/dual"
)

// Solution is a matching and its bounds, for a region or for a range of vertices.
type Solution struct {
	Matching    graph.Matching
	Certificate dual.Certificate
	Price       []float64 // covers the edges without sets; may be the certificate's own
}

func newSolution(size int32) Solution {
	price := make([]float64, size)
	return Solution{graph.NewMatching(int(size)), dual.Certificate{Price: price}, price}
}

// Totals is what a solution adds to the graph's.
type Totals struct {
	Weight, Bound float64
	Pairs         int64
}

// Totals is for a range that starts at a vertex, and has no sets. A pair counts at its lower end.
func (s Solution) Totals(first int32) (t Totals) {
	var weight graph.Sum
	for i, mate := range s.Matching.Mate {
		if first+int32(i) < mate {
			weight.Add(s.Matching.Weight[i])
			t.Pairs++
		}
	}
	t.Weight = weight.Value()
	t.Bound = s.Certificate.Bound()
	return t
}

// Lift adds the floors to a region's solution, whose bounds are for its reduced weights, and gives
// the mates their ids in the graph. It leaves Price empty if that is the certificate's.
func (m Members) Lift(part Solution) Solution {
	raised := func(price []float64) []float64 {
		price = slices.Clone(price)
		floats.Add(price, m.Floor)
		return price
	}
	lifted := Solution{Matching: part.Matching, Certificate: part.Certificate}
	lifted.Certificate.Price = raised(part.Certificate.Price)
	if !slices.Equal(part.Price, part.Certificate.Price) {
		lifted.Price = raised(part.Price)
	}

	lifted.Matching.Mate = slices.Clone(part.Matching.Mate)
	for place, mate := range part.Matching.Mate {
		if mate != graph.Free {
			lifted.Matching.Mate[place] = m.Vertex[mate]
		}
	}
	return lifted
}

// Shorten rounds prices up to about seven digits, which makes the text of a certificate shorter.
func Shorten(prices []float64) {
	for i, price := range prices {
		_, exponent := math.Frexp(price)
		scale := math.Pow10(min(max(0, 7-exponent*3/10), 22))
		if short := math.Ceil(price*scale) / scale; short >= price && short <= price*(1+1e-6) {
			prices[i] = short
		}
	}
}

// Portion is what a region's lifted solution holds of one range.
type Portion struct {
	Solution
	Vertices []int32
	Sets     int32 // in the whole region
}

// Cut divides the lifted solution of a region, whose vertices rise. All its sets go to one range,
// and those of later regions must not go to earlier ranges.
func (r Ranges) Cut(vertices []int32, s Solution, rangeOfSets int) []Portion {
	portions := make([]Portion, r.Count)
	for index := range portions {
		first, end := r.Span(index)
		lo, _ := slices.BinarySearch(vertices, first)
		hi, _ := slices.BinarySearch(vertices, end)
		portions[index] = Portion{Vertices: vertices[lo:hi], Sets: int32(len(s.Certificate.Value)), Solution: Solution{
			Matching:    graph.Matching{Mate: s.Matching.Mate[lo:hi], Weight: s.Matching.Weight[lo:hi]},
			Certificate: dual.Certificate{Price: s.Certificate.Price[lo:hi], Home: within(s.Certificate.Home, lo, hi)},
			Price:       within(s.Price, lo, hi),
		}}
	}
	portions[rangeOfSets].Certificate.Value = s.Certificate.Value
	portions[rangeOfSets].Certificate.Parent = s.Certificate.Parent
	return portions
}

// within is a slice of a list that may be empty.
func within[T int32 | float64](list []T, lo, hi int) []T {
	return list[min(lo, len(list)):min(hi, len(list))]
}

// Join puts together a range's portions of all regions, in their order. Sets get their numbers in the graph.
func (r Ranges) Join(index int, portions []Portion) Solution {
	first, end := r.Span(index)
	s := newSolution(end - first)
	s.Price = make([]float64, end-first)
	if slices.ContainsFunc(portions, func(p Portion) bool { return p.Sets > 0 }) {
		s.Certificate.Home = slices.Repeat([]int32{dual.NoSet}, int(end-first))
	}

	firstSet := int32(0)
	renumbered := func(set int32) int32 {
		if set == dual.NoSet {
			return set
		}
		return firstSet + set
	}
	for _, p := range portions {
		if len(p.Price) == 0 {
			p.Price = p.Certificate.Price
		}
		for i, v := range p.Vertices {
			s.Price[v-first] = p.Price[i]
			s.Certificate.Price[v-first] = p.Certificate.Price[i]
			s.Matching.Mate[v-first] = p.Matching.Mate[i]
			s.Matching.Weight[v-first] = p.Matching.Weight[i]
			if p.Sets > 0 {
				s.Certificate.Home[v-first] = renumbered(p.Certificate.Home[i])
			}
		}

		s.Certificate.Value = append(s.Certificate.Value, p.Certificate.Value...)
		for _, parent := range p.Certificate.Parent {
			s.Certificate.Parent = append(s.Certificate.Parent, renumbered(parent))
		}
		firstSet += p.Sets
	}
	return s
}
