package input

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"regexp"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/delimited"
	"example.com/augmatch/internal/format/spool"
	"example.com/augmatch/internal/format/text"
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
	h, err := headOf(source, content)
	if err != nil {
		return nil, nil, err
	}

	l := &Layout{
		File:       h.File,
		Member:     source.member,
		Splittable: content.Plain && bytes.IndexByte(h.Sample.Data, '\n') >= 0,
		Bipartite:  h.Options.Bipartite,
		Declared:   format.Unknown,
	}
	if source.ranges != nil {
		l.Size = source.ranges.Size
	}
	if source.sheet != nil {
		for _, warning := range source.sheet.Warnings {
			l.Warn(warning)
		}
	}
	return l, content, layOut(ctx, h, l)
}

func headOf(source *opener, content *unpack.Content) (*format.Head, error) {
	h := &format.Head{File: source.file, Options: format.Options(source.options), Plain: content.Plain, Ranges: source.ranges}
	if source.ranges != nil {
		h.Reopen = func() (io.Reader, error) { return source.content() }
	}

	switch {
	case source.sheet != nil:
		h.Kind = "sheet " + text.Show([]byte(source.member))
		h.Options.Delimiter = "tab"
	case source.member != "":
		h.Name += "/" + text.Printable(source.member)
	}

	var err error
	h.Sample, err = takeSample(content)
	h.Bytes = content.Peek(1024)
	return h, At(h.Name, 1, err)
}

func layOut(ctx context.Context, h *format.Head, l *Layout) error {
	e, err := detect(h)
	if err != nil {
		return err
	}
	l.Format = e.name
	if e.name == spool.Name {
		return e.Inspect(ctx, h, l) // a program's rows are taken as given
	}

	o := h.Options
	choosesColumns := cmp.Or(o.Source, o.Target) != "" || o.Weight != "" && o.Weight != format.NoWeight
	if choosesColumns && !e.columns {
		return l.Fault(0, "a file in the %s format has no columns for --source, --target or --weight to choose", e.name)
	}
	if err := e.Inspect(ctx, h, l); err != nil {
		return err
	}
	if o.Format == delimited.Matrix && l.Grid == nil && len(h.Sample.Data) > 0 && e.isBinary() {
		return l.Fault(0, "a file in the %s format is not read as a matrix; save it as CSV or .npy", e.name)
	}

	l.Weighted = l.Weighted && o.Weight != format.NoWeight
	if key := partition.FindStringSubmatch(l.Name); key != nil && e.columns && (!l.Weighted && o.Weight == "" || !l.Table.Named) {
		l.Warnings = append(l.Warnings, fmt.Sprintf("the column %s is only in the names of folders, and is not read; if it is no end and no weight, confirm with --source, --target and --weight",
			text.Show([]byte(key[1]))))
	}
	return nil
}

// partition matches a file that Spark or Hive wrote into a folder for one value of a column.
var partition = regexp.MustCompile(`(?:^|/)(\w+)=[^/]*/(?:part-|data_|[0-9a-f]{6})[^/]*$`)
