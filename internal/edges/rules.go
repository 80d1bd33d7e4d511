package edges

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/scan"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// Rules is a layer over a source that leaves out some edges and gives others new weights. So the
// stages solve what an allocation's rules leave open, and know nothing of them.
type Rules struct {
	Vertices int
	Order    []int32 // a lottery's new id for each vertex, or nil; the rest go by the new ids

	Closed       []int32      // the vertices whose seats the fixed pairs take
	Changed      []graph.Edge // with their new weights, or Removed
	OnlyPositive bool         // the source has weights of zero or less, which are no edges

	Minimum []int32 // by vertex: the pairs that it must still get; nil if there are no minimums

	indexed sync.Once
	weights map[uint64]float64 // of Changed
	marks   []uint64           // by vertex: a bit for each changed edge that starts at it, or closed
}

// Removed is the new weight of an edge that is left out.
var Removed = math.Inf(-1)

// A vertex's marks spare nearly all of its edges the map.
const closed = 1

func markOf(v int32) uint64 { return 2 << (uint32(v) % 63) }

func (r *Rules) index() {
	r.weights = make(map[uint64]float64, len(r.Changed))
	r.marks = make([]uint64, r.Vertices)
	for _, e := range r.Changed {
		r.weights[mix.Pack(e.U, e.V)] = e.W
		r.marks[e.U] |= markOf(e.V)
	}
	for _, v := range r.Closed {
		r.marks[v] |= closed
	}
}

func (r *Rules) changed(e graph.Edge) (weight float64, isChanged bool) {
	if r.marks[e.U]&markOf(e.V) != 0 {
		weight, isChanged = r.weights[mix.Pack(e.U, e.V)]
	}
	return weight, isChanged
}

func (r *Rules) isAtClosed(e graph.Edge) bool { return (r.marks[e.U]|r.marks[e.V])&closed != 0 }

// allows reports whether an edge stays, given its new weight.
func (r *Rules) allows(e graph.Edge) bool {
	return !r.isAtClosed(e) && e.W != Removed && (e.W > 0 || !r.OnlyPositive)
}

// apply appends what the rules make of some edges. The two lists may start at the same place.
func (r *Rules) apply(to, edges []graph.Edge) []graph.Edge {
	for _, e := range edges {
		if r.Order != nil {
			u, v := r.Order[e.U], r.Order[e.V]
			e.U, e.V = min(u, v), max(u, v)
		}
		if w, isChanged := r.changed(e); isChanged {
			e.W = w
		}
		if r.allows(e) {
			to = append(to, e)
		}
	}
	return to
}

// StoredRules is how rules reach the workers.
var StoredRules = workdir.NewKind("rules", PackRules, unpackRules)

// PackRules writes rules.
func PackRules(w *packed.Writer, r *Rules) {
	packed.PutOne(w, int64(r.Vertices))
	packed.Put(w, r.Order)
	packed.Put(w, r.Closed)
	packed.Put(w, r.Changed)
	packed.PutOne(w, r.OnlyPositive)
	packed.Put(w, r.Minimum)
}

func unpackRules(p *packed.Reader) (*Rules, error) {
	r := &Rules{
		Vertices: int(packed.GetOne[int64](p)), Order: packed.Get[int32](p), Closed: packed.Get[int32](p),
		Changed: packed.Get[graph.Edge](p), OnlyPositive: packed.GetOne[bool](p), Minimum: packed.Get[int32](p),
	}
	if slices.ContainsFunc(r.Changed, func(e graph.Edge) bool { return e.U < 0 || e.U >= e.V || int(e.V) >= r.Vertices }) {
		return nil, errors.New("its content is inconsistent")
	}
	return r, nil
}

// ruled is a source under rules.
type ruled struct {
	Source
	load func(context.Context) (*Rules, error)
}

func (r *Rules) over(source Source) Source {
	return ruled{source, func(context.Context) (*Rules, error) { return r, nil }}
}

func (s ruled) rules(ctx context.Context) (*Rules, error) {
	r, err := s.load(ctx)
	if err == nil {
		r.indexed.Do(r.index)
	}
	return r, err
}

var ruledBuffers = sync.Pool{New: func() any { return new([]graph.Edge) }}

func (s ruled) Visit(ctx context.Context, request Request, visit func([]graph.Edge)) error {
	r, err := s.rules(ctx)
	if err != nil {
		return err
	}

	if r.Order != nil {
		request.Mate = nil // it goes by the new ids
	}

	// The source's own order follows the rows, which a lottery must not.
	if r.Order != nil && request.InOrder {
		var all []graph.Edge
		err := s.Source.Visit(ctx, request, func(edges []graph.Edge) { all = r.apply(all, edges) })
		visit(core.Union(r.Vertices, all))
		return err
	}
	return s.Source.Visit(ctx, request, func(edges []graph.Edge) {
		buffer := ruledBuffers.Get().(*[]graph.Edge)
		defer ruledBuffers.Put(buffer)
		*buffer = r.apply(slices.Grow((*buffer)[:0], len(edges)), edges)
		visit(*buffer)
	})
}

// Scan hides the changed edges from a search, and then offers outright those that have new weights.
func (s ruled) Scan(ctx context.Context, request Request, pass *scan.Scan) error {
	r, err := s.rules(ctx)
	if err != nil {
		return err
	}
	source, isComputed := s.Source.(computed)
	if !isComputed || r.Order != nil {
		return s.Visit(ctx, request, pass.Add)
	}

	source.problem.Fixes, source.problem.Keeps = false, false // so that it skips the weights that only they could need
	q := pass.Query()
	if err := source.search(ctx, request, pass, r.hide(*q)); err != nil || request.Lo > 0 || request.Hi == 0 {
		return err
	}
	for i := range q.Searches {
		pass.Seek(q, &q.Searches[i], func(seeker *scan.Seeker) {
			for _, e := range r.Changed {
				if r.allows(e) && !math.IsInf(seeker.Price[e.U]+seeker.Price[e.V], 1) {
					seeker.Offer(e, math.Inf(-1))
				}
			}
		})
	}
	return nil
}

// hide returns a query that wants neither the changed edges nor the closed vertices.
func (r *Rules) hide(q scan.Query) *scan.Query {
	q.Searches = slices.Clone(q.Searches)
	for i := range q.Searches {
		search, rank := &q.Searches[i], q.Searches[i].Rank
		search.Price = slices.Clone(search.Price)
		for _, v := range r.Closed {
			search.Price[v] = math.Inf(1)
		}
		search.Rank = func(e graph.Edge) (uint64, float64) {
			if r.hides(e) {
				return 0, Removed
			}
			return rank(e)
		}
	}

	rank := q.DrawRank
	q.DrawRank = func(e graph.Edge) uint64 {
		if r.hides(e) {
			return 0
		}
		return rank(e)
	}
	return &q
}

func (r *Rules) hides(e graph.Edge) bool {
	_, isChanged := r.changed(e)
	return isChanged || r.isAtClosed(e)
}

func (s ruled) All(ctx context.Context) ([]graph.Edge, error) {
	r, err := s.rules(ctx)
	if err != nil {
		return nil, err
	}
	all, err := s.Source.All(ctx)
	all = r.apply(all[:0], all)
	if r.Order != nil {
		all = core.Union(r.Vertices, all)
	}
	return all, err
}
