// Package transforms holds augmatch's Beam stages, one to a file.
//
// To solve edges from your own pipeline, write them to a work directory, solve that, and read
// the pairs back in a second pipeline:
//
//	transforms.WriteEdges(s, dir, edges)           // then run the pipeline
//	driver.Solve(ctx, driver.Staged(dir), options) // within ε of the optimum, with a proof
//	pairs := transforms.ReadPairs(s, dir)          // in a later pipeline
//
// Ingest and Step are the stages of the solver's own jobs, which package pipelines builds. Each
// takes and returns a collection of one element: the job and its state, in a private form.
package transforms

import "github.com/apache/beam/sdks/v2/go/pkg/beam"

// Ingest turns input files into edge blocks.
func Ingest(s beam.Scope, state beam.PCollection) beam.PCollection {
	return applyAll(s.Scope("Ingest"), state, inspect, parse, route, merge)
}

// Step is one step of a solve. A stage that the state does not call for passes it on.
func Step(s beam.Scope, state beam.PCollection) beam.PCollection {
	return applyAll(s, state, scan, price, partition, plan, augment, group, bound, exact, endStep)
}

// PaperStep is Step for Algorithms 3 and 4 to the letter.
func PaperStep(s beam.Scope, state beam.PCollection) beam.PCollection {
	return applyAll(s, state, scan, countKeys, price, paperPlan, paperAugment, endStep)
}

// SingleStep is the only step of the greedy method and of the objectives that count pairs.
func SingleStep(s beam.Scope, state beam.PCollection) beam.PCollection {
	return applyAll(s, state, single, endStep)
}

func applyAll(s beam.Scope, state beam.PCollection, stages ...*stage) beam.PCollection {
	for _, stage := range stages {
		state = stage.apply(s, state)
	}
	return state
}
