// Package workdir keeps framed files in a work directory, and shares values between stages
// through it.
package workdir

import (
	"context"
	"crypto/rand"
	"os"
	"strings"

	"example.com/augmatch/internal/store/blob"
)

// Dir is a local folder or a prefix in a bucket. It may hold other people's files too.
type Dir string

// Path returns where the file with the given name lies.
func (d Dir) Path(name string) string { return d.Prefix(name) + ".aug" }

// Prefix returns how the paths start of the files whose names start with prefix.
func (d Dir) Prefix(prefix string) string { return blob.Join(string(d), "augmatch-"+prefix) }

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

// NewToken returns a word that no other run has.
func NewToken() string { return strings.ToLower(rand.Text()[:10]) }
