package input

import (
	"bytes"
	"context"
	"errors"
	"io"
	"iter"
	"path"
	"strings"

	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/store/blob"
)

// sampleSize is how much of a file decides its layout, unless that holds too few rows.
const sampleSize = 64 << 10

// sample is the start of a file: whole lines, of which the last has its ending.
type sample struct {
	data  []byte
	whole bool // nothing follows
}

// textStart returns the offset after any byte order mark.
func (s sample) textStart() int {
	return len(s.data) - len(bytes.TrimPrefix(s.data, []byte(byteOrderMark)))
}

// line is a line of a sample, trimmed.
type line struct {
	text        []byte
	number      int64
	offset, end int
}

// lines yields every line, blank ones too.
func (s sample) lines() iter.Seq[line] {
	return func(yield func(line) bool) {
		l := line{end: s.textStart()}
		for l.end < len(s.data) {
			content, size := text.CutLine(s.data[l.end:])
			if l = (line{bytes.TrimSpace(content), l.number + 1, l.end, l.end + size}); !yield(l) {
				return
			}
		}
	}
}

func isComment(line []byte) bool { return len(line) > 0 && (line[0] == '#' || line[0] == '%') }

func (s sample) hasRows(count int) bool {
	for l := range s.lines() {
		if len(l.text) > 0 && !isComment(l.text) && !isDimacsComment(l.text) {
			if count--; count == 0 {
				return true
			}
		}
	}
	return false
}

// takeSample returns the sample, and a reader of all the content from its start.
func takeSample(content io.Reader) (sample, io.Reader, error) {
	var head bytes.Buffer
	for size := int64(sampleSize); ; size *= 4 {
		_, err := io.CopyN(&head, content, size-int64(head.Len()))
		data := head.Bytes()
		s := sample{data[:bytes.LastIndexAny(bytes.TrimSuffix(data, []byte("\r")), "\r\n")+1], errors.Is(err, io.EOF)}
		if s.whole && len(s.data) < len(data) {
			s.data = append(bytes.Clone(data), '\n')
		}
		if err != nil && !s.whole {
			// The reader meets the fault again, and can then name its line.
			return s, io.MultiReader(&head, &stickyReader{err: err}), nil
		}
		if s.whole || s.hasRows(3) || bytes.IndexByte(data, 0) >= 0 {
			return s, io.MultiReader(&head, content), nil
		}
		if size >= text.MaxLine {
			return s, nil, errors.New("the first 64 MiB hold no rows: a line is longer than that limit, or this is not a graph")
		}
	}
}

// Inspect works out the layout of a regular file.
func Inspect(ctx context.Context, file File, o Options) (*Layout, error) {
	info, err := blob.Stat(ctx, file.Path)
	if err != nil {
		return nil, err
	}
	raw, err := blob.Open(ctx, file.Path, 0)
	if err != nil {
		return nil, err
	}
	defer raw.Close()
	l := &Layout{File: file, Size: info.Size}
	content, err := l.inspect(ctx, raw, o)
	content.close()
	return l, err
}

// inspect fills in the layout and returns the content, unread. The caller must close it.
func (l *Layout) inspect(ctx context.Context, raw io.Reader, o Options) (decoded, error) {
	content, err := decode(raw, o.Encoding)
	if err != nil {
		return content, At(l.Name, 0, err)
	}
	s, all, err := takeSample(content.Reader)
	if err != nil {
		return content, At(l.Name, 1, err)
	}
	r := buffered(all)
	content.Reader = r
	l.Bipartite, l.Declared, l.Format = o.Bipartite, unknown, formatNames[o.Format]
	l.Splittable = content.plain && bytes.IndexByte(s.data, '\n') >= 0
	switch head := peek(r, len(spoolMagic)); {
	case string(head) == spoolMagic:
		l.Format, l.Splittable, l.Weighted, l.Offset = spooled, false, true, int64(len(spoolMagic))
		return content, nil
	case l.Format == Parquet || l.Format == "" && bytes.HasPrefix(head, []byte(parquetMagic+"\x15")):
		return content, l.inspectParquet(ctx, o, content.plain)
	case bytes.IndexByte(peek(r, 1024), 0) >= 0:
		before, _, _ := bytes.Cut(peek(r, 1024), []byte{0})
		return content, l.fault(int64(1+bytes.Count(before, []byte{'\n'})), "a zero byte: this is binary data, or the text is damaged")
	}
	return content, l.inspectText(s, o)
}

func (l *Layout) inspectText(s sample, o Options) (err error) {
	if l.Format == "" {
		if l.Format, err = l.detect(s, o); err != nil {
			return err
		}
	}
	if l.Format != Delimited && l.Format != JSONLines && (o.Source != "" || o.Target != "" || o.Weight != "" && o.Weight != NoWeight) {
		return l.fault(0, "a file in the %s format has no columns for --source, --target or --weight to choose", l.Format)
	}
	switch l.Format {
	case MatrixMarket:
		err = l.inspectMatrix(s)
	case DIMACS:
		err = l.inspectDimacs(s)
	case METIS:
		err = l.inspectMetis(s)
	case JSONLines:
		err = l.inspectJSON(s, o)
	default:
		err = l.inspectTable(s, o)
	}
	l.Weighted = l.Weighted && o.Weight != NoWeight
	return err
}

// extension returns the file's extension in lower case, looking past that of its compression.
func (l *Layout) extension() string {
	name := strings.ToLower(l.Name)
	for _, packing := range []string{".gz", ".zst", ".bz2"} {
		name = strings.TrimSuffix(name, packing)
	}
	return path.Ext(name)
}

func (l *Layout) detect(s sample, o Options) (string, error) {
	for first := range s.lines() {
		if len(first.text) == 0 {
			continue
		}
		switch {
		case isBanner(first.text):
			return MatrixMarket, nil
		case looksLikeJSON(first.text):
			return JSONLines, nil
		case bytes.HasPrefix(first.text, []byte("<?xml")), string(first.text) == "[", string(first.text) == "{", bytes.HasPrefix(first.text, []byte(`[{"`)):
			return "", l.fault(first.number, "XML and JSON documents are not read; write one edge a line, as CSV or JSON Lines")
		}
		break
	}
	switch {
	case o.Source != "" || o.Target != "" || o.Delimiter != "" || o.Header != "":
		return Delimited, nil
	case l.extension() == ".mtx":
		return MatrixMarket, nil // without a banner, its size line would pass for an edge
	case looksLikeDimacs(s):
		return DIMACS, nil
	}
	return l.metisOrTable(s)
}
