package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/format/words"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/rules"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/usage"
	"example.com/augmatch/internal/verify"
)

// This file answers "why did I not get it?", by solving again with that pair fixed.

// Question says whose partners to explain.
type Question struct {
	Name string
	Side string // "left" or "right"; needed only if both sides have the name
	Top  int    // how many of the best partners, beside those that it got; default 10
}

// Partner is one that the vertex has an edge to.
type Partner struct {
	Name   string
	Weight float64
	Paired bool     // the result has this pair
	HeldBy []string // whom else the result pairs the partner with

	// How much worse the best result is with this pair fixed. Under MostPairs and MinCost, the pairs come first.
	Loss       float64
	FewerPairs int
	RuledOut   string // if not empty, why no result has this pair; there is no loss then
}

// Explanation lists a vertex's partners, the best first.
type Explanation []Partner

// Explain solves as Solve does, and then once more, exactly, for each partner that it lists. It reads the input once.
func Explain(ctx context.Context, in Input, o Options, q Question) (Explanation, error) {
	switch {
	case q.Name == "":
		return nil, usage.Error("say whose partners to explain with --name")
	case q.Top < 0 || !slices.Contains([]string{"", results.KindLeft, results.KindRight}, q.Side):
		return nil, usage.Error("--top must not be negative, and --side is left or right")
	case !o.WithDefaults().is(Layered, Exact, Auction) || o.MaxRounds != 0 || o.TimeLimit != 0:
		return nil, usage.Error("an explanation needs the optimum: the method layered, exact or auction, and no limit on rounds or time")
	}
	q.Top = cmp.Or(q.Top, 10)
	i := &inquiry{Question: q}
	if _, err := solveFor(ctx, in, o, i); err != nil {
		return nil, err
	}
	return i.partners, nil
}

// inquiry follows a solve, while its graph is at hand.
type inquiry struct {
	Question
	partners Explanation

	fresh solve // as it was before its rules were applied
	job   engine.Job
	run   func(*solve, engine.Job) error
}

// follow runs the solve itself, and then those that the question needs.
func (i *inquiry) follow(ctx context.Context, s *solve, job engine.Job, run func(*solve, engine.Job) error) error {
	i.fresh, i.job, i.run = *s, job, run
	v, err := i.findVertex()
	if err != nil {
		return err
	}
	if err := run(s, job); err != nil {
		return err
	}
	if err := i.listPartners(ctx, v, &s.result); err != nil {
		return err
	}
	return i.findLosses(ctx, v, s)
}

func (i *inquiry) findLosses(ctx context.Context, v int32, solved *solve) (err error) {
	best, isExact := &solved.result, solved.Epsilon == 0 && solved.result.Summary.Stop == StopProven
	if !isExact {
		if best, err = i.solveWith(ctx, nil); err != nil {
			return err
		}
	}
	for at := range i.partners {
		p := &i.partners[at]
		if p.Paired && isExact {
			continue
		}
		pair := Edge{Source: i.Name, Target: p.Name}
		if i.fresh.result.names.Sides[v] == names.Right {
			pair = Edge{Source: p.Name, Target: i.Name}
		}

		other, err := i.solveWith(ctx, []Edge{pair})
		switch fault, isFault := errors.AsType[*input.Error](err); {
		case isFault && fault.File == askedPair:
			p.RuledOut = fault.Cause
		case errors.Is(err, ErrShortage):
			p.RuledOut = err.Error()
		case err != nil:
			return err
		default:
			i.compare(p, best, other)
		}
	}
	return nil
}

func (i *inquiry) findVertex() (int32, error) {
	d := i.fresh.result.names
	var found []int32
	var name []byte
	advice, folded := "", rules.Fold(i.Name)
	for v, side := range d.Sides {
		name = d.Append(name[:0], int32(v))
		switch {
		case i.Side != "" && i.Side != results.Kind(side, true):
		case string(name) == i.Name:
			found = append(found, int32(v))
		case rules.Fold(string(name)) == folded:
			advice = fmt.Sprintf("; it has %q", name)
		}
	}

	switch len(found) {
	case 0:
		return 0, cmp.Or(d.Err(), fmt.Errorf("the graph does not have %q%s", i.Name, advice))
	case 1:
		return found[0], nil
	}
	return 0, usage.Error(fmt.Sprintf("%q is on both sides of the graph; say which with --side left or --side right", i.Name))
}

