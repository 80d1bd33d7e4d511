package engine

import (
	"context"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/assign"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// The kinds of value of a solve that Assign runs.
var (
	Pairs      = workdir.NewKind("pairs", packed.Put[graph.Edge], unpackEdges)
	Capacities = workdir.NewListKind[int32]("capacity")
	Stacks     = workdir.NewKind("stack", packStack, unpackStack)
	findings   = workdir.NewKind("findings", packFindings, unpackFindings)
)

// Stack is a candidate or a proof.
type Stack struct {
	dual.Stack
	Reach  float64   // of a candidate: see assign.Solution
	Excess []float64 // of a proof: see assign.Findings
}

func (s Stack) gap(p assign.Problem, pairs []graph.Edge) float64 {
	return p.Gap(assign.Solution{Pairs: pairs, Dual: s.Stack}, assign.Findings{Excess: s.Excess}.ExcessSum())
}

func packStack(w *packed.Writer, s Stack) {
	var bonuses []float64
	for _, layer := range s.Layers {
		bonuses = append(bonuses, layer.Bonus)
	}
	packed.PutOne(w, s.Reach)
	packed.Put(w, s.Excess)
	packed.Put(w, bonuses)
	for _, layer := range s.Layers {
		packCertificate(w, layer.Certificate)
	}
	packCertificate(w, s.Size)
}

func unpackStack(r *packed.Reader) (s Stack, err error) {
	s.Reach, s.Excess = packed.GetOne[float64](r), packed.Get[float64](r)
	for _, bonus := range packed.Get[float64](r) {
		c, err := unpackCertificate(r)
		if err != nil {
			return s, err
		}
		s.Layers = append(s.Layers, dual.Layer{Certificate: c, Bonus: bonus})
	}
	s.Size, err = unpackCertificate(r)
	return s, err
}

func packFindings(w *packed.Writer, f assign.Findings) {
	packed.Put(w, f.Offers)
	packed.Put(w, f.Excess)
	packed.PutOne(w, f.Augmenting)
}

func unpackFindings(r *packed.Reader) (assign.Findings, error) {
	return assign.Findings{Offers: packed.Get[graph.Edge](r), Excess: packed.Get[float64](r), Augmenting: packed.GetOne[int64](r)}, nil
}

// assignmentFits reads the values of a state, and says by name whether each fits it and the graph.
func (j Job) assignmentFits(ctx context.Context, s State) (map[string]bool, error) {
	l := j.loader(ctx)
	n := j.Graph.Vertices
	capacity, pairs := load(l, Capacities, s.Core.Capacities), load(l, Pairs, s.Matching.Name)
	edgesFit := func(edges []graph.Edge) bool {
		return !slices.ContainsFunc(edges, func(e graph.Edge) bool {
			return int(e.V) >= n || j.Lefts > 0 && (int(e.U) >= j.Lefts || int(e.V) < j.Lefts)
		})
	}
	stackFits := func(s Stack) bool {
		sizeFits := len(s.Size.Price) == 0 || len(s.Size.Price) == n
		return sizeFits && len(s.Layers) > 0 && !slices.ContainsFunc(s.Layers, func(l dual.Layer) bool { return len(l.Price) != n })
	}

	fits := map[string]bool{
		s.Core.Capacities: len(capacity) == n && !slices.ContainsFunc(capacity, func(c int32) bool { return c < 0 }),
		s.Matching.Name:   edgesFit(pairs) && assign.Total(pairs).Value() == s.Matching.Weight,
		s.Proof.Name:      stackFits(load(l, Stacks, s.Proof.Name)),
		s.Candidate.Name:  stackFits(load(l, Stacks, s.Candidate.Name)),
		s.Core.Name:       edgesFit(load(l, cores, s.Core.Name)),
	}
	return fits, l.err
}
