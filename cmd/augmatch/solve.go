package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.com/augmatch/driver"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/memory/hugepage"
	"example.com/augmatch/internal/usage"
	"example.com/augmatch/pipelines"
)

type solveCommand struct {
	options        driver.Options
	files          outputFiles
	points         pointFlags
	quiet, verbose bool
}

func newSolve() *cobra.Command {
	var c solveCommand
	cmd := &cobra.Command{
		Use:   "solve INPUT...",
		Short: "Find a heavy matching and prove how close it is to the best",
		Long: `Find a heavy matching and prove how close it is to the best.

An input is a file, an archive, a folder or a glob, local, gs:// or s3://, or - for standard input.
The pairs go to standard output and progress to standard error.

Exit status: 0 done, 1 failed, 2 bad usage, 3 a matching was written but not proven.`,
		Example: `  augmatch solve edges.csv
  augmatch solve 'parts/*.gz' --epsilon 0.001 --output pairs.parquet --report report.html
  augmatch solve costs.csv --bipartite --objective min-cost
  augmatch solve couriers.csv --against orders.csv --distance haversine --on lat,lon --id name
  augmatch solve scores.csv --bipartite --capacity 3,10 --unmatched seats.csv
  augmatch solve gs://bucket/edges.tsv --runner flink --endpoint host:8099 --work-dir gs://bucket/work`,
		Args: needsInput,
		RunE: c.run,
	}
	o, g := &c.options, &flagGroups{cmd: cmd}
	g.add("What to find", func(f *pflag.FlagSet) {
		addGoalFlags(f, o)
		f.IntVar(&o.MaxRounds, "max-rounds", 0, "stop after `N` rounds beyond the start")
		f.Var(seconds{&o.TimeLimit}, "time-limit", "stop after this long, such as 90s or 2h")
	})
	g.add("What to write", func(f *pflag.FlagSet) {
		f.StringVarP(&c.files.pairs, "output", "o", "", "the pairs, to a `file`: .tsv, .csv, .jsonl, .parquet or .xlsx")
		f.StringArrayVar(&o.Carry, "carry", nil, "copy these `columns` of the input into the pairs")
		f.StringVar(&c.files.unmatched, "unmatched", "", "the vertices in no pair or with empty seats, to a `file` in the same formats")
		f.StringVar(&c.files.certificate, "certificate", "", "the proof of the bound, to a TSV `file`")
		f.StringVar(&c.files.summary, "summary", "", "the figures, to a JSON `file`")
		f.StringVar(&c.files.report, "report", "", "a page about the run, to an HTML `file`")
		f.BoolVarP(&c.quiet, "quiet", "q", false, "show only warnings and errors")
		f.BoolVarP(&c.verbose, "verbose", "v", false, "also show Beam's logs and counters")
	})
	addProblemFlags(g, o)
	c.points.add(g, o)
	addReadingFlags(g, o)
	g.add("Where to run (Beam's own options, such as --endpoint and --project, also work)", func(f *pflag.FlagSet) {
		f.StringVar(&o.Runner, "runner", pipelines.Direct, "the Beam `runner`: direct, prism, flink, spark or dataflow")
		f.StringVar(&o.WorkDir, "work-dir", "", "keep edge blocks and checkpoints in this local, gs:// or s3:// `folder`, and resume from it")
		f.Var(size{&o.Memory}, "memory", "use at most this `size` in any one process, such as 600MB or 8GB")
		f.IntVar(&o.Regions, "regions", 0, "divide the vertices into `N` regions (default: by --memory, or by the graph's size)")
		f.IntVar(&o.Shards, "shards", 0, "spread each stage over `N` shards (default: twice the workers)")
	})
	g.add("For single methods", func(f *pflag.FlagSet) {
		f.Int64Var(&o.StreamLength, "edges", 0, "random-order: the stream has `M` rows; needed for a pipe")
		f.Float64Var(&o.Sample, "sample", 0, "random-order: the `share` of the stream for the first matching (default 0.1)")
		f.Float64Var(&o.Beta, "beta", 0, "random-order: the paper's `β` (default 0.5)")
		f.Float64Var(&o.Grid, "grid", 0, "paper: the `step` that stands for ε¹² (default 0.125)")
		f.IntVar(&o.Layers, "layers", 0, "paper: the most new edges, `K`, in a walk (default 3)")
		f.IntVar(&o.Budget, "budget", 0, "the most `edges` that random-order stores, or that paper and multi-pass match exactly in one key")
	})
	addBeamFlags(cmd.Flags())
	completeChoices(cmd)
	return cmd
}

