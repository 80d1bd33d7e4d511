package engine

import (
	"context"
	"encoding"
	"errors"
	"math"
	"slices"
	"strings"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// The kinds of value that a state names.
var (
	Matchings    = workdir.NewKind("matching", packMatching, unpackMatching)
	Certificates = workdir.NewKind("dual", packCertificate, unpackCertificate)
	Mates        = workdir.NewKind("mates", packed.Put[int32], unpackMates)
	prices       = workdir.NewListKind[float64]("prices")
	cores        = workdir.NewKind("core", packed.Put[graph.Edge], unpackEdges)
)

func unpackEdges(r *packed.Reader) ([]graph.Edge, error) { return ingest.UnpackEdges(r, math.MaxInt32) }

var errInconsistent = errors.New("its content is inconsistent")

func unpackMates(r *packed.Reader) ([]int32, error) {
	mates := packed.Get[int32](r)
	faults := uint64(0)
	for v, mate := range mates {
		if v%prefetch.Step == 0 {
			prefetch.Targets(mates, prefetch.Ahead(mates, v))
		}
		// A branch on whether the vertex is free could not be foreseen.
		back := mates[min(uint32(mate), uint32(len(mates)-1))]
		fault := sieve.Bit(int(uint32(mate)) >= len(mates)) | sieve.Bit(int(mate) == v) | sieve.Bit(int(back) != v)
		faults |= fault & sieve.Bit(mate != graph.Free)
	}
	if faults != 0 {
		return nil, errInconsistent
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

// binaryKind declares a kind of value that marshals itself.
func binaryKind[T any, P interface {
	*T
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}](name string) workdir.Kind[P] {
	return workdir.NewKind(name, func(w *packed.Writer, value P) {
		data, _ := value.MarshalBinary() // ours only join slices, which cannot fail
		packed.Put(w, data)
	}, func(r *packed.Reader) (P, error) {
		value := P(new(T))
		return value, value.UnmarshalBinary(packed.Get[byte](r))
	})
}

// word is the stage's part in the name of a value.
func (s Stage) word() string { return strings.ToLower(string(s)) }

// loader fetches a stage's values and keeps the first error. An empty name gives the zero value.
type loader struct {
	ctx   context.Context
	store workdir.Store
	err   error
}

func (j Job) loader(ctx context.Context) *loader { return &loader{ctx: ctx, store: j.Store} }

func load[T any](l *loader, kind workdir.Kind[T], name string) (value T) {
	if l.err == nil && name != "" {
		value, l.err = kind.Get(l.ctx, l.store, name)
	}
	return value
}
