// Package engine holds the state of a solve, and the rule for what runs next. The stages that
// change the state are in the folders below it, and package stages lists them.
//
// Next alone decides which stage runs. So the result does not depend on how the stages are cut
// into jobs, and a job can hold many without asking the driver.
//
// The state is small. It names large values, which lie in a store and never change.
package engine

import (
	"cmp"
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/problem"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/store/workdir"
)

// Method is an algorithm that the engine runs.
type Method string

// The methods.
const (
	MethodLayered   Method = "layered"
	MethodPaper     Method = "paper"
	MethodMultiPass Method = "multi-pass"
	MethodExact     Method = "exact"
	MethodGreedy    Method = "greedy"
	MethodAssign    Method = "assign" // for capacities, and for the objectives that count pairs
)

// Start is where the first matching comes from.
type Start string

// The starts.
const (
	StartGreedy Start = "greedy"
	StartEmpty  Start = "empty"
	StartGiven  Start = "given"
)

// Job is what stays the same throughout a solve.
type Job struct {
	Store        workdir.Store
	Run          string // starts the name of every value of this solve
	Graph        edges.Graph
	Problem      problem.Problem
	Shards       int
	Slots        int     // see stage.Layout
	Regions      int     // into how many to divide the vertices
	Region       *Region // set if the job is a part of a larger one
	CoreTooLarge bool    // no worker has the memory to solve the whole core exactly
	CoreBudget   int     // the most edges that the core keeps between scans, if that depends on capacities
	RulesMemory  int64   // the bytes that an allocation's rules take
	StartMemory  int64   // and those of a start's pairs, until they have been looked up
	CarryMemory  int64   // and those of finding the columns that the result carries
	Method       Method
	Start        Start
	Epsilon      float64
	Seed         uint64
	MaxRounds    int // negative for no limit
	KeyBudget    int // the most copies of one key that go to Hopcroft–Karp
	Grid         float64
	Layers       int
}

// Region is what a region's solve knows of the larger one.
type Region struct {
	Floors float64 // their sum
}

// IsRegion reports whether the job is a part of a larger one.
func (j Job) IsRegion() bool { return j.Region != nil }

// Shard returns the request for a shard's edges.
func (j Job) Shard(shard int) edges.Request {
	lo, hi := parallel.Share(j.Graph.Parts, shard, j.Shards)
	return edges.Request{Lo: lo, Hi: hi}
}

// VisitAll calls visit with all edges, from one goroutine and always in the same order.
func (j Job) VisitAll(ctx context.Context, visit func([]graph.Edge)) error {
	return j.Source().Visit(ctx, edges.Request{Hi: j.Graph.Parts, InOrder: true}, visit)
}

// Source opens the graph's edges.
func (j Job) Source() edges.Source { return j.Graph.Open(j.Store, j.Problem) }

func (j Job) coreBudget() int64 { return int64(cmp.Or(j.CoreBudget, core.Budget(j.Graph.Vertices))) }

// FitsCore reports whether the graph is its own core.
func (j Job) FitsCore() bool { return j.Graph.Edges <= j.coreBudget() }
