package transforms

import (
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/envelope"
)

// EndStep counts the step and publishes the state, for a driver that is interrupted.
// It also closes the step that ends the solve, so that a later run can go on from there.
var endStep = newStage("EndStep", func(state []byte) (width, error) {
	e, err := envelope.Open[engine.Job, engine.State](state)
	if err != nil || !e.State.Open {
		return width{}, err
	}
	return width{shards: 1}, nil
}, lone(engine.EndStage, engine.Job.EndStep))
