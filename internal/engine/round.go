package engine

import (
	"context"
	"slices"
	"sync"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
	"example.com/augmatch/layered"
	"example.com/augmatch/unweighted"
)

// This file holds the parts of a layered round: Partition, Plan, FanOut, Match and Resolve.

// parametrized is the paper's parametrized graph.
type parametrized struct {
	sides     []layered.Side
	edges     []graph.Edge
	adjacency func() graph.Adjacency
}

func newParametrized(sides []layered.Side, edges []graph.Edge) parametrized {
	index := func() graph.Adjacency { return graph.NewAdjacency(len(sides), edges) }
	return parametrized{sides, edges, sync.OnceValue(index)}
}

// matched is what one shard of Match found, and in how many copies.
type matched struct {
	found  layered.Augmentations
	copies int
}

var (
	parametrizations = workdir.NewKind("sides", func(w *packed.Writer, p parametrized) {
		packed.Put(w, p.sides)
		packed.Put(w, p.edges)
	}, func(r *packed.Reader) (parametrized, error) {
		return newParametrized(packed.Get[layered.Side](r), packed.Get[graph.Edge](r)), nil
	})
	plans     = binaryKind[layered.Plan]("plan")
	copyLists = workdir.NewListKind[layered.Copy]("copies")
	matches   = workdir.NewKind("matched", func(w *packed.Writer, m matched) {
		data, _ := m.found.MarshalBinary() // it only joins slices, which cannot fail
		packed.Put(w, data)
		packed.PutOne(w, int64(m.copies))
	}, func(r *packed.Reader) (m matched, err error) {
		err = m.found.UnmarshalBinary(packed.Get[byte](r))
		m.copies = int(packed.GetOne[int64](r))
		return m, err
	})
)

// Partition two-colours the vertices, keeps the promising edges that cross, and returns how many
// they are. Those are the guide's, if there is a new one, and otherwise the edges of little
// slack, in a new order each round.
func (s *Solve) Partition(ctx context.Context) (int, error) {
	l := s.loader(ctx)
	edges := load(l, cores, s.Core.Name)
	m := load(l, Matchings, s.Matching.Name)
	price := load(l, prices, s.Core.Prices)
	guide := load(l, Mates, s.Core.Guide)
	if l.err != nil {
		return 0, l.err
	}

	var wanted []graph.Edge
	if s.Core.Guide != "" {
		wanted = core.NewPairs(edges, guide, m.Mate)
	} else {
		stalls := s.Search.Stalls
		wanted = core.BySlack(edges, core.Order{Price: price, Limit: 0.5 * float64(1+stalls), Noise: 4 + 12*min(2, stalls), Seed: s.roundSeed()})
	}
	sides := layered.Partition(m, wanted, s.roundSeed())
	crossing := layered.Crossing(wanted, m, sides)
	return len(crossing), parametrizations.Put(ctx, s.Store, s.name("sides"), newParametrized(sides, crossing))
}

// longestWalk returns the most unmatched edges in a walk of a round without a guide. Long walks get
// in each other's way, and are tried only when short ones gain little.
func (s State) longestWalk() int { return 8 << min(s.Search.Stalls, 3) }

// Plan names the keys whose layered graphs hold a gain, and returns how many they are.
func (s *Solve) Plan(ctx context.Context) (int, error) {
	l := s.loader(ctx)
	m := load(l, Matchings, s.Matching.Name)
	g := load(l, parametrizations, s.name("sides"))
	if l.err != nil {
		return 0, l.err
	}

	plan, err := s.newPlan(ctx, g, m)
	if err != nil {
		return 0, err
	}
	s.Record.Keys = plan.Len()
	return plan.Len(), plans.Put(ctx, s.Store, s.name("plan"), plan)
}

func (s State) newPlan(ctx context.Context, g parametrized, m graph.Matching) (*layered.Plan, error) {
	if s.Core.Guide != "" {
		return layered.NewGuidedPlan(ctx, g.edges, m, g.sides)
	}
	return layered.NewPlan(ctx, g.adjacency(), m, g.sides, s.longestWalk())
}

// spareCopies is how many copies a layer gets for each planned walk, beyond the walk's own edge.
const spareCopies = 2

// Copies refers to a packed block of edge copies in the store: all that one shard sends to another.
type Copies struct {
	File  string
	To    int // the receiving shard
	Count int
}

