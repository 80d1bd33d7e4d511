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

// Expand resolves globs, and checks that every file exists and is named once.
func Expand(ctx context.Context, patterns []string, stdin io.Reader) (Source, error) {
	s, seen := Source{Stdin: stdin}, map[string]bool{}
	add := func(file File, once bool) error {
		if seen[file.Path] {
			return fmt.Errorf("%s: is given twice", file.Name)
		}
		s.Files, s.Once, seen[file.Path] = append(s.Files, file), append(s.Once, once), true
		return nil
	}
	for _, pattern := range patterns {
		if pattern == Stdin {
			if err := add(File{Stdin, "stdin"}, true); err != nil {
				return s, err
			}
			continue
		}
		paths, err := blob.Glob(ctx, pattern)
		if err != nil {
			return s, err
		}
		for _, path := range paths {
			info := blob.Info{Regular: true}
			if !blob.IsCloud(path) {
				info, err = blob.Stat(ctx, path)
			}
			absolute, absErr := blob.Absolute(path)
			if err := errors.Join(err, absErr, add(File{absolute, path}, !info.Regular)); err != nil {
				return s, err
			}
		}
	}
	return s, nil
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

// ReadAll reads a source once, in order, and writes nothing to disk. It calls begin before
// the rows of each file.
func (r *Reader) ReadAll(ctx context.Context, s Source, begin func(*Layout) error) (Report, error) {
	var report Report
	visit := func(l *Layout, read func() (Tally, error)) error {
		if err := report.Admit(l); err != nil {
			return err
		}
		if err := begin(l); err != nil {
			return err
		}
		tally, err := read()
		if err != nil {
			return err
		}
		return report.Close(l, tally)
	}
	if s.Rows != nil {
		l := &Layout{File: File{Name: RowsName}, Format: spooled, Weighted: true, Bipartite: r.Options.Bipartite, Declared: unknown}
		err := visit(l, func() (Tally, error) { return r.read(ctx, l, func() error { return r.readRows(s.Rows) }) })
		return report, err
	}
	for i := range s.Files {
		if err := r.readFile(ctx, s, i, visit); err != nil {
			return report, err
		}
	}
	return report, nil
}

func (r *Reader) readFile(ctx context.Context, s Source, i int, visit func(*Layout, func() (Tally, error)) error) error {
	l := &Layout{File: s.Files[i]}
	if !s.Once[i] {
		info, err := blob.Stat(ctx, l.Path)
		if err != nil {
			return err
		}
		l.Size = info.Size
	}
	raw, err := s.Open(ctx, i)
	if err != nil {
		return err
	}
	defer raw.Close()
	content, err := l.inspect(ctx, raw, r.Options)
	defer content.close()
	if err != nil {
		return err
	}
	return visit(l, func() (Tally, error) {
		if l.Format == Parquet {
			return r.ReadPart(ctx, l, Whole)
		}
		return r.readFromStart(ctx, l, content, Whole.To)
	})
}

func (r *Reader) readRows(rows iter.Seq[graph.NamedEdge]) error {
	var source, target []byte
	for row := range rows {
		source, target = append(source[:0], row.Source...), append(target[:0], row.Target...)
		at := r.tally.Entries + 1
		if err := r.addNamed(source, target, row.Weight); err != nil {
			return At(r.layout.Name, at, err)
		}
	}
	return nil
}
