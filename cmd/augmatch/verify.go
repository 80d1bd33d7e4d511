package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.com/augmatch/driver"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/memory/hugepage"
)

type verifyCommand struct {
	options driver.Options
	points  pointFlags
	claim   driver.Claim
	quiet   bool
}

func newVerify() *cobra.Command {
	var c verifyCommand
	cmd := &cobra.Command{
		Use:   "verify INPUT... --matching FILE",
		Short: "Check a matching and its certificate against the input",
		Long: `Check a matching and its certificate against the input, in one pass and with none of the
solver's code. Give the same objective, rules and flags for reading as for the solve.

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
		f.StringVar(&c.claim.Matching, "matching", "", "the `file` of pairs")
		f.StringVar(&c.claim.Certificate, "certificate", "", "the `file` that proves a bound")
		f.Float64VarP(&c.options.Epsilon, "epsilon", "e", 0, "also fail unless weight ≥ (1−`E`) × the bound")
		f.StringVar((*string)(&c.options.Objective), "objective", "", "the `goal` of the solve: max-weight (default), most-pairs or min-cost")
		f.BoolVarP(&c.quiet, "quiet", "q", false, "show only warnings and errors")
	})
	addProblemFlags(g, &c.options)
	c.points.add(g, &c.options)
	addReadingFlags(g, &c.options)
	completeChoices(cmd)
	return cmd
}

func (c *verifyCommand) run(cmd *cobra.Command, inputs []string) error {
	c.points.apply(cmd, &c.options)
	if cmd.Flags().Changed("epsilon") {
		c.claim.Epsilon = &c.options.Epsilon
	}
	if err := cmp.Or(c.options.Validate(), c.claim.Validate()); err != nil {
		return err
	}
	in, err := driver.Files(inputs...).WithStdin(cmd.InOrStdin()).Resolve(cmd.Context())
	if err != nil {
		return err
	}
	defer memory.Confine(memory.Machine().Bytes)()
	size := in.Size(cmd.Context())
	hugepage.Suit(size)
	defer memory.Prepare(size / 4)() // it holds no edges

	verdict, err := driver.Verify(cmd.Context(), in, c.options, c.claim)
	if err != nil {
		return err
	}
	p := &progress{out: cmd.ErrOrStderr(), quiet: c.quiet}
	for _, note := range verdict.Inputs {
		p.say(note)
	}
	for _, warning := range verdict.Warnings {
		p.warn("warning: " + warning)
	}
	if c.quiet {
		return nil
	}
	_, err = fmt.Fprintln(cmd.OutOrStdout(), verdict.Sentence())
	return onStdout(err)
}
