package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/format/words"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/usage"
	"example.com/augmatch/internal/verify"
)

// Claim is a result to be checked.
type Claim struct {
	Matching    string   // the path of the pairs
	Certificate string   // the path of the proof; may be empty
	Epsilon     *float64 // if set, the certificate must prove the weight to within this share

	Result *Result // in the place of both paths
}

// writtenTo returns the claim with its result in files, which is the only form that the checker reads.
func (c Claim) writtenTo(dir string) (Claim, error) {
	write := func(path string, content func(io.Writer) error) error {
		file, err := os.Create(path)
		if err != nil {
			return err
		}
		return errors.Join(content(file), file.Close())
	}
	c.Matching, c.Certificate = filepath.Join(dir, "pairs.tsv"), filepath.Join(dir, "certificate.tsv")
	return c, errors.Join(
		write(c.Matching, func(w io.Writer) error { return c.Result.WritePairs(w, results.TSV) }),
		write(c.Certificate, c.Result.WriteCertificate),
	)
}

// Validate reports what a claim lacks. The error matches ErrUsage.
func (c Claim) Validate() error {
	switch {
	case c.Result != nil && c.Matching+c.Certificate != "":
		return usage.Error("a claim is either a Result or paths")
	case c.Result != nil:
	case c.Matching == "":
		return usage.Error("name the pairs to check with --matching")
	case c.Certificate == "" && c.Epsilon != nil:
		return usage.Error("--epsilon needs a --certificate")
	}
	return nil
}

// Verdict describes a valid matching.
type Verdict struct {
	Objective  Objective
	Pairs      int
	Weight     float64
	Kept       *int // if there are pairs to keep
	ChangeCost float64

	Proven bool    // there was a certificate, so the next two are set
	Bound  float64 // the best that is possible
	Ratio  float64 // of the lesser of Weight and Bound to the greater

	Inputs, Warnings []string // as in Summary
}

// Verify checks a claim against the input, with none of the solver's algorithms. The options must
// define the same problem as those of the solve. If the claim does not hold, the error names a fault.
func Verify(ctx context.Context, in Input, o Options, claim Claim) (Verdict, error) {
	o, err := in.adjust(o)
	if err := cmp.Or(err, o.Validate(), claim.Validate()); err != nil {
		return Verdict{}, err
	}
	given := o.answers()
	o = o.WithDefaults()
	in, err = in.Resolve(ctx)
	if err != nil {
		return Verdict{}, err
	}

	held := memory.Tally{Limit: o.driverLimit()}
	o, err = o.withTables(ctx, &held)
	if err := cmp.Or(err, held.Check()); err != nil {
		return Verdict{}, err
	}
	if claim.Result != nil {
		dir, err := os.MkdirTemp("", "augmatch-claim-")
		if err != nil {
			return Verdict{}, err
		}
		defer func() { _ = os.RemoveAll(dir) }() // the verdict does not depend on it
		if claim, err = claim.writtenTo(dir); err != nil {
			return Verdict{}, err
		}
	}

	rules := o.rules()
	request := verify.Request{
		Source: *in.source, Options: rules.Options, Duplicates: rules.Duplicates, Problem: rules.Problem, Tables: o.tables,
		Matching: claim.Matching, Certificate: claim.Certificate, Epsilon: claim.Epsilon,
	}
	if o.Points.inUse() {
		read, err := o.readPoints(ctx, in, &held)
		if err := cmp.Or(held.Check(), err); err != nil {
			return Verdict{}, err
		}
		request.Points = &read
		request.Duplicates = Options{Objective: o.Objective}.WithDefaults().Duplicates // no pair is repeated
	}
	request.Held = held
	outcome, err := verify.Run(ctx, request)
	if err != nil {
		return Verdict{}, err
	}
	return Verdict{
		Objective: o.Objective, Pairs: outcome.Pairs, Weight: outcome.Weight, Kept: outcome.Kept, ChangeCost: o.ChangeCost,
		Proven: claim.Certificate != "", Bound: outcome.Bound, Ratio: outcome.Ratio,
		Inputs: outcome.Report.Notes, Warnings: outcome.Report.Doubts(given...),
	}, nil
}

// Sentence says what was checked in one plain sentence. Its wording may change.
func (v Verdict) Sentence() string {
	measure, better := "weight", "heavier"
	if v.Objective == MinCost {
		measure, better = "cost", "cheaper"
	}

	var proven string
	switch countsPairs := v.Objective != MaxWeight; {
	case v.Proven && v.ChangeCost > 0:
		proven = "no matching is better when each change costs " + words.Amount(v.ChangeCost)
	case countsPairs && v.Proven && v.Ratio < 1:
		proven = "no matching is larger, and none as large costs less than " + words.Amount(v.Bound)
	case countsPairs && v.Proven:
		proven = "no matching is larger, and none as large is " + better
	case countsPairs:
		proven = "no pair could simply be added, but without a certificate optimality is not checked"
	case v.Proven:
		proven = fmt.Sprintf("no matching outweighs %s, so this is at least %s of the optimum", words.Amount(v.Bound), words.Share(v.Ratio))
	default:
		proven = "without a certificate, nothing is proven about the optimum"
	}
	if v.Kept != nil {
		proven += "; it keeps " + words.Count(int64(*v.Kept), "earlier pair")
	}
	return fmt.Sprintf("Valid: %s of total %s %s; %s.", words.Count(int64(v.Pairs), "pair"), measure, words.Amount(v.Weight), proven)
}
