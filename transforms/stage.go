package transforms

import (
	"context"
	"fmt"
	"reflect"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/envelope"
)

// This file holds the DoFns. They know nothing of matching: each looks up its stage by name.

// A stage is a row of hops. A lone hop runs on one worker. Otherwise the first runs on every
// shard, a shuffle comes before each of the others, and the last gathers all that is left.
type stage struct {
	id   string
	due  func(state []byte) (width, error)
	hops []hop
}

// width is the number of shards that a stage runs on, or 0 if it is not due.
type width struct {
	shards int
	remote bool
}

// A hop reads what each sender sent to one shard, and returns what to send to each shard of the next.
type hop struct {
	name string
	run  func(ctx context.Context, state []byte, shard int, inbox [][]byte) (next []byte, outbox [][]byte, err error)
}

// stages is filled while the package initializes, so workers have it too.
var stages = map[string]*stage{}

func newStage(id string, due func([]byte) (width, error), hops ...hop) *stage {
	stages[id] = &stage{id, due, hops}
	return stages[id]
}

func init() {
	for _, t := range []reflect.Type{
		reflect.TypeFor[loneFn](), reflect.TypeFor[scatterFn](), reflect.TypeFor[shardFn](), reflect.TypeFor[gatherFn](),
	} {
		beam.RegisterType(t)
	}
}

func (st *stage) apply(s beam.Scope, state beam.PCollection) beam.PCollection {
	id, last := st.id, len(st.hops)-1
	if last == 0 {
		return beam.ParDo(s.Scope(st.hops[0].name), &loneFn{id}, state)
	}
	parcels := beam.ParDo(s.Scope(st.hops[0].name), &scatterFn{id}, state)
	for i, h := range st.hops[:last] {
		scope := s.Scope(h.name)
		parcels = beam.ParDo(scope, &shardFn{id, i}, beam.GroupByKey(scope, parcels))
	}
	scope := s.Scope(st.hops[last].name)
	return beam.ParDo(scope, &gatherFn{id}, beam.GroupByKey(scope, parcels))
}

func (h hop) call(ctx context.Context, state []byte, shard int, inbox [][]byte) (next []byte, outbox [][]byte, err error) {
	if err = ctx.Err(); err == nil {
		next, outbox, err = h.run(ctx, state, shard, inbox)
	}
	return next, outbox, envelope.Seal(err)
}

type loneFn struct{ Stage string }

func (fn *loneFn) ProcessElement(ctx context.Context, state []byte) ([]byte, error) {
	st := stages[fn.Stage]
	if w, err := st.due(state); err != nil || w.shards == 0 {
		return state, err
	}
	state, _, err := st.hops[0].call(ctx, state, 0, nil)
	return state, err
}

type scatterFn struct{ Stage string }

func (fn *scatterFn) ProcessElement(state []byte, emit func(int, parcel)) error {
	w, err := stages[fn.Stage].due(state)
	if err != nil {
		return err
	}
	head := parcel{State: state, label: label{Senders: 1, Shards: int64(w.shards)}}
	if w.remote {
		head.PieceSize = remotePieceSize
	}
	send(emit, head, make([][]byte, max(1, w.shards)))
	return nil
}

type shardFn struct {
	Stage string
	Hop   int
}

func (fn *shardFn) ProcessElement(ctx context.Context, shard int, parcels func(*parcel) bool, emit func(int, parcel)) error {
	h := stages[fn.Stage].hops[fn.Hop]
	head, inbox, err := receive(parcels)
	if err != nil {
		return envelope.Seal(fmt.Errorf("%s: %w", h.name, err))
	}
	outbox, began := make([][]byte, 1), time.Now()
	if head.Shards > 0 {
		if head.State, outbox, err = h.call(ctx, head.State, shard, inbox); err != nil {
			return err
		}
	}
	head.From, head.Senders = int64(shard), max(1, head.Shards)
	head.Seconds += time.Since(began).Seconds()
	send(emit, head, outbox)
	return nil
}

type gatherFn struct{ Stage string }

func (fn *gatherFn) ProcessElement(ctx context.Context, _ int, parcels func(*parcel) bool) ([]byte, error) {
	hops := stages[fn.Stage].hops
	h := hops[len(hops)-1]
	head, inbox, err := receive(parcels)
	if err != nil {
		return nil, envelope.Seal(fmt.Errorf("%s: %w", h.name, err))
	}
	if head.Shards == 0 {
		return head.State, nil
	}
	state, _, err := h.call(ctx, head.State, 0, inbox)
	return state, err
}

// counter makes a Beam counter in our namespace.
func counter(name string) beam.Counter { return beam.NewCounter("augmatch", name) }
