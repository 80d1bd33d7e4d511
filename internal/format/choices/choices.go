// Package choices reads a table that has a row for each chooser, and a column for the first
// choice, the second and so on. Each choice is an edge whose weight is its rank.
package choices

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/edgelist"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/signs"
	"example.com/augmatch/internal/format/table"
)

// Inspect finds the header, the chooser and the choices.
func Inspect(f *format.Format, h *format.Head, l *format.Layout) error {
	sample, err := takeSample(f, h, l)
	if err != nil {
		return err
	}
	if sample.Width == 0 {
		return l.Fault(0, "the table is empty, so it has no columns for --choices")
	}
	return format.At(l.Name, sample.Line, assign(l, sample, h.Options))
}

// takeSample tries the first row of a text as its header, since only the rows below can tell.
func takeSample(f *format.Format, h *format.Head, l *format.Layout) (table.Sample, error) {
	unread := *l
	asked := false
	h.IsHeader = func([]string) bool {
		asked = true
		return true
	}
	sample, err := f.Sample(h, l)
	if err != nil || !asked || table.UsesNames(h.Options.Choices+","+h.Options.Source) {
		return sample, err
	}

	byPosition := sample
	byPosition.Header = nil
	columns, err := byPosition.FindAll("choices", h.Options.Choices)
	if err != nil {
		return sample, format.At(l.Name, sample.Line, err)
	}
	isHeader, isClear := judgeHeader(sample, columns)
	if !isHeader {
		*l = unread
		h.IsHeader = func([]string) bool { return false }
	}
	switch {
	case isHeader && !isClear:
		l.Warn(fmt.Sprintf("line %d is read as the header, since nobody else chose what it holds; --header no reads it as a row, and --header yes confirms it", sample.Line))
	case !isHeader && !isClear:
		l.Warn(fmt.Sprintf("line %d is read as a row, but could number the choices; --header yes skips it, and --header no confirms it", sample.Line))
	}
	if isHeader {
		return sample, nil
	}
	return f.Sample(h, l)
}

// judgeHeader takes the first row for a header if nothing in its columns of choices is chosen below.
func judgeHeader(sample table.Sample, columns []int) (isHeader, isClear bool) {
	var top, below []string
	for _, i := range columns {
		top = append(top, sample.Name(i))
		below = append(below, sample.Values(i)...)
	}

	switch {
	case slices.ContainsFunc(top, func(cell string) bool { return number.Valid([]byte(cell)) }):
		return false, !slices.Contains(sample.Header[:min(3, sample.Width)], "1") || !slices.Contains(sample.Header, "2")
	case slices.ContainsFunc(top, func(cell string) bool { return cell == "" || slices.Contains(below, cell) }):
		return false, true
	}
	return true, slices.ContainsFunc(top, signs.IsChoiceWord) || sample.Describe()[columns[0]].Numeric
}

func assign(l *format.Layout, sample table.Sample, o format.Options) (err error) {
	t := &l.Table
	t.Choices, err = sample.FindAll("choices", o.Choices)
	if err != nil {
		return err
	}
	t.Source, err = findChooser(sample, o.Source, t.Choices)
	if err != nil {
		return err
	}
	for _, i := range sample.Nested {
		if i == t.Source || slices.Contains(t.Choices, i) {
			return fmt.Errorf("%s holds lists; give each choice a column", sample.Show(i))
		}
	}
	weights, err := Weights(o, len(t.Choices))
	if err != nil {
		return err
	}

	if signs.HoldsLists(sample.Values(t.Choices[0])) {
		l.Warn(sample.Show(t.Choices[0]) + " seems to hold lists, and each is read as one name; give each choice a column")
	}
	if first, last := weights[0], weights[len(weights)-1]; o.AllowInfinity && first > last {
		l.Ask(format.ObjectiveFlag, "the least total is sought, yet --values makes a first choice weigh more than a last; pass --objective most-pairs if more is better")
	}

	t.Named = true
	l.Weighted = true
	l.Bipartite = true
	l.Splittable = false
	l.Ends = [2]string{sample.Name(t.Source), ""}
	l.Note = fmt.Sprintf("%s; chooser %s, choices %s", sample.Kind, sample.Show(t.Source), sample.Show(t.Choices...))
	return l.FindCarried(sample, o)
}

func findChooser(sample table.Sample, source string, choices []int) (int, error) {
	if source != "" {
		return sample.Find("source", source, choices...)
	}
	for i, col := range sample.Describe() {
		if !slices.Contains(choices, i) && !col.Empty && !col.Barred && !col.IsMeasure() && !edgelist.HoldsMoments(col) {
			return i, nil
		}
	}
	return 0, errors.New("no column beside the choices names the chooser; choose one with --source")
}

// Weights returns the weight of each rank: the rank itself, or what --values gives it.
func Weights(o format.Options, ranks int) ([]float64, error) {
	values, err := o.Scale()
	if err != nil {
		return nil, err
	}

	weights := make([]float64, ranks)
	for i := range weights {
		weights[i] = float64(i + 1)
		if values == nil {
			continue
		}
		rank := table.TextCell([]byte(strconv.Itoa(i + 1)))
		var listed bool
		weights[i], listed = values.Find(&rank, number.DecimalPoint)
		if !listed || len(values.Words) != ranks {
			return nil, fmt.Errorf("with --choices, --values must weigh each rank from 1 to %d and nothing else, as in 1=1,2=4", ranks)
		}
	}
	return weights, nil
}
