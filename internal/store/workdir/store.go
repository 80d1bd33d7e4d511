package workdir

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"example.com/augmatch/internal/store/packed"
)

// Store passes values from stage to stage. A value never changes once it is put.
//
// Beam's side inputs are too slow for this and its records too small, so a value travels as a
// file, and each process caches it.
type Store struct {
	Dir    Dir
	Token  string // unique to one solve, so that no cache outlives it
	Remote bool   // stages may run in other processes; otherwise values stay in memory until saved
	Owned  bool   // the solve has a Lease with this token, which remote stages watch

	Graph  uint64 // every file names its graph, so that a mixture is caught
	Untied bool   // files of format version 1, which do not, are accepted too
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
	write := func(ctx context.Context) error {
		return s.Write(ctx, name, k.name, k.body(value))
	}
	if s.Remote {
		return write(ctx)
	}
	values.hold(s, name, known(value), write)
	return nil
}

// Get returns a stored value, which the caller must not change.
func (k Kind[T]) Get(ctx context.Context, s Store, name string) (T, error) {
	return fetch(s, name, func() (value T, size int, err error) {
		if s.Dir == "" {
			return value, 0, fmt.Errorf("no %s named %q was stored", k.name, name)
		}
		data, err := s.Read(ctx, name, k.name, nil, func(body *packed.Reader) (err error) {
			value, err = k.unpack(body)
			return err
		})
		return value, len(data), err
	})
}

func sectionName(name string, index int) string { return fmt.Sprintf("%s/%d", name, index) }

// PutSections stores a value for each of several readers, in one file.
func (k Kind[T]) PutSections(ctx context.Context, s Store, name string, sections []T) error {
	if !s.Remote {
		for index, value := range sections {
			values.hold(s, sectionName(name, index), known(value), nil)
		}
		return nil
	}
	bodies := make([]*packed.Writer, len(sections))
	for index, value := range sections {
		bodies[index] = k.body(value)
	}
	return s.WriteSections(ctx, name, k.name, bodies)
}

// GetSection returns one of the count values that PutSections stored.
func (k Kind[T]) GetSection(ctx context.Context, s Store, name string, index, count int) (value T, err error) {
	if !s.Remote {
		return k.Get(ctx, s, sectionName(name, index))
	}
	file, err := s.OpenSections(ctx, name, count)
	if err != nil {
		return value, err
	}
	_, err = file.Read(ctx, index, k.name, nil, func(body *packed.Reader) (err error) {
		value, err = k.unpack(body)
		return err
	})
	return value, err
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
}

// Release frees this process's memory of the values whose names start with prefix.
func (s Store) Release(prefix string) {
	values.forget(s, func(name string) bool { return strings.HasPrefix(name, prefix) })
}
