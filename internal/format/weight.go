package format

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/scale"
	"example.com/augmatch/internal/format/table"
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

// ExplainWeight improves on the error for a cell that is no number. The scale may be nil.
func ExplainWeight(err error, cell *table.Cell, values *scale.Scale) error {
	switch {
	case cell.IsMissing() || number.Valid(cell.Text):
		return err
	case cell.Fault("weight") != nil:
		return cell.Fault("weight")
	case values != nil:
		return values.Unlisted(cell.Text)
	}
	return fmt.Errorf("%w; %s", err, AdviceFor(cell.Text))
}

// AdviceFor says how some text could become a weight.
func AdviceFor(value []byte) string {
	if number.HasUnit(value) {
		return "write a duration or an amount as a plain number, all in one unit"
	}
	return "--values gives words their weights"
}

// Widen returns the weight for which a float of the given width stands. That is the cutoff, if
// the float is the nearest to it and would miss it.
func (o *Options) Widen(w float64, bits uint8) float64 {
	if o.Threshold == 0 {
		return w
	}
	return o.atThreshold(w, bits)
}

func (o *Options) atThreshold(w float64, bits uint8) float64 {
	compared := w
	if o.Abs {
		compared = math.Abs(w)
	}
	if misses := compared > o.Threshold == o.AllowInfinity; misses && w != math.Trunc(w) && number.IsNearest(compared, o.Threshold, bits) {
		return o.Threshold
	}
	return w
}

// Negatives describes the weights below zero.
type Negatives struct {
	Count     int64
	Low, High float64
}

// Merge takes in more of them.
func (n *Negatives) Merge(more Negatives) {
	switch {
	case n.Count == 0:
		*n = more
	case more.Count > 0:
		*n = Negatives{n.Count + more.Count, min(n.Low, more.Low), max(n.High, more.High)}
	}
}

// AreMarks reports whether they are all one number, such as people write for "not allowed", among
// entries that are not negative.
func (n Negatives) AreMarks(entries int64) bool {
	return n.Count > 0 && n.Count < entries && n.Low == n.High && (n.Low == -1 || IsNines(-n.Low))
}

// IsNines reports whether a number is one of 9, 99, 999 and so on.
func IsNines(x float64) bool {
	return x == math.Trunc(x) && strings.Trim(fmt.Sprintf("%.0f", x), "9") == ""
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
