package columns

import (
	"errors"

	"example.com/augmatch/internal/format"
)

// AssignAttribute chooses the weight in a format that gives each edge its two ends and then
// named attributes. The table's first two columns are the ends, and names are the others'.
func AssignAttribute(l *format.Layout, kind string, names []string, rows [][]string, o format.Options) error {
	if o.Source != "" || o.Target != "" {
		return errors.New("each edge names its own ends, so --source and --target have nothing to choose")
	}

	table := Cells{Header: append([]string{"source", "target"}, names...), Rows: rows, Width: 2 + len(names), fixedEnds: true}
	l.Table.Keys = table.Header
	return Assign(l, kind, table, o)
}
