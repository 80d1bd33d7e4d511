package edgelist

import (
	"errors"
	"fmt"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/pattern"
	"example.com/augmatch/internal/format/signs"
	"example.com/augmatch/internal/format/table"
)

// widestOfAnotherKind keeps the search off large matrices.
const widestOfAnotherKind = 64

var pointWord = pattern.Lazy(`^(.*id|name|label|index|point|node|site|place|city|location|cell)$`)

// DoubtKind looks for a table of choices or of points, unless options say what it holds. It warns
// or refuses, and returns the advice that any other refusal of the table should carry.
func DoubtKind(l *format.Layout, sample table.Sample, o format.Options) (advice string, err error) {
	if o.Format != "" || o.Target != "" || o.Weight != "" || o.Values != "" || sample.Width > widestOfAnotherKind || NamesEnds(sample.Header) {
		return "", nil
	}
	const otherwise = "; --format matrix, or --source and --target, say what else it is"

	columns := signs.Choices(sample)
	isWeighted := slices.ContainsFunc(sample.Header, IsWeightWord)
	if columns != nil && (!isWeighted || columns[0] > 0 && signs.IsChoiceWord(sample.Name(columns[0]))) {
		l.Warn(fmt.Sprintf("%s are not read as choices; %s%s", sample.Show(columns...), signs.ChoicesAdvice, otherwise))
		return signs.ChoicesAdvice, nil
	}

	switch arePoints, isClear := holdsPoints(sample, o); {
	case arePoints && isClear:
		return "", errors.New("the columns hold coordinates, and not weights; " + signs.PointsAdvice + otherwise)
	case arePoints:
		l.Warn("the columns are named like coordinates; " + signs.PointsAdvice + otherwise)
	}
	return "", nil
}

// holdsPoints goes by the header. But x, y and z may also be the ends and weight of an edge, or
// three labels of a matrix.
func holdsPoints(sample table.Sample, o format.Options) (arePoints, isClear bool) {
	header := sample.Header
	columns := sample.Describe()
	switch {
	case len(header) < 2 || len(header) > len(columns) || !columns[len(header)-1].Numeric && !signs.IsMap(header):
		return false, false
	case signs.IsMap(header):
		return true, !slices.ContainsFunc(header, IsWeightWord)
	case signs.AreAxes(header) && columns[0].Numeric && columns[1].Numeric:
		isClear = o.AllowInfinity || columns[0].Fraction
		return isClear || len(header) == 3, isClear
	case signs.AreAxes(header[1:]) && columns[1].Numeric && columns[0].Distinct == columns[0].Count:
		isClear = pointWord.MatchString(table.Fold(header[0])) && len(sample.Rows) >= len(header) && (o.AllowInfinity || columns[1].Fraction)
		return isClear || len(sample.Rows) > 2*len(header) || len(sample.Rows) > len(header) && columns[1].Fraction, isClear
	}

	for i := range len(header) - 1 {
		if signs.AreAxes(header[i:i+2]) && columns[i].Fraction && len(sample.Rows) >= len(header) {
			return !slices.ContainsFunc(header, IsWeightWord), false
		}
	}
	return false, false
}
