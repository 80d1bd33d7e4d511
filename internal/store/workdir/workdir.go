// Package workdir keeps framed files in a work directory, and shares values between stages
// through it.
package workdir

import (
	"context"
	"os"
	"regexp"
	"slices"
	"strings"

	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/internal/store/blob"
)

// Dir is a local folder or a gs:// prefix. It may hold other people's files too.
type Dir string

// ours matches our files, finished or abandoned half-way, and captures the name.
var ours = regexp.MustCompile(`^augmatch-([a-z0-9-]+)\.aug(\.[A-Z2-7]{8}` + regexp.QuoteMeta(blob.TemporarySuffix) + `)?$`)

// Path returns where the file with the given name lies.
func (d Dir) Path(name string) string { return blob.Join(string(d), "augmatch-"+name+".aug") }

// Create makes the folder if it is local and missing.
func (d Dir) Create() error {
	if blob.IsCloud(string(d)) {
		return nil
	}
	return os.MkdirAll(string(d), 0o777)
}

// Temporary returns a new directory, for Discard to delete. Up to inMemory bytes of its files stay in
// this process's memory.
func Temporary(inMemory int64) (Dir, error) {
	path, err := os.MkdirTemp("", "augmatch-")
	if err != nil {
		return "", err
	}
	path, err = blob.Absolute(path)
	if err == nil && inMemory > 0 {
		blob.HoldInMemory(path, inMemory)
	}
	return Dir(path), err
}

// Discard deletes a temporary directory.
func (d Dir) Discard() error { return blob.Discard(string(d)) }

// WriteJSON stores a record that belongs to no graph, so that it survives a power cut.
func WriteJSON[T any](ctx context.Context, d Dir, name, kind string, record T) error {
	return WriteRecord(ctx, Store{Dir: d}, name, kind, record)
}

// ReadJSON loads what WriteJSON stored.
func ReadJSON[T any](ctx context.Context, d Dir, name, kind string) (T, error) {
	return ReadRecord[T](ctx, Store{Dir: d, Untied: true}, name, kind)
}

// Remove deletes the named file, if it exists.
func (d Dir) Remove(ctx context.Context, name string) error { return blob.Remove(ctx, d.Path(name)) }

// Sweep deletes our files whose names start with prefix, except the finished ones that keep wants.
func (d Dir) Sweep(ctx context.Context, prefix string, keep func(name string) bool) error {
	files, err := blob.List(ctx, string(d))
	if err != nil {
		return err
	}
	unwanted := slices.DeleteFunc(files, func(file string) bool {
		match := ours.FindStringSubmatch(file)
		if match == nil || !strings.HasPrefix(match[1], prefix) {
			return true
		}
		finished := match[2] == ""
		return finished && keep != nil && keep(match[1])
	})

	held := blob.HeldInMemory(string(d))
	defer func() { memory.Dropped(held - blob.HeldInMemory(string(d))) }()
	return parallel.Try(ctx, len(unwanted), 8, func(_, i int) error {
		return blob.Remove(ctx, blob.Join(string(d), unwanted[i]))
	})
}
