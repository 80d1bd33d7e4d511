package columns

import (
	"errors"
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
	headed  bool
	format.Roles
}

// unused returns the columns without a role that satisfy want.
func (c *chooser) unused(want func(Column) bool) []int {
	var found []int
	for i, col := range c.columns {
		if i != c.Source && i != c.Target && i != c.Weight && want(col) {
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
	all := c.unused(func(Column) bool { return true })
	if position, err := strconv.Atoi(value); err == nil && slices.Contains(all, position-1) {
		return position - 1, nil
	}
	return 0, fmt.Errorf("--%s %q is none of the columns left to choose from: %s", flag, value, c.describe(all...))
}

// chooseRoles finds the columns by flag, then by header, then by position.
func chooseRoles(columns []Column, headed bool, o format.Options) (chooser, error) {
	c := chooser{columns: columns, headed: headed}
	c.Roles = format.Roles{Source: format.NoColumn, Target: format.NoColumn, Weight: format.NoColumn}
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

func (c *chooser) chooseEnds() error {
	sources := c.named(sourceWords)
	targets := c.named(targetWords)
	if c.Source != format.NoColumn {
		sources = []int{c.Source}
	}
	if c.Target != format.NoColumn {
		targets = []int{c.Target}
	}
	if len(sources) == 1 && len(targets) == 1 {
		c.Source = sources[0]
		c.Target = targets[0]
		return nil
	}
	var open []*int
	for _, role := range []*int{&c.Source, &c.Target} {
		if *role == format.NoColumn {
			open = append(open, role)
		}
	}
	candidates := c.endCandidates(len(open))
	switch {
	case len(candidates) < len(open):
		return errors.New("there are too few columns for two names; --delimiter, --source and --target set them")
	case len(candidates) > len(open):
		return fmt.Errorf("any of %s could name the vertices; choose with --source and --target", c.describe(candidates...))
	}
	for i, role := range open {
		*role = candidates[i]
	}
	return nil
}

// endCandidates narrows the unused columns toward the wanted number.
func (c *chooser) endCandidates(want int) []int {
	candidates := c.unused(func(Column) bool { return true })
	drop := func(unfit func(Column) bool) {
		fit := slices.DeleteFunc(slices.Clone(candidates), func(i int) bool { return unfit(c.columns[i]) })
		if len(fit) >= want {
			candidates = fit
		}
	}
	drop(func(col Column) bool { return col.Empty })
	if !c.headed {
		// A first column that counts the rows, with text two further on, may be a row id.
		if want == 2 && len(candidates) > 3 && c.columns[candidates[0]].Counter && !c.columns[candidates[2]].Numeric {
			return candidates[:3]
		}
		return candidates[:min(want, len(candidates))]
	}
	candidates = slices.DeleteFunc(candidates, func(i int) bool {
		return c.columns[i].Numeric && len(c.columns[i].Name) > 1 && isWord(c.columns[i].Name, weightWords[:2])
	})
	for i := 0; want == 2 && i+1 < len(candidates); i++ {
		if ArePaired(c.columns[candidates[i]].Name, c.columns[candidates[i+1]].Name) {
			return candidates[i : i+2]
		}
	}
	drop(func(col Column) bool { return isWord(col.Name, weightWords) || isWord(col.Name, timeWords) })
	drop(func(col Column) bool { return isWord(col.Name, rowWords) && (col.Counter || len(c.columns) > 3) })
	// Numbers after the first two columns are weights or other measures, whatever their names.
	if len(candidates) > want && (len(c.columns) == 3 || !c.columns[candidates[0]].Counter) &&
		!slices.ContainsFunc(candidates[want:], func(i int) bool { return !c.columns[i].Numeric }) {
		return candidates[:want]
	}
	if len(candidates) == want+1 && len(c.columns) == 3 && !c.columns[candidates[0]].Numeric {
		return candidates[:want]
	}
	return candidates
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
			return col.Numeric && (!c.headed || !isTime && !isWord(col.Name, rowWords))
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

// suggestsTwoKinds reports whether the header calls the two ends different things.
func (c *chooser) suggestsTwoKinds() bool {
	source := c.columns[c.Source].Name
	target := c.columns[c.Target].Name
	return c.headed && fold(source) != fold(target) && !ArePaired(source, target) && !NamesEnds([]string{source, target})
}
