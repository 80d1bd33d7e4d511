package input

import (
	"context"
	"errors"
	"io"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/store/names"
)

// Reader turns files into batches of rows. A row is an edge between two tokens, as the file
// gives it, even a loop. A row whose weight is NaN only says that its vertex exists.
type Reader struct {
	Options Options
	Table   *names.Table
	Emit    func(rows []graph.Edge) error // may change rows, but not keep them

	sink format.Sink
}

// ReadPart reads one part of a file. The line in an *Error counts from the part's start.
func (r *Reader) ReadPart(ctx context.Context, l *Layout, part Part) (Tally, error) {
	e, err := formatOf(l)
	if err != nil {
		return Tally{}, err
	}
	source := newOpener(ctx, l.File, l.Size, r.Options)
	source.member = l.Member
	defer source.close()

	section := format.Section{Part: part, Ranges: source.ranges}
	switch {
	case e.seeks:
	case part.From > 0:
		// The byte before a later part shows whether a line starts with it.
		section.Content, err = source.bytes(part.From - 1)
	default:
		section.Content, err = source.content()
	}
	if err != nil {
		return Tally{}, source.blame(err)
	}

	tally, err := r.readSection(ctx, e, l, section)
	return tally, source.blame(err)
}

// readSection passes over the header, if the content starts with it, and reads the rows.
func (r *Reader) readSection(ctx context.Context, e entry, l *Layout, section format.Section) (Tally, error) {
	return r.collect(ctx, l, func() error {
		if section.Content != nil && section.From == 0 {
			_, err := io.CopyN(io.Discard, section.Content, l.Offset)
			if err != nil && !errors.Is(err, io.EOF) {
				return At(l.Name, 0, err)
			}
		}
		return e.Read(ctx, section, &r.sink)
	})
}

func (r *Reader) collect(ctx context.Context, l *Layout, read func() error) (Tally, error) {
	r.sink.Options = format.Options(r.Options)
	r.sink.Table = r.Table
	r.sink.Emit = r.Emit
	return r.sink.Collect(ctx, l, read)
}
