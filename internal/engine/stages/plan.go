package stages

import (
	"slices"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/stage"
)

// The most turns of its loop that a remote job holds.
const (
	turnsPerJob       = 6
	regionTurnsPerJob = 3
)

// Plan returns the stages for a job that should get far without the driver, in steps. It has the
// solve's next stage, and then those that may follow, up to a number of shuffles.
func Plan(s *engine.Solve, mostShuffles int) (steps [][]engine.Stage) {
	shuffles := 0
	for _, whole := range course(s) {
		var step []engine.Stage
		for _, name := range whole {
			isFirst := len(steps) == 0 && len(step) == 0
			if !isFirst && !s.MayFollow(name) {
				continue
			}
			shuffles += stage.Shuffles(Find(name).Parts)
			if isFirst || shuffles <= mostShuffles {
				step = append(step, name)
			}
		}
		if len(step) > 0 {
			steps = append(steps, step)
		}
	}
	return steps
}

// course lists the stages from the next one on, as if every turn of the loop needed all of its own.
func course(s *engine.Solve) [][]engine.Stage {
	start, fill := []engine.Stage{engine.Index, engine.Soften}, []engine.Stage{engine.Fill}
	var steps [][]engine.Stage
	switch {
	case s.Method == engine.MethodAssign:
		steps = Assignment.turns(turnsPerJob)
	case s.Method == engine.MethodPaper:
		steps = append(Paper.turns(turnsPerJob), fill)
	case s.InRegions(s.State()):
		steps = slices.Insert(Regions.turns(regionTurnsPerJob), 0, start)
	default:
		steps = append(Weight.turns(turnsPerJob), fill)
	}

	next := s.Next()
	for i, step := range steps {
		if at := slices.Index(step, next); at >= 0 {
			steps[i] = step[at:]
			return steps[i:]
		}
	}
	return [][]engine.Stage{{next}}
}

func (loop Loop) turns(count int) [][]engine.Stage {
	return slices.Repeat([][]engine.Stage{loop.Stages()}, count)
}
