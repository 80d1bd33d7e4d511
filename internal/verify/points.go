package verify

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/words"
	"example.com/augmatch/internal/kernel/above"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/points"
	"example.com/augmatch/internal/store/names"
)

// This file feeds the checker the pairs of points. Nobody could list them all, so it leaves out
// those that plainly meet every condition. It shares the weights and their estimates with the
// solver, but neither its tree nor its scan.

// condition holds for a pair if slope × weight ≤ the sum of its ends' prices.
type condition struct {
	slope float64
	price []float64 // by point
}

// roundingRoom is more than the share of its terms that such a test can be wrong by.
const roundingRoom = 0x1p-49

func (c *checker) passOverPoints(ctx context.Context) (input.Report, error) {
	in := c.Points
	if err := c.load(ctx, in.Report); err != nil {
		return in.Report, err
	}
	c.fractions = true // the weights that go unseen may have them

	ids := make([]int32, in.Set.Len())
	for v := range ids {
		known := &c.vertices.known
		ids[v] = known.ids[known.slotOf(in.Names.Sides[v], in.Names.Append(nil, int32(v)))]
	}
	if err := c.feedPairs(ids); err != nil {
		return in.Report, err
	}
	for _, condition := range c.conditions(ids) {
		if err := c.feedDoubtful(ctx, condition); err != nil {
			return in.Report, err
		}
	}
	return in.Report, nil
}

// feeder hands one goroutine's pairs to a reader.
type feeder struct {
	*reader
	rows []graph.Edge
	kept *atomic.Int64 // rows that all feeders' readers have set aside
	err  error
}

func (c *checker) newFeeder(kept *atomic.Int64) *feeder {
	f := &feeder{reader: c.newReader(), kept: kept}
	f.Table = &names.Table{List: c.Points.Names.Texts}
	return f
}

func (f *feeder) add(u, v int32, weight float64) {
	tokens := f.c.Points.Names.Tokens
	if f.rows = append(f.rows, graph.Edge{U: tokens[u], V: tokens[v], W: weight}); len(f.rows) == groupRows {
		f.flush()
	}
}

// flush gives up on a claim that leaves far more pairs in doubt than any of the solver's does.
func (f *feeder) flush() {
	if f.err == nil && len(f.rows) > 0 {
		f.reader.kept = nil
		f.err = f.check(f.rows)
	}
	f.rows = f.rows[:0]

	most := 1<<24 + 64*int64(f.c.Points.Set.Len()+len(f.c.pairs.list))
	if f.err == nil && f.kept.Add(int64(len(f.reader.kept))) > most {
		f.err = fmt.Errorf("%s: over %s could be paired, or are not covered", cmp.Or(f.c.Certificate, f.c.Matching), words.Count(most, "pair"))
	}
}

// feedPairs shows that each point exists, and gives the weights of the pairs that the matching and the rules name.
func (c *checker) feedPairs(ids []int32) error {
	set := c.Points.Set
	f := c.newFeeder(new(atomic.Int64))
	pointOf := slices.Repeat([]int32{-1}, int(c.vertices.end()))
	for v := range int32(set.Len()) {
		pointOf[ids[v]] = v
		if v < set.Rows().Hi {
			f.add(v, int32(set.Len()-1), math.NaN())
		} else {
			f.add(0, v, math.NaN())
		}
	}
	feed := func(e graph.Edge) {
		if u, v := pointOf[e.U], pointOf[e.V]; u >= 0 && v >= 0 && set.GroupOf(u) == set.GroupOf(v) {
			f.add(u, v, set.Weight(u, v))
		}
	}
	for _, p := range c.pairs.list {
		feed(p.edge())
	}
	for _, r := range c.rulings.list {
		feed(r.Edge)
	}
	f.flush()
	return f.err
}

