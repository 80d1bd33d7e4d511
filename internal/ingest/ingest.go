// Package ingest turns input files into blocks of distinct edges between dense ids.
//
// It has five steps. Each runs in shards and is followed by a function that gathers them:
//
//	Inspect   finds each file's layout            Split   cuts the files into parts
//	Parse     writes each part's rows as tokens   Check   reports the first fault
//	Distinct  finds the distinct texts, by hash   Number  gives the names ids
//	Route     sorts rows into buckets by id       List    collects the runs written
//	Merge     joins each bucket's repeated pairs  Seal    describes the graph
//
// Rows move through files, so memory depends on the vertices alone. Every file's name and
// content follow from the job, so a shard may safely run twice.
package ingest

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/problem"
	"example.com/augmatch/internal/store/workdir"
)

// How repeated pairs are merged.
const (
	Max = "max"
	Min = "min"
	Sum = "sum"
)

// Rules say how rows become a graph.
type Rules struct {
	input.Options
	Duplicates string
	Problem    problem.Problem
}

// Merge joins two weights of one pair. One that forbids the pair always wins. A sum that
// overflows is NaN.
func (r Rules) Merge(a, b float64) float64 {
	switch {
	case r.Problem.Forbids(a):
		return a
	case r.Problem.Forbids(b):
		return b
	case r.Duplicates == Sum && math.IsInf(a+b, 0):
		return math.NaN()
	case r.Duplicates == Sum:
		return a + b
	case r.Duplicates == Min:
		return min(a, b)
	default:
		return max(a, b)
	}
}

// Job is one ingest.
type Job struct {
	Store      workdir.Store
	Files      []input.File
	Rules      Rules
	Shards     int
	PartSize   int64 // 0 chooses by the input's size
	ChunkTexts int   // 0 is the default
	Unsplit    []int // files that must be read by a single reader
	Taken      int64 // of the store's memory, by what the driver holds

	// A graph of up to this many vertices stays in this process's memory, if it is its own core.
	HeldVertices int
}

// Skipped counts the rows that did not become edges of their own.
type Skipped struct{ Loops, NonPositive, Repeated, Forbidden, CutOff int64 }

// Add adds other's counts.
func (s *Skipped) Add(other Skipped) {
	s.Loops += other.Loops
	s.NonPositive += other.NonPositive
	s.Repeated += other.Repeated
	s.Forbidden += other.Forbidden
	s.CutOff += other.CutOff
}

// Graph describes the blocks in a work directory.
type Graph struct {
	Vertices int
	Edges    int64
	Blocks   int
	Segments []Segment `json:",omitempty"` // of the names that are texts
	Skipped  Skipped
	Report   input.Report

	// SpreadSeconds is how long this run took over the parts of the ingest that divide among workers.
	SpreadSeconds float64 `json:"-"`
}

// State is what the steps hand on.
type State struct {
	Layouts     []*input.Layout
	Parts       []part
	Lopsided    bool // most of the input is one file that cannot be cut, so one worker parses and routes it
	NameBuckets int
	BlockRows   int64 // on average
	Runs        []string
	Graph       Graph
	TooLarge    bool  // the job gave up, for want of memory
	Unsplit     []int // if not empty, the job did nothing and must run again with these files unsplit
}

type part struct {
	File int
	input.Part
	Rows   int64
	Chunks []chunk
}

// ScratchPrefix starts the name of every file that is of no use once the ingest is over.
const ScratchPrefix = "scratch-"

// scratch holds the token, so that the workers of an old job cannot replace a new one's files.
func (job Job) scratch(what string, number int) string {
	return fmt.Sprintf("%s%s-%s-%d", ScratchPrefix, what, job.Store.Token, number)
}

// workers caps the goroutines of a step whose memory grows with them.
func workers() int { return min(parallel.Workers(), 8) }

// Inspect returns the layouts of a shard's files.
func (job Job) Inspect(ctx context.Context, _ State, shard int) ([]*input.Layout, error) {
	lo, hi := parallel.Share(len(job.Files), shard, job.Shards)
	layouts := make([]*input.Layout, hi-lo)
	return layouts, parallel.Try(ctx, hi-lo, 8, func(_, i int) (err error) {
		layouts[i], err = input.Inspect(ctx, job.Files[lo+i], job.Rules.Options)
		return err
	})
}

// Split cuts the files into parts. The graph does not depend on where it cuts.
func (job Job) Split(_ context.Context, s State, shards [][]*input.Layout) (State, error) {
	s.Layouts = slices.Concat(shards...)
	total := int64(0)
	for _, l := range s.Layouts {
		total += l.Size
	}
	job.holdRowsTogether(total)
	size := cmp.Or(job.PartSize, min(256<<20, max(1<<20, total/int64(job.Shards*workers())+1)))

	for file, l := range s.Layouts {
		if err := s.Graph.Report.Admit(l); err != nil {
			return s, err
		}
		l.Splittable = l.Splittable && !slices.Contains(job.Unsplit, file)
		s.Lopsided = s.Lopsided || !l.Splittable && l.Size > total/2
		for _, p := range l.Parts(size) {
			s.Parts = append(s.Parts, part{File: file, Part: p})
		}
	}
	s.NameBuckets = job.nameBuckets(s)
	return s, nil
}
