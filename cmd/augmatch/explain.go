package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.com/augmatch/driver"
)

type explainCommand struct {
	options  driver.Options
	points   pointFlags
	question driver.Question
	quiet    bool
}

func newExplain() *cobra.Command {
	var c explainCommand
	cmd := &cobra.Command{
		Use:   "explain INPUT... --name NAME",
		Short: "Say why a vertex did not get its best partners",
		Long: `Say why a vertex did not get its best partners. Give the same flags as for the solve, without
those that write files.

It writes TSV with a row for each partner: the weight, whether the solve pairs the two, who else
holds that partner, and the loss: how much worse the best total is if that pair is fixed. Each
row takes one exact solve.`,
		Example: `  augmatch explain scores.csv --bipartite --capacity 1,4 --epsilon 0 --name Ada`,
		Args:    needsInput,
		RunE:    c.run,
	}
	g := &flagGroups{cmd: cmd}
	g.add("What to explain", func(f *pflag.FlagSet) {
		f.StringVar(&c.question.Name, "name", "", "the `vertex`")
		f.StringVar(&c.question.Side, "side", "", "its side, if both have that name: `left|right`")
		f.IntVar(&c.question.Top, "top", 10, "list its `N` best partners, and those that it got")
		f.BoolVarP(&c.quiet, "quiet", "q", false, "show only warnings and errors")
	})
	g.add("What to find", func(f *pflag.FlagSet) { addGoalFlags(f, &c.options) })
	addProblemFlags(g, &c.options)
	c.points.add(g, &c.options)
	addReadingFlags(g, &c.options)
	completeChoices(cmd)
	return cmd
}

func (c *explainCommand) run(cmd *cobra.Command, inputs []string) error {
	c.points.apply(cmd, &c.options)
	p := newProgress(cmd.ErrOrStderr(), c.quiet, c.options)
	c.options.Progress = p.show
	explanation, err := driver.Explain(cmd.Context(), driver.Files(inputs...).WithStdin(cmd.InOrStdin()), c.options, c.question)
	p.close()
	if err != nil {
		return err
	}
	return onStdout(explanation.Write(cmd.OutOrStdout()))
}
