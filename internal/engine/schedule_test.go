package engine

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/problem"
)

// midway is a solve at 90% of its bound, with nothing pending.
func midway() Solve {
	return Solve{
		job: Job{Method: MethodLayered, Epsilon: 0.01, MaxRounds: -1},
		state: State{
			Matching:  Matching{Name: "m", Weight: 90},
			Proof:     Proof{Name: "p", Bound: 100},
			Candidate: Candidate{MadeBy: Price},
			Core:      Core{Name: "c", Prices: "y", Fineness: 10},
			Record:    Record{Rounds: make([]RoundRecord, 2)},
		},
	}
}

func TestNext(t *testing.T) {
	type change = func(*Solve)
	var (
		unstarted   = func(s *Solve) { s.state = State{} }
		proven      = func(s *Solve) { s.Matching = Matching{"m", 99, true} }
		optimal     = func(s *Solve) { s.Proof.Optimal = true }
		guided      = func(s *Solve) { s.Core.Guide = "g" }
		outOfRounds = func(s *Solve) { s.MaxRounds = 1 }
		tiny        = func(s *Solve) { s.Epsilon = 0.0001 }
	)
	divided := func(s *Solve) {
		s.Regions = 4
		s.Core = Core{}
		s.Division.Prices = "y"
	}
	exhausted := func(s *Solve) { s.Division.Exhausted = true }
	cramped := func(s *Solve) { s.CoreTooLarge = true }
	method := func(m Method) change { return func(s *Solve) { s.Method = m } }
	objective := func(o problem.Objective) change {
		return func(s *Solve) { s.Method, s.Problem.Objective = MethodAssign, o }
	}
	pending := func(stage Stage) change { return func(s *Solve) { s.Search.Pending = stage } }
	stopped := func(stop Stop) change { return func(s *Solve) { s.Search.Stop = stop } }
	unchecked := func(by Stage, bound float64) change {
		return func(s *Solve) { s.Candidate = Candidate{Name: "k", MadeBy: by, Bound: bound, Unchecked: true} }
	}

	for name, c := range map[string]struct {
		changes []change
		next    Stage
		stop    Stop
	}{
		"the start is a scan":                           {[]change{unstarted}, Scan, ""},
		"greedy has one stage":                          {[]change{unstarted, method(MethodGreedy)}, Single, ""},
		"and then is done, proven or not":               {[]change{proven, stopped(StopDone)}, None, StopDone},
		"an assignment starts with a scan too":          {[]change{unstarted, objective(problem.MinCost)}, Scan, ""},
		"then its core is solved":                       {[]change{method(MethodAssign)}, Assign, ""},
		"and checked, even past the round limit":        {[]change{method(MethodAssign), unchecked(None, 0), outOfRounds}, Scan, ""},
		"capacities stop within ε":                      {[]change{method(MethodAssign), proven}, None, StopProven},
		"a weight near its bound is not the most pairs": {[]change{objective(problem.MostPairs), proven}, Assign, ""},
		"rounding can end a solve unproven":             {[]change{objective(problem.MinCost), stopped(StopRounded)}, None, StopRounded},
		"rounds are the default":                        {nil, Round, ""},
		"a proof ends the solve":                        {[]change{proven, pending(Price)}, None, StopProven},
		"once the matching is maximal":                  {[]change{func(s *Solve) { s.Matching.Weight = 99 }}, Fill, ""},
		"so does an optimum":                            {[]change{optimal}, None, StopProven},
		"prices come before the round limit":            {[]change{outOfRounds, pending(Price)}, Price, ""},
		"so does their scan":                            {[]change{outOfRounds, guided, unchecked(Price, 95)}, Scan, ""},
		"odd sets do not":                               {[]change{outOfRounds, pending(Bound)}, None, StopMaxRounds},
		"the auction's guide precedes its scan":         {[]change{guided, unchecked(Price, 95)}, Round, ""},
		"unless the scan alone would prove it":          {[]change{guided, unchecked(Price, 90.5)}, Scan, ""},
		"the scan follows that round":                   {[]change{unchecked(Price, 95)}, Scan, ""},
		"the blocks' guide waits for their scan":        {[]change{guided, unchecked(Bound, 95)}, Scan, ""},
		"an escalation runs":                            {[]change{pending(Bound)}, Bound, ""},
		"a tiny ε follows the guide":                    {[]change{tiny, guided}, Round, ""},
		"and then solves exactly":                       {[]change{tiny}, Exact, ""},
		"the exact method has no rounds":                {[]change{method(MethodExact), guided}, Exact, ""},
		"not even before a scan":                        {[]change{method(MethodExact), guided, unchecked(Price, 95)}, Scan, ""},
		"the paper's method never solves exactly":       {[]change{method(MethodPaper), tiny}, PaperRound, ""},
		"it counts its keys first":                      {[]change{method(MethodPaper), pending(CountKeys)}, CountKeys, ""},
		"regions start with an index":                   {[]change{divided, unstarted}, Index, ""},
		"also from the checkpoint of one region":        {[]change{func(s *Solve) { s.Regions = 4 }}, Index, ""},
		"their prices precede the round limit":          {[]change{divided, outOfRounds, pending(Soften)}, Soften, ""},
		"their rounds do not":                           {[]change{divided, outOfRounds}, None, StopMaxRounds},
		"a round divides":                               {[]change{divided}, Divide, ""},
		"exhausted regions give way to a core":          {[]change{divided, exhausted}, Scan, ""},
		"if it fits":                                    {[]change{divided, exhausted, cramped}, None, StopTooLarge},
		"a tiny ε goes to the core at once":             {[]change{divided, tiny}, Scan, ""},
		"or else as far as regions can":                 {[]change{divided, tiny, cramped}, Divide, ""},
		"the exact solver must fit too":                 {[]change{pending(Exact), cramped}, None, StopTooLarge},
		"and may stall":                                 {[]change{method(MethodPaper), stopped(StopStalled)}, None, StopStalled},
	} {
		s := midway()
		for _, apply := range c.changes {
			apply(&s)
		}
		require.Equal(t, c.next, s.Next(), name)
		require.Equal(t, c.stop, s.Finished(s.state), name)
	}
}

