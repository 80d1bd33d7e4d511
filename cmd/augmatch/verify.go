package main

import (
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.com/augmatch/driver"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/usage"
	"example.com/augmatch/internal/verify"
	"example.com/augmatch/internal/words"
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
solver's code. Give the same flags for reading the input as for the solve.

It proves that the pairs are disjoint edges with the stated weights and, with a certificate, how
close they are to the heaviest matching. For most-pairs and min-cost it proves that no two
unmatched vertices could be paired, but not that the matching is the largest or the best.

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
	addReadingFlags(g, &c.options)
	completeChoices(cmd)
	return cmd
}

func (c *verifyCommand) request() verify.Request {
	o := c.options.WithDefaults()
	return verify.Request{
		Options:     input.Options{Reading: input.Reading(o.Reading), Bipartite: o.Bipartite, Abs: o.Abs, AllowInfinity: o.Objective == driver.MinCost},
		Duplicates:  o.Duplicates,
		Largest:     o.Objective != driver.MaxWeight,
		Cheapest:    o.Objective == driver.MinCost,
		Matching:    c.matching,
		Certificate: c.certificate,
	}
}

func (c *verifyCommand) run(cmd *cobra.Command, inputs []string) error {
	request, wantsRatio := c.request(), cmd.Flags().Changed("epsilon")
	switch err := c.options.Validate(); {
	case err != nil:
		return err
	case c.matching == "":
		return usage.Error("name the pairs to check with --matching")
	case c.certificate != "" && request.Largest:
		return usage.Error("--objective " + string(c.options.Objective) + " has no --certificate")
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
	proven := "without a certificate, nothing is proven about the optimum"
	if request.Largest {
		proven = "no two unmatched vertices could be paired, but optimality is not checked"
	} else if c.certificate != "" {
		proven = fmt.Sprintf("no matching outweighs %s, so this is at least %s of the optimum", words.Amount(outcome.Bound), words.Share(outcome.Ratio))
	}
	if c.quiet {
		return nil
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Valid: %s of total weight %s; %s.\n", words.Count(int64(outcome.Pairs), "pair"), words.Amount(outcome.Weight), proven)
	return onStdout(err)
}
