package assignment

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/problem"
	"example.com/augmatch/internal/solver/assign"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/scan"
	"example.com/augmatch/internal/store/workdir"
)

// This file holds the stage Guess. It solves a coarser graph, which may begin with a guess of its
// own, as multiscale transport solvers do (Mérigot 2011; Schmitzer 2016). The first scan then
// offers the edges that those prices favour, and those between the blocks that were paired.
// Nothing of it is trusted: a bad guess only costs scans.

// How far the coarser graph is solved.
const (
	guessEpsilon = 1e-4
	guessRounds  = 4
)

var hints = workdir.NewListKind[[2]int32]("hints")

// Guess returns the stage's work, given what runs the next stage of a solve in this process.
func Guess(step engine.Step) func(context.Context, *engine.Solve) error {
	return func(ctx context.Context, s *engine.Solve) error {
		capacity, err := Capacities.Get(ctx, s.Store, s.GivenName())
		if err != nil {
			return err
		}
		store := workdir.Store{Token: workdir.NewToken()}
		defer store.Forget()
		coarse, err := s.Graph.Coarsen(ctx, s.Store, store)
		if err != nil {
			return err
		}
		solved, err := solveCoarse(ctx, s, step, store, coarse, capacity)
		if err != nil {
			return err
		}

		guess, near := refine(s, coarse, solved)
		overlooked := s.Epsilon / 8 * math.Abs(assign.Total(solved.Pairs).Value()) / float64(len(solved.Pairs)+1)
		s.Candidate.Name = s.Name("guess")
		s.Core.Guide = s.Name("hints")
		return cmp.Or(
			stacks.Put(ctx, s.Store, s.Candidate.Name, stack{Stack: guess, Reach: overlooked}),
			hints.Put(ctx, s.Store, s.Core.Guide, near),
		)
	}
}

func solveCoarse(ctx context.Context, s *engine.Solve, step engine.Step, store workdir.Store, coarse edges.Coarse, capacity []int32) (assign.Solution, error) {
	means := make([]int32, len(coarse.Blocks))
	for b, block := range coarse.Blocks {
		sum := scan.Sum(capacity[block.Lo:block.Hi])
		means[b] = int32((sum + block.Len()/2) / block.Len())
	}
	job := engine.Job{
		Store: store, Run: "coarse", Graph: coarse.Graph, Shards: 1, Method: engine.MethodAssign,
		Problem: problem.Problem{Objective: s.Problem.Objective, Cutoff: s.Problem.Cutoff, Lefts: coarse.Lefts},
		Epsilon: max(guessEpsilon, s.Epsilon), Seed: s.Seed, MaxRounds: guessRounds,
	}
	job.CoreBudget = Problem(job, means).Budget()
	c := engine.NewSolve(job, engine.State{})

	err := Capacities.Put(ctx, store, c.GivenName(), means)
	for err == nil && c.Next() != engine.None && len(c.Record.Rounds) <= guessRounds {
		err = step(ctx, &c)
		store.Forget(slices.Concat(c.Live(), c.Graph.Live(), []string{c.GivenName()})...)
	}
	if err != nil {
		return assign.Solution{}, err
	}
	l := c.Loader(ctx)
	dual := engine.Load(l, stacks, cmp.Or(c.Candidate.Name, c.Proof.Name))
	return assign.Solution{Pairs: engine.Load(l, pairLists, c.Matching.Name), Dual: dual.Stack}, l.Err
}

// refine gives each vertex the price at which it would be as good as its block for that block's
// partner. It also lists the ranges of ids that each left vertex should try.
func refine(s *engine.Solve, coarse edges.Coarse, solved assign.Solution) (dual.Stack, [][2]int32) {
	n := s.Graph.Vertices
	fine := dual.Layer{Certificate: dual.Certificate{Price: make([]float64, n)}}
	size := dual.Certificate{Price: make([]float64, n)}
	price := make([]float64, len(coarse.Blocks))
	for _, layer := range solved.Dual.Layers {
		fine.Bonus += layer.Bonus
		floats.Add(price, layer.Price)
	}
	for b, covers := range solved.Dual.Size.Price {
		for v := coarse.Blocks[b].Lo; v < coarse.Blocks[b].Hi; v++ {
			fine.Price[v], size.Price[v] = price[b], covers
		}
	}

	near := make([][2]int32, s.Problem.Lefts)
	for _, e := range solved.Pairs {
		for _, ends := range [2][2]int32{{e.U, e.V}, {e.V, e.U}} {
			own, partner := ends[0], ends[1]
			for v := coarse.Blocks[own].Lo; v < coarse.Blocks[own].Hi; v++ {
				fine.Price[v] = max(0, price[own]+s.Problem.Gain(coarse.Weight(partner, v))-e.W)
				if own == e.U {
					near[v] = [2]int32{coarse.Blocks[partner].Lo, coarse.Blocks[partner].Hi}
				}
			}
		}
	}
	return dual.Stack{Layers: []dual.Layer{fine}, Size: size}, near
}
