package main

import (
	"flag"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.com/augmatch/driver"
)

// flagGroups gives a command's help its flags under headings.
type flagGroups struct {
	cmd  *cobra.Command
	help strings.Builder
}

func (g *flagGroups) add(heading string, define func(*pflag.FlagSet)) {
	flags := pflag.NewFlagSet(heading, pflag.ContinueOnError)
	flags.SortFlags = false
	define(flags)
	g.cmd.Flags().AddFlagSet(flags)
	fmt.Fprintf(&g.help, "\n%s:\n%s", heading, flags.FlagUsagesWrapped(100))
	g.cmd.SetUsageFunc(func(cmd *cobra.Command) error {
		_, err := fmt.Fprintf(cmd.OutOrStderr(), "Usage:\n  %s\n\nExamples:\n%s\n%s", cmd.UseLine(), cmd.Example, g.help.String())
		return err
	})
}

// completeChoices has the shell offer the values of each flag that has a fixed set.
func completeChoices(cmd *cobra.Command) {
	for name, values := range driver.Choices() {
		// This fails only for a flag that the command lacks.
		_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
	}
}

func addReadingFlags(g *flagGroups, o *driver.Options) {
	g.add("How rows become a graph", func(f *pflag.FlagSet) {
		f.BoolVar(&o.Bipartite, "bipartite", false, "treat sources and targets as separate name spaces")
		f.BoolVar(&o.Abs, "abs", false, "use the absolute value of each weight")
		f.StringVar(&o.Duplicates, "duplicates", "", "merge a repeated pair by this `rule`: max, min or sum (default max; min for min-cost)")
		f.StringVar(&o.Reading.Source, "source", "", "the source `column`, by name or by position from 1")
		f.StringVar(&o.Reading.Target, "target", "", "the target `column`")
		f.StringVar(&o.Reading.Weight, "weight", "", "the weight `column`, or none")
		f.StringVar(&o.Reading.Choices, "choices", "", "the `columns` of each row's first choice, second choice and so on, which cost 1, 2, …")
		f.StringVar(&o.Reading.Values, "values", "", "the weights of words or ranks, as a `list`: yes=2,maybe=1,conflict=forbid")
		f.StringVar(&o.Reading.Missing, "missing", "", "what to do with a weight that is empty, NA, NaN or null: `error|skip` (default error)")
	})
	g.add("When detection is not enough", func(f *pflag.FlagSet) {
		f.StringVar(&o.Reading.Format, "format", "", "the `format`: delimited, matrix, mtx, dimacs, metis, snap, konect, networkx, graphml, parquet or jsonl")
		f.StringVar(&o.Reading.Member, "member", "", "the `name` of the file in an archive, or of the sheet in a workbook")
		f.StringVar(&o.Reading.Delimiter, "delimiter", "", "the `separator`: comma, tab, semicolon, pipe or space")
		f.StringVar(&o.Reading.Header, "header", "", "whether the first row names the columns: `yes|no`")
		f.StringVar(&o.Reading.Decimal, "decimal", "", "the decimal mark: `point|comma`")
		f.StringVar(&o.Reading.Comments, "comments", "", "what to do with an edge that starts with # or %: `skip|data`")
		f.StringVar(&o.Reading.Encoding, "encoding", "", "the `name` of the text's encoding, such as windows-1250")
	})
}

// beamFlag passes a value on through flag.Set, which is the only way that it reaches workers.
type beamFlag struct{ *flag.Flag }

func (f beamFlag) Set(value string) error { return flag.Set(f.Name, value) }
func (f beamFlag) String() string         { return f.Value.String() }
func (f beamFlag) Type() string           { return "string" }

// addBeamFlags accepts each of Beam's global flags, and keeps them out of the help.
func addBeamFlags(flags *pflag.FlagSet) {
	flag.VisitAll(func(f *flag.Flag) {
		if flags.Lookup(f.Name) != nil {
			return
		}
		added := flags.VarPF(beamFlag{f}, f.Name, "", f.Usage)
		added.Hidden = true
		if value, ok := f.Value.(interface{ IsBoolFlag() bool }); ok && value.IsBoolFlag() {
			added.NoOptDefVal = "true"
		}
	})
}
