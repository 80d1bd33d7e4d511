// Package format is what the readers of graph files share: the Format, the Layout
// that a format works out from a file's start, and the Sink that takes its rows.
//
// Each family of formats has a package below this one. Package input lists them, chooses
// among them, and is what the rest of the program calls.
package format

import (
	"bytes"
	"io"
	"path"
	"strings"

	"example.com/augmatch/internal/format/scale"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/format/unpack"
)

// Format is one family of files. Its functions run once for a file or a part, never for a row.
type Format struct {
	Name    string   // in layouts, and as a value of --format
	Aliases []string // other values of --format
	Magic   string   // how a binary format starts; empty for text
	Seeks   bool     // it reads the file out of order, by ranges
	Columns bool     // --source, --target and --weight apply

	// Detect says how strongly a text looks like this format. An error refuses the file,
	// unless another format has better evidence.
	Detect func(h *Head) (Evidence, error)

	// A format that holds a table has these two. Sample fills in what Rows must know.
	Sample func(h *Head, l *Layout) (table.Sample, error)
	Rows   RowReader

	// A format that knows more of graphs than their columns has these two. Inspect fills in
	// what Read must know, since the layout is all that reaches other workers.
	Inspect func(h *Head, l *Layout) error
	Read    func(section Section, out *Sink) error
}

// RowReader visits the rows of a section of a table.
type RowReader func(section Section, visit table.Visitor) error

// IsBinary reports whether the format is not text.
func (f *Format) IsBinary() bool { return f.Magic != "" }

// IsTable reports whether the format's rows may hold anything, and not only edges.
func (f *Format) IsTable() bool { return f.Rows != nil }

// Evidence is a reason to read a file in some format.
type Evidence int

// The kinds of evidence, from weakest to strongest.
const (
	None      Evidence = iota
	Possible           // nothing speaks against it
	Likely             // the file's extension, or the shape of its lines
	Requested          // an option that suits this format
	Signature          // the file itself says what it is
)

// Head is what is known of a file before its format is.
type Head struct {
	File
	Options Options
	Scale   *scale.Scale // nil without --values
	Bytes   []byte       // the first of the content, up to 1 KiB
	Sample  text.Sample
	Plain   bool   // offsets in the content are offsets in the file
	Kind    string // what the content was made from, if it was not text

	IsHeader func(first []string) bool // for Sample, where the format does not mark a header
	Restore  func(*table.Row)          // as in Section

	// These are nil for a pipe. What Reopen returns is the content from its start, and needs no closing.
	Ranges *Ranges
	Reopen func() (io.Reader, error)
}

// Extension returns the file's extension in lower case, looking past that of its compression.
func (h *Head) Extension() string {
	return path.Ext(unpack.TrimExtension(strings.ToLower(h.Name)))
}

// Reread opens the content again, for a survey. Of a pipe there is only the sample, which may not be the whole.
func (h *Head) Reread(l *Layout) (s Section, whole bool, err error) {
	s = Section{Part: Whole, Layout: l, Tally: new(Tally), Content: bytes.NewReader(h.Sample.Data), Ranges: h.Ranges, Restore: h.Restore}
	if !h.Sample.Whole && h.Reopen != nil {
		s.Content, err = h.Reopen()
	}
	return s, h.Sample.Whole || h.Reopen != nil, err
}
