package ingest

import (
	"context"
	"slices"

	"example.com/augmatch/internal/format/input"
)

// Check makes sure that the parts were read whole, and chooses the number of edge blocks.
func (job Job) Check(_ context.Context, s State, shards [][]Parsed) (State, error) {
	if err := s.checkParts(job, slices.Concat(shards...)); err != nil || len(s.Unsplit) > 0 {
		s.Parts = nil
		return s, err
	}
	s.Graph.Blocks = bucketsFor(s.rows())
	return s, nil
}

func (s State) rows() int64 {
	rows := int64(0)
	for _, p := range s.Parts {
		rows += p.Rows
	}
	return rows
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
		s.Parts[i].Rows = got.Rows
		s.Parts[i].Chunks = got.Chunks
		if p.To == input.Whole.To && len(s.Unsplit) == 0 {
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
