package driver

import (
	"context"
	"errors"
	"io"
	"iter"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/store/staging"
	"example.com/augmatch/internal/store/workdir"
)

// Result is a matching, with its proof and an account of how it was found.
type Result struct {
	Summary Summary

	names       *names.Dictionary
	matching    graph.Matching
	certificate dual.Certificate
}

// Pairs yields the matched pairs. In a bipartite graph the left vertex is the source.
func (r *Result) Pairs() iter.Seq[Edge] {
	return func(yield func(Edge) bool) {
		for e := range r.matching.Edges() {
			if !yield(results.Named(r.names, e)) {
				return
			}
		}
	}
}

// Err reports whether a name that Pairs or Unmatched yielded could not be read. Only a solve in
// regions keeps long names in a temporary file. The Write methods check this themselves.
func (r *Result) Err() error { return r.names.Err() }

// Vertex is a vertex of the input.
type Vertex struct {
	Name  string
	Right bool // it is a target of a bipartite graph
}

// Unmatched yields the vertices that are in no pair.
func (r *Result) Unmatched() iter.Seq[Vertex] {
	return func(yield func(Vertex) bool) {
		for v, mate := range r.matching.Mate {
			if mate == graph.Free && !yield(Vertex{r.names.Name(int32(v)), r.names.Sides[v] == names.Right}) {
				return
			}
		}
	}
}

// WritePairs writes the pairs as "tsv", "csv", "jsonl" or "parquet".
func (r *Result) WritePairs(w io.Writer, format string) error {
	return errors.Join(results.WritePairs(w, format, r.names, r.matching), r.Err())
}

// WriteUnmatched writes the unmatched vertices, in the same formats as WritePairs.
func (r *Result) WriteUnmatched(w io.Writer, format string) error {
	return errors.Join(results.WriteUnmatched(w, format, r.names, r.matching, r.Summary.Bipartite), r.Err())
}

// WriteCertificate writes the proof of Summary.UpperBound, as TSV. Only MaxWeight has one.
func (r *Result) WriteCertificate(w io.Writer) error {
	if r.Summary.Objective != MaxWeight {
		return errors.New("only the objective max-weight has a certificate")
	}
	return errors.Join(results.WriteCertificate(w, r.names, r.certificate, r.Summary.Bipartite), r.Err())
}

// stage leaves the pairs for transforms.ReadPairs.
func (r *Result) stage(ctx context.Context, dir string) error {
	file, err := spool(ctx, workdir.Dir(dir), staging.Pairs, r.Pairs())
	if err := errors.Join(err, r.Err()); err != nil {
		return err
	}
	return staging.Publish(ctx, workdir.Dir(dir), staging.Pairs, []staging.File{file})
}

func spool(ctx context.Context, dir workdir.Dir, collection string, edges iter.Seq[Edge]) (staging.File, error) {
	w, err := staging.NewWriter(ctx, dir, collection)
	if err != nil {
		return staging.File{}, err
	}
	defer w.Abort()
	count := 0
	for e := range edges {
		if err := w.Add(e); err != nil {
			return staging.File{}, err
		}
		count++
		if count%4096 == 0 && ctx.Err() != nil {
			return staging.File{}, ctx.Err()
		}
	}
	return w.Commit()
}