func TestEscalation(t *testing.T) {
	for _, c := range []struct {
		epsilon       float64
		before, after Search
	}{
		{0.01, Search{}, Search{Pending: Bound, Stalls: 1, BlockSize: 64}},
		{0.01, Search{BlockSize: 64}, Search{Stalls: 1, BlockSize: 64}},
		{0.01, Search{Stalls: 1, BlockSize: 64}, Search{Pending: Bound, Stalls: 2, BlockSize: 512}},
		{0.01, Search{Stalls: 1, BlockSize: 512}, Search{Stalls: 2, BlockSize: 512}},
		{0.01, Search{Stalls: 2, BlockSize: 512}, Search{Pending: Exact, Stalls: 3, BlockSize: 512}},
		{0.002, Search{}, Search{Pending: Bound, Stalls: 1, BlockSize: 64}},
		{0.0019, Search{}, Search{Pending: Exact, Stalls: 1}},
	} {
		s := midway()
		s.Epsilon = c.epsilon
		s.Search = c.before
		require.Equal(t, c.after, escalate(s.job, s.state), "%+v", c)
	}

	coarse := midway()
	coarse.Core.Fineness = 3
	require.Equal(t, Price, escalate(coarse.job, coarse.state).Pending)
}

func TestWhichRoundsGainedLittle(t *testing.T) {
	for _, c := range []struct {
		guideBy       Stage
		before, after float64 // of a bound of 100
		little        bool
	}{
		{None, 85, 90, false},
		{None, 86, 90, true},
		{Price, 50, 98, false},
		{Price, 50, 97, true},
		{Bound, 89, 90, false},
	} {
		s := midway()
		before := s.state
		before.Matching.Weight = c.before
		s.Matching.Weight = c.after
		if c.guideBy != None {
			before.Core.Guide = "g"
			s.Candidate.MadeBy = c.guideBy
		}
		require.Equal(t, c.little, s.gainedLittle(before, s.state), "%+v", c)
	}
}

func TestEscalationInRegions(t *testing.T) {
	for _, c := range []struct {
		gain          float64 // of a round after which 9 are missing
		before, after Search
		exhausted     bool
	}{
		{5, Search{}, Search{}, false},
		{4, Search{}, Search{BlockSize: 64}, false},
		{0, Search{BlockSize: 512}, Search{BlockSize: 4096}, false},
		{2, Search{BlockSize: 4096}, Search{BlockSize: 4096}, false},
		{1, Search{BlockSize: 4096}, Search{BlockSize: 4096, Stalls: 1}, false},
		{1, Search{BlockSize: 4096, Stalls: 1}, Search{BlockSize: 4096, Stalls: 2}, true},
	} {
		s := midway()
		s.Search = c.before
		before := s.state
		before.Matching.Weight -= c.gain
		search, exhausted := escalateRegions(s.job, before, s.state)
		require.Equal(t, c.after, search, "%+v", c)
		require.Equal(t, c.exhausted, exhausted, "%+v", c)
	}
}
