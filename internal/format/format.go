// Package format is what the readers of graph files share: the Format interface, the Layout
// that a format works out from a file's start, and the Sink that takes its rows.
//
// Each family of formats has a package below this one. Package input lists them, chooses
// among them, and is what the rest of the program calls.
package format

import (
	"context"
	"io"
	"path"
	"strings"

	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/format/unpack"
)

// Format is one family of files. Its methods run once for a file or a part, never for a row.
type Format interface {
	// Detect says how strongly a file looks like this format. An error refuses the file,
	// unless another format has better evidence.
	Detect(h *Head) (Evidence, error)

	// Inspect fills in what Read must know. The layout is all that reaches other workers.
	Inspect(ctx context.Context, h *Head, l *Layout) error

	// Read adds a section's rows to out.
	Read(ctx context.Context, section Section, out *Sink) error
}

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
	Bytes   []byte // the first of the content, up to 1 KiB
	Sample  text.Sample
	Plain   bool   // offsets in the content are offsets in the file
	Kind    string // what the content was made from, if it was not text

	// These are nil for a pipe. What Reopen returns is the content from its start, and needs no closing.
	Ranges *Ranges
	Reopen func() (io.Reader, error)
}

// Extension returns the file's extension in lower case, looking past that of its compression.
func (h *Head) Extension() string {
	return path.Ext(unpack.TrimExtension(strings.ToLower(h.Name)))
}

// Section is a part of a file, opened.
type Section struct {
	Part

	// Content starts at the layout's Offset in a file's first part, and one byte before From
	// in any other. It is nil for a format that reads by ranges.
	Content io.Reader
	Ranges  *Ranges
}
