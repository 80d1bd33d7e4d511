package driver

import (
	"cmp"
	"context"
	"errors"
	"io"
	"iter"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/ingest/staging"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/store/workdir"
)

// Result is a matching, with its proof and an account of how it was found.
type Result struct {
	Summary Summary

	names       *names.Dictionary
	pairs       results.Pairs
	capacity    []int32 // by vertex; nil unless the options gave capacities
	carried     input.Carried
	labels      map[float64]string // of the weights that stand for a rank or a word
	certificate dual.Certificate
	stack       dual.Stack // takes its place if it has layers
	tieBonus    float64
}

// Pairs yields the matched pairs. In a bipartite graph the left vertex is the source.
func (r *Result) Pairs() iter.Seq[Edge] {
	return func(yield func(Edge) bool) {
		for e := range r.pairs.All() {
			if !yield(results.Named(r.names, e)) {
				return
			}
		}
	}
}

// Err reports whether something that Pairs, Unmatched or Carried yielded could not be read. Many carried
// cells lie in a temporary file, and so do the long names of a solve in regions. The Write methods
// check this themselves.
func (r *Result) Err() error { return cmp.Or(r.names.Err(), r.carried.Err()) }

// Vertex is a vertex of the input.
type Vertex struct {
	Name  string
	Right bool // it is a target of a bipartite graph
	Seats int  // with capacities: how many more pairs it could be in
}

// Unmatched yields the vertices that are in no pair, or with capacities those that have seats left.
func (r *Result) Unmatched() iter.Seq[Vertex] {
	return func(yield func(Vertex) bool) {
		for v, seats := range r.pairs.Room(r.names.Len(), r.capacity) {
			if seats == 0 {
				continue
			}
			vertex := Vertex{Name: r.names.Name(int32(v)), Right: r.names.Sides[v] == names.Right}
			if r.capacity != nil {
				vertex.Seats = int(seats)
			}
			if !yield(vertex) {
				return
			}
		}
	}
}

// WritePairs writes the pairs, with any carried columns, as "tsv", "csv", "jsonl", "parquet" or "xlsx".
func (r *Result) WritePairs(w io.Writer, format string) error {
	return errors.Join(results.WritePairs(w, format, r.names, r.pairs, r.carried), r.Err())
}

// WriteUnmatched writes the unmatched vertices, in the same formats as WritePairs.
func (r *Result) WriteUnmatched(w io.Writer, format string) error {
	return errors.Join(results.WriteUnmatched(w, format, r.names, r.pairs, r.capacity, r.Summary.Bipartite), r.Err())
}

// WriteCertificate writes the proof of the summary's bound, as TSV.
func (r *Result) WriteCertificate(w io.Writer) error {
	if len(r.stack.Layers) > 0 {
		return errors.Join(results.WriteStack(w, r.names, r.stack, r.tieBonus, r.Summary.Bipartite), r.Err())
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