// conditions lists what the checker asks of a pair that is not in the matching.
func (c *checker) conditions(ids []int32) (all []condition) {
	unweighted := func(covers func(v int) float64) condition {
		price := make([]float64, len(ids))
		for v := range price {
			price[v] = covers(v) - 0.5
		}
		return condition{0, price}
	}
	if c.CountsPairs() {
		all = append(all, unweighted(func(v int) float64 {
			return float64(sieve.Bit(!c.hasRoom(ids[v], c.Points.Names.Sides[v])))
		}))
	}
	if c.certificate == nil {
		return all
	}
	if c.certificate.boundsSize {
		all = append(all, unweighted(func(v int) float64 {
			return math.Floor(2*at(c.certificate.size.price, ids[v])) / 2 // so that the sums are exact
		}))
	}
	return append(all, condition{c.sign, c.netPrices(ids)})
}

// netPrices returns each point's price in all parts less its share of the bonuses, rounded down. With
// sides, a typical left price moves to the right, so that the two do not cancel.
func (c *checker) netPrices(ids []int32) []float64 {
	lefts := c.Points.Set.Lefts
	shift := at(c.certificate.weight[0].price, ids[lefts/2])
	price := make([]float64, len(ids))
	var negated exactsum.Sum
	for v, id := range ids {
		negated.Reset()
		for _, d := range c.certificate.weight {
			negated.Add(-at(d.price, id))
		}
		share := 0.5
		switch {
		case v < lefts:
			negated.Add(shift)
			share = 0
		case lefts > 0:
			negated.Add(-shift)
			share = 1
		}
		for _, bonus := range c.certificate.bonuses {
			negated.Add(share * bonus)
		}
		price[v] = -negated.Above() - math.Abs(negated.Value())*roundingRoom
		if c.limits.open(id, c.Points.Names.Sides[v]).capacity == 0 {
			price[v] = math.Inf(1)
		}
	}
	return price
}

// feedDoubtful feeds every pair that may fail a condition.
func (c *checker) feedDoubtful(ctx context.Context, cond condition) error {
	const rowsPerTask = 192
	set := c.Points.Set
	search := c.searchBoxes(cond)
	if cond.slope != 0 && set.Form != points.Manhattan && (cond.slope > 0 || !set.HasTree()) {
		search = c.searchProducts(cond)
	}

	var kept atomic.Int64
	feeders := make([]*feeder, min(mostReaders, parallel.Workers()))
	rows := set.Rows().Hi
	return parallel.Try(ctx, int(rows+rowsPerTask-1)/rowsPerTask, len(feeders), func(worker, task int) error {
		if feeders[worker] == nil {
			feeders[worker] = c.newFeeder(&kept)
		}
		f, lo := feeders[worker], int32(task*rowsPerTask)
		err := search(ctx, points.Range{Lo: lo, Hi: min(rows, lo+rowsPerTask)}, f)
		f.flush()
		return cmp.Or(err, f.err)
	})
}

type pointSearch func(ctx context.Context, rows points.Range, f *feeder) error

// searchProducts passes over the pairs whose estimate, with all its slack, meets the condition.
func (c *checker) searchProducts(cond condition) pointSearch {
	set := c.Points.Set
	products := points.NewProducts(set)
	prices, never := slices.Clone(cond.price), slices.Repeat([]float64{math.Inf(1)}, set.Len())
	for v, term := range products.Terms() {
		prices[v] -= cond.slope * term
	}

	return func(ctx context.Context, rows points.Range, f *feeder) error {
		return products.Each(ctx, rows, func(int32) bool { return true }, cond.slope, func(e points.Estimates) {
			row := above.Row{Scale: cond.slope * e.Scale, Bar: cond.price[e.U] - cond.slope*e.Own - e.Slack}
			next := func(from int) int { return above.Next(&row, e.Cells, prices[e.First:], never, from) }
			for at := next(0); at < len(e.Cells); at = next(at + 1) {
				f.add(e.U, e.First+int32(at), set.Weight(e.U, e.First+int32(at)))
			}
		})
	}
}
