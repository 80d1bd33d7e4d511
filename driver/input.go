package driver

import (
	"context"
	"io"
	"iter"
	"os"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/ingest/staging"
	"example.com/augmatch/internal/store/workdir"
	"example.com/augmatch/internal/usage"
)

// Edge is an edge of the input, or a pair of the result.
type Edge = graph.NamedEdge

// Input is where the edges come from.
type Input struct {
	patterns []string
	stdin    io.Reader
	rows     iter.Seq[Edge]
	staged   string
	vectors  [][]float64
	matrix   *matrix
	source   *input.Source // once resolved
}

// Files reads local files, folders, globs and gs:// or s3:// objects as one graph. The path "-" is standard input.
func Files(patterns ...string) Input { return Input{patterns: patterns, stdin: os.Stdin} }

// WithStdin returns the input with r in the place of standard input.
func (in Input) WithStdin(r io.Reader) Input {
	in.stdin = r
	in.source = nil
	return in
}

// Edges reads a slice. Names must be non-empty UTF-8.
func Edges(edges []Edge) Input { return Seq(slices.Values(edges)) }

// Seq reads an iterator. MultiPass ranges over it several times, as does RandomOrder without
// Options.StreamLength; the other methods do so once.
func Seq(edges iter.Seq[Edge]) Input { return Input{rows: edges} }

// Staged reads what transforms.WriteEdges wrote to dir, and leaves the pairs there for
// transforms.ReadPairs. The directory is also the default Options.WorkDir.
func Staged(dir string) Input { return Input{staged: dir} }

// Resolve returns the input with its files looked up, which Solve then does not do again.
func (in Input) Resolve(ctx context.Context) (Input, error) {
	if in.source != nil {
		return in, nil
	}
	source, err := in.open(ctx)
	if err != nil {
		return in, err
	}
	in.source = &source
	return in, nil
}

// Paths lists the files of an input that Resolve returned.
func (in Input) Paths() []string {
	if in.source == nil {
		return nil
	}
	var paths []string
	for _, file := range in.source.Files {
		paths = append(paths, file.Path)
	}
	return paths
}

// Size returns the bytes in the local files of an input that Resolve returned, or 0 if it has others.
func (in Input) Size(ctx context.Context) int64 {
	if in.source == nil {
		return 0
	}
	return in.source.LocalSize(ctx)
}

func (in Input) open(ctx context.Context) (input.Source, error) {
	switch {
	case in.rows != nil:
		return input.Source{Rows: in.rows}, nil
	case in.matrix != nil:
		return in.matrix.open(ctx)
	case in.staged != "":
		return staging.Open(ctx, workdir.Dir(in.staged), staging.Edges)
	case len(in.patterns) == 0:
		return input.Source{}, usage.Error("there is no input")
	}
	return input.Expand(ctx, in.patterns, in.stdin)
}

// Reading says how files become rows. The zero value detects everything. Each field is the
// command's flag of the same name, which docs/formats.md describes.
type Reading struct {
	Format                 string
	Source, Target, Weight string // a column's name, or its position from 1; Weight may be "none"
	Delimiter              string
	Header                 string
	Decimal                string
	Comments               string
	Encoding               string
	Missing                string // "error", the default, or "skip"
	Member                 string // the file in an archive, or the sheet in a workbook
	Choices                string // the columns of the first choice, the second and so on, as in "first,second"
	Values                 string // words and their weights, as in "yes=2,maybe=1,conflict=forbid"
}
