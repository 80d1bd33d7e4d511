package driver

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/points"
	"example.com/augmatch/internal/problem"
	"example.com/augmatch/internal/rules"
	"example.com/augmatch/internal/store/workdir"
	"example.com/augmatch/internal/usage"
	"example.com/augmatch/layered"
	"example.com/augmatch/pipelines"
)

// Method is an algorithm. docs/methods.md compares them.
type Method string

// The methods. The first three and the last stop on a proof of Options.Epsilon.
const (
	Layered     Method = "layered"
	Paper       Method = "paper"
	MultiPass   Method = "multi-pass"
	RandomOrder Method = "random-order"
	LocalRatio  Method = "local-ratio"
	Greedy      Method = "greedy"
	Exact       Method = "exact"
	Auction     Method = "auction" // for two sides; the default with capacities, and for MinCost within an ε
)

// Objective is what makes one matching better than another.
type Objective string

// The objectives. MostPairs is always exact.
const (
	MaxWeight Objective = "max-weight"
	MostPairs Objective = "most-pairs" // the heaviest among the matchings with the most pairs
	MinCost   Objective = "min-cost"   // the cheapest among them; +Inf forbids a pair
)

// DefaultEpsilon is the command's default for Options.Epsilon.
const DefaultEpsilon = 0.01

// StartOnly is the Options.MaxRounds that allows no round after the start.
const StartOnly = -1

// Options configures Solve. The zero value finds an exact maximum-weight matching on this machine.
type Options struct {
	Epsilon    float64   // stop once weight ≥ (1 − Epsilon) × a proven bound; 0 is exact
	Method     Method    // default Layered, or Auction with capacities
	Objective  Objective // default MaxWeight
	Start      string    // "greedy" (the default), "empty", or the path of an earlier matching
	StartPairs []Edge    // an earlier matching as values, in the place of Start
	Seed       uint64
	MaxRounds  int           // after the start; 0 is no limit
	TimeLimit  time.Duration // 0 is no limit; reading and the start always finish

	Points     Points
	Reading    Reading
	Bipartite  bool   // sources and targets are separate name spaces
	Abs        bool   // use each weight's absolute value
	Duplicates string // "max", "min" or "sum"; the default keeps the best for the objective

	Carry []string // the columns of the input that follow the first three in the pairs

	Cutoff     *float64  // if set, skip edges that are lighter, or under MinCost dearer
	Capacity   *Capacity // of each side of a two-sided graph; nil is 1 for both
	Capacities string    // the path of a table of name and capacity, for those that differ

	MoreCapacities []string // further such tables
	CapacityOf     ByName   // the same as values
	Minimum        *Minimum // nil is 0 for both
	MinimumOf      ByName   // for those that differ, as is a table's column "minimum"

	Forbid     Pairs   // are not used
	Fixed      Pairs   // are in the result and its weight, and take their seats
	Keep       Pairs   // of the best results, the one has the most of these
	ChangeCost float64 // if above 0, each pair of Keep that is not kept costs this much
	Lottery    bool    // ties depend on Seed and the names alone

	Runner  string // "direct" (the default), "prism", "flink", "spark" or "dataflow"; all but the first read Beam's flags
	WorkDir string // local, gs:// or s3://; keeps edge blocks and checkpoints. The default is temporary.
	Regions int    // into how many to divide the vertices; the default follows from Memory, or else from the graph alone
	Memory  int64  // the most bytes that one process may use; 0 is what the machine allows
	Shards  int    // into how many parts a stage spreads; the default suits the runner

	StreamLength int64   // RandomOrder: the number of rows; needed for a pipe
	Sample       float64 // RandomOrder: the paper's p; default 0.1
	Beta         float64 // RandomOrder: the paper's β; default 0.5
	Grid         float64 // Paper: stands for ε¹²; default 0.125
	Layers       int     // Paper: stands for 32/ε²; default 3
	Budget       int     // edges: the most that RandomOrder stores, or that Paper and MultiPass match exactly in one key

	Progress func(Event)          // called from the goroutine that called Solve
	Waiting  func(message string) // is told that a cloud service fails and is being tried again; called from any goroutine

	tables rules.Tables // once they are read
}

// ErrUsage marks options that are invalid, or that do not suit the input.
var ErrUsage = usage.Err

// ErrBusy marks a work directory that another run is using.
var ErrBusy = workdir.ErrBusy

// ErrDryRun ends a solve under Dataflow's --dry_run.
var ErrDryRun = pipelines.ErrDryRun

