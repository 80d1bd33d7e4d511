package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// numbering gives every name its id: left before right, and on each side rising numbers, then
// texts in the order of the input.
type numbering struct {
	numbers [2]names.Set // by side, like the rest
	first   []int32      // the id of the first number
	textID  [2][]int32   // by text, counting through all buckets
}

var numberings = workdir.NewKind("ids", func(w *packed.Writer, n numbering) {
	packed.Put(w, n.first)
	for side := range n.numbers {
		n.numbers[side].Pack(w)
		packed.Put(w, n.textID[side])
	}
}, func(r *packed.Reader) (n numbering, _ error) {
	n.first = packed.Get[int32](r)
	for side := range n.numbers {
		n.numbers[side].AddPacked(r)
		n.textID[side] = packed.Get[int32](r)
	}
	return n, nil
})

// Number gives every name an id. It holds a few numbers for each, and reads none of the texts.
func (job Job) Number(ctx context.Context, s State, shards [][]Bucket) (State, error) {
	twin, twice := "", 0
	for _, bucket := range slices.Concat(shards...) {
		s.Graph.Segments = append(s.Graph.Segments, bucket.Segment)
		twice += bucket.OnBothSides
		if twin == "" || bucket.Twin != "" && bucket.Twin < twin {
			twin = bucket.Twin
		}
	}

	var n numbering
	if err := job.uniteNumbers(ctx, s, &n.numbers); err != nil {
		return s, err
	}
	vertices := n.numbers[names.Left].Len() + n.numbers[names.Right].Len() + s.Graph.TextSize().Texts + twice
	if vertices > names.MaxVertices {
		return s, names.ErrTooMany
	}
	estimate := s.Graph
	estimate.Vertices = vertices
	estimate.Edges = s.rows()
	if job.Store.Memory > 0 && estimate.IngestNeed()+job.Taken > job.Store.Memory {
		return State{Graph: estimate, TooLarge: true}, nil
	}

	texts, err := job.orderTexts(ctx, s)
	if err != nil {
		return s, err
	}

	d := n.assign(texts, vertices)
	s.Graph.Vertices = d.Len()
	job.holdTogether(ScratchPrefix+"run", s.Graph.Vertices, s.rows())
	s.warnOfTwins(twin, texts.decimals, n.numbers)
	return s, errors.Join(
		dictionaries.Put(ctx, job.Store, DictionaryName, d),
		numberings.Put(ctx, job.Store, job.scratch("ids", 0), n),
	)
}

func (job Job) uniteNumbers(ctx context.Context, s State, numbers *[2]names.Set) (err error) {
	var buffer []byte
	for part := 0; part < len(s.Parts) && err == nil; part++ {
		buffer, err = job.Store.Read(ctx, job.scratch("numbers", part), numbersKind, buffer, func(r *packed.Reader) error {
			for side := range numbers {
				numbers[side].AddPacked(r)
			}
			return ctx.Err()
		})
	}
	return cmp.Or(ctx.Err(), err)
}

// orderedTexts is all distinct texts, counting through the buckets.
type orderedTexts struct {
	order    []int32 // of the input
	sides    []sideMask
	decimals []decimal
}

// orderTexts sorts the texts by the chunk in which they first occur, and then by their place there.
func (job Job) orderTexts(ctx context.Context, s State) (orderedTexts, error) {
	count := s.Graph.TextSize().Texts
	texts := orderedTexts{order: make([]int32, 0, count), sides: make([]sideMask, 0, count)}
	var pending [][]firstOccurrence // by bucket
	var next []int32                // the first text that is pending
	err := distincts.Stream(ctx, job.Store.OnDisk(), job.scratchNames("distinct", len(s.Graph.Segments)), func(d distinct) {
		pending = append(pending, d.first)
		next = append(next, int32(len(texts.sides)))
		texts.sides = append(texts.sides, d.sides...)
		texts.decimals = append(texts.decimals, d.decimals...)
	})
	if err != nil {
		return texts, err
	}

	_, sizes := job.textChunks(s)
	var newAt []int32 // by place in the chunk: one more than the text, if it first occurs there
	for chunk, size := range sizes {
		newAt = append(newAt[:0], make([]int32, size)...)
		for bucket := range pending {
			for len(pending[bucket]) > 0 && int(pending[bucket][0].Chunk) == chunk {
				next[bucket]++
				newAt[pending[bucket][0].Index] = next[bucket]
				pending[bucket] = pending[bucket][1:]
			}
		}
		for _, text := range newAt {
			if text > 0 {
				texts.order = append(texts.order, text-1)
			}
		}
	}
	return texts, nil
}

// assign fills the numbering in, and returns the dictionary without its texts.
func (n *numbering) assign(texts orderedTexts, size int) *names.Dictionary {
	d := &names.Dictionary{Tokens: make([]names.Token, 0, size), Sides: make([]names.Side, 0, size)}
	for side := range names.Side(2) {
		n.first = append(n.first, int32(d.Len()))
		for token := range n.numbers[side].All() {
			d.Add(side, token)
		}
		for _, text := range texts.order {
			if texts.sides[text]&(1<<side) == 0 {
				continue
			}
			if n.textID[side] == nil {
				n.textID[side] = make([]int32, len(texts.order))
			}
			n.textID[side][text] = int32(d.Len())
			d.Add(side, ^text)
		}
	}
	return d
}

// warnOfTwins warns if a whole number is a name both with and without a fraction. That happens when
// a table has passed through a program that took the names for numbers.
func (s *State) warnOfTwins(twin string, decimals []decimal, numbers [2]names.Set) {
	slices.SortFunc(decimals, func(a, b decimal) int { return cmp.Compare(b.Number, a.Number) })
	for _, d := range decimals {
		for side, set := range numbers {
			if d.Sides&(1<<side) != 0 && set.Has(d.Number) {
				twin = fmt.Sprint(d.Number, ".0")
			}
		}
	}
	if twin == "" {
		return
	}
	warning := fmt.Sprintf("both %s and %s are names, and count as two vertices; if they are one, write them alike", withoutZeroFraction([]byte(twin)), twin)
	s.Graph.Report.Warnings = append(s.Graph.Report.Warnings, warning)
}
