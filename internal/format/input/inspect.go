package input

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"regexp"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/choices"
	"example.com/augmatch/internal/format/edgelist"
	"example.com/augmatch/internal/format/grid"
	"example.com/augmatch/internal/format/networkx"
	"example.com/augmatch/internal/format/numpy"
	"example.com/augmatch/internal/format/spool"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/format/unpack"
)

// Inspect works out the layout of a regular file.
func Inspect(ctx context.Context, file File, o Options) (*Layout, error) {
	source, err := openFile(ctx, file, o)
	if err != nil {
		return nil, err
	}
	defer source.close()

	section, err := inspect(source)
	return section.Layout, source.blame(err)
}

// inspect works out the layout of a graph, and returns the whole file unread.
func inspect(source *opener) (format.Section, error) {
	h, section, err := source.start()
	if err != nil {
		return section, err
	}
	return section, format.At(h.Name, 0, layOut(h, section.Layout))
}

// start returns what is known of the file before its format is, and the whole of it unread.
func (o *opener) start() (*format.Head, format.Section, error) {
	content, err := o.content()
	if err != nil {
		return nil, format.Section{}, err
	}
	h, err := headOf(o, content)
	if err != nil {
		return nil, format.Section{}, err
	}

	l := &Layout{
		File:       h.File,
		Member:     o.member,
		Splittable: content.Plain && bytes.IndexByte(h.Sample.Data, '\n') >= 0,
		Bipartite:  h.Options.Bipartite,
		Declared:   format.Unknown,
	}
	if o.ranges != nil {
		l.Size = o.ranges.Size
	}
	if o.sheet != nil {
		for _, warning := range o.sheet.Warnings {
			l.Warn(warning)
		}
	}
	return h, o.section(l, Whole, content), nil
}

func (o *opener) section(l *Layout, part Part, content io.Reader) format.Section {
	s := format.Section{Part: part, Layout: l, Tally: new(Tally), Content: content, Ranges: o.ranges}
	if o.sheet != nil {
		s.Restore = o.sheet.Restore
	}
	return s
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
		h.Restore = source.sheet.Restore
	case source.member != "":
		h.Name += "/" + text.Printable(source.member)
	}

	var err error
	h.Scale, err = h.Options.Scale()
	if err != nil {
		return nil, err
	}
	h.Sample, err = takeSample(content)
	if err != nil {
		return nil, At(h.Name, int64(1+text.CountBreaks(h.Sample.Data)), err)
	}
	h.Bytes = content.Peek(1024)
	return h, nil
}

func layOut(h *format.Head, l *Layout) error {
	f, err := detect(h, func(f *format.Format) bool { return h.Options.Choices == "" || f.IsTable() || f.IsBinary() })
	if err != nil {
		return err
	}
	l.Format = f.Name

	o := h.Options
	switch {
	case f.Name == spool.Name:
		return f.Inspect(h, l) // a program's rows are taken as given
	case o.ChoosesColumns() && !f.Columns:
		return l.Fault(0, "a file in the %s format has no columns for --source, --target or --weight to choose", f.Name)
	case o.Choices+o.Values != "" && !f.IsTable() && f.Name != networkx.Name:
		return l.Fault(0, "a file in the %s format is not a table, so --choices and --values do not apply", f.Name)
	case o.Choices != "":
		err = choices.Inspect(f, h, l)
	case f.Inspect != nil:
		err = f.Inspect(h, l)
	default:
		err = inspectTable(f, h, l)
	}
	if err != nil {
		return err
	}

	if o.Carry != "" && l.Note != format.NoRows && (l.Table.Carried == nil || !f.IsTable() && f.Name != networkx.Name) {
		return l.Fault(0, "--carry needs a table that has a row for each edge, or for each chooser")
	}
	l.Weighted = l.Weighted && o.Weight != format.NoWeight
	if key := partition.FindStringSubmatch(l.Name); key != nil && f.Columns && l.Format != numpy.DenseName && (!l.Weighted && o.Weight == "" || !l.Table.Named) {
		l.Warnings = append(l.Warnings, fmt.Sprintf("the column %s is only in the names of folders, and is not read; if it is no end and no weight, confirm with --source, --target and --weight",
			text.Show([]byte(key[1]))))
	}
	return nil
}

// inspectTable lays out a table as a list of edges or, on request, as a matrix.
func inspectTable(f *format.Format, h *format.Head, l *Layout) error {
	sample, err := f.Sample(h, l)
	sample.Worded = h.Scale.Translate(sample.Rows)
	switch {
	case err != nil:
		return err
	case sample.Width == 0 && sample.Line == 0 && !f.IsBinary():
		l.Note = format.NoRows
		return nil
	case h.Options.Format == grid.Name:
		return grid.Inspect(f.Rows, sample, h, l)
	}

	advice, err := edgelist.DoubtKind(l, sample, h.Options)
	if err != nil {
		return format.At(l.Name, sample.Line, err)
	}
	err = format.Advise(format.At(l.Name, sample.Line, edgelist.Assign(l, sample, h.Options)), advice)
	if sample.Width > 3 && !h.Options.ChoosesColumns() && !edgelist.NamesEnds(sample.Header) {
		return format.Advise(err, grid.Advice)
	}
	return err
}

// partition matches a file that Spark or Hive wrote into a folder for one value of a column.
var partition = regexp.MustCompile(`(?:^|/)(\w+)=[^/]*/(?:part-|data_|[0-9a-f]{6})[^/]*$`)
