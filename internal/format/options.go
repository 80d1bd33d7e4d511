package format

import (
	"errors"
	"math"
)

// NoWeight is the Options.Weight that gives every edge weight 1.
const NoWeight = "none"

// Reading settles what a file's content leaves open. The zero value detects everything.
type Reading struct {
	Format                 string
	Source, Target, Weight string // a column's name, or its position from 1
	Delimiter              string
	Header                 string
	Decimal                string
	Comments               string
	Encoding               string
}

// Options says how files become rows.
type Options struct {
	Reading
	Bipartite     bool
	Abs           bool
	AllowInfinity bool // +Inf is a weight, not an error
}

// admit applies the options to a weight, and refuses one that is not finite.
func (o *Options) admit(w float64) (float64, error) {
	if o.Abs {
		w = math.Abs(w)
	}
	switch {
	case math.IsNaN(w):
		return 0, errors.New("the weight is NaN, which is not a number")
	case math.IsInf(w, -1) || math.IsInf(w, 1) && !o.AllowInfinity:
		return 0, errors.New("the weight is infinite; only under --objective min-cost does inf mean something, a forbidden pair")
	}
	return w, nil
}
