// Package transforms holds augmatch's Beam transforms.
//
// Match goes from a PCollection of edges to a PCollection of pairs, within one pipeline. Beam has no
// loops, so it runs a fixed budget of rounds, and says what that proved.
//
// To go on until ε is proven, or to use any other option, solve between two pipelines:
//
//	transforms.WriteEdges(s, dir, edges)           // then run the pipeline
//	driver.Solve(ctx, driver.Staged(dir), options) // within ε of the optimum, with a proof
//	pairs := transforms.ReadPairs(s, dir)          // in a later pipeline
//
// Ingest, Stages and the steps make up the solver's own jobs, which package pipelines builds. Each
// takes and returns a collection of one element, whose type is internal.
package transforms

import (
	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/stages"
	"example.com/augmatch/internal/ingest"
)

// Ingest turns input files into edge blocks. It takes and returns a PCollection<ingest.Task>.
func Ingest(s beam.Scope, state beam.PCollection) beam.PCollection {
	return applyParts[ingest.Task, ingestTable](s.Scope("Ingest"), "ingest", state)
}

// Stages applies a row of stages to a PCollection<engine.Solve>. A stage works only if it is the
// solve's next, and otherwise passes the solve on, so the row decides only how much gets done.
func Stages(s beam.Scope, state beam.PCollection, row ...engine.Stage) beam.PCollection {
	for _, name := range row {
		state = applyParts[engine.Solve, solveTable](s.Scope(stages.Find(name).Title), name, state)
	}
	return state
}

// Step is each stage of a solve for weight, once.
func Step(s beam.Scope, state beam.PCollection) beam.PCollection {
	return Stages(s, state, stages.Weight.Stages()...)
}

// PaperStep is Step for Algorithms 3 and 4 to the letter.
func PaperStep(s beam.Scope, state beam.PCollection) beam.PCollection {
	return Stages(s, state, stages.Paper.Stages()...)
}

// AssignStep is Step for capacities, and for the objectives that count pairs.
func AssignStep(s beam.Scope, state beam.PCollection) beam.PCollection {
	return Stages(s, state, stages.Assignment.Stages()...)
}

// SingleStep is the only step of the greedy method.
func SingleStep(s beam.Scope, state beam.PCollection) beam.PCollection {
	return Stages(s, state, engine.Single)
}

// RegionStart holds the stages that come before the first round in regions.
func RegionStart(s beam.Scope, state beam.PCollection) beam.PCollection {
	return Stages(s, state, engine.Index, engine.Soften)
}

// RegionStep is one round in regions.
func RegionStep(s beam.Scope, state beam.PCollection) beam.PCollection {
	return Stages(s, state, engine.Divide)
}

// FillStep follows the last step of a solve.
func FillStep(s beam.Scope, state beam.PCollection) beam.PCollection {
	return Stages(s, state, engine.Fill)
}

// ShortStep returns a step that holds only the solve's next stage.
func ShortStep(solve engine.Solve) func(beam.Scope, beam.PCollection) beam.PCollection {
	return func(s beam.Scope, state beam.PCollection) beam.PCollection { return Stages(s, state, solve.Next()) }
}
