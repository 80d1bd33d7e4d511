// Package signs recognizes tables that hold something other than edges or a matrix: choices,
// points and lists. Each is told by its header or by how its values recur.
package signs

import (
	"slices"
	"strings"

	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/pattern"
	"example.com/augmatch/internal/format/table"
)

// What messages add for each kind of table.
const (
	ChoicesAdvice = "pass --choices with those columns if they hold each row's first choice, second choice and so on"
	PointsAdvice  = "pass --distance and --on if each row is a point"
	ListsAdvice   = "give each pair a row, or give each item of the list a column and pass --choices"
)

var choiceWord = pattern.Lazy(`^(choice|rank|pref|preference|pick|option|wish|priority|wahl|wunsch|choix|voeu)(no)?\d+$|` +
	`^(first|second|third|1st|2nd|3rd)$|(first|second|third|\d(st|nd|rd|th)?)(choice|pref|pick|option|wish|wahl|wunsch)`)

// IsChoiceWord reports whether a header names a choice of some rank.
func IsChoiceWord(name string) bool {
	return len(name) < 200 && choiceWord.MatchString(table.Fold(name))
}

// Choices returns the columns that seem to hold ranked choices, or nil. Their headers say so, or
// else they come after the first, and draw words or numbers from one pool without a repeat in a row.
func Choices(s table.Sample) []int {
	var named, worded []int
	for i, col := range s.Describe() {
		if IsChoiceWord(col.Name) && !col.Fraction {
			named = append(named, i)
		}
		if i > 0 && !col.Numeric && !col.Date && col.Count > col.Missing {
			worded = append(worded, i)
		}
	}
	if len(named) > 1 {
		return named
	}

	if len(worded) == 0 {
		return numberedChoices(s)
	}

	pooled := slices.DeleteFunc(slices.Clone(worded), func(i int) bool {
		return !slices.ContainsFunc(worded, func(j int) bool { return j != i && overlap(s.Values(i), s.Values(j)) })
	})
	if len(pooled) < 2 || len(pooled) == 2 && s.Width > 3 || overlap(s.Values(0), s.Values(pooled[0])) && len(pooled) == 2 {
		return nil
	}
	repeats := 0
	for _, row := range s.Rows {
		if len(row) > pooled[1] && row[pooled[0]] == row[pooled[1]] {
			repeats++
		}
	}
	if 5*repeats > len(s.Rows) {
		return nil
	}
	return pooled
}

// numberedChoices tells ids under project1, project2 and so on from a matrix of costs or ranks: no
// row repeats one, and they are more than a row holds, yet few enough to recur.
func numberedChoices(s table.Sample) []int {
	stem, isFirst := strings.CutSuffix(s.Name(1), "1")
	if !isFirst || s.Width < 3 || s.Name(2) != stem+"2" || len(s.Rows) <= s.Width {
		return nil
	}

	var all []string
	for _, row := range s.Rows {
		ids := slices.DeleteFunc(slices.Clone(row[min(1, len(row)):]), func(id string) bool { return id == "" })
		if table.Distinct(ids) < len(ids) {
			return nil
		}
		all = append(all, ids...)
	}
	isFraction := func(id string) bool { return strings.ContainsAny(id, ".,") }
	if pool := table.Distinct(all); pool < s.Width || 5*pool > 2*len(all) || slices.ContainsFunc(all, isFraction) {
		return nil
	}

	var columns []int
	for i := 1; i < s.Width; i++ {
		columns = append(columns, i)
	}
	return columns
}

// overlap reports whether two columns have a value in common.
func overlap(a, b []string) bool {
	sorted := slices.Sorted(slices.Values(a))
	return slices.ContainsFunc(b, func(value string) bool {
		_, found := slices.BinarySearch(sorted, value)
		return found
	})
}

var (
	latitude  = pattern.Lazy(`^(lat|latitude|northing)$`)
	longitude = pattern.Lazy(`^(lon|lng|long|longitude|easting)$`)
	axis      = pattern.Lazy(`^(pos|position|coord|centroid|center|centre)?([xyz])(pos|coord|um|mm|px)?$`)
)

// IsMap reports whether a header names a latitude and a longitude.
func IsMap(header []string) bool {
	has := func(word pattern.Pattern) bool {
		return slices.ContainsFunc(header, func(name string) bool { return word.MatchString(table.Fold(name)) })
	}
	return has(latitude) && has(longitude)
}

// AreAxes reports whether the names are x and y, or x, y and z.
func AreAxes(names []string) bool {
	letters := ""
	for _, name := range names {
		found := axis().FindStringSubmatch(table.Fold(name))
		if found == nil {
			return false
		}
		letters += found[2]
	}
	return letters == "xy" || letters == "xyz"
}

// HoldsLists reports whether most cells hold several items, and some item comes at different
// places in them. A surname before a comma does not. Between blanks, the items must also be few.
func HoldsLists(cells []string) bool {
	cells = slices.Compact(slices.Sorted(slices.Values(cells[:min(len(cells), table.RowsDescribed)])))
	if isList, _ := splitAt(cells, ",;|>"); isList {
		return true
	}
	isList, recur := splitAt(cells, " ")
	return isList && recur && len(cells) > 2
}

// splitAt also reports whether an item occurs three times on average, and often moves.
func splitAt(cells []string, separators string) (isList, recur bool) {
	places := map[string]int{}
	var lists, items, moved int
	for _, cell := range cells {
		parts := strings.FieldsFunc(cell, func(c rune) bool { return strings.ContainsRune(separators, c) })
		if len(parts) < 2 || number.Valid([]byte(cell)) {
			continue
		}

		lists++
		for place, item := range parts {
			item, _, _ = strings.Cut(strings.Trim(item, " []'\""), ":") // a weight may follow
			if first, seen := places[item]; !seen {
				places[item] = place
			} else if first != place {
				moved++
			}
			items++
		}
	}
	return 2*lists > len(cells) && 10*moved >= items, 3*len(places) <= items && 3*moved >= items
}
