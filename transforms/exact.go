package transforms

import "example.com/augmatch/internal/engine"

// Exact solves the core with the blossom solver, on one worker.
var exact = newStage("Exact", when(engine.Job.ExactDue), lone("Exact", engine.Job.Exact))

// Single is the whole of a method that needs just one worker and one stage.
var single = newStage("Single", when(func(engine.Job, engine.State) bool { return true }), lone("Solve", engine.Job.Single))
