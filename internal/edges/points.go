package edges

import (
	"context"
	"math"
	"sync"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/points"
	"example.com/augmatch/internal/solver/scan"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// Points names a set of points in the store.
type Points struct {
	Name    string
	Dims    int
	IsLarge bool
}

// storedSet is a set as a process holds it. What its searches need is made once.
type storedSet struct {
	*points.Set
	products func() *points.Products
}

func newStoredSet(set *points.Set) storedSet {
	return storedSet{set, sync.OnceValue(func() *points.Products { return points.NewProducts(set) })}
}

var sets = workdir.NewKind("points", func(w *packed.Writer, s storedSet) {
	packed.Put(w, []int64{int64(s.Form), int64(s.Dims), int64(s.Lefts)})
	packed.Put(w, s.Coords)
	packed.Put(w, s.Groups)
}, func(r *packed.Reader) (storedSet, error) {
	head := packed.Get[int64](r)
	if len(head) != 3 {
		return storedSet{}, packed.ErrDamaged
	}
	return newStoredSet(&points.Set{
		Form: points.Form(head[0]), Dims: int(head[1]), Lefts: int(head[2]),
		Coords: packed.Get[float64](r), Groups: packed.Get[points.Group](r),
	}), nil
})

// OfPoints describes a set of points. Before a solve opens it, Put must store it under that name.
func OfPoints(set *points.Set, name string) Graph {
	return Graph{
		Vertices: set.Len(), AllWhole: set.AllWhole(), Edges: set.Pairs(), TwoSided: set.Lefts > 0,
		Parts: partsFor(set.Rows().Len()), Points: &Points{name, set.Dims, isLarge(set)},
	}
}

// AboutPoints describes points that could not be held, for an estimate of their memory.
func AboutPoints(size points.TooLarge) Graph {
	rows, pairs := size.Points, int64(size.Points)*int64(size.Points-1)/2
	if size.Lefts > 0 {
		rows, pairs = size.Lefts, int64(size.Lefts)*int64(size.Points-size.Lefts)
	}
	return Graph{Vertices: size.Points, Edges: pairs, TwoSided: size.Lefts > 0, Parts: partsFor(rows), Points: &Points{Dims: size.Dims}}
}

// Put stores the set.
func (p *Points) Put(ctx context.Context, store workdir.Store, set *points.Set) error {
	return sets.Put(ctx, store, p.Name, newStoredSet(set))
}

func (p *Points) open(ctx context.Context, c computed) (weights, error) {
	set, err := sets.Get(ctx, c.store, p.Name)
	return &pointSource{set, c}, err
}

type pointSource struct {
	storedSet
	source computed
}

func (s *pointSource) eachRow(ctx context.Context, part int, wanted func(int32) bool, visit func(exactRow)) error {
	rows := s.source.share(s.Rows(), part)
	for u := rows.Lo; u < rows.Hi && ctx.Err() == nil; u++ {
		if wanted(u) {
			visit(exactRow{u, s.Above(u), func(v int32) float64 { return s.Weight(u, v) }})
		}
	}
	return ctx.Err()
}

func (s *pointSource) draw(seeker *scan.Seeker, u int32) {
	partners := s.Partners(u)
	seeker.Draw(u, partners.Lo, partners.Hi, func(v int32) (graph.Edge, bool) { return s.source.edge(u, v, s.Weight(u, v)) })
}

func (s *pointSource) searcher(search *scan.Search, sign float64) func(context.Context, int, *scan.Seeker) error {
	switch {
	case s.HasTree() && sign < 0:
		return s.treeSearcher(search)
	case s.Form == points.Manhattan:
		return s.searchRows
	default:
		return s.searchProducts
	}
}

// treeSearcher has each vertex of both sides ask the tree of its partners.
func (s *pointSource) treeSearcher(search *scan.Search) func(context.Context, int, *scan.Seeker) error {
	forest := points.NewForest(s.Set, search.Price)
	return func(ctx context.Context, part int, seeker *scan.Seeker) error {
		rows := s.source.share(s.Rows(), part)
		for u := rows.Lo; u < rows.Hi && ctx.Err() == nil; u++ {
			s.searchTree(forest, seeker, u)
			s.draw(seeker, u)
		}
		rights := s.source.share(points.Range{Lo: s.Rows().Hi, Hi: int32(s.Len())}, part)
		for v := rights.Lo; v < rights.Hi && ctx.Err() == nil; v++ {
			s.searchTree(forest, seeker, v)
		}
		return ctx.Err()
	}
}

func (s *pointSource) searchTree(forest points.Forest, seeker *scan.Seeker, u int32) {
	bar := seeker.LaxBar(u)
	if math.IsInf(bar, 1) {
		return
	}
	limit := func() float64 {
		if math.IsInf(bar, 1) {
			return math.Inf(-1)
		}
		return -lowSum(seeker.Price[u], bar)
	}

	probe := points.Probe{
		From: s.At(u), Limit: limit(), Cutoff: math.Inf(1), Unweighted: seeker.Unweighted,
		Tie: seeker.Tolerance, Seed: seeker.SeedOf(u),
	}
	if cutoff := s.source.problem.Cutoff; cutoff != nil {
		probe.Cutoff = *cutoff
	}
	probe.Visit = func(v int32, weight float64) float64 {
		if v != u {
			bar = seeker.OfferAt(u, graph.Edge{U: min(u, v), V: max(u, v), W: weight}, bar)
		}
		return limit()
	}
	forest.PartnersOf(u).Search(&probe)
	seeker.Finish(u, bar)
}

// searchRows computes every weight, for a distance that has no quicker way.
func (s *pointSource) searchRows(ctx context.Context, part int, seeker *scan.Seeker) error {
	f := newFilter(&s.source, seeker, nil, math.Inf(-1))
	var cells []float64
	return s.eachRow(ctx, part, f.wants, func(row exactRow) {
		cells = cells[:0]
		for v := row.columns.Lo; v < row.columns.Hi; v++ {
			cells = append(cells, s.Weight(row.u, v))
		}
		f.row(row.u, row.columns.Lo, cells, estimate{scale: 1}, func(_, v int32) float64 { return cells[v-row.columns.Lo] })
		s.draw(seeker, row.u)
	})
}

// searchProducts filters by products in 32 bits, and computes the survivors in 64.
func (s *pointSource) searchProducts(ctx context.Context, part int, seeker *scan.Seeker) error {
	rows := s.source.share(s.Rows(), part)
	products := s.products()
	f := newFilter(&s.source, seeker, products.Terms(), math.Inf(-1))
	weight := s.Weight
	err := products.Each(ctx, rows, f.wants, s.source.problem.Gain(1), func(row points.Estimates) {
		f.row(row.U, row.First, row.Cells, estimate{row.Scale, row.Own, row.Slack}, weight)
	})
	for u := rows.Lo; u < rows.Hi; u++ {
		s.draw(seeker, u)
	}
	return err
}
