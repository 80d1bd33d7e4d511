package input

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// column is what a sample shows of one column of a table.
type column struct {
	name    string // empty without a header
	numeric bool   // most of its values are numbers
	clock   bool   // its values look like Unix times
	empty   bool
	counter bool // its values count the rows
}

// roles gives the positions, from 0, of the columns in use.
type roles struct{ Source, Target, Weight int }

const noColumn = -1

// The words that headers use, in the form that fold gives. Earlier patterns win.
var (
	sourceWords = patterns(`(source|src)(id|node|name|vertex)?`, `(from|origin|start|left|tail|sender)(id|node|nodeid|name|vertex)?`, `u|i|row|(node|vertex|id|v|n)[1a]`)
	targetWords = patterns(`(target|dst|tgt|trg)(id|node|name|vertex)?`, `(to|dest|destination|end|right|head|receiver|recipient)(id|node|nodeid|name|vertex)?`, `v|j|col|column|(node|vertex|id|v|n)[2b]`)
	weightWords = patterns(`(edge)?weights?|w|wt|wgt`, `score|value|val|cost|rating|count|similarity|strength|distance|length|amount|price|capacity|gewicht|poids|peso`, `.*(weight|score|cost|rating|count|similarity)`)
	timeWords   = patterns(`.*timestamp|(date|unix)time|(start|end|event|created)?date|ts|unixts|year|month|day|created(at)?|updated(at)?`, `.*time`)
	rowWords    = patterns(`|id|edge|edgeid|rowid|row|index|idx|key|no|nr|unnamed0|type|label|notes?|remarks?|comments?|description|timeset|indexlevel0`)
	pairEndings = [][2]string{{"1", "2"}, {"a", "b"}, {"x", "y"}, {"i", "j"}, {"from", "to"}, {"left", "right"}}
)

func patterns(sources ...string) []*regexp.Regexp {
	var compiled []*regexp.Regexp
	for _, source := range sources {
		compiled = append(compiled, regexp.MustCompile(`^(`+source+`)$`))
	}
	return compiled
}

// fold keeps a header's letters and digits, in lower case.
func fold(name string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, name)
}

func isWord(name string, words []*regexp.Regexp) bool {
	return slices.ContainsFunc(words, func(p *regexp.Regexp) bool { return p.MatchString(fold(name)) })
}

// namesEnds reports whether the names include both a word for a source and one for a target.
func namesEnds(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return isWord(name, sourceWords) }) &&
		slices.ContainsFunc(names, func(name string) bool { return isWord(name, targetWords) })
}

func arePaired(first, second string) bool {
	return slices.ContainsFunc(pairEndings, func(endings [2]string) bool {
		a, okA := strings.CutSuffix(fold(first), endings[0])
		b, okB := strings.CutSuffix(fold(second), endings[1])
		return okA && okB && a == b
	})
}

// chooser assigns roles to columns.
type chooser struct {
	columns []column
	headed  bool
	roles
}

// unused returns the columns without a role that satisfy want.
func (c *chooser) unused(want func(column) bool) []int {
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
		if found := c.unused(func(col column) bool { return word.MatchString(fold(col.name)) }); len(found) > 0 {
			return found
		}
	}
	return nil
}

func (c *chooser) describe(positions ...int) string {
	var parts []string
	for _, i := range positions {
		if c.columns[i].name != "" {
			parts = append(parts, Show([]byte(c.columns[i].name)))
		} else {
			parts = append(parts, "column "+strconv.Itoa(i+1))
		}
	}
	return strings.Join(parts, ", ")
}

// find resolves a flag's value: a name, exact or folded, or else a position.
func (c *chooser) find(flag, value string) (int, error) {
	for _, same := range []func(column) bool{
		func(col column) bool { return col.name == value },
		func(col column) bool { return fold(value) != "" && fold(col.name) == fold(value) },
	} {
		if found := c.unused(same); len(found) == 1 {
			return found[0], nil
		} else if len(found) > 1 {
			return 0, fmt.Errorf("several columns are called %q; give --%s a position", value, flag)
		}
	}
	all := c.unused(func(column) bool { return true })
	if position, err := strconv.Atoi(value); err == nil && slices.Contains(all, position-1) {
		return position - 1, nil
	}
	return 0, fmt.Errorf("--%s %q is none of the columns left to choose from: %s", flag, value, c.describe(all...))
}

