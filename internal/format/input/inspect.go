package input

import (
	"bytes"
	"context"
	"io"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/spool"
	"example.com/augmatch/internal/format/unpack"
	"example.com/augmatch/internal/store/blob"
)

// Inspect works out the layout of a regular file.
func Inspect(ctx context.Context, file File, o Options) (*Layout, error) {
	info, err := blob.Stat(ctx, file.Path)
	if err != nil {
		return nil, err
	}
	source := newOpener(ctx, file, info.Size, o)
	defer source.close()

	l, _, err := inspect(ctx, source)
	return l, source.blame(err)
}

// inspect works out a layout from the start of the content, which it returns unread.
func inspect(ctx context.Context, source *opener) (*Layout, *unpack.Content, error) {
	content, err := source.content()
	if err != nil {
		return nil, nil, err
	}
	l, err := layOut(ctx, source, content)
	return l, content, err
}

func layOut(ctx context.Context, source *opener, content *unpack.Content) (*Layout, error) {
	file := source.file
	o := source.options
	size := int64(0)
	if source.ranges != nil {
		size = source.ranges.Size
	}

	sample, err := takeSample(content)
	if err != nil {
		return nil, At(file.Name, 1, err)
	}
	h := &format.Head{File: file, Options: format.Options(o), Bytes: content.Peek(1024), Sample: sample, Plain: content.Plain, Ranges: source.ranges}
	if source.ranges != nil {
		h.Reopen = func() (io.Reader, error) { return source.content() }
	}

	e, err := detect(h)
	if err != nil {
		return nil, err
	}
	l := &Layout{
		File:       file,
		Format:     e.name,
		Size:       size,
		Splittable: content.Plain && bytes.IndexByte(sample.Data, '\n') >= 0,
		Bipartite:  o.Bipartite,
		Declared:   format.Unknown,
	}
	if e.name == spool.Name {
		return l, e.Inspect(ctx, h, l) // a program's rows are taken as given
	}

	choosesColumns := o.Source != "" || o.Target != "" || o.Weight != "" && o.Weight != format.NoWeight
	if choosesColumns && !e.columns {
		return nil, l.Fault(0, "a file in the %s format has no columns for --source, --target or --weight to choose", e.name)
	}
	if err := e.Inspect(ctx, h, l); err != nil {
		return nil, err
	}
	l.Weighted = l.Weighted && o.Weight != format.NoWeight
	return l, nil
}
