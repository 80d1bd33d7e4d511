package edgelist

import (
	"errors"
	"fmt"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// This file asks whether the weights mean what the solve takes them to.

// HoldsMoments reports whether a column says when something happened.
func HoldsMoments(col table.Column) bool {
	return col.Date || isWord(col.Name, timeWords[:1]) || col.Clock && (col.Name == "" || isWord(col.Name, timeWords))
}

// mostClasses is the most values with which a type or a label could be a verdict on the pair.
const mostClasses = 5

// unread returns a column that may hold the weights of a table that is read without any, or else
// format.NoColumn. Amounts with a unit come first.
func (c *chooser) unread() (column int, hasUnit bool) {
	if c.Weight != format.NoColumn || !c.headed {
		return format.NoColumn, false
	}

	candidates := c.unused(func(col table.Column) bool {
		isClass := isWord(col.Name, classWords) && col.Distinct <= mostClasses
		return col.Count > col.Missing && (isClass || !isWord(col.Name, rowWords))
	})
	for _, i := range candidates {
		values := c.sample.Values(i)
		amounts := slices.DeleteFunc(slices.Clone(values), func(value string) bool { return !number.HasUnit([]byte(value)) || number.Valid([]byte(value)) })
		if 2*len(amounts) > len(values) && !isWord(c.columns[i].Name, timeWords[:1]) {
			return i, true
		}
	}
	for _, i := range candidates {
		if col := c.columns[i]; !HoldsMoments(col) && (col.Distinct > 1 || col.Count == 1) {
			return i, false
		}
	}
	return format.NoColumn, false
}

// checkUnweighted refuses to give every edge weight 1 where that cannot have been meant.
func (c *chooser) checkUnweighted(o format.Options) error {
	if c.Weight != format.NoColumn || o.Weight != "" || len(c.sample.Rows) == 0 {
		return nil
	}

	switch column, hasUnit := c.unread(); {
	case o.Values != "":
		return errors.New("no column holds the words of --values; choose one with --weight")
	case hasUnit && o.AllowInfinity:
		value := []byte(c.sample.Values(column)[0])
		return fmt.Errorf("%s seems to hold the costs, but %s is not a number; %s, or pass --weight none", c.sample.Show(column), text.Show(value), format.AdviceFor(value))
	}
	return nil
}

func (c *chooser) doubtUnread() string {
	column, _ := c.unread()
	if column == format.NoColumn {
		return ""
	}
	return fmt.Sprintf("every weight is 1, and %s is not read; if it holds the weights, %s; --weight none confirms that it does not",
		c.sample.Show(column), format.AdviceFor([]byte(c.sample.Values(column)[0])))
}

// doubtCodes looks for a weight that says more of one end than of the pair.
func (c *chooser) doubtCodes() string {
	if c.Weight == format.NoColumn || !c.headed || slices.Contains(c.sample.Worded, c.Weight) {
		return ""
	}
	weight := c.columns[c.Weight]
	if IsWeightWord(weight.Name) || weight.Fraction || weight.Distinct < 2 {
		return ""
	}
	if !codeWord.MatchString(weight.Name) && !c.follows(c.Source) && !c.follows(c.Target) {
		return ""
	}
	return c.sample.Show(c.Weight) + " is read as the weight, but seems to hold codes; confirm it with --weight, or pass --weight none"
}

// follows reports whether each name in a column always has the same weight, and several recur.
func (c *chooser) follows(end int) bool {
	names := table.Distinct(c.sample.Values(end))
	return names+2 <= len(c.sample.Rows) && len(pairsOf(c.sample, end, c.Weight)) == names && c.columns[c.Weight].Distinct == c.columns[end].Distinct
}

// suggestsLeast reports whether the weights are named like costs, or like an order that they then follow.
func (c *chooser) suggestsLeast() bool {
	if !isWord(c.weightName(), orderWords) {
		return lowWord.MatchString(c.weightName())
	}
	weight := c.columns[c.Weight]
	return weight.Min == 1 && !weight.Fraction && len(pairsOf(c.sample, c.Source, c.Weight)) == len(c.sample.Rows)
}

// ask questions the default objective, and the default for repeated pairs.
func (c *chooser) ask(l *format.Layout, o format.Options) {
	if !o.AllowInfinity && o.Values == "" && c.suggestsLeast() {
		l.Ask(format.ObjectiveFlag, fmt.Sprintf("the greatest total of %s is sought; pass --objective min-cost if less is better, or --objective max-weight to confirm", c.sample.Show(c.Weight)))
	}
	if c.Weight == format.NoColumn && repeatsPairs(c.sample, c.Source, c.Target) {
		l.Ask(format.DuplicatesFlag, "many rows repeat a pair, which still has weight 1; pass --duplicates sum to count the rows, or --duplicates max to confirm")
	}
}
