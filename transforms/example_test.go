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

func printProof(proof transforms.Proof) {
	fmt.Println("weight", proof.Weight, "certified", proof.Certified)
}

func init() {
	register.Function1x0(printPair)
	register.Function1x0(printProof)
}

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// The heaviest edge alone weighs 5, and the two beside it 8.
func ExampleMatch() {
	beam.Init()
	p, s := beam.NewPipelineWithRoot()
	edges := beam.CreateList(s, []graph.NamedEdge{
		{Source: "1", Target: "2", Weight: 4}, {Source: "2", Target: "3", Weight: 5}, {Source: "3", Target: "4", Weight: 4},
	})

	pairs, proof := transforms.Match(s, edges, transforms.MatchOptions{TempDir: os.TempDir(), Epsilon: 0.01, Rounds: 2})

	beam.ParDo0(s, printPair, pairs)
	beam.ParDo0(s, printProof, proof)
	_, err := prism.Execute(context.Background(), p)
	must(err)
	// Unordered output:
	// 1 2 4
	// 3 4 4
	// weight 8 certified true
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
