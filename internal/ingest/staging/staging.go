// Package staging keeps named edges in a work directory: those that a user's pipeline hands
// in, and the pairs that it takes back.
package staging

import (
	"context"
	"crypto/rand"
	"fmt"
	"hash"
	"hash/crc32"
	"io"
	"slices"
	"strings"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// The two collections. Each is a list of files, stored under its own name.
const (
	Edges = "staged"
	Pairs = "pairs"
)

const listKind = "list"

// File is one spool of a collection.
type File struct {
	Name     string
	Checksum int64
}

// Writer writes one file.
type Writer struct {
	input.Spool
	name string
	file *blob.Writer
	sum  hash.Hash32
}

// NewWriter starts a file with a fresh name. It is no part of the collection until it is published.
func NewWriter(ctx context.Context, dir workdir.Dir, collection string) (*Writer, error) {
	if err := dir.Create(); err != nil {
		return nil, err
	}
	w := &Writer{name: collection + "-" + strings.ToLower(rand.Text()), sum: crc32.New(crc32.MakeTable(crc32.Castagnoli))}
	var err error
	w.file, err = blob.Create(ctx, dir.Path(w.name))
	if err != nil {
		return nil, err
	}
	w.Spool, err = input.NewSpool(io.MultiWriter(w.file, w.sum))
	return w, err
}

// Commit finishes the file.
func (w *Writer) Commit() (File, error) {
	if err := w.Flush(); err != nil {
		return File{}, err
	}
	return File{w.name, int64(w.sum.Sum32())}, w.file.Commit()
}

// Abort discards the file, unless it was committed.
func (w *Writer) Abort() { w.file.Abort() }

// Publish makes the files the whole collection, and deletes any others of it.
func Publish(ctx context.Context, dir workdir.Dir, collection string, files []File) error {
	slices.SortFunc(files, func(a, b File) int { return strings.Compare(a.Name, b.Name) })
	files = slices.Compact(files)
	if err := dir.Create(); err != nil {
		return err
	}
	if err := workdir.WriteJSON(ctx, dir, collection, listKind, files); err != nil {
		return err
	}
	return dir.Sweep(ctx, collection+"-", func(name string) bool {
		return slices.ContainsFunc(files, func(f File) bool { return f.Name == name })
	})
}

// Open checks a collection's files and returns them as an input.
func Open(ctx context.Context, dir workdir.Dir, collection string) (input.Source, error) {
	var source input.Source
	files, err := workdir.ReadJSON[[]File](ctx, dir, collection, listKind)
	if err != nil {
		return source, err
	}
	for _, file := range files {
		path := dir.Path(file.Name)
		sum, err := blob.Checksum(ctx, path)
		if err != nil {
			return source, err
		}
		if int64(sum) != file.Checksum {
			return source, fmt.Errorf("%s: %w: its checksum is wrong", path, packed.ErrDamaged)
		}
		source.Files = append(source.Files, input.File{Path: path, Name: path})
		source.Once = append(source.Once, false)
	}
	return source, nil
}

// Read calls visit with each edge of a collection.
func Read(ctx context.Context, dir workdir.Dir, collection string, visit func(graph.NamedEdge)) error {
	source, err := Open(ctx, dir, collection)
	if err != nil {
		return err
	}
	return input.ReadNamed(ctx, source, visit)
}
