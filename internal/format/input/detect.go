package input

import (
	"bytes"
	"errors"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/foreign"
	"example.com/augmatch/internal/format/grid"
	"example.com/augmatch/internal/format/jsonl"
)

// detect chooses a file's format among those that suit: a binary one if any fits, and otherwise one of text.
func detect(h *format.Head, suits func(*format.Format) bool) (*format.Format, error) {
	formats := slices.DeleteFunc(slices.Clone(registry), func(f *format.Format) bool { return !suits(f) })
	isNamed := func(f *format.Format) bool { return slices.Contains(choicesOf(f), h.Options.Format) }
	for _, f := range formats {
		if hasMagic(f, h.Bytes) || f.IsBinary() && isNamed(f) {
			return f, nil
		}
	}

	if before, _, found := bytes.Cut(h.Bytes, []byte{0}); found {
		line := int64(1 + bytes.Count(before, []byte{'\n'}))
		return nil, At(h.Name, line, errors.New("a zero byte: this is binary data, or the text is damaged"))
	}

	if h.Options.Format == grid.Name {
		if err := foreign.RefuseBrackets(h); err != nil {
			return nil, err
		}
		if evidence, _ := jsonl.Format.Detect(h); evidence == format.Signature { // it refuses nothing
			return &jsonl.Format, nil
		}
	}
	if at := slices.IndexFunc(formats, isNamed); at >= 0 {
		return formats[at], nil
	}
	return weighText(h, slices.DeleteFunc(formats, (*format.Format).IsBinary))
}

// weighText returns the text format with the best evidence. Delimited text always has some.
func weighText(h *format.Head, formats []*format.Format) (*format.Format, error) {
	var (
		best      *format.Format
		strongest format.Evidence
		refusal   error
	)
	for _, f := range formats {
		evidence, err := f.Detect(h)
		if evidence == format.Signature && f.Name != jsonl.Name { // a JSON document on one line looks like a row
			return f, err
		}
		if evidence > strongest {
			best = f
			strongest = evidence
			refusal = err
		}
	}

	if err := foreign.RefuseText(h); err != nil {
		return nil, err
	}
	return best, refusal
}
