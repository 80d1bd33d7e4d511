package columns

import (
	"fmt"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/text"
)

// Assign chooses the columns, says which, and warns of what looks wrong.
func Assign(l *format.Layout, kind string, table Cells, o format.Options) error {
	c, err := chooseRoles(table.Describe(), table.Header != nil, o)
	if err != nil {
		return err
	}

	l.Table.Roles = c.Roles
	l.Table.Fields = table.Width
	l.Weighted = c.Weight != format.NoColumn
	l.Note = kind + "; " + c.note()

	if l.Weighted && table.Header == nil && o.Weight == "" && !c.columns[c.Weight].Numeric && c.Weight < len(table.Rows[0]) {
		if _, err := number.Parse([]byte(table.Rows[0][c.Weight]), number.LikelyPoint); err != nil {
			return fmt.Errorf("%w; pass --weight none if that column holds no weights, or --header yes if this row names the columns", err)
		}
	}
	if l.Weighted && o.Weight == "" && c.columns[c.Weight].Clock && table.Header == nil {
		l.Warn("the weights look like timestamps; --weight none gives every edge weight 1")
	}

	if !l.Bipartite && c.suggestsTwoKinds() {
		sources := table.Values(c.Source)
		slices.Sort(sources)
		for _, target := range table.Values(c.Target) {
			if _, both := slices.BinarySearch(sources, target); both {
				l.Warn(fmt.Sprintf("%s occurs under both %s and %s, and is read as one vertex; pass --bipartite if these are different kinds of thing",
					text.Show([]byte(target)), c.describe(c.Source), c.describe(c.Target)))
				break
			}
		}
	}
	return nil
}