// chooseRoles finds the columns by flag, then by header, then by position.
func chooseRoles(columns []column, headed bool, o Options) (chooser, error) {
	c := chooser{columns, headed, roles{noColumn, noColumn, noColumn}}
	for _, given := range []struct {
		flag, value string
		role        *int
	}{{"source", o.Source, &c.Source}, {"target", o.Target, &c.Target}, {"weight", o.Weight, &c.Weight}} {
		if given.value != "" && (given.flag != "weight" || given.value != NoWeight) {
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
	sources, targets := c.named(sourceWords), c.named(targetWords)
	if c.Source != noColumn {
		sources = []int{c.Source}
	}
	if c.Target != noColumn {
		targets = []int{c.Target}
	}
	if len(sources) == 1 && len(targets) == 1 {
		c.Source, c.Target = sources[0], targets[0]
		return nil
	}
	var open []*int
	for _, role := range []*int{&c.Source, &c.Target} {
		if *role == noColumn {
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
	candidates := c.unused(func(column) bool { return true })
	drop := func(unfit func(column) bool) {
		fit := slices.DeleteFunc(slices.Clone(candidates), func(i int) bool { return unfit(c.columns[i]) })
		if len(fit) >= want {
			candidates = fit
		}
	}
	drop(func(col column) bool { return col.empty })
	if !c.headed {
		// A first column that counts the rows, with text two further on, may be a row id.
		if want == 2 && len(candidates) > 3 && c.columns[candidates[0]].counter && !c.columns[candidates[2]].numeric {
			return candidates[:3]
		}
		return candidates[:min(want, len(candidates))]
	}
	candidates = slices.DeleteFunc(candidates, func(i int) bool {
		return c.columns[i].numeric && len(c.columns[i].name) > 1 && isWord(c.columns[i].name, weightWords[:2])
	})
	for i := 0; want == 2 && i+1 < len(candidates); i++ {
		if arePaired(c.columns[candidates[i]].name, c.columns[candidates[i+1]].name) {
			return candidates[i : i+2]
		}
	}
	drop(func(col column) bool { return isWord(col.name, weightWords) || isWord(col.name, timeWords) })
	drop(func(col column) bool { return isWord(col.name, rowWords) && (col.counter || len(c.columns) > 3) })
	// Numbers after the first two columns are weights or other measures, whatever their names.
	if len(candidates) > want && (len(c.columns) == 3 || !c.columns[candidates[0]].counter) &&
		!slices.ContainsFunc(candidates[want:], func(i int) bool { return !c.columns[i].numeric }) {
		return candidates[:want]
	}
	if len(candidates) == want+1 && len(c.columns) == 3 && !c.columns[candidates[0]].numeric {
		return candidates[:want]
	}
	return candidates
}

func (c *chooser) chooseWeight() error {
	candidates := c.named(weightWords)
	if len(candidates) == 1 && !isWord(c.columns[candidates[0]].name, weightWords[:1]) {
		// A word such as count does not settle the matter against another such word.
		candidates = c.unused(func(col column) bool { return isWord(col.name, weightWords) })
	}
	if len(candidates) == 0 {
		candidates = c.unused(func(col column) bool {
			isTime := isWord(col.name, timeWords[:1]) || col.clock && isWord(col.name, timeWords)
			return col.numeric && (!c.headed || !isTime && !isWord(col.name, rowWords))
		})
		if len(candidates) == 1 && isWord(c.columns[candidates[0]].name, timeWords) {
			return fmt.Errorf("%s could be a weight or a moment; choose it with --weight, or pass --weight none", c.describe(candidates...))
		}
		if timeless := slices.DeleteFunc(slices.Clone(candidates), func(i int) bool { return c.columns[i].clock }); len(timeless) > 0 {
			candidates = timeless
		}
	}
	if len(candidates) == 0 {
		// An unexplained column may hold weights that are garbled, so reading it names the fault.
		candidates = c.unused(func(col column) bool { return !c.headed && !col.empty })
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
	if c.Weight != noColumn {
		weight = "weight " + c.describe(c.Weight)
	}
	return fmt.Sprintf("source %s, target %s, %s", c.describe(c.Source), c.describe(c.Target), weight)
}

// suggestsTwoKinds reports whether the header calls the two ends different things.
func (c *chooser) suggestsTwoKinds() bool {
	source, target := c.columns[c.Source].name, c.columns[c.Target].name
	return c.headed && fold(source) != fold(target) && !arePaired(source, target) && !namesEnds([]string{source, target})
}