// FanOut copies edges to the layered graphs of a shard's keys. It returns a block for each shard of Match.
func (s *Solve) FanOut(ctx context.Context, shard int) ([]Copies, error) {
	l := s.loader(ctx)
	m := load(l, Matchings, s.Matching.Name)
	g := load(l, parametrizations, s.name("sides"))
	plan := load(l, plans, s.name("plan"))
	if l.err != nil {
		return nil, l.err
	}

	lo, hi := parallel.Share(plan.Len(), shard, s.Shards)
	var others graph.Adjacency // a guide has no other edge at a walk's vertices
	if s.Core.Guide == "" {
		others = g.adjacency()
	}
	copies := plan.FanOut(others, m, g.sides, lo, hi, spareCopies)
	return s.deal(ctx, s.shardName("copies", shard), copies, byKey)
}

func byKey(c layered.Copy) uint64 { return uint64(c.Key) }

// deal stores copies for the shards that follow. Those with one address stay together, in order.
func (s *Solve) deal(ctx context.Context, file string, copies []layered.Copy, address func(layered.Copy) uint64) ([]Copies, error) {
	lists := [][]layered.Copy{copies}
	if s.Shards > 1 {
		lists = make([][]layered.Copy, s.Shards)
		for _, c := range copies {
			to := address(c) % uint64(s.Shards)
			lists[to] = append(lists[to], c)
		}
	}

	blocks := make([]Copies, s.Shards)
	for to, list := range lists {
		blocks[to] = Copies{File: file, To: to, Count: len(list)}
	}
	return blocks, copyLists.PutSections(ctx, s.Store, file, lists)
}

// collect returns the copies in the blocks, in order. The caller must not change them.
func (s *Solve) collect(ctx context.Context, blocks []Copies) ([]layered.Copy, error) {
	var names []string
	for _, block := range blocks {
		if block.Count > 0 {
			names = append(names, block.File)
		}
	}
	files, err := copyLists.OpenSections(ctx, s.Store, names, s.Shards)
	if err != nil {
		return nil, err
	}
	lists, err := files.Get(ctx, blocks[0].To)
	if len(lists) == 1 {
		return lists[0], err
	}
	return slices.Concat(lists...), err
}

// Match runs an unweighted bipartite matching on each key in a shard's blocks, and returns how
// many augmentations that gave.
func (s *Solve) Match(ctx context.Context, shard int, blocks []Copies) (int, error) {
	m, err := Matchings.Get(ctx, s.Store, s.Matching.Name)
	if err != nil {
		return 0, err
	}
	copies, err := s.collect(ctx, blocks)
	if err != nil {
		return 0, err
	}
	if s.Method == MethodPaper {
		// They were sent by block of edges, not by key.
		if copies, err = sortedByKey(ctx, copies); err != nil {
			return 0, err
		}
	}

	var box layered.BlackBox
	if s.Method == MethodMultiPass {
		box = layered.BlackBox{Budget: s.KeyBudget, Large: unweighted.Auction{}}
	}
	found, err := layered.Match(ctx, m, copies, box)
	if err != nil {
		return 0, err
	}
	return found.Len(), matches.Put(ctx, s.Store, s.shardName("matched", shard), matched{found, len(copies)})
}

// Resolve applies the augmentations of all keys greedily, and ends the round.
func (s *Solve) Resolve(ctx context.Context) error {
	l := s.loader(ctx)
	m := load(l, Matchings, s.Matching.Name)
	resolve := layered.Resolve
	if s.Method == MethodPaper {
		resolve = load(l, keyLists, s.name("keys")).Resolve
	}
	lists := make([]layered.Augmentations, s.Shards)
	copies := 0
	for shard := range lists {
		result := load(l, matches, s.shardName("matched", shard))
		lists[shard] = result.found
		copies += result.copies
	}
	if l.err != nil {
		return l.err
	}

	s.release("sides", "plan", "keys", "copies", "coresets", "matched")

	before := s.state
	s.Core.Guide = ""
	s.Record.hold(s.Core.Edges + copies)
	if err := s.adopt(ctx, resolve(m, layered.Concat(lists...)), PhaseLayered); err != nil {
		return err
	}
	s.Search = s.judgeRound(before)
	return s.publish(ctx)
}

// paperPatience is how many rounds the paper's method may take to gain a thousandth.
const paperPatience = 32

// judgeRound returns the search after a round that began in the given state.
func (s *Solve) judgeRound(before State) Search {
	search := s.Search
	weight := s.Matching.Weight
	if s.Method == MethodPaper {
		earlier := len(s.Record.Rounds) - 1 - paperPatience
		if earlier >= 0 && weight <= s.Record.Rounds[earlier].Weight*1.001 {
			search.Stop = StopStalled
		}
		return search
	}

	if s.IsRegion() {
		return escalateInRegion(s.job, s.state)
	}

	if !s.gainedLittle(before, s.state) {
		return search
	}
	return escalate(s.job, s.state)
}
