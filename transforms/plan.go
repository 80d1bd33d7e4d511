package transforms

import (
	"context"
	"encoding"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
	"example.com/augmatch/layered"
)

var keysPlanned = counter("keys_planned")

// Plan names the keys whose layered graphs hold a gain, on one worker.
var plan = newStage("Plan", when(engine.Job.RoundDue), lone("Plan", planKeys))

var plans = binaryKind[layered.Plan]("plan")

// binaryKind declares a kind of value that marshals itself.
func binaryKind[T any, P interface {
	*T
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}](name string) *workdir.Kind[P] {
	return workdir.NewKind(name, func(w *packed.Writer, value P) {
		data, _ := value.MarshalBinary() // ours only join slices, which cannot fail
		packed.Put(w, data)
	}, func(r *packed.Reader) (P, error) {
		value := P(new(T))
		return value, value.UnmarshalBinary(packed.Get[byte](r))
	})
}

func planKeys(job engine.Job, ctx context.Context, s engine.State) (engine.State, error) {
	m, g, err := roundInputs(ctx, job, s)
	if err != nil {
		return s, err
	}
	p, err := layered.NewPlan(ctx, g.adjacency(), m, g.sides, s.Layers())
	if err != nil {
		return s, err
	}
	s.Keys = p.Len()
	keysPlanned.Inc(ctx, int64(s.Keys))
	return s, plans.Put(ctx, job.Shelf, job.Name(s, "plan"), p)
}
