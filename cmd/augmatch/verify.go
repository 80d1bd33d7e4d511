package main

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.com/augmatch/driver"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/words"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/usage"
	"example.com/augmatch/internal/verify"
)

type verifyCommand struct {
	options               driver.Options
	matching, certificate string
	quiet                 bool
}

func newVerify() *cobra.Command {
	var c verifyCommand
	cmd := &cobra.Command{
		Use:   "verify INPUT... --matching FILE",
		Short: "Check a matching and its certificate against the input",
		Long: `Check a matching and its certificate against the input, in one pass and with none of the
solver's code. Give the same objective, capacities, cutoff and flags for reading as for the solve.

It proves that the pairs are disjoint edges with the stated weights and, with a certificate, how
close they are to the heaviest matching. For most-pairs and min-cost a certificate must prove
that no matching is larger and that none as large is better; without one, it proves only that no
pair could simply be added.

Exit status: 0 valid, 1 not valid, 2 bad usage.`,
		Example: `  augmatch verify edges.csv --matching pairs.tsv
  augmatch verify edges.csv --matching pairs.tsv --certificate proof.tsv --epsilon 0.01`,
		Args: needsInput,
		RunE: c.run,
	}
	g := &flagGroups{cmd: cmd}
	g.add("What to check", func(f *pflag.FlagSet) {
		f.StringVar(&c.matching, "matching", "", "the `file` of pairs")
		f.StringVar(&c.certificate, "certificate", "", "the `file` that proves a bound")
		f.Float64VarP(&c.options.Epsilon, "epsilon", "e", 0, "also fail unless weight ≥ (1−`E`) × the bound")
		f.StringVar((*string)(&c.options.Objective), "objective", string(driver.MaxWeight), "the `goal` of the solve: max-weight, most-pairs or min-cost")
		f.BoolVarP(&c.quiet, "quiet", "q", false, "show only warnings and errors")
	})
	addProblemFlags(g, &c.options)
	addReadingFlags(g, &c.options)
	completeChoices(cmd)
	return cmd
}

func (c *verifyCommand) request() verify.Request {
	o := c.options.WithDefaults()
	request := verify.Request{
		Options:     input.Options{Reading: input.Reading(o.Reading), Bipartite: o.Bipartite, Abs: o.Abs, AllowInfinity: o.Objective == driver.MinCost},
		Duplicates:  o.Duplicates,
		Largest:     o.Objective != driver.MaxWeight,
		Cheapest:    o.Objective == driver.MinCost,
		Matching:    c.matching,
		Certificate: c.certificate,
		Cutoff:      o.Cutoff,
		Capacities:  o.Capacities,
	}
	if o.Capacity != nil {
		request.Capacity = &[2]int32{int32(min(o.Capacity.Left, math.MaxInt32)), int32(min(o.Capacity.Right, math.MaxInt32))}
	}
	return request
}

func (c *verifyCommand) run(cmd *cobra.Command, inputs []string) error {
	request, wantsRatio := c.request(), cmd.Flags().Changed("epsilon")
	switch err := c.options.Validate(); {
	case err != nil:
		return err
	case c.matching == "":
		return usage.Error("name the pairs to check with --matching")
	case c.certificate == "" && wantsRatio:
		return usage.Error("--epsilon needs a --certificate")
	}
	if wantsRatio {
		request.Epsilon = &c.options.Epsilon
	}

	var err error
	request.Source, err = input.Expand(cmd.Context(), inputs, cmd.InOrStdin())
	if err != nil {
		return err
	}
	defer memory.Prepare(request.Source.LocalSize(cmd.Context()) / 4)() // it holds no edges
	outcome, err := verify.Run(cmd.Context(), request)
	if err != nil {
		return err
	}
	p := &progress{out: cmd.ErrOrStderr(), quiet: c.quiet}
	for _, note := range outcome.Report.Notes {
		p.say(note)
	}
	for _, warning := range outcome.Report.Warnings {
		p.warn("warning: " + warning)
	}
	if c.quiet {
		return nil
	}
	_, err = fmt.Fprintln(cmd.OutOrStdout(), verdict(request, outcome))
	return onStdout(err)
}

func verdict(r verify.Request, outcome verify.Outcome) string {
	measure, better := "weight", "heavier"
	if r.Cheapest {
		measure, better = "cost", "cheaper"
	}

	var proven string
	switch {
	case r.Largest && r.Certificate != "":
		proven = "no matching is larger, and none as large is " + better
	case r.Largest:
		proven = "no pair could simply be added, but without a certificate optimality is not checked"
	case r.Certificate != "":
		proven = fmt.Sprintf("no matching outweighs %s, so this is at least %s of the optimum", words.Amount(outcome.Bound), words.Share(outcome.Ratio))
	default:
		proven = "without a certificate, nothing is proven about the optimum"
	}
	return fmt.Sprintf("Valid: %s of total %s %s; %s.", words.Count(int64(outcome.Pairs), "pair"), measure, words.Amount(outcome.Weight), proven)
}
