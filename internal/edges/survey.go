package edges

import (
	"context"
	"math"
	"sync"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/problem"
	"example.com/augmatch/internal/store/workdir"
)

// Survey is what must be known of the edges before rules can be laid over them.
type Survey struct {
	Weights     map[uint64]float64 // by mix.Pack: of the wanted pairs that are edges
	AreWhole    bool               // every weight is known to be
	NonPositive int64              // among listed edges
	Passes      int                // that it took
}

// Survey looks for some pairs, each with its lower end first. If there is an order, they go by its ids.
func (g Graph) Survey(ctx context.Context, store workdir.Store, p problem.Problem, order []int32, wanted []graph.Edge) (Survey, error) {
	index := &Rules{Vertices: g.Vertices, Changed: wanted}
	index.index()
	source := g.openBare(store, p)
	if source, isComputed := source.(computed); isComputed && order == nil {
		return source.lookUp(ctx, wanted)
	}
	if order != nil {
		source = (&Rules{Vertices: g.Vertices, Order: order}).over(source)
	}

	var mu sync.Mutex
	all := Survey{Weights: make(map[uint64]float64, len(wanted)), AreWhole: true, Passes: 1}
	err := source.Visit(ctx, Request{Hi: g.Parts}, func(edges []graph.Edge) {
		var found []graph.Edge
		areWhole, nonPositive := true, int64(0)
		for _, e := range edges {
			areWhole = areWhole && e.W == math.Trunc(e.W)
			if e.W <= 0 && !g.IsComputed() {
				nonPositive++
			}
			if _, isWanted := index.changed(e); isWanted {
				found = append(found, e)
			}
		}

		mu.Lock()
		defer mu.Unlock()
		all.AreWhole = all.AreWhole && areWhole
		all.NonPositive += nonPositive
		all.add(found)
	})
	return all, err
}

// lookUp is Survey without a pass.
func (c computed) lookUp(ctx context.Context, wanted []graph.Edge) (Survey, error) {
	w, err := c.open(ctx, c)
	if err != nil {
		return Survey{}, err
	}
	partners := map[int32][]int32{}
	for _, e := range wanted {
		partners[e.U] = append(partners[e.U], e.V)
	}

	all := Survey{Weights: make(map[uint64]float64, len(wanted))}
	return all, c.eachPart(ctx, Request{Hi: c.Parts, InOrder: true}, func(part int) error {
		return w.eachRow(ctx, part, func(u int32) bool { return partners[u] != nil }, func(row exactRow) {
			for _, v := range partners[row.u] {
				if v < row.columns.Lo || v >= row.columns.Hi {
					continue
				}
				if e, exists := c.edge(row.u, v, row.weight(v)); exists {
					all.Weights[mix.Pack(e.U, e.V)] = e.W
				}
			}
		})
	})
}

// add keeps the heaviest edge of a pair that a source repeats.
func (s *Survey) add(found []graph.Edge) {
	for _, e := range found {
		if w, isRepeated := s.Weights[mix.Pack(e.U, e.V)]; !isRepeated || e.W > w {
			s.Weights[mix.Pack(e.U, e.V)] = e.W
		}
	}
}
