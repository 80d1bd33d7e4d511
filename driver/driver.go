// Package driver is augmatch's entry point: it finds a heavy matching and proves how close it
// is to the heaviest.
//
//	result, err := driver.Solve(ctx, driver.Files("edges.csv"), driver.Options{Epsilon: 0.01})
//
// If result.Summary.Certified is true, the matching weighs at least 1 − Epsilon of the optimum,
// and the certificate shows it. The default method runs the layered reduction as Beam jobs until
// that holds. On the default runner, Solve needs neither beam.Init nor parsed flags, prints
// nothing, and may be called from several goroutines at once.
package driver

import (
	"cmp"
	"context"
	"errors"
	"time"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/rules"
	"example.com/augmatch/internal/store/blob"
)

// solve is one call of Solve.
type solve struct {
	Options
	input  Input
	source input.Source
	given  []string     // the flags that answer a reader's questions
	limit  memory.Limit // on the processes that do the work
	held   memory.Tally // of the start, the files of rules and the points
	began  time.Time
	result Result

	inquiry *inquiry // may be nil

	computed  *computed // nil unless the input is one
	lastBound float64   // that was reported

	start        startPairs
	forbidden    map[uint64]bool // the pairs that the methods without Beam have met with a weight of -Inf
	open         limits          // what the fixed pairs leave; empty if the solve needs none
	unchosen     []rules.Limit
	pairs        ruledPairs
	inputRounded bool // some whole numbers of the input did not fit in a float
}

// Solve matches the input.
//
// A limit in the options is no error: the result is the best so far, and its Summary.Stop says
// why. If ctx ends, Solve returns ctx's error, together with the best result so far if it has one.
func Solve(ctx context.Context, in Input, o Options) (*Result, error) {
	return solveFor(ctx, in, o, nil)
}

func solveFor(ctx context.Context, in Input, o Options, inquiry *inquiry) (*Result, error) {
	o, err := in.adjust(o)
	if err := cmp.Or(err, o.Validate()); err != nil {
		return nil, err
	}
	if o.Waiting != nil {
		ctx = blob.WithNotices(ctx, o.Waiting)
	}
	s := &solve{Options: o.WithDefaults(), given: o.answers(), inquiry: inquiry, began: time.Now(), forbidden: map[uint64]bool{}}
	if s.WorkDir == "" && s.usesBeam() {
		s.WorkDir = in.staged
	}
	s.limit = s.workerLimit()
	if err := s.checkBeforeReading(); err != nil {
		return nil, err
	}
	defer memory.Keep(s.Memory)()

	in, err = in.Resolve(ctx)
	if err != nil {
		return nil, err
	}
	s.input, s.source = in, *in.source
	discard, err := s.prepareCarry(ctx)
	defer discard()
	if err != nil {
		return nil, err
	}
	if err := s.loadStartAndRules(ctx); err != nil {
		return nil, err
	}
	switch s.Method {
	case MultiPass:
		err = s.multiPass(ctx)
	case RandomOrder, LocalRatio:
		err = s.onePass(ctx)
	default:
		err = s.onBeam(ctx)
	}
	if err != nil {
		if ctx.Err() != nil && !errors.Is(err, ctx.Err()) {
			err = errors.Join(ctx.Err(), err)
		}
		return nil, err
	}
	s.summarize()
	s.doubtResult()
	if err := s.carry(ctx); err != nil {
		return nil, err
	}
	s.result.labels = s.weightLabels()
	if in.staged != "" {
		if err := s.result.stage(context.WithoutCancel(ctx), in.staged); err != nil {
			return nil, err
		}
	}
	if s.result.Summary.Stop == StopInterrupt {
		return &s.result, ctx.Err()
	}
	return &s.result, nil
}
