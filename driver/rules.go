package driver

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/rules"
	"example.com/augmatch/internal/store/packed"
)

// This file takes an allocation's rules from the options to the layer over the edges.

// Pairs names pairs of vertices, in files or as values or both.
type Pairs struct {
	Files []string // tables of any format; a result's own file is one
	List  []Edge   // their weights are ignored
}

func (p Pairs) isGiven() bool { return len(p.Files) > 0 || p.List != nil }

func (p Pairs) tables(ctx context.Context, option string, held *memory.Tally) (tables []rules.Table, err error) {
	for _, path := range p.Files {
		table, err := rules.ReadPairs(ctx, path, held)
		if err != nil {
			return nil, err
		}
		tables = append(tables, table)
	}
	if p.List != nil {
		tables = append(tables, rules.PairTable(option, p.List))
	}
	return tables, nil
}

// RuleFiles lists the files of capacities, and of forbidden and fixed pairs.
func (o Options) RuleFiles() []string {
	return slices.Concat(o.capacityFiles(), o.Forbid.Files, o.Fixed.Files)
}

// withTables reads the rules' files, before the long work of reading the graph.
func (o Options) withTables(ctx context.Context, held *memory.Tally) (Options, error) {
	var errs [4]error
	o.tables.Limits, errs[0] = o.limitTables(ctx, held)
	o.tables.Forbid, errs[1] = o.Forbid.tables(ctx, "Forbid", held)
	o.tables.Fixed, errs[2] = o.Fixed.tables(ctx, "Fixed", held)
	o.tables.Keep, errs[3] = o.Keep.tables(ctx, "Keep", held)
	return o.WithDefaults(), cmp.Or(errs[:]...)
}

// hasRules reports whether the solve needs a layer over its edges.
func (o Options) hasRules() bool {
	return o.Forbid.isGiven() || o.Fixed.isGiven() || o.Keep.isGiven() || o.hasMinimums() || o.Lottery
}

// validateRules is the part of Validate that is about the rules.
func (o Options) validateRules() error {
	method := "--method " + string(o.Method)
	switch {
	case o.Capacity != nil && min(o.Capacity.Left, o.Capacity.Right) == 0 && !o.hasLimitTables():
		return fmt.Errorf("a capacity of %d,%d leaves a side with no seats at all, so there can be no pairs", o.Capacity.Left, o.Capacity.Right)
	case o.Minimum != nil && min(o.Minimum.Left, o.Minimum.Right) < 0:
		return errors.New("--minimum must not be negative")
	case !(o.ChangeCost >= 0 && o.ChangeCost <= math.MaxFloat64):
		return errors.New("--change-cost must be a finite number from 0 up")
	case o.ChangeCost > 0 && !o.Keep.isGiven():
		return errors.New("--change-cost needs the pairs to --keep")
	case (o.Keep.isGiven() || o.hasMinimums()) && !o.is(Auction, Exact):
		return errors.New(method + " cannot use --keep or --minimum; auction and exact can")
	case o.hasRules() && o.is(RandomOrder, LocalRatio):
		return errors.New(method + " reads the edges only once, so it cannot use --forbid, --fixed or --lottery")
	case o.Lottery && !o.is(Layered, Exact, Auction):
		return errors.New(method + " cannot use --lottery; layered, exact and auction can")
	case o.Lottery && o.Regions > 1:
		return errors.New("--lottery cannot use --regions")
	case o.StartPairs != nil && o.Start != startGreedy:
		return errors.New("StartPairs cannot go with another start")
	}
	return nil
}

// applyRules finds the rules' names in the graph, and gives the job what is left to solve.
func (s *solve) applyRules(ctx context.Context, job *engine.Job, report input.Report) error {
	if !s.hasRules() && job.Method != engine.MethodAssign {
		return nil
	}
	if err := s.checkSides(report.Bipartite); err != nil {
		return err
	}

	layer := &edges.Rules{Vertices: job.Graph.Vertices}
	if s.Lottery {
		layer.Order = s.drawLots()
		job.Graph.Shuffled = true
	}
	named, err := s.findNames(report)
	if err != nil {
		return err
	}
	if err := s.setLimits(named, report.Bipartite); err != nil || !s.hasRules() {
		return err
	}

	layer.OnlyPositive = job.Problem.ReadsAllWeights() && !job.Problem.UsesAllWeights()
	if err := s.rulePairs(ctx, job, named, layer); err != nil {
		return err
	}
	layer.Minimum = s.open.minimum

	var content packed.Writer
	edges.PackRules(&content, layer)
	job.Graph.Rules = fmt.Sprintf("%srules-%.8x", ingest.ScratchPrefix, sha256.Sum256(content.Bytes()))
	return edges.StoredRules.Put(ctx, job.Store, job.Graph.Rules, layer)
}

func (s *solve) findNames(report input.Report) (*rules.Named, error) {
	named, err := s.tables.Interpret(report)
	if err != nil {
		return nil, err
	}
	if d := s.result.names; !named.Census.IsEmpty() {
		var name []byte
		for v, side := range d.Sides {
			name = d.Append(name[:0], int32(v))
			named.Census.Add(side, name, int32(v))
		}
	}

	warnings, err := named.Check()
	for _, warning := range warnings {
		s.warn(warning)
	}
	if path := s.tables.SeatsLeftOver(); path != "" && !s.Forbid.isGiven() {
		s.warn(path + ": if these are the seats that a solve left, give its pairs to --forbid, or they may be chosen again")
	}
	return named, cmp.Or(s.result.names.Err(), err)
}
