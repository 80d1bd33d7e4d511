package input

import (
	"fmt"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/dimacs"
	"example.com/augmatch/internal/format/spool"
	"example.com/augmatch/internal/format/table"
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
	Questions []format.Question `json:",omitempty"`

	// The first file with rows that has weights, and the first that has none.
	weighted, unweighted *Layout
}

// Doubts returns the warnings, and the questions that none of the given flags answers.
func (r *Report) Doubts(given ...string) []string {
	doubts := slices.Clone(r.Warnings)
	for _, q := range r.Questions {
		if !slices.Contains(given, q.Flag) {
			doubts = append(doubts, q.Warning)
		}
	}
	return doubts
}

// ask keeps the first question for each flag.
func (r *Report) ask(questions ...format.Question) {
	for _, q := range questions {
		if !slices.ContainsFunc(r.Questions, func(asked format.Question) bool { return asked.Flag == q.Flag }) {
			r.Questions = append(r.Questions, q)
		}
	}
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

// Admit checks that a file fits with those before it. If its header has their two ends in the other
// order, they change places in its layout.
func (r *Report) Admit(l *Layout) error {
	if r.Files > 0 && l.Bipartite != r.Bipartite {
		return l.Fault(0, "some inputs are bipartite and others are not; pass --bipartite if they all are")
	}

	if r.Files == 0 {
		r.Ends = l.Ends
	}
	if areReversed(r.Ends, l.Ends) && !l.Table.Named {
		l.Table.Source, l.Table.Target = l.Table.Target, l.Table.Source
		l.Ends = r.Ends
		l.Note += "; the ends change places, to agree with the first input"
	}
	r.ask(l.Questions...)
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

func areReversed(a, b [2]string) bool {
	first, second := table.Fold(a[0]), table.Fold(a[1])
	return first != second && first != "" && second != "" && first == table.Fold(b[1]) && second == table.Fold(b[0])
}

// compareWeights looks for a file without weights beside one that has them. Under the same
// header, it is a list of some other kind, such as conflicts.
func (r *Report) compareWeights(l *Layout) error {
	first := &r.unweighted
	if l.Weighted {
		first = &r.weighted
	}
	if *first != nil {
		return nil
	}
	*first = l
	if r.weighted == nil || r.unweighted == nil {
		return nil
	}

	cause := fmt.Sprintf("it has no weights, and %s has; pass it with --forbid or --fixed if it lists such pairs, or else give it weights", r.weighted.Name)
	if ends := r.weighted.Ends; ends[0] != "" && table.Fold(ends[0]) == table.Fold(r.unweighted.Ends[0]) {
		return r.unweighted.Fault(0, "%s", cause)
	}
	r.Warnings = appendFew(r.Warnings, r.unweighted.Name+": each of its edges gets weight 1, since "+cause)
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

	if t.Entries > 0 {
		if err := r.compareWeights(l); err != nil {
			return err
		}
	}
	if t.Balance.Conflicts(false) {
		r.ask(format.Question{Flag: format.DuplicatesFlag, Warning: l.Name + ": " + format.Unsymmetric})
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
	if mark := t.Negatives.Low; t.Negatives.AreMarks(t.Entries) && l.Format != spool.Name {
		r.ask(format.Question{Flag: format.ValuesFlag, Warning: fmt.Sprintf(
			"%s: %.0f is the only negative cost, and so the cheapest; if it marks a pair that is not allowed, write inf, or in a table pass --values=%.0f=forbid", l.Name, mark, mark)})
	}
	for _, warning := range t.Warnings {
		warn(true, warning)
	}
	warn(t.Rounded > 0, fmt.Sprintf("whole weights above 2^53 were rounded to 64-bit floats (%d), so close ones may tie; subtract a constant or scale them down", t.Rounded))
	warn(t.Legacy, "names that are not UTF-8 were read as Windows-1252; --encoding sets another code page")
	return nil
}
