package input

import (
	"fmt"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/dimacs"
	"example.com/augmatch/internal/format/spool"
	"example.com/augmatch/internal/format/words"
)

// Report describes how a set of files was read.
type Report struct {
	Files     int
	Bipartite bool
	Rows      int64
	Missing   int64     `json:",omitempty"` // rows skipped for want of a weight
	Rounded   int64     `json:",omitempty"` // whole weights that a float cannot hold
	Ends      [2]string `json:",omitzero"`  // as in the first file's layout
	Notes     []string  // the format and columns of each file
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
		return l.Fault(0, "some inputs are bipartite and others are not; pass --bipartite if they all are")
	}

	if r.Files == 0 {
		r.Ends = l.Ends
	}
	r.Files++
	r.Bipartite = l.Bipartite
	if l.Skipped > 0 {
		r.Notes = append(r.Notes, fmt.Sprintf("skipped %s beside %s, as hidden or a marker", words.Count(int64(l.Skipped), "file"), l.Name))
	}
	if l.Note != "" {
		r.Notes = appendFew(r.Notes, l.Name+": "+l.Note)
	}
	r.Warnings = appendFew(r.Warnings, l.Warnings...)
	return nil
}

// Close checks the tally of a whole file against its header.
func (r *Report) Close(l *Layout, t Tally) error {
	r.Rows += t.Entries
	r.Missing += t.Missing
	r.Rounded += t.Rounded

	// Some DIMACS files count an edge once and list it both ways.
	if l.Declared != format.Unknown && t.Entries != l.Declared && (l.Format != dimacs.Name || t.Entries != 2*l.Declared) {
		cause := "the file is cut short"
		if t.Entries > l.Declared {
			cause = "the header is wrong, or files were joined"
		}
		return l.Fault(l.DeclaredAt, "the header declares %d entries but %d follow: %s", l.Declared, t.Entries, cause)
	}

	warn := func(happened bool, warning string) {
		if happened {
			r.Warnings = appendFew(r.Warnings, l.Name+": "+warning)
		}
	}
	warn(t.Entries == 0 && l.Format != spool.Name, "it holds no edges")
	warn(t.Commented > 0, fmt.Sprintf("comment lines that look like edges were skipped (%d); --comments data reads them", t.Commented))
	warn(t.Hashed > 0, fmt.Sprintf("rows that start with # or %% were read as edges (%d); --comments skip skips them", t.Hashed))
	warn(t.Entries == l.Doubt.Entries && l.Doubt.IfEqual != "", l.Doubt.IfEqual)
	warn(t.Entries != l.Doubt.Entries && l.Doubt.IfOther != "", l.Doubt.IfOther)
	warn(t.Balance.Conflicts(false), format.Unsymmetric)
	warn(t.Rounded > 0, fmt.Sprintf("whole weights above 2^53 were rounded to 64-bit floats (%d), so close ones may tie; subtract a constant or scale them down", t.Rounded))
	warn(t.Legacy, "names that are not UTF-8 were read as Windows-1252; --encoding sets another code page")
	return nil
}
