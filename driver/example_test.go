package driver_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"strconv"

	"example.com/augmatch/driver"
)

func ExampleSolve() {
	edges := []driver.Edge{
		{Source: "a", Target: "b", Weight: 4},
		{Source: "b", Target: "c", Weight: 5},
		{Source: "c", Target: "d", Weight: 4},
	}
	result, err := driver.Solve(context.Background(), driver.Edges(edges), driver.Options{Epsilon: 0.01})
	if err != nil {
		log.Fatal(err)
	}
	for pair := range result.Pairs() {
		fmt.Println(pair.Source, pair.Target, pair.Weight)
	}
	fmt.Println(result.Summary.Certified)
	// Output:
	// a b 4
	// c d 4
	// true
}

func ExampleFiles() {
	result, err := driver.Solve(context.Background(), driver.Files("../testdata/depots.csv"), driver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Summary.Sentence())
	// Output: Matched 6 pairs of total weight 186.5, proven optimal; skipped nothing.
}

func ExampleSeq() {
	ring := func(yield func(driver.Edge) bool) {
		for i := range 100 {
			if !yield(driver.Edge{Source: strconv.Itoa(i), Target: strconv.Itoa((i + 1) % 100), Weight: float64(3 + i%2)}) {
				return
			}
		}
	}
	options := driver.Options{Start: "empty", Progress: func(e driver.Event) {
		if e.Kind == driver.NewRound {
			fmt.Println(e.Number, e.Round.Phase, e.Round.Weight)
		}
	}}
	if _, err := driver.Solve(context.Background(), driver.Seq(ring), options); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 0 start 0
	// 1 layered 200
}

func ExampleSolve_minCost() {
	costs := []driver.Edge{
		{Source: "van 1", Target: "north", Weight: 1},
		{Source: "van 1", Target: "south", Weight: 4},
		{Source: "van 2", Target: "north", Weight: 6},
		{Source: "van 2", Target: "south", Weight: math.Inf(1)}, // forbidden
	}
	result, err := driver.Solve(context.Background(), driver.Edges(costs), driver.Options{Objective: driver.MinCost, Bipartite: true})
	if err != nil {
		log.Fatal(err)
	}
	if err := result.WritePairs(os.Stdout, "csv"); err != nil {
		log.Fatal(err)
	}
	// Output:
	// source,target,weight
	// van 1,south,4
	// van 2,north,6
}

func ExampleSolve_capacities() {
	options := driver.Options{
		Objective: driver.MinCost,
		Bipartite: true,
		Capacity:  &driver.Capacity{Left: 1, Right: 2}, // two volunteers a site
		Cutoff:    new(30.0),                           // nobody travels longer
	}
	result, err := driver.Solve(context.Background(), driver.Files("../testdata/shifts.csv"), options)
	if err != nil {
		log.Fatal(err)
	}
	for pair := range result.Pairs() {
		fmt.Println(pair.Source, "goes to", pair.Target)
	}
	for site := range result.Unmatched() {
		fmt.Println(site.Name, "has room for", site.Seats)
	}
	// Output:
	// Ada goes to Harbour
	// Bo goes to Library
	// Cy goes to Harbour
	// Dee goes to Market
	// Eli goes to Library
	// Market has room for 1
}

func ExampleSolve_rules() {
	ctx, shifts := context.Background(), driver.Files("../testdata/shifts.csv")
	options := driver.Options{
		Objective: driver.MinCost,
		Bipartite: true,
		Capacity:  &driver.Capacity{Left: 1, Right: 2},
		MinimumOf: driver.ByName{Right: map[string]int{"Market": 2}},
		Forbid:    driver.Pairs{List: []driver.Edge{{Source: "Ada", Target: "Harbour"}}},
	}
	result, err := driver.Solve(ctx, shifts, options)
	if err != nil {
		log.Fatal(err)
	}
	verdict, err := driver.Verify(ctx, shifts, options, driver.Claim{Result: result})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.Sentence())
	// Output: Valid: 5 pairs of total cost 89; no matching is larger, and none as large is cheaper.
}

func ExampleExplain() {
	options := driver.Options{Objective: driver.MinCost, Bipartite: true, Capacity: &driver.Capacity{Left: 1, Right: 2}}
	partners, err := driver.Explain(context.Background(), driver.Files("../testdata/shifts.csv"), options, driver.Question{Name: "Dee"})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range partners {
		fmt.Println(p.Name, p.Paired, p.HeldBy, p.Loss)
	}
	// Output:
	// Harbour false [Ada Cy] 11
	// Market true [] 0
	// Library false [Bo Eli] 20
}
