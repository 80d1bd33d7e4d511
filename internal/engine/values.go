package engine

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/store/ingest"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// The kinds of value that a state names.
var (
	Matchings    = workdir.NewKind("matching", packMatching, unpackMatching)
	Certificates = workdir.NewKind("dual", packCertificate, unpackCertificate)
	Mates        = workdir.NewKind("mates", packed.Put[int32], unpackMates)
	prices       = workdir.NewKind("prices", packed.Put[float64], func(r *packed.Reader) ([]float64, error) {
		return packed.Get[float64](r), nil
	})
	cores = workdir.NewKind("core", packed.Put[graph.Edge], func(r *packed.Reader) ([]graph.Edge, error) {
		return ingest.UnpackEdges(r, math.MaxInt32)
	})
)

var errInconsistent = errors.New("its content is inconsistent")

func unpackMates(r *packed.Reader) ([]int32, error) {
	mates := packed.Get[int32](r)
	for v, mate := range mates {
		if mate != graph.Free && (int(uint32(mate)) >= len(mates) || int(mate) == v || int(mates[mate]) != v) {
			return nil, errInconsistent
		}
	}
	return mates, nil
}

func packMatching(w *packed.Writer, m graph.Matching) {
	packed.Put(w, m.Mate)
	packed.Put(w, m.Weight)
}

func unpackMatching(r *packed.Reader) (graph.Matching, error) {
	mates, err := unpackMates(r)
	m := graph.Matching{Mate: mates, Weight: packed.Get[float64](r)}
	if len(m.Weight) != len(m.Mate) {
		return m, errInconsistent
	}
	return m, err
}

func packCertificate(w *packed.Writer, c dual.Certificate) {
	packed.Put(w, c.Price)
	packed.Put(w, c.Home)
	packed.Put(w, c.Value)
	packed.Put(w, c.Parent)
}

func unpackCertificate(r *packed.Reader) (dual.Certificate, error) {
	c := dual.Certificate{Price: packed.Get[float64](r), Home: packed.Get[int32](r), Value: packed.Get[float64](r), Parent: packed.Get[int32](r)}
	if len(c.Home) != 0 && len(c.Home) != len(c.Price) || len(c.Parent) != len(c.Value) ||
		slices.ContainsFunc(c.Home, func(set int32) bool { return set < dual.NoSet || int(set) >= len(c.Value) }) {
		return c, errInconsistent
	}
	for set, parent := range c.Parent {
		if parent < dual.NoSet || int(parent) >= set {
			return c, errInconsistent
		}
	}
	return c, nil
}

// loader fetches a stage's values and keeps the first error. An empty name gives the zero value.
type loader struct {
	shelf workdir.Shelf
	err   error
}

func load[T any](ctx context.Context, l *loader, kind *workdir.Kind[T], name string) (value T) {
	if l.err == nil && name != "" {
		value, l.err = kind.Get(ctx, l.shelf, name)
	}
	return value
}
