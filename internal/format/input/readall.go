package input

import (
	"context"
	"io"
	"iter"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/spool"
	"example.com/augmatch/internal/store/names"
)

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
		err := r.readRows(ctx, s.Rows, visit)
		return report, err
	}
	for i := range s.Files {
		if err := r.readFile(ctx, s, i, visit); err != nil {
			return report, err
		}
	}
	return report, nil
}

// visitor is given a file's layout, and the function that reads its rows.
type visitor func(l *Layout, read func() (Tally, error)) error

func (r *Reader) readRows(ctx context.Context, rows iter.Seq[graph.NamedEdge], visit visitor) error {
	l := &Layout{File: File{Name: RowsName}, Format: spool.Name, Weighted: true, Bipartite: r.Options.Bipartite, Declared: format.Unknown}
	return visit(l, func() (Tally, error) {
		return r.collect(ctx, l, func() error { return spool.ReadRows(rows, &r.sink) })
	})
}

func (r *Reader) readFile(ctx context.Context, s Source, i int, visit visitor) error {
	source := &opener{file: s.Files[i], options: r.Options, raw: func(int64) (io.ReadCloser, error) { return s.Open(ctx, i) }}
	if !s.Once[i] {
		var err error
		source, err = openFile(ctx, source.file, r.Options)
		if err != nil {
			return err
		}
	}
	defer source.close()

	section, err := inspect(source)
	if err := source.blame(err); err != nil {
		return err
	}
	f, err := formatOf(section.Layout)
	if err != nil {
		return err
	}

	return visit(section.Layout, func() (Tally, error) {
		tally, err := r.readSection(ctx, f, section)
		return tally, source.blame(err)
	})
}

// ReadNamed calls visit with each row of a source, under its names.
func ReadNamed(ctx context.Context, s Source, visit func(graph.NamedEdge)) error {
	r := Reader{Table: new(names.Table)}
	name := func(token names.Token) string { return string(r.Table.Append(nil, token)) }
	r.Emit = func(rows []graph.Edge) error {
		for _, row := range rows {
			visit(graph.NamedEdge{Source: name(row.U), Target: name(row.V), Weight: row.W})
		}
		return nil
	}

	_, err := r.ReadAll(ctx, s, func(*Layout) error { return nil })
	return err
}
