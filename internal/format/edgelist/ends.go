package edgelist

import (
	"errors"
	"fmt"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/table"
)

func (c *chooser) chooseEnds() error {
	var open []*int
	for _, role := range []*int{&c.Source, &c.Target} {
		if *role == format.NoColumn {
			open = append(open, role)
		}
	}
	if len(open) == 0 || c.chooseNamedEnds() {
		return nil
	}

	candidates := c.endCandidates(len(open))
	switch {
	case len(candidates) < len(open):
		return errors.New("there are too few columns for two names; --delimiter, --source and --target set them")
	case len(candidates) > len(open):
		return fmt.Errorf("any of %s could name the vertices; choose with --source and --target", c.sample.Show(candidates...))
	}
	for i, role := range open {
		*role = candidates[i]
	}

	// Where names have gone missing, what takes their place is seldom a name.
	if empty := c.emptyEnd(); empty != format.NoColumn && c.headed && !c.holdsNames(c.Target) {
		return fmt.Errorf("%s is empty in the first rows, which leaves one column of names; choose two with --source and --target", c.sample.Show(empty))
	}
	return nil
}

// chooseNamedEnds goes by the usual words for the two ends, and reports whether they sufficed.
func (c *chooser) chooseNamedEnds() bool {
	sources := c.named(sourceWords)
	targets := c.named(targetWords)
	if c.Source != format.NoColumn {
		sources = []int{c.Source}
	}
	if c.Target != format.NoColumn {
		targets = []int{c.Target}
	}
	if len(sources) != 1 || len(targets) != 1 {
		return false
	}

	c.Source = sources[0]
	c.Target = targets[0]
	c.basis = byWords
	return true
}

// emptyEnd returns an empty column that stands where an end would, and could be one by its name.
func (c *chooser) emptyEnd() int {
	for i, col := range c.columns[:2] {
		if c.basis == byPosition && col.Empty && !col.Barred && c.isUnused(i) && (!c.headed || !IsRowWord(col.Name)) {
			return i
		}
	}
	return format.NoColumn
}

// holdsNames reports whether neither a column's values nor its header speak against names.
func (c *chooser) holdsNames(i int) bool {
	col := c.columns[i]
	isWeight := col.Numeric && IsWeightWord(col.Name)
	isTime := col.Clock || col.Date || isWord(col.Name, timeWords)
	return !col.Empty && !col.Fraction && !col.Barred && !isWeight && !isTime
}

// endCandidates narrows the unused columns toward the wanted number.
func (c *chooser) endCandidates(want int) []int {
	candidates := c.unused(func(table.Column) bool { return true })
	drop := func(unfit func(table.Column) bool) {
		fit := slices.DeleteFunc(slices.Clone(candidates), func(i int) bool { return unfit(c.columns[i]) })
		if len(fit) >= want {
			candidates = fit
		}
	}

	drop(func(col table.Column) bool { return col.Empty })
	if !c.headed {
		if len(candidates) == 3 && want == 2 && c.holdsNames(candidates[2]) {
			drop(table.Column.IsMeasure)
		}
		// A first column that counts the rows, with text two further on, may be a row id.
		if want == 2 && len(candidates) > 3 && c.columns[candidates[0]].Counter && !c.columns[candidates[2]].Numeric {
			return candidates[:3]
		}
		return candidates[:min(want, len(candidates))]
	}

	candidates = slices.DeleteFunc(candidates, func(i int) bool {
		return c.columns[i].Numeric && len(c.columns[i].Name) > 1 && isWord(c.columns[i].Name, weightWords[:2])
	})
	if pair := c.pairAmong(candidates); want == 2 && pair != nil {
		c.basis = byPair
		return pair
	}

	drop(func(col table.Column) bool { return isWord(col.Name, weightWords) || isWord(col.Name, timeWords) })
	drop(func(col table.Column) bool { return isWord(col.Name, rowWords) && (col.Counter || c.flat > 3) })
	drop(table.Column.IsMeasure)
	if len(candidates) > want && !slices.ContainsFunc(candidates[:want], func(i int) bool { return c.columns[i].Date }) {
		drop(func(col table.Column) bool { return col.Date })
	}

	// Numbers after the first two columns are weights or other measures, whatever their names.
	if len(candidates) > want && (c.flat == 3 || !c.columns[candidates[0]].Counter) &&
		!slices.ContainsFunc(candidates[want:], func(i int) bool { return !c.columns[i].Numeric }) {
		return candidates[:want]
	}
	if len(candidates) > want && want == 2 && c.leadsWithEdge(candidates) {
		return candidates[:want]
	}
	if len(candidates) == want+1 && c.flat == 3 && !c.columns[candidates[0]].Numeric {
		return candidates[:want]
	}
	return candidates
}

// leadsWithEdge reports whether the first two candidates stand right before the weight, so that the
// others are only remarks on the edge.
func (c *chooser) leadsWithEdge(candidates []int) bool {
	next := candidates[1] + 1
	return next == candidates[0]+2 && (next == c.Weight || c.columns[next].Numeric && IsWeightWord(c.columns[next].Name))
}

// pairAmong returns two neighbours that belong together, if it is clear which.
func (c *chooser) pairAmong(candidates []int) []int {
	var sided [][]int
	for i := 0; i+1 < len(candidates); i++ {
		pair := candidates[i : i+2]
		first := c.columns[pair[0]]
		second := c.columns[pair[1]]
		switch {
		case first.IsMeasure() && second.IsMeasure():
		case ArePaired(first.Name, second.Name):
			return pair
		case pair[1] == 1 && first.Name == "" && second.Name == "" && (!first.Counter || !second.Counter):
			return pair // pandas leaves the two levels of an index unnamed
		case areSided(first.Name, second.Name), isWord(first.Name, axisWords) && isWord(second.Name, axisWords):
			sided = append(sided, pair)
		}
	}

	// Record linkers give each side's id, and then each field that they compared.
	if len(sided) > 1 {
		sided = slices.DeleteFunc(sided, func(pair []int) bool { return !idWord.MatchString(c.columns[pair[0]].Name) })
	}
	if len(sided) == 1 {
		return sided[0]
	}
	return nil
}