const (
	startGreedy = string(engine.StartGreedy)
	startEmpty  = string(engine.StartEmpty)
)

// startsFromPairs reports whether the start is given, and not one of the two named ones.
func (o Options) startsFromPairs() bool {
	return o.Start != startGreedy && o.Start != startEmpty || o.StartPairs != nil
}

// WithDefaults returns the options as Solve will use them.
func (o Options) WithDefaults() Options {
	o.Bipartite = o.Bipartite || o.Reading.Choices != ""
	if o.Points.Distance != "" || o.Reading.Choices != "" {
		o.Objective = cmp.Or(o.Objective, MinCost)
	}
	o.Objective = cmp.Or(o.Objective, MaxWeight)
	o.Runner = cmp.Or(o.Runner, pipelines.Direct)
	if o.Objective == MinCost && o.Epsilon > 0 {
		o.Method = cmp.Or(o.Method, Auction)
	}
	if o.Objective != MaxWeight {
		o.Method = cmp.Or(o.Method, Exact)
	}
	if o.hasCapacities() {
		o.Method = cmp.Or(o.Method, Auction)
	}
	if o.Keep.isGiven() || o.hasMinimums() {
		o.Method = cmp.Or(o.Method, Exact)
		o.Epsilon = 0
	}
	o.Method = cmp.Or(o.Method, Layered)
	if o.Lottery {
		o.Regions = cmp.Or(o.Regions, 1)
	}

	switch o.Method {
	case Paper:
		o.Start = cmp.Or(o.Start, startEmpty)
		o.Grid = cmp.Or(o.Grid, 0.125)
		o.Layers = cmp.Or(o.Layers, 3)
	case Exact:
		o.Epsilon = 0
	}
	o.Start = cmp.Or(o.Start, startGreedy)
	if o.Reading.Missing == "error" {
		o.Reading.Missing = "" // as work directories store the default
	}
	if o.Objective == MinCost {
		o.Duplicates = cmp.Or(o.Duplicates, ingest.Min)
	}
	o.Duplicates = cmp.Or(o.Duplicates, ingest.Max)
	return o
}

func (o Options) is(methods ...Method) bool { return slices.Contains(methods, o.Method) }
func (o Options) usesBeam() bool            { return o.is(Layered, Paper, Greedy, Exact, Auction) }

// problem is what the options ask for.
func (o Options) problem() problem.Problem {
	p := problem.Problem{
		Objective: problem.Objective(o.Objective), Cutoff: o.Cutoff, HasTable: o.hasLimitTables(), HasMinimums: o.hasMinimums(),
		Fixes: o.Fixed.isGiven(), Keeps: o.Keep.isGiven(), ChangeCost: o.ChangeCost,
	}
	if o.Capacity != nil {
		p.Capacity = new(bySide(o.Capacity.Left, o.Capacity.Right))
	}
	if o.Minimum != nil {
		p.Minimum = bySide(o.Minimum.Left, o.Minimum.Right)
	}
	return p
}

func (o Options) rules() ingest.Rules {
	threshold := 0.0
	if o.Cutoff != nil {
		threshold = *o.Cutoff
	}
	return ingest.Rules{Duplicates: o.Duplicates, Problem: o.problem(), Options: input.Options{
		Reading: input.Reading(o.Reading), Bipartite: o.Bipartite, Abs: o.Abs, AllowInfinity: o.Objective == MinCost, Threshold: threshold,
	}}
}

// Choices lists the values of each option that has a fixed set, by the name of the command's flag.
func Choices() map[string][]string {
	choices := map[string][]string{
		"method":     asStrings(Layered, Paper, MultiPass, RandomOrder, LocalRatio, Greedy, Exact, Auction),
		"objective":  asStrings(MaxWeight, MostPairs, MinCost),
		"runner":     {pipelines.Direct, pipelines.Prism, pipelines.Flink, pipelines.Spark, pipelines.Dataflow},
		"distance":   points.Names(false),
		"similarity": points.Names(true),
		"duplicates": {ingest.Max, ingest.Min, ingest.Sum},
	}
	for flag, values := range input.Choices {
		choices[flag] = slices.Clone(values)
	}
	return choices
}

func asStrings[T ~string](values ...T) []string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = string(value)
	}
	return texts
}

func checkChoice[T ~string](flag string, value T) error {
	choices := Choices()[flag]
	if slices.Contains(choices, string(value)) {
		return nil
	}
	return fmt.Errorf("--%s %q is not one of %s", flag, value, strings.Join(choices, ", "))
}

