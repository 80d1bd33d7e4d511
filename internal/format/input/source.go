package input

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/store/blob"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// RowsName is what messages call the rows of a Go program.
const RowsName = "edges"

// Source is a whole input: files, or else rows.
type Source struct {
	Files []File
	Once  []bool // by file: it is a pipe
	Stdin io.Reader
	Rows  iter.Seq[graph.NamedEdge]
}

// Expand resolves globs and folders, and checks that every file exists and is named once.
func Expand(ctx context.Context, patterns []string, stdin io.Reader) (Source, error) {
	s := Source{Stdin: stdin}
	seen := map[string]bool{}
	add := func(file File, once bool) error {
		if seen[file.Path] {
			return fmt.Errorf("%s: is given twice", file.Name)
		}
		s.Files = append(s.Files, file)
		s.Once = append(s.Once, once)
		seen[file.Path] = true
		return nil
	}
	for _, pattern := range patterns {
		if pattern == Stdin {
			if err := add(File{Path: Stdin, Name: "stdin"}, true); err != nil {
				return s, err
			}
			continue
		}
		matches, err := blob.Glob(ctx, pattern)
		if err != nil {
			return s, err
		}
		first := len(s.Files)
		for _, path := range matches.Paths {
			info := blob.Info{Regular: true}
			if !blob.IsCloud(path) {
				info, err = blob.Stat(ctx, path)
			}
			absolute, absErr := blob.Absolute(path)
			if err := errors.Join(err, absErr, add(File{Path: absolute, Name: path}, !info.Regular)); err != nil {
				return s, err
			}
		}
		s.Files[first].Skipped = matches.Skipped
	}
	return s, nil
}

// LocalSize returns the bytes in all files, or 0 if that is not known at once.
func (s Source) LocalSize(ctx context.Context) int64 {
	size := int64(0)
	for i, file := range s.Files {
		if s.Once[i] || blob.IsCloud(file.Path) {
			return 0
		}
		info, err := blob.Stat(ctx, file.Path)
		if err != nil {
			return 0 // reading will report it
		}
		size += info.Size
	}
	return size
}

// Open opens file i of the source.
func (s Source) Open(ctx context.Context, i int) (io.ReadCloser, error) {
	if s.Files[i].Path == Stdin {
		return io.NopCloser(untilDone(ctx, s.Stdin)), nil
	}
	return blob.Open(ctx, s.Files[i].Path, 0)
}

// untilDone makes a read of a silent pipe end when ctx does.
func untilDone(ctx context.Context, source io.Reader) io.Reader {
	r, w := io.Pipe()
	stop := context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })
	go func() {
		defer stop()
		_, err := io.Copy(w, source)
		w.CloseWithError(err)
	}()
	return r
}
