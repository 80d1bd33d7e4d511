package workbook

import (
	"cmp"
	"slices"

	"github.com/xuri/excelize/v2"
)

// mostCopies bounds the cells that merges may fill.
const mostCopies = 1 << 21

// merger gives the cells of a merged area its value, which a workbook stores in the first only.
// Text goes down and not across, since across it is a title or a heading.
type merger struct {
	sheet    *Sheet
	waiting  []area // by their top rows
	open     []merge
	unfilled string // the first text, beside other values, that was not copied across
}

type merge struct {
	area
	value   string
	storage storage
}

func newMerger(s *Sheet) *merger {
	s.copies = map[place]storage{}
	return &merger{sheet: s, waiting: slices.SortedFunc(slices.Values(s.survey.merged), func(a, b area) int { return cmp.Compare(a.top, b.top) })}
}

// fill must be given every row in turn.
func (m *merger) fill(row int, cells []string) ([]string, error) {
	for ; len(m.waiting) > 0 && m.waiting[0].top == row; m.waiting = m.waiting[1:] {
		m.start(m.waiting[0], cells)
	}
	m.open = slices.DeleteFunc(m.open, func(open merge) bool { return open.bottom < row })

	for _, open := range m.open {
		cells = append(cells, make([]string, max(0, open.right-len(cells)))...)
		for column := open.left; column <= open.right; column++ {
			cells[column-1] = open.value
			m.sheet.copies[placeOf(int64(row), column)] = open.storage
		}
		if len(m.sheet.copies) > mostCopies || len(m.open) > excelize.MaxColumns {
			return nil, errTooLarge
		}
	}
	return cells, nil
}

func (m *merger) start(a area, cells []string) {
	if a.left > len(cells) || cells[a.left-1] == "" {
		return
	}
	open := merge{a, cells[a.left-1], m.sheet.storageAt(int64(a.top), a.left)}
	open.right = min(a.right, m.sheet.survey.filled.right)

	if a.right > a.left {
		if len(slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return cell == "" })) == 1 {
			return // a title
		}
		if open.storage == asText {
			open.right = a.left
			name, _ := excelize.CoordinatesToCellName(a.left, a.top) // they came from such a name
			m.unfilled = cmp.Or(m.unfilled, name)
		}
	}
	m.open = append(m.open, open)
}
