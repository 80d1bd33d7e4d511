package transforms

import (
	"context"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/ingest/staging"
	"example.com/augmatch/internal/store/workdir"
)

func init() {
	for _, t := range []reflect.Type{
		reflect.TypeFor[graph.NamedEdge](), reflect.TypeFor[staging.File](),
		reflect.TypeFor[writeEdgesFn](), reflect.TypeFor[listEdgesFn](), reflect.TypeFor[readPairsFn](),
	} {
		beam.RegisterType(t)
	}
}

// WriteEdges writes a bounded, globally windowed PCollection<graph.NamedEdge> to a work
// directory, local or gs://, for driver.Staged. Only the bundles that the runner commits count,
// so a retried bundle repeats no edge.
func WriteEdges(s beam.Scope, dir string, edges beam.PCollection) {
	s = s.Scope("augmatch.WriteEdges")
	files := beam.ParDo(s, &writeEdgesFn{Dir: dir}, edges)
	beam.ParDo0(s, &listEdgesFn{dir}, beam.Impulse(s), beam.SideInput{Input: files})
}

// ReadPairs returns the result of solving driver.Staged(dir), as a PCollection<graph.NamedEdge>.
func ReadPairs(s beam.Scope, dir string) beam.PCollection {
	s = s.Scope("augmatch.ReadPairs")
	return beam.ParDo(s, &readPairsFn{dir}, beam.Impulse(s))
}

type writeEdgesFn struct {
	Dir    string
	writer *staging.Writer
}

func (fn *writeEdgesFn) StartBundle(_ func(staging.File)) { fn.Teardown() }

func (fn *writeEdgesFn) ProcessElement(ctx context.Context, e graph.NamedEdge, _ func(staging.File)) (err error) {
	if fn.writer == nil {
		if fn.writer, err = staging.NewWriter(ctx, workdir.Dir(fn.Dir), staging.Edges); err != nil {
			return err
		}
	}
	return fn.writer.Add(e)
}

func (fn *writeEdgesFn) FinishBundle(emit func(staging.File)) error {
	if fn.writer == nil {
		return nil
	}
	defer fn.Teardown()
	file, err := fn.writer.Commit()
	if err == nil {
		emit(file)
	}
	return err
}

func (fn *writeEdgesFn) Teardown() {
	if fn.writer != nil {
		fn.writer.Abort()
		fn.writer = nil
	}
}

type listEdgesFn struct{ Dir string }

func (fn *listEdgesFn) ProcessElement(ctx context.Context, _ []byte, next func(*staging.File) bool) error {
	return staging.Publish(ctx, workdir.Dir(fn.Dir), staging.Edges, all(next))
}

type readPairsFn struct{ Dir string }

func (fn *readPairsFn) ProcessElement(ctx context.Context, _ []byte, emit func(graph.NamedEdge)) error {
	return staging.Read(ctx, workdir.Dir(fn.Dir), staging.Pairs, emit)
}
