package points

import (
	"errors"
	"fmt"
	"math"
)

// This file turns the rows' coordinates into those that a Form takes.

// measure is a distance or a similarity that a user can name.
type measure struct {
	name         string
	isSimilarity bool
	form         Form
	each         func(point []float64) ([]float64, error) // changes one point; may be nil
	whitens      bool
}

var measures = []measure{
	{name: "euclidean", form: Euclidean},
	{name: "squared", form: Squared},
	{name: "manhattan", form: Manhattan},
	{name: "mahalanobis", form: Euclidean, whitens: true},
	{name: "haversine", form: Arc, each: onSphere},
	{name: "cosine", form: HalfSquared, each: normalized},
	{name: "cosine", isSimilarity: true, form: Dot, each: normalized},
	{name: "dot", isSimilarity: true, form: Dot},
}

// Names lists the similarities, or else the distances.
func Names(similarities bool) (names []string) {
	for _, m := range measures {
		if m.isSimilarity == similarities {
			names = append(names, m.name)
		}
	}
	return names
}

func normalized(point []float64) ([]float64, error) {
	largest := 0.0
	for _, x := range point {
		largest = max(largest, math.Abs(x))
	}
	if largest == 0 {
		return nil, errors.New("every coordinate is 0, and such a vector has no cosine")
	}

	// A power of two changes no digit, and keeps the squares within range.
	_, exponent := math.Frexp(largest)
	if exponent < -400 || exponent > 400 {
		for i := range point {
			point[i] = math.Ldexp(point[i], -exponent)
		}
	}
	length := math.Sqrt(dot(point, point))
	for i := range point {
		point[i] /= length
	}
	return point, nil
}

func onSphere(point []float64) ([]float64, error) {
	switch {
	case len(point) != 2:
		return nil, fmt.Errorf("haversine takes a latitude and a longitude, and not %d coordinates", len(point))
	case math.Abs(point[0]) > 90:
		return nil, fmt.Errorf("the latitude %g is beyond 90 degrees; --on takes the latitude first, then the longitude", point[0])
	case math.Abs(point[1]) > 360:
		return nil, fmt.Errorf("the longitude %g is beyond 360 degrees", point[1])
	}
	const radians = math.Pi / 180
	up, across := math.Sincos(point[0] * radians)
	east, north := math.Sincos(point[1] * radians)
	return append(point[:0], across*north, across*east, up), nil
}

// whiten changes the points so that their sample covariance is the identity. Euclidean distance is then
// Mahalanobis's. It is Gram and Schmidt's process on the columns, which shows the one at fault.
func (s *Set) whiten(columns []string) error {
	n, dims := s.Len(), s.Dims
	covariance := func(a, b int) (sum float64) {
		for at := 0; at < len(s.Coords); at += dims {
			sum += float64(s.Coords[at+a] * s.Coords[at+b])
		}
		return sum / float64(n-1)
	}

	for c := range dims {
		if s.centre(c) {
			return fmt.Errorf("%s is constant, so it has no Mahalanobis distance; leave it out of --on", columns[c])
		}
		variance := covariance(c, c)
		for earlier := range c {
			share := covariance(c, earlier)
			for at := 0; at < len(s.Coords); at += dims {
				s.Coords[at+c] -= float64(share * s.Coords[at+earlier])
			}
		}

		rest := covariance(c, c)
		if !(rest > 1e-14*variance) {
			return fmt.Errorf("%s follows from those before it, so there is no Mahalanobis distance; leave it out of --on", columns[c])
		}
		for at := c; at < len(s.Coords); at += dims {
			s.Coords[at] /= math.Sqrt(rest)
		}
	}
	return nil
}

// centre takes a column's mean off it.
func (s *Set) centre(column int) (isConstant bool) {
	sum := 0.0
	isConstant = true
	for at := column; at < len(s.Coords); at += s.Dims {
		sum += s.Coords[at]
		isConstant = isConstant && s.Coords[at] == s.Coords[column]
	}
	for at := column; at < len(s.Coords); at += s.Dims {
		s.Coords[at] -= sum / float64(s.Len())
	}
	return isConstant
}
