package ingest

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// DictionaryName is the name of the graph's dictionary in the work directory. Its texts follow in
// segments, except in format version 1.
const DictionaryName = "names"

// Segment describes a file of texts.
type Segment struct {
	Texts int
	Bytes int64
}

var (
	dictionaries = workdir.NewKind("names", names.Pack, names.Unpack)
	segments     = workdir.NewKind("texts", func(w *packed.Writer, l names.List) { l.Pack(w) }, names.UnpackList)
)

// segmentName holds the count, which depends on the shards, so that two ingests cannot be confused.
func segmentName(index, count int) string { return fmt.Sprintf("names-%04d-of-%04d", index, count) }

// TextSize returns how many names are texts, and their length in all.
func (g Graph) TextSize() Segment {
	var total Segment
	for _, segment := range g.Segments {
		total.Texts += segment.Texts
		total.Bytes += segment.Bytes
	}
	return total
}

// Names loads the graph's dictionary. If onDisk, it holds only 13 bytes a name, however long they are.
func (g Graph) Names(ctx context.Context, store workdir.Store, onDisk bool) (*names.Dictionary, error) {
	stored, err := dictionaries.Get(ctx, store, DictionaryName)
	if err != nil {
		return nil, err
	}
	d := &names.Dictionary{Texts: stored.Texts, Tokens: stored.Tokens, Sides: stored.Sides}

	total := g.TextSize()
	d.Texts.End = slices.Grow(d.Texts.End, total.Texts)
	if onDisk && len(g.Segments) > 0 {
		d.KeepTextsOnDisk()
	} else {
		d.Texts.Data = slices.Grow(d.Texts.Data, int(total.Bytes))
	}

	files := make([]string, len(g.Segments))
	for i := range files {
		files[i] = segmentName(i, len(files))
	}
	readErr := segments.Stream(ctx, store.OnDisk(), files, func(texts names.List) {
		if err == nil {
			err = d.AddTexts(texts)
		}
	})
	if err := cmp.Or(readErr, err); err != nil {
		return nil, err
	}

	if d.Len() != g.Vertices || !d.HasAllTexts() {
		return nil, fmt.Errorf("%s: %w", store.Dir.Path(DictionaryName), workdir.ErrOtherGraph)
	}
	return d, nil
}
