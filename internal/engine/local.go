package engine

import "context"

// StepHere runs the next stage in this process, as a step of its own. The job must have one shard.
// A scan reads the pass in place of the edge blocks; it may repeat a pair.
func (s *Solve) StepHere(ctx context.Context, pass Pass) error {
	stage := s.Next()
	run := map[Stage]func(context.Context) error{
		Scan:  func(ctx context.Context) error { return s.scanHere(ctx, pass) },
		Price: s.Price,
		Round: s.roundHere,
		Bound: s.boundHere,
		Exact: s.Exact,
		Fill:  func(ctx context.Context) error { return s.fillHere(ctx, pass) },
	}
	if err := s.Do(ctx, Part{Stage: stage, Name: string(stage)}, run[stage]); err != nil {
		return err
	}
	return s.EndStep(ctx)
}

func (s *Solve) scanHere(ctx context.Context, pass Pass) error {
	if err := s.scan(ctx, 0, pass); err != nil {
		return err
	}
	found, err := s.collectScan(ctx, pass.all)
	if err != nil {
		return err
	}
	return s.reviseCore(ctx, found)
}

func (s *Solve) fillHere(ctx context.Context, pass Pass) error {
	if err := s.sampleOpen(ctx, 0, pass); err != nil {
		return err
	}
	return s.Fill(ctx)
}

func (s *Solve) roundHere(ctx context.Context) error {
	if _, err := s.Partition(ctx); err != nil {
		return err
	}
	if _, err := s.Plan(ctx); err != nil {
		return err
	}
	copies, err := s.FanOut(ctx, 0)
	if err != nil {
		return err
	}
	if _, err := s.Match(ctx, 0, copies); err != nil {
		return err
	}
	return s.Resolve(ctx)
}

func (s *Solve) boundHere(ctx context.Context) error {
	if err := s.Group(ctx); err != nil {
		return err
	}
	if _, err := s.SolveBlocks(ctx, 0); err != nil {
		return err
	}
	return s.Assemble(ctx)
}
