package assignment

import (
	"context"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/solver/assign"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/scan"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// The kinds of value of a solve that Assign runs.
var (
	pairLists  = workdir.NewKind("pairs", packed.Put[graph.Edge], engine.UnpackEdges)
	Capacities = workdir.NewListKind[int32]("capacity")
	stacks     = workdir.NewKind("stack", packStack, unpackStack)
)

// stack is a candidate or a proof.
type stack struct {
	dual.Stack
	Reach  float64   // of a candidate: see assign.Solution
	Excess []float64 // of a proof: see scan.Result
}

func (s stack) gap(p assign.Problem, pairs []graph.Edge) float64 {
	return p.Gap(assign.Solution{Pairs: pairs, Dual: s.Stack}, scan.SumOf(s.Excess))
}

func packStack(w *packed.Writer, s stack) {
	var bonuses []float64
	for _, layer := range s.Layers {
		bonuses = append(bonuses, layer.Bonus)
	}
	packed.PutOne(w, s.Reach)
	packed.Put(w, s.Excess)
	packed.Put(w, bonuses)
	for _, layer := range s.Layers {
		engine.PackCertificate(w, layer.Certificate)
	}
	engine.PackCertificate(w, s.Size)
}

func unpackStack(r *packed.Reader) (s stack, err error) {
	s.Reach, s.Excess = packed.GetOne[float64](r), packed.Get[float64](r)
	for _, bonus := range packed.Get[float64](r) {
		c, err := engine.UnpackCertificate(r)
		if err != nil {
			return s, err
		}
		s.Layers = append(s.Layers, dual.Layer{Certificate: c, Bonus: bonus})
	}
	s.Size, err = engine.UnpackCertificate(r)
	return s, err
}

// Result implements engine.Solver.
func (Solver) Result(ctx context.Context, s *engine.Solve) (r engine.Result, err error) {
	l := s.Loader(ctx)
	r.Pairs.List = slices.Clone(engine.Load(l, pairLists, s.Matching.Name))
	for i, e := range r.Pairs.List {
		r.Pairs.List[i].W = s.Problem.Gain(e.W)
	}
	r.Stack = engine.Load(l, stacks, s.Proof.Name).Stack
	return r, l.Err
}

// Coherent implements engine.Solver.
func (Solver) Coherent(s *engine.Solve) bool {
	hasValues := s.Core.Name != "" && s.Core.Capacities != "" && s.Proof.Name != ""
	return hasValues && (s.Candidate.Name != "" && !s.Core.Whole || !s.Candidate.Unchecked)
}

// Fits implements engine.Solver.
func (Solver) Fits(ctx context.Context, s *engine.Solve) (map[string]bool, error) {
	l := s.Loader(ctx)
	n, lefts := s.Graph.Vertices, s.Problem.Lefts
	capacity, pairs := engine.Load(l, Capacities, s.Core.Capacities), engine.Load(l, pairLists, s.Matching.Name)
	edgesFit := func(edges []graph.Edge) bool {
		return !slices.ContainsFunc(edges, func(e graph.Edge) bool {
			return int(e.V) >= n || lefts > 0 && (int(e.U) >= lefts || int(e.V) < lefts)
		})
	}
	stackFits := func(s stack) bool {
		sizeFits := len(s.Size.Price) == 0 || len(s.Size.Price) == n
		return sizeFits && len(s.Layers) > 0 && !slices.ContainsFunc(s.Layers, func(l dual.Layer) bool { return len(l.Price) != n })
	}

	fits := map[string]bool{
		s.Core.Capacities: len(capacity) == n && !slices.ContainsFunc(capacity, func(c int32) bool { return c < 0 }),
		s.Matching.Name:   edgesFit(pairs) && assign.Total(pairs).Value() == s.Matching.Weight,
		s.Core.Prices:     len(engine.Load(l, engine.Prices, s.Core.Prices)) == lefts,
		s.Proof.Name:      stackFits(engine.Load(l, stacks, s.Proof.Name)),
		s.Candidate.Name:  stackFits(engine.Load(l, stacks, s.Candidate.Name)),
		s.Core.Name:       edgesFit(engine.Load(l, engine.Cores, s.Core.Name)),
	}
	return fits, l.Err
}