// addGoalFlags adds what decides the result, for solve and explain alike.
func addGoalFlags(f *pflag.FlagSet, o *driver.Options) {
	f.Float64VarP(&o.Epsilon, "epsilon", "e", driver.DefaultEpsilon, "stop once weight ≥ (1−`E`) × a proven bound; 0 is exact, and the default under min-cost")
	f.StringVar((*string)(&o.Objective), "objective", "", "the `goal`: max-weight (default), most-pairs or min-cost")
	f.StringVar((*string)(&o.Method), "method", "", "the `algorithm`: layered (default), paper, multi-pass, random-order, local-ratio, greedy, exact or auction")
	f.StringVar(&o.Start, "start", "", "start from greedy (default), empty, or the matching in this `file`")
	f.Uint64Var(&o.Seed, "seed", 0, "the seed of every random choice (default 0)")
}

func needsInput(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return errors.New("name an input: a file, a glob, a gs:// or s3:// object, or - for standard input")
	}
	return nil
}

// checkUsage adds the rules that depend on which flags were given.
func (c *solveCommand) checkUsage(flags *pflag.FlagSet) error {
	o := &c.options
	if o.MaxRounds < 0 {
		return usage.Error("--max-rounds must not be negative")
	}
	if o.MaxRounds == 0 && flags.Changed("max-rounds") {
		o.MaxRounds = driver.StartOnly
	}
	if o.Regions == 0 && flags.Changed("regions") {
		return usage.Error("--regions must be at least 1")
	}
	if err := o.Validate(); err != nil {
		return err
	}
	switch {
	case o.Objective == driver.MostPairs && flags.Changed("epsilon") && o.Epsilon != 0:
		return usage.Error("--objective " + string(o.Objective) + " is always exact, so it cannot use --epsilon")
	case c.quiet && c.verbose:
		return usage.Error("--quiet and --verbose contradict each other")
	}
	return nil
}

func (c *solveCommand) run(cmd *cobra.Command, inputs []string) error {
	ctx := cmd.Context()
	c.points.apply(cmd, &c.options)
	if err := c.checkUsage(cmd.Flags()); err != nil {
		return err
	}
	in, err := driver.Files(inputs...).WithStdin(cmd.InOrStdin()).Resolve(ctx)
	if err != nil {
		return err
	}
	right, err := c.points.paths(ctx, &c.options)
	if err != nil {
		return err
	}
	if err := c.files.check(ctx, slices.Concat(right, in.Paths(), c.options.RuleFiles()), append([]string{c.options.Start}, c.options.Keep.Files...)); err != nil {
		return err
	}
	if c.options.Runner != pipelines.Direct {
		pipelines.Init(c.verbose)
	}
	limit := memory.Min(memory.Limit{Bytes: c.options.Memory}, memory.Machine())
	defer memory.Confine(limit.Bytes)() // the writing is within the limit too
	size := in.Size(ctx)
	hugepage.Suit(size)
	if c.options.Memory == 0 && c.options.Runner == pipelines.Direct {
		if slices.ContainsFunc(in.Paths(), isArray) {
			size = min(size, arrayAsText)
		}
		defer memory.Prepare(size)()
	}
	p := newProgress(cmd.ErrOrStderr(), c.quiet, c.options)
	c.options.Progress = p.show
	c.options.Waiting = p.warn
	result, err := driver.Solve(ctx, in, c.options)
	p.close()
	if errors.Is(err, driver.ErrDryRun) {
		p.say(err.Error())
		return nil
	}
	if result == nil {
		return err
	}
	if err := c.files.write(ctx, result, cmd.OutOrStdout()); err != nil {
		return err
	}
	if c.verbose {
		p.showCounters(result.Summary)
	}
	if stop := result.Summary.Stop; stop != driver.StopProven && stop != driver.StopDone {
		p.warn(result.Summary.Sentence())
		return errUnproven
	}
	p.say(result.Summary.Sentence())
	return nil
}

// arrayAsText is the size of a list of edges whose solve takes about the heap that a large array's does.
const arrayAsText = 6 << 20

// isArray reports whether a file is likely to be read in place, so that its size says little of the heap's.
func isArray(path string) bool { return strings.HasSuffix(path, ".npy") }
