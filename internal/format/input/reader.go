package input

import (
	"context"
	"io"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/choices"
	"example.com/augmatch/internal/format/edgelist"
	"example.com/augmatch/internal/format/grid"
	"example.com/augmatch/internal/store/names"
)

// Reader turns files into batches of rows. A row is an edge between two tokens, as the file
// gives it, even a loop. A row whose weight is NaN only says that its vertex exists.
type Reader struct {
	Options Options
	Table   *names.Table
	Emit    func(rows []graph.Edge) error // may change rows, but not keep them
	Carrier format.Carrier                // if set, is shown the rows of tables, for Options.Carry

	sink format.Sink
}

// ReadPart reads one part of a file. The line in an *Error counts from the part's start.
func (r *Reader) ReadPart(ctx context.Context, l *Layout, part Part) (Tally, error) {
	f, err := formatOf(l)
	if err != nil {
		return Tally{}, err
	}
	source := newOpener(ctx, l.File, l.Size, r.Options)
	source.member = l.Member
	defer source.close()

	var content io.Reader
	switch {
	case f.Seeks:
	case part.From > 0:
		// The byte before a later part shows whether a line starts with it.
		content, err = source.bytes(part.From - 1)
	default:
		content, err = source.content()
	}
	if err != nil {
		return Tally{}, source.blame(err)
	}

	tally, err := r.readSection(ctx, f, source.section(l, part, content))
	return tally, source.blame(err)
}

func (r *Reader) readSection(ctx context.Context, f *format.Format, section format.Section) (Tally, error) {
	section.Tally = &r.sink.Tally
	return r.collect(ctx, section.Layout, func() error {
		switch {
		case section.Layout.Table.Choices != nil:
			return choices.Read(f.Rows, section, &r.sink)
		case f.Read != nil:
			return f.Read(section, &r.sink)
		case section.Layout.Grid != nil:
			return grid.Read(f.Rows, section, &r.sink)
		}
		return edgelist.Read(f.Rows, section, &r.sink)
	})
}

func (r *Reader) collect(ctx context.Context, l *Layout, read func() error) (Tally, error) {
	r.sink.Options = format.Options(r.Options)
	r.sink.Table = r.Table
	r.sink.Emit = r.Emit
	r.sink.Carrier = r.Carrier
	return r.sink.Collect(ctx, l, read)
}
