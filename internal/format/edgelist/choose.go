package edgelist

import (
	"fmt"
	"slices"
	"strconv"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/pattern"
	"example.com/augmatch/internal/format/table"
)

// chooser assigns roles to columns.
type chooser struct {
	sample  table.Sample
	columns []table.Column
	flat    int // the columns that do not hold lists
	headed  bool
	basis   basis
	format.Roles
}

// basis is what the choice of the two ends rests on.
type basis int

const (
	byPosition basis = iota
	byPair           // two names that belong together
	byWords          // the usual words for a source and a target
)

func (c *chooser) isUnused(i int) bool { return i != c.Source && i != c.Target && i != c.Weight }

// unused returns the columns without a role that satisfy want.
func (c *chooser) unused(want func(table.Column) bool) []int {
	var found []int
	for i, col := range c.columns {
		if c.isUnused(i) && !col.Barred && want(col) {
			found = append(found, i)
		}
	}
	return found
}

// named returns the unused columns that match the earliest pattern that any does.
func (c *chooser) named(words []pattern.Pattern) []int {
	for _, word := range words {
		if found := c.unused(func(col table.Column) bool { return word.MatchString(table.Fold(col.Name)) }); len(found) > 0 {
			return found
		}
	}
	return nil
}

// chooseRoles finds the columns by flag, then by header, then by position.
func chooseRoles(sample table.Sample, o format.Options) (chooser, error) {
	c := chooser{sample: sample, columns: sample.Describe(), flat: sample.Width - len(sample.Nested), headed: sample.Header != nil}
	c.Roles = format.Roles{Source: format.NoColumn, Target: format.NoColumn, Weight: format.NoColumn}
	if sample.FixedEnds {
		c.Source = 0
		c.Target = 1
		c.basis = byWords
	}

	for _, given := range []struct {
		flag, value string
		role        *int
	}{{"source", o.Source, &c.Source}, {"target", o.Target, &c.Target}, {"weight", o.Weight, &c.Weight}} {
		if given.value != "" && (given.flag != "weight" || given.value != format.NoWeight) {
			position, err := sample.Find(given.flag, given.value, c.Source, c.Target, c.Weight)
			if err != nil {
				return c, err
			}
			*given.role = position
		}
	}
	if worded := slices.DeleteFunc(slices.Clone(sample.Worded), func(i int) bool { return !c.isUnused(i) }); o.Weight == "" && len(worded) > 0 {
		if len(worded) > 1 {
			return c, fmt.Errorf("any of %s could be the weight; choose with --weight", sample.Show(worded...))
		}
		c.Weight = worded[0]
		o.Weight = strconv.Itoa(c.Weight + 1)
	}
	if err := c.chooseEnds(); err != nil || o.Weight != "" {
		return c, err
	}
	err := c.chooseWeight()
	return c, err
}

func (c *chooser) chooseWeight() error {
	candidates := c.named(weightWords)
	if len(candidates) == 1 && !isWord(c.columns[candidates[0]].Name, weightWords[:1]) {
		// A word such as count does not settle the matter against another such word.
		candidates = c.unused(func(col table.Column) bool { return isWord(col.Name, weightWords) })
	}
	if len(candidates) == 0 {
		candidates = c.unused(func(col table.Column) bool {
			isTime := isWord(col.Name, timeWords[:1]) || col.Clock && isWord(col.Name, timeWords)
			return col.Numeric && (!c.headed || !isTime && !isWord(col.Name, rowWords)) || col.Missing > 0 && col.Missing == col.Count && c.flat == 3
		})
		if len(candidates) == 1 && isWord(c.columns[candidates[0]].Name, timeWords) {
			return fmt.Errorf("%s could be a weight or a moment; choose it with --weight, or pass --weight none", c.sample.Show(candidates...))
		}
		if timeless := slices.DeleteFunc(slices.Clone(candidates), func(i int) bool { return c.columns[i].Clock }); len(timeless) > 0 {
			candidates = timeless
		}
	}
	if len(candidates) == 0 {
		// An unexplained column may hold weights that are garbled, so reading it names the fault.
		candidates = c.unused(func(col table.Column) bool { return !c.headed && !col.Empty })
		candidates = candidates[:min(1, len(candidates))]
	}
	if len(candidates) > 1 {
		return fmt.Errorf("any of %s could be the weight; choose with --weight, or pass --weight none", c.sample.Show(candidates...))
	}
	if len(candidates) == 1 {
		c.Weight = candidates[0]
	}
	return nil
}

func (c *chooser) note() string {
	weight := "every weight 1"
	if c.Weight != format.NoColumn {
		weight = "weight " + c.sample.Show(c.Weight)
	}
	return fmt.Sprintf("source %s, target %s, %s", c.sample.Show(c.Source), c.sample.Show(c.Target), weight)
}
