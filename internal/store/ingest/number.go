package ingest

import (
	"context"
	"errors"
	"slices"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// Number checks what the parts read and gives every name an id: left before right, and on
// each side rising numbers, then texts in the order of the input.
func (job Job) Number(ctx context.Context, s State, shards [][]Parsed) (State, error) {
	if err := s.checkParts(job, slices.Concat(shards...)); err != nil || len(s.Unsplit) > 0 {
		s.Parts = nil
		return s, err
	}
	var (
		table  names.Table
		seen   [2]names.Set
		buffer []byte
		err    error
		rows   int64
	)
	for index, p := range s.Parts {
		var rename []names.Token
		buffer, err = job.Store.Read(ctx, job.scratch("met", index), "met", buffer, func(r *packed.Reader) error {
			texts := names.List{Data: packed.Get[byte](r), End: packed.Get[int64](r)}
			for i := range texts.End {
				rename = append(rename, table.Token(texts.At(i)))
			}
			addSets(&seen, r, rename)
			return nil
		})
		if err != nil {
			return s, err
		}
		if len(table.End) > names.MaxVertices {
			return s, names.ErrTooMany
		}
		var body packed.Writer
		packed.Put(&body, rename)
		if err := job.Store.Write(ctx, job.scratch("rename", index), "rename", &body); err != nil {
			return s, err
		}
		rows += p.Rows
	}
	s.Graph.Vertices, s.Graph.Blocks = ranks(s, seen)[names.Right].End, bucketsFor(rows)
	if s.Graph.Vertices > names.MaxVertices {
		return s, names.ErrTooMany
	}
	d := &names.Dictionary{Texts: table.List, Tokens: make([]names.Token, 0, s.Graph.Vertices), Sides: make([]names.Side, 0, s.Graph.Vertices)}
	for side, set := range seen {
		for token := range set.All() {
			d.Tokens, d.Sides = append(d.Tokens, token), append(d.Sides, names.Side(side))
		}
	}
	return s, errors.Join(Dictionaries.Put(ctx, job.Store, DictionaryName, d), seenSets.Put(ctx, job.Store, job.scratch("seen", 0), seen))
}

var seenSets = workdir.NewKind("seen", packSets, func(r *packed.Reader) (seen [2]names.Set, _ error) {
	addSets(&seen, r, nil)
	return seen, nil
})

// ranks returns the numbering of sources and of targets.
func ranks(s State, seen [2]names.Set) [2]*names.Ranks {
	left := names.NewRanks(seen[names.Left], 0)
	if !s.Graph.Report.Bipartite {
		return [2]*names.Ranks{left, left}
	}
	return [2]*names.Ranks{left, names.NewRanks(seen[names.Right], left.End)}
}

// checkParts reports the first fault in file order, at its line in the whole file.
func (s *State) checkParts(job Job, parsed []Parsed) error {
	var file input.Tally
	for i, p := range s.Parts {
		l, got := s.Layouts[p.File], parsed[i]
		if p.From == 0 {
			file = input.Tally{}
		}
		if slices.Contains(s.Unsplit, p.File) || !got.Done {
			continue
		}
		if p.From > 0 && got.Tally.Start != file.End {
			// A quoted line break straddles the cut, so this part began inside a name.
			s.Unsplit = append(s.Unsplit, p.File)
			continue
		}
		if got.Fault != nil && len(s.Unsplit) == 0 {
			if got.Fault.Line > 0 && p.From > 0 {
				got.Fault.Line += file.Lines
			}
			return got.Fault
		}
		file.Add(got.Tally)
		if s.Parts[i].Rows = got.Rows; p.To == input.Whole.To && len(s.Unsplit) == 0 {
			if err := s.Graph.Report.Close(l, file); err != nil {
				return err
			}
		}
	}
	if len(s.Unsplit) > 0 {
		s.Unsplit = append(s.Unsplit, job.Unsplit...)
	}
	return nil
}
