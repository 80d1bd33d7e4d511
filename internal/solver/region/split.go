package region

import (
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/memory"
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

// Reset empties the piece, and keeps its memory.
func (p *Piece) Reset() { *p = Piece{p.Members[:0], p.Edges[:0], p.Pairs[:0]} }

// Whole is what Split reads of the whole graph.
type Whole struct {
	start []int32 // as in a Map
	spots []spot  // by vertex, as are the others
	load  []uint8
	Mate  []int32
}

// spot is all that Split needs of an edge's far end, so that it costs one cache miss.
type spot struct {
	position int32
	marked   Rough // the price, with atLimit in place of its sign
}

// atLimit marks a vertex of the highest load. Any other keeps all its inner edges.
const atLimit Rough = 1 << 31

func (s spot) price() Rough { return s.marked &^ atLimit }

// NewWhole keeps neither the map's positions nor the prices, which leaves room for the caller to set Mate.
func NewWhole(m Map, price []Rough, load []uint8) Whole {
	g := Whole{start: m.Start, spots: memory.Make[spot](len(price)), load: load}
	limit := slices.Max(load)
	parallel.Ranges(len(price), 1<<16, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			g.spots[v] = spot{m.Position[v], price[v] | atLimit*Rough(sieve.Bit(load[v] == limit))}
		}
	})
	return g
}

// Split adds the block's vertices to the pieces of their regions. Each keeps its inner edges of
// least slack, as many as its load allows. Every other edge's weight is divided between its ends,
// in line with the prices.
//
// If only one end keeps an edge, the region's certificate covers it whole, and the other end's floor does no harm.
func (s *Scanner) Split(a Adjacency, g Whole, seed uint64, pieces []Piece) {
	s.near = lookUp(s.near, g.spots, a.Vertices)
	s.far = lookUp(s.far, g.spots, a.To)
	s.mates = lookUp(s.mates, g.Mate, a.Vertices)
	s.loads = lookUp(s.loads, g.load, a.Vertices)
	m := Map{Start: g.start}
	for i, v := range a.Vertices {
		region := m.regionAt(s.near[i].position)
		star := star{Scanner: s, a: &a, vertex: v, price: s.near[i].price(), first: m.Start[region]}
		star.place = s.near[i].position - star.first
		piece := &pieces[region]

		inner, matched := star.cutOuter(a.Start[i], a.Start[i+1], m.Size(region), s.mates[i])
		if v < s.mates[i] {
			piece.Pairs = append(piece.Pairs, star.edge(matched))
		}
		kept := star.keepTightest(inner, edgesAllowed(s.loads[i]), seed)
		piece.Edges = star.appendEdges(piece.Edges, kept)
		piece.Members = append(piece.Members, Member{v, star.place, star.floor.value()})
	}
}

// star is one vertex and its edges, which are known by their indices in the block.
type star struct {
	*Scanner
	a            *Adjacency
	vertex       int32
	first, place int32 // its region's first position, and its own beyond that
	price        Rough
	floor        highest
}

// cutOuter cuts those edges from lo up to hi that leave a region of the given size. It returns the
// others, with the matched one apart. Half of them may leave, so it has no branch.
func (s *star) cutOuter(lo, hi int64, size int, mate int32) (inner []uint64, matched int64) {
	s.inner = slices.Grow(s.inner[:0], int(hi-lo))[:hi-lo]
	inner = s.inner
	count := uint64(0)
	floor := s.floor
	for k := lo; k < hi; k++ {
		to := s.a.To[k]
		isInner := sieve.Bit(uint32(s.far[k].position-s.first) < uint32(size))
		isMatched := sieve.Bit(to == mate)

		part := math.Float64bits(share(s.a.Weight[k], s.price, s.far[k].price(), s.vertex, to))
		floor = max(floor, highest(part&(isInner-1)))
		matched += k * int64(isMatched)
		inner[count] = uint64(k)
		count += isInner &^ isMatched
	}
	s.floor = floor
	return inner[:count], matched
}

func (s *star) cut(k int64) {
	s.floor = s.floor.with(share(s.a.Weight[k], s.price, s.far[k].price(), s.vertex, s.a.To[k]))
}

func (s *star) edge(k int64) graph.Edge {
	return graph.Edge{U: s.place, V: s.far[k].position - s.first, W: s.a.Weight[k]}
}

// appendEdges leaves out the edges that their lower end is sure to keep.
func (s *star) appendEdges(edges []graph.Edge, kept []uint64) []graph.Edge {
	count := len(edges)
	edges = slices.Grow(edges, len(kept))[:count+len(kept)]
	for _, k := range kept {
		edges[count] = s.edge(int64(k))
		count += int(sieve.Bit(s.vertex < s.a.To[k]) | sieve.Bit(s.far[k].marked >= atLimit))
	}
	return edges[:count]
}

// keepTightest cuts all but the allowed number of edges, and returns those.
func (s *star) keepTightest(edges []uint64, allowed int, seed uint64) []uint64 {
	if len(edges) <= allowed {
		return edges
	}
	base := edges[0]
	for i, k := range edges {
		edges[i] = tightness(s.a.Weight[k], s.price, s.far[k].price(), mix.Pair(seed, s.vertex, s.a.To[k])) | (k - base)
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
