package workdir

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"example.com/augmatch/internal/store/packed"
)

// Shelf broadcasts values that never change once put. Beam's side inputs are too slow for
// this, so a value travels as a file and each process caches it.
type Shelf struct {
	Dir    Dir
	Token  string // unique to one solve, so that no cache outlives it
	Remote bool   // stages may run in other processes; otherwise values stay in memory until saved
}

// Kind is a type of value that shelves hold.
type Kind[T any] struct {
	name   string
	pack   func(*packed.Writer, T)
	unpack func(*packed.Reader) (T, error)

	mu     sync.Mutex
	cached []entry[T] // oldest first
}

type entry[T any] struct {
	shelf Shelf
	name  string
	value T
	saved bool
}

// remoteEntries is how many values of a kind a worker caches. Nothing tells it that a solve is over.
const remoteEntries = 2

// kinds is filled while packages initialize, and only read afterwards.
var kinds []interface {
	save(ctx context.Context, s Shelf, names []string) error
	forget(s Shelf, keep []string)
}

// NewKind declares a kind. Call it from a package-level variable.
func NewKind[T any](name string, pack func(*packed.Writer, T), unpack func(*packed.Reader) (T, error)) *Kind[T] {
	k := &Kind[T]{name: name, pack: pack, unpack: unpack}
	kinds = append(kinds, k)
	return k
}

// Put shelves a value. A retried stage may put the same value under the same name again.
func (k *Kind[T]) Put(ctx context.Context, s Shelf, name string, value T) error {
	if s.Remote {
		return k.write(ctx, s, name, value)
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	k.cached = append(k.cached, entry[T]{s, name, value, false})
	return nil
}

func (k *Kind[T]) write(ctx context.Context, s Shelf, name string, value T) error {
	var body packed.Writer
	k.pack(&body, value)
	return s.Dir.Write(ctx, name, k.name, &body)
}

// Get returns a shelved value, which the caller must not change.
func (k *Kind[T]) Get(ctx context.Context, s Shelf, name string) (value T, err error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	for _, e := range slices.Backward(k.cached) {
		if e.shelf == s && e.name == name {
			return e.value, nil
		}
	}
	if s.Dir == "" {
		return value, fmt.Errorf("no %s named %q was shelved", k.name, name)
	}
	_, err = s.Dir.Read(ctx, name, k.name, nil, func(body *packed.Reader) (err error) {
		value, err = k.unpack(body)
		return err
	})
	if err != nil {
		return value, err
	}
	k.cached = append(k.cached, entry[T]{s, name, value, true})
	remote := 0
	for i, e := range slices.Backward(k.cached) {
		if e.shelf.Remote {
			if remote++; remote > remoteEntries {
				k.cached = slices.Delete(k.cached, i, i+1)
			}
		}
	}
	return value, nil
}

func (k *Kind[T]) save(ctx context.Context, s Shelf, names []string) error {
	k.mu.Lock()
	defer k.mu.Unlock()
	for i, e := range k.cached {
		if e.shelf == s && !e.saved && slices.Contains(names, e.name) {
			if err := k.write(ctx, s, e.name, e.value); err != nil {
				return err
			}
			k.cached[i].saved = true
		}
	}
	return nil
}

func (k *Kind[T]) forget(s Shelf, keep []string) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.cached = slices.DeleteFunc(k.cached, func(e entry[T]) bool { return e.shelf == s && !slices.Contains(keep, e.name) })
}

// Save makes sure that the named values are in the work directory.
func (s Shelf) Save(ctx context.Context, names []string) error {
	for _, k := range kinds {
		if err := k.save(ctx, s, names); err != nil {
			return err
		}
	}
	return nil
}

// Forget frees this process's memory of all values but those named.
func (s Shelf) Forget(keep ...string) {
	for _, k := range kinds {
		k.forget(s, keep)
	}
}
