package driver

import (
	"cmp"
	"context"
	"slices"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/assignment"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/usage"
)

// Capacity says in how many pairs each vertex of a side may be. A pair is still used at most once.
type Capacity struct{ Left, Right int }

// Seats counts the places in pairs that each side has left.
type Seats struct {
	Left  int64 `json:"left"`
	Right int64 `json:"right"`
}

func (o Options) hasCapacities() bool { return o.problem().HasCapacities() }

// loadCapacities reads the table, before the long work of reading the graph.
func (s *solve) loadCapacities(ctx context.Context) (err error) {
	if s.Capacities != "" {
		s.capacityTable, err = results.ReadCapacities(ctx, s.Capacities)
	}
	for _, warning := range s.capacityTable.Warnings {
		s.warn(warning)
	}
	return err
}

func (o Options) checkSides(bipartite bool) error {
	const advice = " a graph with two sides; pass --bipartite if it has them"
	switch {
	case bipartite:
		return nil
	case o.hasCapacities():
		return usage.Error("capacities need" + advice)
	case o.Method == Auction && o.Objective == MaxWeight:
		return usage.Error("--method auction needs" + advice)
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

// planAssignment tells a job that Assign solves about the graph's sides, and returns each vertex's capacity.
func (s *solve) planAssignment(job *engine.Job, report input.Report) ([]int32, error) {
	d := s.result.names
	if err := s.checkSides(report.Bipartite); err != nil {
		return nil, err
	}
	if report.Bipartite {
		job.Problem.Lefts, _ = slices.BinarySearch(d.Sides, names.Right)
	}

	bySide := cmp.Or(job.Problem.Capacity, &[2]int32{1, 1})
	capacity := slices.Concat(slices.Repeat(bySide[:1], job.Problem.Lefts), slices.Repeat(bySide[1:], d.Len()-job.Problem.Lefts))
	if err := s.applyTable(capacity, report); err != nil {
		return nil, err
	}
	if s.hasCapacities() {
		s.result.capacity = capacity
	}

	job.CoreBudget = assignment.Problem(*job, capacity).Budget()
	return capacity, s.fit(job, 0)
}

func (s *solve) applyTable(capacity []int32, report input.Report) error {
	places, err := s.capacityTable.Places(report.Ends)
	if err != nil || len(places) == 0 {
		return err
	}

	var index names.Index
	var seats []int32 // by id in index
	for _, place := range places {
		for _, side := range place.Sides {
			index.ID(side, index.Table.Token([]byte(place.Name)))
			seats = append(seats, place.Seats)
		}
	}
	vertices, err := index.In(s.result.names)
	if err != nil {
		return err
	}
	for id, v := range vertices {
		if v != names.Unknown {
			capacity[v] = seats[id]
		}
	}

	warning, err := s.capacityTable.Check(places, func(side names.Side, name string) bool {
		return vertices[index.Find(side, name)] != names.Unknown
	})
	if warning != "" {
		s.warn(warning)
	}
	return err
}
