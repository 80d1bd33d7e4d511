package engine

import (
	"context"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/solver/assign"
)

// This file holds the three parts of the stage Scan for a solve that Assign runs.

// appendGains appends stored edges as those of the problem.
func (j Job) appendGains(to []graph.Edge, p assign.Problem, edges []graph.Edge) []graph.Edge {
	first := len(to)
	to = append(to, edges...)
	added := to[first:]
	if j.Method == MethodMinCost {
		for i := range added {
			added[i].W = 0 - added[i].W // which, unlike a change of sign, makes no negative zero
		}
	}
	if j.HasClosed {
		added = slices.DeleteFunc(added, func(e graph.Edge) bool { return p.Capacity[e.U] == 0 || p.Capacity[e.V] == 0 })
	}
	return to[:first+len(added)]
}

func (s *Solve) scanAssignment(ctx context.Context, shard int, pass Pass) error {
	a, err := s.loadAssignment(ctx)
	if err != nil {
		return err
	}
	scan := a.NewScan(a.latest, s.scanSeed())
	err = pass(ctx, s.Store.Goroutines(s.blockMemory()), func(edges []graph.Edge) {
		buffer := make([]graph.Edge, 0, 1<<13) // small enough to stay in the cache
		for run := range slices.Chunk(edges, cap(buffer)) {
			scan.Add(s.appendGains(buffer, a.Problem, run))
		}
	})
	if err != nil {
		return err
	}

	found := scan.Findings()
	if s.Shards == 1 {
		return findings.Put(ctx, s.Store, s.shardName("offers", 0), found)
	}
	sections := make([]assign.Findings, s.Shards)
	for to := range sections {
		sections[to] = found.Section(parallel.Share(s.Graph.Vertices, to, s.Shards))
	}
	return findings.PutSections(ctx, s.Store, s.shardName("scan", shard), sections)
}

func (s *Solve) mergeAssignmentOffers(ctx context.Context, shard int) error {
	a, err := s.loadAssignment(ctx)
	if err != nil {
		return err
	}
	files, err := findings.OpenSections(ctx, s.Store, s.shardNames("scan", s.Shards), s.Shards)
	if err != nil {
		return err
	}

	lo, hi := parallel.Share(s.Graph.Vertices, shard, s.Shards)
	scan := a.NewRangeScan(a.latest, s.scanSeed(), lo, hi)
	if err := files.Stream(ctx, shard, scan.Merge); err != nil {
		return err
	}
	return findings.Put(ctx, s.Store, s.shardName("offers", shard), scan.Findings())
}

// collectFindings returns what the scan found at all vertices. A graph that is its own core is read only here.
func (s *Solve) collectFindings(ctx context.Context, p assign.Problem) (all assign.Findings, err error) {
	defer s.release("scan", "offers")
	if s.fitsCore() {
		all.Offers = make([]graph.Edge, 0, s.Graph.Edges)
		err = s.readShard(ctx, 0, 1, 1, func(edges []graph.Edge) { all.Offers = s.appendGains(all.Offers, p, edges) })
		return all, err
	}

	var ranges []assign.Findings
	for _, name := range s.shardNames("offers", s.Shards) {
		found, err := findings.Get(ctx, s.Store, name)
		if err != nil {
			return all, err
		}
		ranges = append(ranges, found)
	}
	return p.Join(ranges), nil
}

// The core is pruned only so often, so that the scans must end; and an inexact Assign gets only so many tries.
const (
	mostPrunings     = 24
	mostInexactScans = 3
)

// reviseAssignment is ReviseCore for a solve that Assign runs.
func (s *Solve) reviseAssignment(ctx context.Context) (int, error) {
	a, err := s.loadAssignment(ctx)
	if err != nil {
		return 0, err
	}
	found, err := s.collectFindings(ctx, a.Problem)
	if err != nil {
		return 0, err
	}
	s.Record.Passes++
	if !s.Started() {
		return len(found.Offers), s.startAssignment(ctx, a.Problem, found.Offers)
	}

	s.Candidate.Unchecked = false
	s.Candidate.Rescans++
	if err := s.proveStack(ctx, a.Problem, a.latest, found, Scan); err != nil || s.Proven(s.state) {
		return len(found.Offers), err
	}

	edges, err := cores.Get(ctx, s.Store, s.Core.Name)
	if err != nil {
		return 0, err
	}
	s.Record.hold(len(edges) + len(found.Offers))
	edges, grew := a.Revise(edges, a.latest, found.Offers, s.Candidate.Rescans <= mostPrunings, s.scanSeed())
	if !grew {
		s.stall()
		return len(found.Offers), nil
	}

	// Where thousands of edges tie, what Assign leaves on each would add up however good the core.
	isInexact := a.Epsilon > 0 && s.Candidate.Rescans >= mostInexactScans
	if isInexact || a.IsNearlyOptimal(a.latest, found) {
		s.Search.Stalls = 1
	}
	return len(found.Offers), s.setCore(ctx, edges)
}
