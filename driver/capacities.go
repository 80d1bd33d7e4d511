package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/assignment"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/format/words"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/rules"
	"example.com/augmatch/internal/solver/assign"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/usage"
)

// This file says in how many pairs each vertex may be, and must be.

// Capacity says in how many pairs each vertex of a side may be. A pair is still used at most once.
type Capacity struct{ Left, Right int }

// Minimum says in how many pairs each vertex of a side must be, even at a weight of zero or less.
// Without sides, both must be the same.
type Minimum struct{ Left, Right int }

// ByName gives a count for some vertices of each side. Without sides, all are Left.
type ByName struct{ Left, Right map[string]int }

func (b ByName) isGiven() bool { return len(b.Left)+len(b.Right) > 0 }

// Seats counts the places in pairs that each side has left.
type Seats struct {
	Left  int64 `json:"left"`
	Right int64 `json:"right"`
}

func bySide(left, right int) [2]int32 {
	return [2]int32{int32(min(left, math.MaxInt32)), int32(min(right, math.MaxInt32))}
}

func (o Options) capacityFiles() []string {
	return slices.DeleteFunc(slices.Concat([]string{o.Capacities}, o.MoreCapacities), func(path string) bool { return path == "" })
}

func (o Options) hasLimitTables() bool { return len(o.capacityFiles()) > 0 || o.CapacityOf.isGiven() }

func (o Options) hasCapacities() bool { return o.Capacity != nil || o.hasLimitTables() }

// hasMinimums knows of those in files only once the tables are read.
func (o Options) hasMinimums() bool {
	return o.Minimum != nil && *o.Minimum != Minimum{} || o.MinimumOf.isGiven() || o.tables.HasMinimums()
}

func (o Options) limitTables(ctx context.Context, held *memory.Tally) (tables []rules.Table, err error) {
	for _, path := range o.capacityFiles() {
		table, err := rules.ReadLimits(ctx, path, held)
		if err != nil {
			return nil, err
		}
		tables = append(tables, table)
	}
	if o.CapacityOf.isGiven() {
		tables = append(tables, rules.LimitTable("CapacityOf", "capacity", o.CapacityOf.Left, o.CapacityOf.Right))
	}
	if o.MinimumOf.isGiven() {
		tables = append(tables, rules.LimitTable("MinimumOf", "minimum", o.MinimumOf.Left, o.MinimumOf.Right))
	}
	return tables, nil
}

func (o Options) checkSides(bipartite bool) error {
	if err := o.problem().CheckSides(bipartite); err != nil {
		return err
	}
	if o.Method == Auction && !bipartite && o.Objective == MaxWeight && !o.hasCapacities() {
		return usage.Error("--method auction needs a graph with two sides; pass --bipartite if it has them")
	}
	return nil
}

// checkSidesEarly spares a graph that would be refused the reading. The first file decides for all.
func (s *solve) checkSidesEarly(ctx context.Context, files []input.File) error {
	if s.checkSides(s.Bipartite) == nil || len(files) == 0 {
		return nil
	}
	layout, err := input.Inspect(ctx, files[0], s.rules().Options)
	if err != nil {
		return err
	}
	return s.checkSides(layout.Bipartite)
}

// limits is by vertex.
type limits struct {
	capacity []int32
	minimum  []int32 // nil if there are none
}

// setLimits gives each vertex its side's limits, or its own.
func (s *solve) setLimits(named *rules.Named, bipartite bool) error {
	d, p := s.result.names, s.problem()
	spread := func(counts [2]int32) []int32 {
		list := make([]int32, d.Len())
		for v, side := range d.Sides {
			list[v] = counts[side]
		}
		return list
	}
	l := limits{capacity: spread([2]int32{p.CapacityOn(0), p.CapacityOn(1)})}
	if p.HasMinimums {
		l.minimum = spread(p.Minimum)
	}

	for _, limit := range named.Limits {
		for _, name := range named.Vertices(limit) {
			if limit.Capacity != rules.Unset {
				l.capacity[named.Census.ID(name)] = limit.Capacity
			}
			if limit.Minimum != rules.Unset {
				l.minimum[named.Census.ID(name)] = limit.Minimum
			}
		}
	}

	s.open = l
	if s.hasCapacities() && bipartite {
		s.result.capacity = slices.Clone(l.capacity)
		s.unchosen = named.Unchosen()
	}
	if !bipartite && s.hasCapacities() {
		s.Method = Exact // it was only the default for a table
	}
	return cmp.Or(l.checkMinimums(d), l.checkSeats(d))
}

