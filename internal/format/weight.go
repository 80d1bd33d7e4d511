package format

import (
	"errors"
	"fmt"
	"math"

	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/text"
)

const missingAdvice = "--missing skip skips such rows"

// Weight parses a weight, and counts it if that loses digits of an integer. It returns NaN for a
// missing one that is to be skipped.
func (s *Sink) Weight(field []byte, n number.Notation) (float64, error) {
	w, err := number.Parse(field, n)
	switch {
	case err == nil:
		if math.Abs(w) >= number.Exact && number.IsRounded(field, w) {
			s.Tally.Rounded++
		}
		return w, nil
	case !number.IsMissing(field):
		return 0, err
	case s.Options.Missing == SkipMissing:
		return math.NaN(), nil
	case len(field) == 0:
		return 0, errors.New("the weight is missing; " + missingAdvice)
	}
	return 0, fmt.Errorf("the weight %s marks a missing value; %s", text.Show(field), missingAdvice)
}

// admit applies the options to a weight that is not an ordinary number.
func (s *Sink) admit(w float64) (float64, error) {
	leastCost := s.Options.AllowInfinity
	switch {
	case math.IsNaN(w) && s.Options.Missing == SkipMissing:
		s.Tally.Missing++
	case math.IsNaN(w):
		return 0, errors.New("the weight is NaN, which is not a number; " + missingAdvice)
	case w < 0 && leastCost && s.Options.Abs:
		return -w, nil
	case w > 0 != leastCost:
		return 0, errors.New("the weight is infinite; -inf forbids a pair when maximising, and inf does under --objective min-cost")
	}
	return w, nil
}
