package input

import (
	"bytes"
	"errors"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/foreign"
	"example.com/augmatch/internal/format/jsonl"
)

// detect chooses a file's format: a binary one if any fits, and otherwise one of text.
func detect(h *format.Head) (entry, error) {
	for _, e := range registry {
		if !e.isBinary() {
			continue
		}
		if slices.Contains(e.choices(), h.Options.Format) {
			return e, nil
		}
		if evidence, err := e.Detect(h); evidence > format.None {
			return e, err
		}
	}

	if before, _, found := bytes.Cut(h.Bytes, []byte{0}); found {
		line := int64(1 + bytes.Count(before, []byte{'\n'}))
		return entry{}, At(h.Name, line, errors.New("a zero byte: this is binary data, or the text is damaged"))
	}

	for _, e := range registry {
		if slices.Contains(e.choices(), h.Options.Format) {
			return e, nil
		}
	}
	return weighText(h)
}

// weighText returns the text format with the best evidence. Delimited text always has some.
func weighText(h *format.Head) (entry, error) {
	var (
		best      entry
		strongest format.Evidence
		refusal   error
	)
	for _, e := range registry {
		if e.isBinary() {
			continue
		}
		evidence, err := e.Detect(h)
		if evidence == format.Signature && e.name != jsonl.Name { // a JSON document on one line looks like a row
			return e, err
		}
		if evidence > strongest {
			best = e
			strongest = evidence
			refusal = err
		}
	}

	if err := foreign.RefuseText(h); err != nil {
		return entry{}, err
	}
	return best, refusal
}
