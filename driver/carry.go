package driver

import (
	"context"
	"errors"
	"iter"
	"slices"
	"strings"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/store/workdir"
	"example.com/augmatch/internal/usage"
)

// The columns of Options.Carry stay out of the graph. The input is read again for the rows of the pairs.

func (s *solve) carryOptions() input.Options {
	o := s.rules().Options
	o.Carry = strings.Join(s.Carry, ",")
	return o
}

// prepareCarry looks for the columns before the solve, and keeps a copy of any pipe until discard is called.
func (s *solve) prepareCarry(ctx context.Context) (discard func(), err error) {
	discard = func() {}
	if len(s.Carry) == 0 {
		return discard, nil
	}
	if len(s.source.Files) == 0 || s.Points.inUse() {
		return discard, usage.Error("--carry needs files that have a row for each edge, or for each chooser")
	}

	if slices.Contains(s.source.Once, true) {
		dir, err := workdir.Temporary(0)
		if err != nil {
			return discard, err
		}
		discard = func() { _ = dir.Discard() } // the result does not depend on it
		files, err := regularFiles(ctx, s.source, dir)
		if err != nil {
			return discard, err
		}
		s.source = input.Source{Files: files, Once: make([]bool, len(files))}
	}

	for _, file := range s.source.Files {
		if _, err := input.Inspect(ctx, file, s.carryOptions()); err != nil {
			return discard, err
		}
	}
	return discard, nil
}

// carryMemory returns what carrying will take for the most pairs that a job can have.
func (s *solve) carryMemory(job engine.Job) int64 {
	switch {
	case len(s.Carry) == 0:
		return 0
	case s.hasCapacities():
		return input.CarryMemory(min(job.Graph.Edges, int64(job.CoreBudget)))
	}
	return input.CarryMemory(min(job.Graph.Edges, int64(job.Graph.Vertices/2)))
}

func (s *solve) carry(ctx context.Context) (err error) {
	if len(s.Carry) == 0 {
		return nil
	}
	if s.result.Summary.Stop == StopInterrupt {
		ctx = context.WithoutCancel(ctx) // the best result so far is still wanted whole
	}
	s.result.carried, err = input.ReadCarried(ctx, s.source, s.carryOptions(), s.result.Summary.Bipartite, s.result.pairs.Len(), s.result.Pairs())
	return errors.Join(err, s.result.Err())
}

// Carried yields each pair with the cells of Options.Carry from its row of the input, as text.
func (r *Result) Carried() iter.Seq2[Edge, []string] {
	return func(yield func(Edge, []string) bool) {
		var room input.CarriedRow
		place := 0
		for pair := range r.Pairs() {
			var cells []string
			for _, value := range r.carried.Row(place, &room) {
				cells = append(cells, string(value.AppendPlain(nil)))
			}
			if !yield(pair, cells) {
				return
			}
			place++
		}
	}
}