func (l limits) checkMinimums(d *names.Dictionary) error {
	for v, minimum := range l.minimum {
		if minimum > l.capacity[v] {
			return fmt.Errorf("%w: %q has one of %d, and a capacity of %d", ErrShortage, d.Name(int32(v)), minimum, l.capacity[v])
		}
	}
	return nil
}

func (l limits) checkSeats(d *names.Dictionary) error {
	var hasVertices, hasSeats [2]bool
	for v, side := range d.Sides {
		hasVertices[side] = true
		hasSeats[side] = hasSeats[side] || l.capacity[v] > 0
	}
	for side, word := range []string{"left", "right"} {
		if hasVertices[side] && !hasSeats[side] {
			return fmt.Errorf("the %s side has no seats at all, so there can be no pairs", word)
		}
	}
	return nil
}

// takeSeats seats a fixed pair.
func (s *solve) takeSeats(e ruledEdge, layer *edges.Rules) error {
	for _, v := range [2]int32{e.U, e.V} {
		if s.open.capacity[v] == 0 {
			return e.rule.Fault("%v cannot be fixed, since that exceeds the capacity of %q", e.rule, s.result.names.Name(v))
		}
		s.open.capacity[v]--
		if s.open.capacity[v] == 0 {
			layer.Closed = append(layer.Closed, v)
		}
		if s.open.minimum != nil {
			s.open.minimum[v] = max(0, s.open.minimum[v]-1)
		}
	}
	return nil
}

// checkShortage fails if the pairs miss a minimum, and says why if the solve has found out.
func (s *solve) checkShortage(job engine.Job, stop string, found engine.Result) error {
	p := assignment.Problem(job, s.open.capacity)
	p.Minimum = s.open.minimum
	switch {
	case !p.FallsShort(found.Pairs.List):
		return nil
	case stop != string(engine.StopShortage):
		return fmt.Errorf("the solve stopped (%s) before it had met the minimums", stop)
	}

	shortage := p.Shortage(assign.Solution{Pairs: found.Pairs.List, Dual: found.Stack})
	cause := ErrShortage
	if len(s.pairs.fixed) > 0 {
		cause = fmt.Errorf("%w beside the fixed pairs", cause)
	}
	needy, need := s.show(shortage.Needy), words.Count(int64(shortage.Need), "pair")
	switch {
	case !job.Problem.IsTwoSided():
		return fmt.Errorf("%w: no matching includes %s", cause, needy)
	case len(shortage.Partners) == 0:
		return fmt.Errorf("%w: there is no partner to be had for %s", cause, needy)
	}
	return fmt.Errorf("%w: %s must get %s, but can get only %s, from %s",
		cause, needy, need, words.Whole(int64(shortage.Supply)), s.show(shortage.Partners))
}

// ErrShortage marks minimums that cannot be met.
var ErrShortage = errors.New("the minimums cannot be met")

func (s *solve) show(vertices []int32) string {
	shown := make([]string, len(vertices))
	for i, v := range vertices {
		shown[i] = s.result.names.Name(v)
	}
	slices.Sort(shown)
	return text.ShowAll(shown)
}

// addUnchosen adds the names that have seats but no edges to the result, so that they show as unmatched.
func (r *Result) addUnchosen(unchosen []rules.Limit) {
	if len(unchosen) == 0 {
		return
	}
	old := r.names
	r.names = &names.Dictionary{
		Texts:  names.List{Data: slices.Clip(old.Texts.Data), End: slices.Clip(old.Texts.End)},
		Tokens: slices.Clip(old.Tokens), Sides: slices.Clip(old.Sides),
	}
	for _, limit := range unchosen {
		r.names.Add(limit.Sides[0], ^names.Token(len(r.names.Texts.End)))
		r.names.Texts.Add([]byte(limit.Name))
		r.capacity = append(r.capacity, limit.Capacity)
	}
}
