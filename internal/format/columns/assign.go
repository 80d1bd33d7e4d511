package columns

import (
	"errors"
	"fmt"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/number"
)

// mostColumns is the most that a list of edges may have. Only a matrix is wider.
const mostColumns = 100_000

// Assign chooses the columns, says which, and warns of what looks wrong.
func Assign(l *format.Layout, kind string, table Cells, o format.Options) error {
	if table.Width > mostColumns {
		return errors.New("the table has more than 100,000 columns, which is the limit for a list of edges")
	}

	c, err := chooseRoles(table, o)
	if err != nil {
		return err
	}

	for _, i := range table.Nested {
		if !c.isUnused(i) {
			return fmt.Errorf("%s holds lists, which cannot be names or weights", c.describe(i))
		}
	}

	l.Table.Roles = c.Roles
	l.Table.Named = c.basis == byWords || o.Source != "" && o.Target != ""
	l.Table.Fields = table.Width
	l.Weighted = c.Weight != format.NoColumn
	l.Ends = [2]string{c.columns[c.Source].Name, c.columns[c.Target].Name}
	l.Note = kind + "; " + c.note()

	if l.Weighted && table.Header == nil && o.Weight == "" && !c.columns[c.Weight].Numeric && c.Weight < len(table.Rows[0]) {
		first := []byte(table.Rows[0][c.Weight])
		if _, err := number.Parse(first, number.LikelyPoint); err != nil && !number.IsMissing(first) {
			return fmt.Errorf("%w; pass --weight none if that column holds no weights, or --header yes if this row names the columns", err)
		}
	}

	for _, doubt := range c.doubts(table, o, l.Bipartite) {
		l.Warn(doubt)
	}
	return nil
}
