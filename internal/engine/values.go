package engine

import (
	"context"
	"encoding"
	"errors"
	"math"
	"slices"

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
	Certificates = workdir.NewKind("dual", PackCertificate, UnpackCertificate)
	Mates        = workdir.NewKind("mates", packed.Put[int32], unpackMates)
	Prices       = workdir.NewListKind[float64]("prices")
	Loads        = workdir.NewListKind[uint8]("loads")
	Cores        = workdir.NewKind("core", packed.Put[graph.Edge], UnpackEdges)
)

// UnpackEdges reads a list of sound edges.
func UnpackEdges(r *packed.Reader) ([]graph.Edge, error) { return ingest.UnpackEdges(r, math.MaxInt32) }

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

// PackCertificate writes a certificate, as a value or as part of one.
func PackCertificate(w *packed.Writer, c dual.Certificate) {
	packed.Put(w, c.Price)
	packed.Put(w, c.Home)
	packed.Put(w, c.Value)
	packed.Put(w, c.Parent)
}

// UnpackCertificate reads what PackCertificate wrote.
func UnpackCertificate(r *packed.Reader) (dual.Certificate, error) {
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

// BinaryKind declares a kind of value that marshals itself.
func BinaryKind[T any, P interface {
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

// Loader fetches a stage's values and keeps the first error. An empty name gives the zero value.
type Loader struct {
	ctx   context.Context
	store workdir.Store
	Err   error
}

// Loader returns one that reads from the job's store.
func (j Job) Loader(ctx context.Context) *Loader { return &Loader{ctx: ctx, store: j.Store} }

// Load fetches a value, unless an earlier one failed.
func Load[T any](l *Loader, kind workdir.Kind[T], name string) (value T) {
	if l.Err == nil && name != "" {
		value, l.Err = kind.Get(l.ctx, l.store, name)
	}
	return value
}
