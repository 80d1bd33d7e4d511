package stages

import (
	"slices"

	"example.com/augmatch/internal/engine"
)

// How many turns of its loop a remote job holds.
const (
	turnsPerJob       = 6
	regionTurnsPerJob = 3
)

// Plan returns the stages for a job that should get far without the driver, in steps.
func Plan(s *engine.Solve) [][]engine.Stage {
	switch next := s.Next(); {
	case next == engine.Index:
		return [][]engine.Stage{{engine.Index, engine.Soften}}
	case Find(next).Loops == 0:
		return [][]engine.Stage{{next}}
	case next == engine.Divide:
		return Regions.thenFill(regionTurnsPerJob)
	case s.Method == engine.MethodAssign:
		return Assignment.turns(turnsPerJob)
	case s.Method == engine.MethodPaper:
		return Paper.thenFill(turnsPerJob)
	default:
		return Weight.thenFill(turnsPerJob)
	}
}

func (loop Loop) turns(count int) [][]engine.Stage {
	return slices.Repeat([][]engine.Stage{loop.Stages()}, count)
}

func (loop Loop) thenFill(count int) [][]engine.Stage {
	return append(loop.turns(count), []engine.Stage{engine.Fill})
}
