package transforms_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"

	"example.com/augmatch/driver"
	"example.com/augmatch/graph"
	"example.com/augmatch/transforms"
)

func printPair(pair graph.NamedEdge) { fmt.Println(pair.Source, pair.Target, pair.Weight) }

func init() { register.Function1x0(printPair) }

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// Edges go from one pipeline into a work directory, and the pairs come back in another.
func Example() {
	beam.Init()
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	must(err)
	defer func() { must(os.RemoveAll(dir)) }()

	p, s := beam.NewPipelineWithRoot()
	transforms.WriteEdges(s, dir, beam.CreateList(s, []graph.NamedEdge{
		{Source: "1", Target: "2", Weight: 4}, {Source: "2", Target: "3", Weight: 5}, {Source: "3", Target: "4", Weight: 4},
	}))
	_, err = prism.Execute(ctx, p)
	must(err)

	_, err = driver.Solve(ctx, driver.Staged(dir), driver.Options{Epsilon: 0.01})
	must(err)

	p, s = beam.NewPipelineWithRoot()
	beam.ParDo0(s, printPair, transforms.ReadPairs(s, dir))
	_, err = prism.Execute(ctx, p)
	must(err)
	// Unordered output:
	// 1 2 4
	// 3 4 4
}
