package memory

// Tally adds up what several files take of one limit. Once they exceed it, their readers hold no
// more and only count, so that the refusal can say what would do.
type Tally struct {
	Limit  Limit
	Beyond string // the file that went beyond the limit, or ""
	live   int64
}

// Add counts more bytes for a file, and reports whether all so far fit.
func (t *Tally) Add(file string, bytes int64) bool {
	t.live += bytes
	if t.Beyond == "" && !t.Limit.Fits(t.Need()) {
		t.Beyond = file
	}
	return t.Beyond == ""
}

// Need returns what a process needs to hold the files.
func (t *Tally) Need() int64 { return Total(t.live) }

// Check fails if the files do not fit, with a figure for them alone.
func (t *Tally) Check() error {
	if t.Beyond == "" {
		return nil
	}
	return t.Limit.Check("just reading "+t.Beyond, t.Need())
}
