package engine

import (
	"context"

	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/scan"
)

// Solver is what differs between a solve for weight and an assignment. They share the scan, the
// core and the proof, but keep their matchings and duals in different forms.
type Solver interface {
	// Dual returns what the next scan measures edges against.
	Dual(context.Context, *Solve) (scan.Dual, error)
	// Whole stands for the scan of a graph that is its own core: it offers every edge.
	Whole(context.Context, *Solve) (scan.Result, error)
	// Revise ends a scan, by making the first core and matching or by improving the core.
	Revise(context.Context, *Solve, scan.Result) error

	// Coherent reports whether a stage could have ended in a state that a checkpoint holds.
	Coherent(*Solve) bool
	// Fits reads the state's values, and says by name whether each fits it and the graph.
	Fits(context.Context, *Solve) (map[string]bool, error)
	// Result loads the matching and its proof.
	Result(context.Context, *Solve) (Result, error)
}

// Result is a matching in the input's weights, and one of the two forms of proof.
type Result struct {
	Pairs       results.Pairs
	Certificate dual.Certificate
	Stack       dual.Stack
}