// listPartners chooses v's best partners, and adds those that the result gives it.
func (i *inquiry) listPartners(ctx context.Context, v int32, result *Result) error {
	d, job := i.fresh.result.names, i.job
	var wanted []graph.Edge
	for other := range int32(d.Len()) {
		if other != v && (d.Sides[other] != d.Sides[v] || !job.Graph.TwoSided) {
			wanted = append(wanted, graph.Edge{U: min(v, other), V: max(v, other)})
		}
	}
	found, err := job.Graph.Survey(ctx, job.Store, job.Problem, nil, wanted)
	if err != nil {
		return err
	}

	var all Explanation
	for _, e := range wanted {
		if weight, isEdge := found.Weights[mix.Pack(e.U, e.V)]; isEdge {
			all = append(all, Partner{Name: d.Name(e.U + e.V - v), Weight: weight})
		}
	}
	slices.SortFunc(all, func(a, b Partner) int {
		return cmp.Or(cmp.Compare(job.Problem.Gain(b.Weight), job.Problem.Gain(a.Weight)), cmp.Compare(a.Name, b.Name))
	})

	holders := holdersIn(result, job.Graph.TwoSided, d.Sides[v])
	for rank, p := range all {
		p.Paired = slices.Contains(holders[p.Name], i.Name)
		if rank < i.Top || p.Paired {
			p.HeldBy = slices.DeleteFunc(holders[p.Name], func(name string) bool { return name == i.Name })
			slices.Sort(p.HeldBy)
			i.partners = append(i.partners, p)
		}
	}
	return cmp.Or(d.Err(), result.Err())
}

// holdersIn returns, for each name, the vertices of a side that are paired with it.
func holdersIn(result *Result, isTwoSided bool, side names.Side) map[string][]string {
	holders := map[string][]string{}
	for pair := range result.Pairs() {
		if !isTwoSided || side == names.Left {
			holders[pair.Target] = append(holders[pair.Target], pair.Source)
		}
		if !isTwoSided || side == names.Right {
			holders[pair.Source] = append(holders[pair.Source], pair.Target)
		}
	}
	return holders
}

// askedPair stands for a path in the faults of the pair that an inquiry fixes.
const askedPair = "the pair asked about"

// solveWith returns the optimum with some more pairs fixed.
func (i *inquiry) solveWith(ctx context.Context, fixed []Edge) (*Result, error) {
	s, job := i.fresh, i.job
	s.Progress, s.Lottery, s.Epsilon, job.Epsilon = nil, false, 0, 0
	s.result.Summary = Summary{}
	s.Fixed.List = []Edge{} // so that there are rules, and the run has a name of its own
	s.tables.Fixed = append(slices.Clip(s.tables.Fixed), rules.PairTable(askedPair, fixed))
	if err := cmp.Or(i.run(&s, job), ctx.Err()); err != nil {
		return nil, err
	}
	if stop := s.result.Summary.Stop; stop != StopProven {
		return nil, fmt.Errorf("a solve stopped (%s) before it had proven the optimum", stop)
	}
	return &s.result, nil
}

// compare fills in a partner's loss, given the best result and the best one that has it.
func (i *inquiry) compare(p *Partner, best, other *Result) {
	var loss exactsum.Sum
	fractions := 0.0
	for sign, result := range map[int]*Result{1: best, -1: other} {
		for e := range result.pairs.All() {
			loss.AddTimes(i.job.Problem.Gain(e.W), sign)
			if e.W != math.Trunc(e.W) {
				fractions += math.Abs(e.W)
			}
		}
		if kept := result.Summary.Kept; kept != nil {
			loss.AddTimes(i.fresh.ChangeCost, sign**kept)
		}
	}

	if i.job.Problem.CountsPairs() {
		p.FewerPairs = best.pairs.Len() - other.pairs.Len()
	}
	p.Loss = shortestWithin(loss.Value(), verify.Tolerance*fractions)
}

// shortestWithin drops the digits of x that rounding may have made.
func shortestWithin(x, noise float64) float64 {
	if math.Abs(x) <= noise {
		return 0
	}
	for digits := 1; ; digits++ {
		if short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64); short == x || math.Abs(short-x) <= noise {
			return short
		}
	}
}

// Write writes the explanation as TSV, with the columns partner, weight, paired, held_by, loss and note.
func (e Explanation) Write(w io.Writer) error {
	table := []byte("partner\tweight\tpaired\theld_by\tloss\tnote\n")
	for _, p := range e {
		paired, loss, note := "no", results.Number(p.Loss), strings.ReplaceAll(p.RuledOut, `"`, "'") // which needs no quoting
		switch {
		case p.RuledOut != "":
			loss = ""
		case p.FewerPairs > 0:
			note = words.Count(int64(p.FewerPairs), "pair") + " fewer"
		}
		if p.Paired {
			paired = "yes"
		}

		for _, cell := range []string{p.Name, results.Number(p.Weight), paired, text.List(p.HeldBy, len(p.HeldBy)), loss, note} {
			if cell != "" {
				table = text.AppendField(table, []byte(cell), '\t')
			}
			table = append(table, '\t')
		}
		table[len(table)-1] = '\n'
	}
	_, err := w.Write(table)
	return err
}