// Validate reports the first option that is out of range or at odds with another. The error
// matches ErrUsage, and names options by the command's flags.
func (o Options) Validate() error {
	given := o
	o = o.WithDefaults()
	if err := cmp.Or(
		checkChoice("method", o.Method),
		checkChoice("objective", o.Objective),
		checkChoice("runner", o.Runner),
		checkChoice("duplicates", o.Duplicates),
		o.rules().Validate(),
		o.validatePoints(),
		o.validateRules(),
	); err != nil {
		return usage.Error(err.Error())
	}
	if err := (layered.Paper{Grid: o.Grid, Layers: o.Layers}).Validate(); err != nil && o.Method == Paper {
		return usage.Error("--grid, --layers: " + err.Error())
	}
	chosen := "--method " + string(o.Method)
	switch {
	case o.Objective != MaxWeight:
		chosen = "--objective " + string(o.Objective)
	case o.hasCapacities():
		chosen = "a solve with capacities"
	case o.Keep.isGiven() || o.hasMinimums():
		chosen = "a solve with --keep or --minimum"
	}
	job := engine.Job{Method: o.engineMethod()}
	iterates := o.is(Layered, Paper, MultiPass, Exact, Auction)
	for _, rule := range []struct {
		broken  bool
		message string
	}{
		{!(given.Epsilon >= 0 && given.Epsilon < 1), "--epsilon must be at least 0 and below 1"},
		{o.MaxRounds < StartOnly || o.TimeLimit < 0, "--max-rounds and --time-limit must not be negative"},
		{o.StreamLength < 0 || o.Budget < 0 || o.Shards < 0 || o.Shards > 4096, "--edges and --budget must not be negative, and --shards must be from 1 to 4096"},
		{!(o.Sample >= 0 && o.Sample <= 1 && o.Beta >= 0 && o.Beta <= 1), "--sample and --beta must lie between 0 and 1"},
		{o.Objective != MaxWeight && o.Method != Exact && (o.Objective != MinCost || o.Method != Auction), chosen + " cannot use --method " + string(o.Method)},
		{o.hasCapacities() && !o.is(Auction, Exact), "--method " + string(o.Method) + " cannot use --capacity or --capacities; auction and exact can"},
		{o.Capacity != nil && min(o.Capacity.Left, o.Capacity.Right) < 0, "--capacity must not be negative"},
		{o.Reading.Choices != "" && o.Reading.Values == "" && o.Objective != MinCost, "--choices gives costs, so another --objective needs --values that weigh the ranks, as in 1=3,2=2,3=1"},
		{o.Cutoff != nil && !(math.Abs(*o.Cutoff) <= math.MaxFloat64), "--cutoff must be a finite number"},
		{(!iterates || job.Method == engine.MethodAssign) && (cmp.Or(given.Start, startGreedy) != startGreedy || o.StartPairs != nil), chosen + " cannot use --start"},
		{!iterates && (o.MaxRounds != 0 || o.TimeLimit != 0), chosen + " has no rounds for --max-rounds or --time-limit to cut short"},
		{o.Method == Paper && o.Start != startEmpty, chosen + " starts from the empty matching, so it cannot use --start"},
		{o.Method != Paper && (o.Grid != 0 || o.Layers != 0), "--grid and --layers apply only to --method paper"},
		{o.Method != RandomOrder && (o.Sample != 0 || o.Beta != 0), "--sample and --beta apply only to --method random-order"},
		{!o.is(Paper, MultiPass, RandomOrder) && o.Budget != 0, "--budget applies only to --method paper, multi-pass and random-order"},
		{!o.usesBeam() && (o.Runner != pipelines.Direct || o.WorkDir != "" || o.Shards != 0), chosen + " runs no Beam job, so it cannot use --runner, --work-dir or --shards"},
		{!o.usesBeam() && o.Duplicates != ingest.Max, chosen + " does not store the edges, so it cannot use --duplicates " + o.Duplicates},
		{o.Memory < 0 || o.Regions < 0 || o.Regions > engine.MostRegions, fmt.Sprintf("--memory must not be negative, and --regions must be from 1 to %d", engine.MostRegions)},
		{o.Regions > 1 && !job.CanDivide(), chosen + " cannot use --regions"},
		{o.Runner == pipelines.Dataflow && o.WorkDir != "" && !strings.HasPrefix(o.WorkDir, "gs://"), "--runner dataflow needs a gs:// --work-dir"},
	} {
		if rule.broken {
			return usage.Error(rule.message)
		}
	}
	return nil
}
