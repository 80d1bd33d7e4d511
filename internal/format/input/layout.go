package input

import (
	"fmt"
	"math"
	"slices"
)

// File is where an input lies, and what messages call it.
type File struct{ Path, Name string }

// Layout is all that a reader must know before it reads part of a file.
type Layout struct {
	File
	Format      string
	Size        int64
	Splittable  bool  // a reader can start at any line
	Offset      int64 // where the rows start, in the decoded text
	LinesBefore int64
	Bipartite   bool
	Weighted    bool
	Declared    int64 // the entries that a header promises, or unknown
	DeclaredAt  int64 // that header's line
	Note        string
	Warnings    []string

	Table  tableLayout
	Matrix matrixLayout
}

const unknown = -1

func (l *Layout) fault(line int64, format string, values ...any) error {
	return &Error{l.Name, line, fmt.Sprintf(format, values...)}
}

func (l *Layout) warn(warning string) { l.Warnings = append(l.Warnings, l.Name+": "+warning) }

// Part is a range of a file: the records that start from From up to To, or those row groups.
type Part struct{ From, To int64 }

// Whole is the part that covers any file.
var Whole = Part{0, math.MaxInt64}

// Parts covers the file with parts of about the given size.
func (l *Layout) Parts(size int64) []Part {
	if !l.Splittable {
		return []Part{Whole}
	}
	var parts []Part
	from := int64(0)
	for to := l.Offset + size; to < l.Size-size/4; to += size {
		parts, from = append(parts, Part{from, to}), to
	}
	return append(parts, Part{from, Whole.To})
}

// Tally is what a reader met in a part. Line numbers count from the part's start.
type Tally struct {
	Start, End int64 // the offsets actually read, which meet the neighbours' unless a quote straddles them
	Lines      int64
	Entries    int64 // rows of the file, before any is mirrored
	Commented  int64 // comment lines that would read as edges
	Hashed     int64 // rows that start like a comment and were read as edges
	Legacy     bool  // a name was not UTF-8
}

// Add adds the tally of the next part.
func (t *Tally) Add(next Tally) {
	t.End, t.Lines, t.Entries = next.End, t.Lines+next.Lines, t.Entries+next.Entries
	t.Commented, t.Hashed, t.Legacy = t.Commented+next.Commented, t.Hashed+next.Hashed, t.Legacy || next.Legacy
}

// Report describes how a set of files was read.
type Report struct {
	Files     int
	Bipartite bool
	Rows      int64
	Notes     []string // the format and columns of each file
	Warnings  []string
}

// mostNotes keeps a glob of thousands of files from flooding the messages.
const mostNotes = 10

func appendFew(list []string, more ...string) []string {
	for _, text := range more {
		if len(list) < mostNotes && !slices.Contains(list, text) {
			list = append(list, text)
		}
	}
	return list
}

// Admit checks that a file fits with those before it.
func (r *Report) Admit(l *Layout) error {
	if r.Files > 0 && l.Bipartite != r.Bipartite {
		return l.fault(0, "some inputs are bipartite and others are not; pass --bipartite if they all are")
	}
	r.Files, r.Bipartite = r.Files+1, l.Bipartite
	if l.Note != "" {
		r.Notes = appendFew(r.Notes, l.Name+": "+l.Note)
	}
	r.Warnings = appendFew(r.Warnings, l.Warnings...)
	return nil
}

// Close checks the tally of a whole file against its header.
func (r *Report) Close(l *Layout, t Tally) error {
	r.Rows += t.Entries
	// Some DIMACS files count an edge once and list it both ways.
	if l.Declared != unknown && t.Entries != l.Declared && (l.Format != DIMACS || t.Entries != 2*l.Declared) {
		cause := "the file is cut short"
		if t.Entries > l.Declared {
			cause = "the header is wrong, or files were joined"
		}
		return l.fault(l.DeclaredAt, "the header declares %d entries but %d follow: %s", l.Declared, t.Entries, cause)
	}
	warn := func(happened bool, warning string) {
		if happened {
			r.Warnings = appendFew(r.Warnings, l.Name+": "+warning)
		}
	}
	warn(t.Entries == 0 && l.Format != spooled, "it holds no edges")
	warn(t.Commented > 0, fmt.Sprintf("comment lines that look like edges were skipped (%d); --comments data reads them", t.Commented))
	warn(t.Hashed > 0, fmt.Sprintf("rows that start with # or %% were read as edges (%d); --comments skip skips them", t.Hashed))
	warn(t.Legacy, "names that are not UTF-8 were read as Windows-1252; --encoding sets another code page")
	return nil
}
