// Package stages is the one table of a solve's stages. Beam's jobs, the multi-pass method and the
// regions all run from it.
package stages

import (
	"context"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/assignment"
	"example.com/augmatch/internal/engine/paper"
	"example.com/augmatch/internal/engine/regions"
	"example.com/augmatch/internal/engine/scanning"
	"example.com/augmatch/internal/engine/weight"
	"example.com/augmatch/internal/stage"
)

// Row describes a stage.
type Row struct {
	Stage engine.Stage
	Title string // in Beam's job graph
	Loops Loop   // those that it belongs to; none if it runs only at the start or the end
	Parts []engine.Part
}

// Loop is a set of stages that take turns until the solve is over.
type Loop int

// The loops.
const (
	Weight Loop = 1 << iota
	Paper
	Assignment
	Regions
)

// table has each loop's stages in the order in which they mostly run. Scan comes last, so that the
// start ends a turn of the loop, and there is a matching to write as early as possible.
var table []Row

func init() {
	table = []Row{
		{engine.Price, "Price", Weight | Paper, parts{once("Price", weight.Price)}},
		{engine.Round, "Round", Weight, parts{
			once("Partition", weight.Partition), once("Plan", weight.Plan),
			each("FanOut", weight.FanOut), each("Match", weight.Match), once("Resolve", weight.Resolve),
		}},
		{engine.PaperRound, "Round", Paper, parts{
			once("Plan", paper.ListKeys), each("FanOut", paper.FanOutAll),
			each("Coreset", paper.Coreset), each("Match", paper.Match), once("Resolve", paper.Resolve),
		}},
		{engine.Bound, "Bound", Weight, parts{
			once("Group", weight.Group), each("Bound", weight.SolveBlocks), once("Assemble", weight.Assemble),
		}},
		{engine.Exact, "Exact", Weight, parts{once("Exact", weight.Exact)}},
		{engine.Guess, "Guess", 0, parts{once("Guess", assignment.Guess(StepHere))}},
		{engine.Assign, "Assign", Assignment, parts{once("Assign", assignment.Assign)}},
		{engine.Scan, "Scan", Weight | Paper | Assignment, parts{
			each("Scan", scanning.Scan), each("Offers", scanning.MergeOffers), once("Core", scanning.ReviseCore),
		}},
		{engine.CountKeys, "CountKeys", Paper, parts{once("CountKeys", paper.CountKeys)}},
		{engine.Index, "Index", 0, parts{
			each("Mirror", regions.Mirror), each("Survey", regions.Survey), each("Start", regions.Start), once("Start", regions.EndIndex),
		}},
		{engine.Soften, "Soften", 0, regions.SoftenParts()},
		{engine.Divide, "Divide", Regions, parts{
			each("Hint", regions.Hint), once("Draw", regions.Draw), each("Split", regions.Split),
			each("Regions", regions.SolveRegions(StepHere)), each("Join", regions.Join), once("Join", regions.EndRound),
		}},
		{engine.Fill, "Fill", Regions, parts{each("Sample", weight.SampleOpen), once("Fill", weight.Fill)}},
		{engine.Single, "Solve", 0, parts{once("Solve", weight.Single)}},
	}
	for _, row := range table {
		row.endWithStep()
	}
}

type parts = []engine.Part

func once(name string, run func(context.Context, *engine.Solve) error) engine.Part {
	return engine.Part{Name: name, Once: run}
}

func each(name string, run func(context.Context, *engine.Solve, int) error) engine.Part {
	return engine.Part{Name: name, Each: run}
}

// endWithStep has the last part end the step. No earlier part changes what decides the next stage.
func (row Row) endWithStep() {
	last := &row.Parts[len(row.Parts)-1]
	run := last.Once
	last.Once = func(ctx context.Context, s *engine.Solve) error {
		before := s.State()
		if err := run(ctx, s); err != nil {
			return err
		}
		return s.EndStep(ctx, row.Stage, before)
	}
}

// Find returns a stage's row, or an empty one.
func Find(name engine.Stage) Row {
	for _, row := range table {
		if row.Stage == name {
			return row
		}
	}
	return Row{}
}

// Stages lists one turn of the loop.
func (loop Loop) Stages() (names []engine.Stage) {
	for _, row := range table {
		if row.Loops&loop != 0 {
			names = append(names, row.Stage)
		}
	}
	return names
}

// StepHere runs a solve's next stage in this process.
func StepHere(ctx context.Context, s *engine.Solve) error {
	return stage.RunHere(ctx, s, Find(s.Next()).Parts)
}
