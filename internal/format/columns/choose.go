package columns

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/text"
)

// chooser assigns roles to columns.
type chooser struct {
	columns []Column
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
func (c *chooser) unused(want func(Column) bool) []int {
	var found []int
	for i, col := range c.columns {
		if c.isUnused(i) && !col.Barred && want(col) {
			found = append(found, i)
		}
	}
	return found
}

// named returns the unused columns that match the earliest pattern that any does.
func (c *chooser) named(words []*regexp.Regexp) []int {
	for _, word := range words {
		if found := c.unused(func(col Column) bool { return word.MatchString(fold(col.Name)) }); len(found) > 0 {
			return found
		}
	}
	return nil
}

func (c *chooser) describe(positions ...int) string {
	var parts []string
	for _, i := range positions[:min(len(positions), text.MostListed)] {
		if c.columns[i].Name != "" {
			parts = append(parts, text.Show([]byte(c.columns[i].Name)))
		} else {
			parts = append(parts, "column "+strconv.Itoa(i+1))
		}
	}
	return text.List(parts, len(positions))
}

// find resolves a flag's value: a name, exact or folded, or else a position.
func (c *chooser) find(flag, value string) (int, error) {
	for _, same := range []func(Column) bool{
		func(col Column) bool { return col.Name == value },
		func(col Column) bool { return fold(value) != "" && fold(col.Name) == fold(value) },
	} {
		found := c.unused(same)
		if len(found) == 1 {
			return found[0], nil
		}
		if len(found) > 1 {
			return 0, fmt.Errorf("several columns are called %q; give --%s a position", value, flag)
		}
	}
	if position, err := strconv.Atoi(value); err == nil && position >= 1 && position <= len(c.columns) && c.isUnused(position-1) {
		return position - 1, nil
	}

	all := c.unused(func(Column) bool { return true })
	return 0, fmt.Errorf("--%s %q is none of the columns left to choose from: %s", flag, value, c.describe(all...))
}

// chooseRoles finds the columns by flag, then by header, then by position.
func chooseRoles(table Cells, o format.Options) (chooser, error) {
	c := chooser{columns: table.Describe(), flat: table.Width - len(table.Nested), headed: table.Header != nil}
	c.Roles = format.Roles{Source: format.NoColumn, Target: format.NoColumn, Weight: format.NoColumn}
	if table.fixedEnds {
		c.Source = 0
		c.Target = 1
		c.basis = byWords
	}

	for _, given := range []struct {
		flag, value string
		role        *int
	}{{"source", o.Source, &c.Source}, {"target", o.Target, &c.Target}, {"weight", o.Weight, &c.Weight}} {
		if given.value != "" && (given.flag != "weight" || given.value != format.NoWeight) {
			position, err := c.find(given.flag, given.value)
			if err != nil {
				return c, err
			}
			*given.role = position
		}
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
		candidates = c.unused(func(col Column) bool { return isWord(col.Name, weightWords) })
	}
	if len(candidates) == 0 {
		candidates = c.unused(func(col Column) bool {
			isTime := isWord(col.Name, timeWords[:1]) || col.Clock && isWord(col.Name, timeWords)
			return col.Numeric && (!c.headed || !isTime && !isWord(col.Name, rowWords)) || col.Missing > 0 && col.Missing == col.Count && c.flat == 3
		})
		if len(candidates) == 1 && isWord(c.columns[candidates[0]].Name, timeWords) {
			return fmt.Errorf("%s could be a weight or a moment; choose it with --weight, or pass --weight none", c.describe(candidates...))
		}
		if timeless := slices.DeleteFunc(slices.Clone(candidates), func(i int) bool { return c.columns[i].Clock }); len(timeless) > 0 {
			candidates = timeless
		}
	}
	if len(candidates) == 0 {
		// An unexplained column may hold weights that are garbled, so reading it names the fault.
		candidates = c.unused(func(col Column) bool { return !c.headed && !col.Empty })
		candidates = candidates[:min(1, len(candidates))]
	}
	if len(candidates) > 1 {
		return fmt.Errorf("any of %s could be the weight; choose with --weight, or pass --weight none", c.describe(candidates...))
	}
	if len(candidates) == 1 {
		c.Weight = candidates[0]
	}
	return nil
}

func (c *chooser) note() string {
	weight := "every weight 1"
	if c.Weight != format.NoColumn {
		weight = "weight " + c.describe(c.Weight)
	}
	return fmt.Sprintf("source %s, target %s, %s", c.describe(c.Source), c.describe(c.Target), weight)
}
