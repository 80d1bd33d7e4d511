package edgelist

import (
	"errors"
	"fmt"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
)

// mostColumns is the most that a list of edges may have. Only a matrix is wider.
const mostColumns = 100_000

// Assign chooses the columns, says which, and warns of what looks wrong.
func Assign(l *format.Layout, sample table.Sample, o format.Options) error {
	if sample.FixedEnds && !KeepsEnds(o.Reading) {
		return errors.New("each edge names its own ends, so --source and --target have nothing to choose")
	}
	if sample.FixedEnds {
		o.Source, o.Target = "", ""
	}
	if sample.Width > mostColumns {
		return errors.New("the table has more than 100,000 columns, which is the limit for a list of edges")
	}

	c, err := chooseRoles(sample, o)
	if err != nil {
		return err
	}

	for _, i := range sample.Nested {
		if !c.isUnused(i) {
			return fmt.Errorf("%s holds lists, which cannot be names or weights", c.sample.Show(i))
		}
	}

	l.Table.Roles = c.Roles
	l.Table.Named = c.basis == byWords || o.Source != "" && o.Target != ""
	l.Table.Fields = sample.Width
	l.Weighted = c.Weight != format.NoColumn
	l.Ends = [2]string{c.columns[c.Source].Name, c.columns[c.Target].Name}
	l.Note = sample.Kind + "; " + c.note()

	if l.Weighted && sample.Header == nil && o.Weight == "" && !c.columns[c.Weight].Numeric && len(sample.Rows) > 0 && c.Weight < len(sample.Rows[0]) {
		first := []byte(sample.Rows[0][c.Weight])
		if _, err := number.Parse(first, number.LikelyPoint); err != nil && !number.IsMissing(first) {
			values := sample.Values(c.Weight)
			last := []byte(values[len(values)-1])
			return fmt.Errorf("%w; pass --weight none if that column holds no weights, or --header yes if this row names the columns; %s", err, format.AdviceFor(last))
		}
	}

	if err := c.checkUnweighted(o); err != nil {
		return err
	}
	for _, doubt := range c.doubts(o, l.Bipartite) {
		l.Warn(doubt)
	}
	c.ask(l, o)
	return l.FindCarried(sample, o)
}

// KeepsEnds reports whether a reading leaves the first column the source, and the second the target.
func KeepsEnds(r format.Reading) bool {
	return (r.Source == "" || r.Source == "1") && (r.Target == "" || r.Target == "2")
}
