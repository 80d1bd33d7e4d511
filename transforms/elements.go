package transforms

import (
	"context"
	"encoding/json"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/stageerror"
	"example.com/augmatch/internal/ingest"
)

// Every element is small, and names its packed blocks in the work directory. One element an
// edge would be some fifty times slower, and a block in an element would outgrow Flink's records.

func init() {
	beam.RegisterFunction(encodeElement)
	beam.RegisterFunction(decodeElement)
	registerElement[engine.Solve]()
	registerElement[ingest.Task]()
}

// registerElement has T travel as JSON, because a schema row with nil fields does not survive Flink.
func registerElement[T any]() {
	beam.RegisterCoder(reflect.TypeFor[T](), encodeElement, decodeElement)
}

func encodeElement(element beam.T) ([]byte, error) { return json.Marshal(element) }

func decodeElement(t reflect.Type, data []byte) (beam.T, error) {
	element := reflect.New(t)
	err := json.Unmarshal(data, element.Interface())
	return element.Elem().Interface(), err
}

func registerDoFn[Fn any]() { beam.RegisterType(reflect.TypeFor[Fn]()) }

// run is Solve.Do for the named part of a stage, on one worker.
func run(ctx context.Context, solve *engine.Solve, stage engine.Stage, name string, work func(context.Context) error) error {
	return stageerror.Mark(solve.Do(ctx, engine.Part{Stage: stage, Name: name}, work))
}

// runShard is run for a part that is spread over shards.
func runShard(ctx context.Context, s *solveShard, stage engine.Stage, name string, work func(context.Context) error) error {
	return stageerror.Mark(s.Of.Do(ctx, engine.Part{Stage: stage, Name: name, Spread: true}, work))
}

// onShard binds a shard's work to its index.
func onShard(work func(context.Context, int) error, shard int) func(context.Context) error {
	return func(ctx context.Context) error { return work(ctx, shard) }
}

// counter is a Beam counter in our namespace.
type counter struct{ beam.Counter }

func newCounter(name string) counter { return counter{beam.NewCounter("augmatch", name)} }

// of returns work that does the given work and adds its result to the counter.
func (c counter) of(work func(context.Context) (int, error)) func(context.Context) error {
	return func(ctx context.Context) error {
		count, err := work(ctx)
		c.Inc(ctx, int64(count))
		return err
	}
}

// ofShard is of for the work of one shard.
func (c counter) ofShard(work func(context.Context, int) (int, error), shard int) func(context.Context) error {
	return c.of(func(ctx context.Context) (int, error) { return work(ctx, shard) })
}
