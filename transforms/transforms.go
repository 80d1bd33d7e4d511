// Package transforms holds augmatch's Beam stages, one to a file.
//
// To solve edges from your own pipeline, write them to a work directory, solve that, and read
// the pairs back in a second pipeline:
//
//	transforms.WriteEdges(s, dir, edges)           // then run the pipeline
//	driver.Solve(ctx, driver.Staged(dir), options) // within ε of the optimum, with a proof
//	pairs := transforms.ReadPairs(s, dir)          // in a later pipeline
//
// Ingest and the steps make up the solver's own jobs, which package pipelines builds. Each takes
// and returns a collection of one element, whose type is internal.
package transforms

import (
	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
)

// Step is one step of a solve. A stage works only if it is the solve's next, and otherwise passes
// the solve on, so the order here decides only how much a step gets done. The scan comes last
// to give the start a step of its own: there is then a matching to write as early as possible.
//
// It takes and returns a PCollection<engine.Solve>.
func Step(s beam.Scope, state beam.PCollection) beam.PCollection {
	state = price(s, state)
	state = round(s, state)
	state = bound(s, state)
	state = exact(s, state)
	state = scan(s, state)
	return endStep(s, state)
}

// PaperStep is Step for Algorithms 3 and 4 to the letter.
func PaperStep(s beam.Scope, state beam.PCollection) beam.PCollection {
	state = price(s, state)
	state = paperRound(s, state)
	state = scan(s, state)
	state = countKeys(s, state)
	return endStep(s, state)
}

// AssignStep is Step for capacities, and for the objectives that count pairs.
func AssignStep(s beam.Scope, state beam.PCollection) beam.PCollection {
	state = assign(s, state)
	state = scan(s, state)
	return endStep(s, state)
}

// SingleStep is the only step of the greedy method.
func SingleStep(s beam.Scope, state beam.PCollection) beam.PCollection {
	return endStep(s, single(s, state))
}

// RegionStart holds the steps that come before the first round in regions.
func RegionStart(s beam.Scope, state beam.PCollection) beam.PCollection {
	state = endStep(s.Scope("Step1"), index(s, state))
	return endStep(s.Scope("Step2"), soften(s, state))
}

// RegionStep is one round in regions.
func RegionStep(s beam.Scope, state beam.PCollection) beam.PCollection {
	return endStep(s, divide(s, state))
}

// FillStep follows the last step of a solve.
func FillStep(s beam.Scope, state beam.PCollection) beam.PCollection {
	return endStep(s, fill(s, state))
}

// ShortStep returns a step that holds only the solve's next stage. It suits a runner whose jobs
// are free, where building the idle stages would take longer than a small solve.
func ShortStep(solve engine.Solve) func(beam.Scope, beam.PCollection) beam.PCollection {
	stages := map[engine.Stage]func(beam.Scope, beam.PCollection) beam.PCollection{
		engine.Scan:      scan,
		engine.Price:     price,
		engine.Round:     round,
		engine.Bound:     bound,
		engine.Exact:     exact,
		engine.Assign:    assign,
		engine.CountKeys: countKeys,
		engine.Single:    single,
		engine.Fill:      fill,
		engine.Index:     index,
		engine.Soften:    soften,
		engine.Divide:    divide,
	}
	if solve.Method == engine.MethodPaper {
		stages[engine.Round] = paperRound
	}
	return func(s beam.Scope, state beam.PCollection) beam.PCollection {
		return endStep(s, stages[solve.Next()](s, state))
	}
}
