package transforms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/ingest/staging"
	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/workdir"
)

func init() {
	beam.RegisterType(reflect.TypeFor[Proof]())
	registerDoFn[beginIngestFn]()
	registerDoFn[beginSolveFn]()
	registerDoFn[emitPairsFn]()
	registerDoFn[cleanUpFn]()
}

// MatchOptions configures Match.
type MatchOptions struct {
	TempDir   string  // a folder or a bucket's prefix that every worker can reach; it must be set
	Rounds    int     // the budget; default 4. Each adds 8 shuffles to the job, whether it runs or not.
	Epsilon   float64 // the rounds stop once weight ≥ (1 − Epsilon) × a proven bound; 0 asks for the optimum
	Bipartite bool    // sources and targets are separate name spaces
	Seed      uint64
	Shards    int // into how many parts a stage spreads; default 4
}

// Proof says what Match has proven of its pairs.
type Proof struct {
	Pairs      int64
	Weight     float64
	UpperBound float64 // no matching is heavier
	Certified  bool    // the budget was enough to prove Epsilon
}

// Match finds a heavy matching in a bounded, globally windowed PCollection<graph.NamedEdge>. It returns
// a PCollection<graph.NamedEdge> of the pairs, and a PCollection<Proof> of one element.
//
// Loops and weights of zero or less are skipped, and a repeated pair keeps its greatest weight. One
// worker holds a core of about ten edges a vertex.
//
// Like Beam's own transforms, it panics if the options are invalid. TryMatch returns the error.
func Match(s beam.Scope, edges beam.PCollection, o MatchOptions) (pairs, proof beam.PCollection) {
	pairs, proof, err := TryMatch(s, edges, o)
	return beam.Must(pairs, err), proof
}

// TryMatch is Match with an error for invalid options.
func TryMatch(s beam.Scope, edges beam.PCollection, o MatchOptions) (pairs, proof beam.PCollection, err error) {
	if o.TempDir == "" || o.Rounds < 0 || o.Shards < 0 || !(o.Epsilon >= 0 && o.Epsilon < 1) {
		return pairs, proof, errors.New("augmatch.Match needs a TempDir, an Epsilon from 0 to below 1, and no negative count")
	}
	o.Rounds = cmp.Or(o.Rounds, 4)
	o.Shards = cmp.Or(o.Shards, 4)
	o.TempDir = blob.Join(o.TempDir, "augmatch-"+workdir.NewToken())

	s = s.Scope("augmatch.Match")
	files := beam.ParDo(s, &writeEdgesFn{Dir: o.TempDir}, edges)
	task := Ingest(s, beam.ParDo(s, &beginIngestFn{o}, beam.Impulse(s), beam.SideInput{Input: files}))

	solve := Stages(s.Scope("Start"), beam.ParDo(s, &beginSolveFn{o}, task), engine.Scan)
	for round := range o.Rounds {
		solve = Step(s.Scope(fmt.Sprint("Step", round+1)), solve)
	}
	pairs, proof = beam.ParDo2(s, &emitPairsFn{}, FillStep(s, solve))
	beam.ParDo0(s, &cleanUpFn{o.TempDir}, beam.Impulse(s), beam.SideInput{Input: proof})
	return pairs, proof, nil
}

const matchedGraph = "matched-graph"

type beginIngestFn struct{ Options MatchOptions }

func (fn *beginIngestFn) ProcessElement(ctx context.Context, _ []byte, next func(*staging.File) bool) (ingest.Task, error) {
	dir := workdir.Dir(fn.Options.TempDir)
	if err := staging.Publish(ctx, dir, staging.Edges, all(next)); err != nil {
		return ingest.Task{}, err
	}
	source, err := staging.Open(ctx, dir, staging.Edges)
	if err != nil {
		return ingest.Task{}, err
	}
	return ingest.NewTask(ctx, ingest.Job{
		Store:  workdir.Store{Dir: dir, Token: workdir.NewToken(), Remote: true},
		Files:  source.Files,
		Rules:  ingest.Rules{Options: input.Options{Bipartite: fn.Options.Bipartite}, Duplicates: ingest.Max},
		Shards: fn.Options.Shards,
	}, 0)
}

type beginSolveFn struct{ Options MatchOptions }

func (fn *beginSolveFn) ProcessElement(ctx context.Context, task ingest.Task) (engine.Solve, error) {
	read, err := task.State(ctx)
	if err != nil {
		return engine.Solve{}, err
	}
	job := engine.Job{
		Store: task.Store, Run: "run", Graph: edges.Stored(read.Graph), Shards: task.Shards, Regions: 1,
		Method: engine.MethodLayered, Start: engine.StartGreedy,
		Epsilon: fn.Options.Epsilon, Seed: fn.Options.Seed, MaxRounds: -1,
	}
	return engine.NewSolve(job, engine.State{}), workdir.PutJSON(ctx, task.Store, matchedGraph, read.Graph)
}

type emitPairsFn struct{}

func (*emitPairsFn) ProcessElement(ctx context.Context, s engine.Solve, emitPair func(graph.NamedEdge), emitProof func(Proof)) error {
	defer s.Store.Forget()
	g, err := workdir.GetJSON[ingest.Graph](ctx, s.Store, matchedGraph)
	if err != nil {
		return err
	}
	names, err := g.Names(ctx, s.Store, false)
	if err != nil {
		return err
	}
	m, err := engine.Matchings.Get(ctx, s.Store, s.Matching.Name)
	if err != nil {
		return err
	}

	for e := range m.Edges() {
		emitPair(results.Named(names, e))
	}
	weight := s.Matching.Weight
	emitProof(Proof{int64(m.Size()), weight, max(weight, s.Proof.Bound), s.Proven(s.State())})
	return nil
}

// cleanUpFn runs once the runner has committed the proof, and with it the pairs.
type cleanUpFn struct{ Dir string }

func (fn *cleanUpFn) ProcessElement(ctx context.Context, _ []byte, _ func(*Proof) bool) error {
	dir := workdir.Dir(fn.Dir)
	if err := dir.Sweep(ctx, "", nil); err != nil || blob.IsCloud(fn.Dir) {
		return err
	}
	return dir.Discard()
}
