package edgelist

import (
	"fmt"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/signs"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// doubts holds the chosen columns against the values. It returns a warning, with the flag that
// settles it, for each other reading that they leave plausible.
func (c *chooser) doubts(o format.Options, bipartite bool) []string {
	var found []string
	if o.Source == "" && o.Target == "" {
		if reason := c.doubtEnds(); reason != "" {
			found = append(found, fmt.Sprintf("%s and %s are read as the vertices, but %s; choose with --source and --target",
				c.sample.Show(c.Source), c.sample.Show(c.Target), reason))
		}
	}
	if o.Weight == "" {
		found = append(found, c.doubtWeight(o), c.doubtUnread(), c.doubtCodes())
	}
	if o.Target == "" && signs.HoldsLists(c.sample.Values(c.Target)) {
		found = append(found, fmt.Sprintf("%s seems to hold lists, and each is read as one name; %s, or confirm with --target", c.sample.Show(c.Target), signs.ListsAdvice))
	}
	if !bipartite {
		found = append(found, c.doubtSides())
	}
	return slices.DeleteFunc(found, func(doubt string) bool { return doubt == "" })
}

func (c *chooser) doubtEnds() string {
	if rival := c.rivalEnd(); rival != format.NoColumn {
		return c.sample.Show(rival) + " could name them too"
	}
	if c.basis == byWords {
		return ""
	}

	if empty := c.emptyEnd(); empty != format.NoColumn && (c.headed || c.Weight == format.NoColumn) {
		return c.sample.Show(empty) + " is empty in the first rows"
	}
	for _, end := range []int{c.Source, c.Target} {
		switch col := c.columns[end]; {
		case col.Fraction:
			return c.sample.Show(end) + " holds fractions, as points for --distance do"
		case col.Date && c.basis == byPosition && c.flat > 2 && !IsWeightWord(c.weightName()):
			return c.sample.Show(end) + " holds times"
		}
	}
	if !c.headed && c.Weight != format.NoColumn && c.Weight < c.Target && c.columns[c.Weight].Min >= 1 {
		return c.sample.Show(c.Weight) + " could hold codes"
	}
	return ""
}

func (c *chooser) weightName() string {
	if c.Weight == format.NoColumn {
		return ""
	}
	return c.columns[c.Weight].Name
}

// rivalEnd returns another column of names, if the source looks more like a group or a provenance.
func (c *chooser) rivalEnd() int {
	source := c.columns[c.Source]
	target := c.columns[c.Target]
	inPlace := c.Target == c.Source+1

	for i, col := range c.columns {
		if i == c.Source || i == c.Target || !c.holdsNames(i) {
			continue
		}

		switch {
		case i == c.Weight:
			if c.basis == byPosition && !IsWeightWord(col.Name) && c.isAxis(i) {
				return i
			}
			// Only the next column tells apart the rows of a group.
			if c.basis == byPosition && c.headed && i == c.Target+1 && repeatsPairs(c.sample, c.Source, c.Target) && source.Distinct <= target.Distinct {
				return i
			}
		case c.headed && IsRowWord(col.Name) && (col.Name != "" || col.Counter):
		case c.basis == byPosition:
			if i == c.Target+1 && (repeatsPairs(c.sample, c.Source, c.Target) || col.Distinct > 1 && col.Distinct >= source.Distinct && col.Numeric == target.Numeric) {
				return i
			}
		case c.basis == byWords && !inPlace:
			if isWord(col.Name, sourceWords) || isWord(col.Name, targetWords) ||
				col.Distinct > min(source.Distinct, target.Distinct) && (!col.Numeric || source.Numeric != target.Numeric) {
				return i
			}
		case c.basis == byPair && !idWord.MatchString(source.Name):
			if i+1 < len(c.columns) && idWord.MatchString(col.Name) && idWord.MatchString(c.columns[i+1].Name) {
				return i
			}
		}
	}
	return format.NoColumn
}

// pairsOf counts the rows of the sample by their two ends.
func pairsOf(sample table.Sample, source, target int) map[[2]string]int {
	pairs := map[[2]string]int{}
	for _, row := range sample.Rows {
		if max(source, target) < len(row) {
			pairs[[2]string{row[source], row[target]}]++
		}
	}
	return pairs
}

// isAxis reports whether column i and one of the ends list each cell of a grid once, and the two ends do not.
func (c *chooser) isAxis(i int) bool {
	fillsGrid := func(a, b int) bool {
		cells := len(c.sample.Rows)
		if (c.columns[a].Distinct-1)*c.columns[b].Distinct >= cells {
			return false // the first rows alone span more
		}
		rows := table.Distinct(c.sample.Values(a))
		columns := table.Distinct(c.sample.Values(b))
		isOfThatSize := cells >= 6 && min(rows, columns) > 1 && cells > (rows-1)*columns && cells > max(rows, columns)+1
		return isOfThatSize && len(pairsOf(c.sample, a, b)) == cells
	}
	return (fillsGrid(c.Source, i) || fillsGrid(c.Target, i)) && !fillsGrid(c.Source, c.Target)
}

func repeatsPairs(sample table.Sample, source, target int) bool {
	return len(sample.Rows) > 3 && 3*len(pairsOf(sample, source, target)) <= 2*len(sample.Rows)
}

func (c *chooser) doubtWeight(o format.Options) string {
	if c.Weight == format.NoColumn {
		return ""
	}

	weight := c.columns[c.Weight]
	if weight.Clock && !c.headed {
		return "the weights look like timestamps; --weight none gives every edge weight 1"
	}

	var rivals []int
	switch {
	case o.AllowInfinity && !isWord(weight.Name, costWords):
		rivals = c.unused(func(col table.Column) bool { return col.Numeric && isWord(col.Name, costWords) })
	case c.headed && !isWord(weight.Name, weightWords[:2]):
		rivals = c.unused(func(col table.Column) bool { return col.Fraction && isWord(col.Name, measureWords) })
	}
	if len(rivals) == 0 {
		return ""
	}
	return fmt.Sprintf("%s is read as the weight, but %s could be meant; choose with --weight", c.sample.Show(c.Weight), c.sample.Show(rivals...))
}

// doubtSides looks for two sides that share names, and would be merged.
func (c *chooser) doubtSides() string {
	source := c.columns[c.Source].Name
	target := c.columns[c.Target].Name
	isNamed := c.headed && !number.Valid([]byte(source))
	twoKinds := isNamed && table.Fold(source) != table.Fold(target) && !ArePaired(source, target) && !NamesEnds([]string{source, target}) && !c.namesAxes()
	if !twoKinds && !c.listsTwoSides() {
		return ""
	}

	sources := c.sample.Values(c.Source)
	slices.Sort(sources)
	for _, name := range c.sample.Values(c.Target) {
		if _, both := slices.BinarySearch(sources, name); both {
			return fmt.Sprintf("%s occurs under both %s and %s, and is read as one vertex; pass --bipartite if these are different kinds of thing",
				text.Show([]byte(name)), c.sample.Show(c.Source), c.sample.Show(c.Target))
		}
	}
	return ""
}

// namesAxes reports whether the header calls the ends the rows and columns of a matrix.
func (c *chooser) namesAxes() bool {
	return isWord(c.columns[c.Source].Name, axisWords) && isWord(c.columns[c.Target].Name, axisWords)
}

// listsTwoSides reports whether the rows look like the cells of an unsymmetric matrix, whose
// diagonal has weights like any other cell's.
func (c *chooser) listsTwoSides() bool {
	if c.Weight == format.NoColumn {
		return c.namesAxes()
	}

	isLoop := func(row []string) bool { return max(c.Source, c.Target) < len(row) && row[c.Source] == row[c.Target] }
	if !c.namesAxes() && !slices.ContainsFunc(c.sample.Rows, isLoop) {
		return false
	}

	weights := make(map[[2]string]string, len(c.sample.Rows))
	var diagonal []string
	for _, row := range c.sample.Rows {
		if max(c.Source, c.Target, c.Weight) >= len(row) {
			continue
		}
		weights[[2]string{row[c.Source], row[c.Target]}] = row[c.Weight]
		if isLoop(row) {
			diagonal = append(diagonal, row[c.Weight])
		}
	}

	var mirrored, conflicts int
	for pair, w := range weights {
		switch mirror, found := weights[[2]string{pair[1], pair[0]}]; {
		case !found || pair[0] == pair[1]:
		case sameNumber(w, mirror):
			mirrored++
		default:
			conflicts++
		}
	}
	if mirrored > 0 && conflicts == 0 && table.Distinct(diagonal) <= 1 {
		return false
	}

	sources := table.Distinct(c.sample.Values(c.Source))
	targets := table.Distinct(c.sample.Values(c.Target))
	isFull := len(weights) >= 4 && 10*len(weights) >= 9*sources*(targets-1) && len(diagonal) >= min(sources, targets)
	hasDiagonal := table.Distinct(diagonal) > 1 && 10*len(diagonal) >= len(weights) && 2*len(diagonal) >= min(sources, targets)
	return isFull || hasDiagonal || c.namesAxes() && (len(diagonal) > 0 || conflicts > 0 || sources != targets)
}

func sameNumber(a, b string) bool {
	x, _ := number.Guess([]byte(a))
	y, _ := number.Guess([]byte(b))
	return format.Coarse(x) == format.Coarse(y)
}
