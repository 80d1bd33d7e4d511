package region

import (
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/mix"
)

// Member is a vertex of a region.
type Member struct {
	Vertex, Place int32   // its ids in the graph and in the region
	Floor         float64 // the least price that covers its share of every edge that it did not keep
}

// Piece is what some blocks hold of one region. The edges join places, and may come twice.
type Piece struct {
	Members []Member
	Edges   []graph.Edge
	Pairs   []graph.Edge
}

// Split adds the block's vertices to the pieces of their regions. Each keeps its inner edges of
// least slack, as many as its load allows. Every other edge's weight is divided between its ends,
// in line with the prices.
//
// If only one end keeps an edge, the region's certificate covers it whole, and the other end's floor does no harm.
func (s *Scanner) Split(a Adjacency, price []float64, mate []int32, load []uint8, m Map, seed uint64, pieces []Piece) {
	s.lookUpPrices(a, price)
	s.positions = lookUp(s.positions, m.Position, a.To)
	s.mates = lookUp(s.mates, mate, a.Vertices)
	s.places = lookUp(s.places, m.Position, a.Vertices)
	for i, v := range a.Vertices {
		region := m.regionAt(s.places[i])
		star := star{Scanner: s, a: &a, vertex: v, price: s.own[i], first: m.Start[region]}
		star.place = s.places[i] - star.first
		piece := &pieces[region]

		s.inner = s.inner[:0]
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			switch {
			case uint32(s.positions[k]-star.first) >= uint32(m.Size(region)):
				star.cut(k)
			case a.To[k] != s.mates[i]:
				s.inner = append(s.inner, uint64(k))
			case v < a.To[k]:
				piece.Pairs = append(piece.Pairs, star.edge(k))
			}
		}

		for _, k := range star.keepTightest(s.inner, edgesAllowed(load[v]), seed) {
			piece.Edges = append(piece.Edges, star.edge(int64(k)))
		}
		piece.Members = append(piece.Members, Member{v, star.place, star.floor})
	}
}

// star is one vertex and its edges, which are known by their indices in the block.
type star struct {
	*Scanner
	a            *Adjacency
	vertex       int32
	first, place int32 // its region's first position, and its own beyond that
	price, floor float64
}

func (s *star) cut(k int64) {
	s.floor = larger(s.floor, share(s.a.Weight[k], s.price, s.prices[k], s.vertex < s.a.To[k]))
}

func (s *star) edge(k int64) graph.Edge {
	return graph.Edge{U: s.place, V: s.positions[k] - s.first, W: s.a.Weight[k]}
}

// keepTightest cuts all but the allowed number of edges, and returns those.
func (s *star) keepTightest(edges []uint64, allowed int, seed uint64) []uint64 {
	if len(edges) <= allowed {
		return edges
	}
	base := edges[0]
	for i, k := range edges {
		edges[i] = tightness(s.a.Weight[k], s.price, s.prices[k], mix.Pair(seed, s.vertex, s.a.To[k])) | (k - base)
	}
	slices.Sort(edges)
	for i, key := range edges {
		edges[i] = base + key&math.MaxUint32
	}

	for _, k := range edges[allowed:] {
		s.cut(int64(k))
	}
	return edges[:allowed]
}
