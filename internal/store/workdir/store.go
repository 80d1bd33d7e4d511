package workdir

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/store/packed"
)

// Store passes values from stage to stage. A value never changes once it is put.
//
// Beam's side inputs are too slow for this and its records too small, so a value travels as a
// file, and each process caches it.
type Store struct {
	Dir       Dir
	Token     string // unique to one solve, so that no cache outlives it
	Remote    bool   // stages may run in other processes
	Spill     bool   // values go to files at once even if they do not, instead of staying in memory until saved
	Memory    int64  // the most that a process may use, or 0
	Exclusive bool   // a process works on one stage at a time, so as to keep to that
	Private   bool   // nothing but this run, in this process, will read the directory
	Owned     bool   // the solve has a Lease with this token, which remote stages watch

	Graph  uint64 // every file names its graph, so that a mixture is caught
	Untied bool   // files of format version 1, which do not, are accepted too

	uncached bool
}

// Spills reports whether values go to files as they are put.
func (s Store) Spills() bool { return s.Remote || s.Spill }

// OnDisk returns the store for values that are too many to keep, and are read but once.
func (s Store) OnDisk() Store {
	s.Spill = true
	s.uncached = true
	return s
}

// Goroutines returns how many a stage may use, given the bytes that each takes. Under a memory limit,
// together they get a quarter.
func (s Store) Goroutines(each int64) int {
	most := min(8, parallel.Workers())
	if s.Memory == 0 {
		return most
	}
	return int(min(max(1, s.Memory/4/max(1, each)), int64(most)))
}

// cacheSize is how many bytes of such values a process keeps. Nothing tells a worker that a solve is over.
func (s Store) cacheSize() int {
	const most = 512 << 20
	if s.Memory > 0 {
		return int(min(s.Memory/8, most))
	}
	return most
}

// Kind is a type of value that a store holds.
type Kind[T any] struct {
	name   string
	pack   func(*packed.Writer, T)
	unpack func(*packed.Reader) (T, error)
}

// NewKind declares a kind. Its name has at most 8 bytes.
func NewKind[T any](name string, pack func(*packed.Writer, T), unpack func(*packed.Reader) (T, error)) Kind[T] {
	return Kind[T]{name, pack, unpack}
}

// NewListKind declares a kind whose values are flat slices.
func NewListKind[T comparable](name string) Kind[[]T] {
	return NewKind(name, packed.Put[T], func(r *packed.Reader) ([]T, error) {
		return packed.Get[T](r), nil
	})
}

func (k Kind[T]) body(value T) *packed.Writer {
	var body packed.Writer
	k.pack(&body, value)
	return &body
}

// Put stores a value. A retried stage may put the same value under the same name again.
func (k Kind[T]) Put(ctx context.Context, s Store, name string, value T) error {
	if !s.Spills() {
		k.Hold(s, name, value)
		return nil
	}

	body := k.body(value)
	if err := s.Write(ctx, name, k.name, body); err != nil {
		return err
	}
	if !s.uncached {
		values.keep(s, name, known(value), int(body.Size()))
	}
	return nil
}

// Hold keeps a value in this process's memory, even if the store spills. Only Save writes it.
func (k Kind[T]) Hold(s Store, name string, value T) {
	values.hold(s, name, known(value), func(ctx context.Context) error {
		return s.Write(ctx, name, k.name, k.body(value))
	})
}

// Get returns a stored value, which the caller must not change.
func (k Kind[T]) Get(ctx context.Context, s Store, name string) (T, error) {
	if s.uncached {
		value, _, err := k.read(ctx, s, name)
		return value, err
	}
	return fetch(&values, s, name, func() (T, int, error) { return k.read(ctx, s, name) })
}

func (k Kind[T]) read(ctx context.Context, s Store, name string) (value T, size int, err error) {
	if s.Dir == "" {
		return value, 0, fmt.Errorf("no %s named %q was stored", k.name, name)
	}
	if pieceCount(name) > 0 {
		return k.readPieces(ctx, s, name)
	}
	data, err := s.Read(ctx, name, k.name, nil, k.into(&value))
	return value, len(data), err
}

func (k Kind[T]) into(value *T) func(*packed.Reader) error {
	return func(body *packed.Reader) (err error) {
		*value, err = k.unpack(body)
		return err
	}
}

// Stream calls visit with each of the named values in turn, and keeps none of them in memory.
func (k Kind[T]) Stream(ctx context.Context, s Store, names []string, visit func(T)) error {
	return parallel.Ahead(ctx, len(names), s.readers(), func(i int) (T, error) {
		if !s.Spills() {
			return k.Get(ctx, s, names[i])
		}
		value, _, err := k.read(ctx, s, names[i])
		return value, err
	}, visit)
}

// readers is how many files to read at once. A bucket has a latency to hide.
func (s Store) readers() int {
	if s.InBucket() {
		return 8
	}
	return 2
}

var texts = NewListKind[byte]("json")

// PutJSON stores a small value of any plain type.
func PutJSON[T any](ctx context.Context, s Store, name string, value T) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return texts.Put(ctx, s, name, text)
}

// GetJSON returns a copy of what PutJSON stored.
func GetJSON[T any](ctx context.Context, s Store, name string) (T, error) {
	var value T
	text, err := texts.Get(ctx, s, name)
	if err != nil {
		return value, err
	}
	err = json.Unmarshal(text, &value)
	return value, err
}

// Save makes sure that the named values are in the work directory.
func (s Store) Save(ctx context.Context, names []string) error {
	for _, name := range names {
		if err := values.save(ctx, s, name); err != nil {
			return err
		}
	}
	return nil
}

// Forget frees this process's memory of all values but those named.
func (s Store) Forget(keep ...string) {
	values.forget(s, func(name string) bool { return !slices.Contains(keep, name) })
	if len(keep) == 0 {
		pages.forget(s.pageStore(), func(string) bool { return true })
	}
}

// Release frees this process's memory of the values whose names start with prefix.
func (s Store) Release(prefix string) {
	values.forget(s, func(name string) bool { return strings.HasPrefix(name, prefix) })
}
