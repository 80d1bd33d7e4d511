package edgelist

import (
	"slices"
	"strings"

	"example.com/augmatch/internal/format/pattern"
	"example.com/augmatch/internal/format/table"
)

// The words that headers use, in the form that table.Fold gives. Earlier patterns win.
var (
	sourceWords = patterns(`(source|src)(id|node|name|vertex)?`, `(from|origin|start|left|tail|sender)(id|node|nodeid|name|vertex)?`, `u|i|row|(node|vertex|id|v|n)[1a]`)
	targetWords = patterns(`(target|dst|tgt|trg)(id|node|name|vertex)?`, `(to|dest|destination|end|right|head|receiver|recipient)(id|node|nodeid|name|vertex)?`, `v|j|col|column|(node|vertex|id|v|n)[2b]`)
	weightWords = patterns(`(edge)?weights?|w|wt|wgt`, `score|value|val|cost|rating|count|similarity|strength|distance|length|amount|price|capacity|gewicht|poids|peso`, `.*(weight|score|cost|rating|count|similarity)`)
	timeWords   = patterns(`.*timestamp|(date|unix)time|(start|end|event|created)?date|ts|unixts|year|month|day|created(at)?|updated(at)?`, `.*time`)
	rowWords    = patterns(`|id|edge|edgeid|rowid|row|index|idx|key|no|nr|unnamed0|type|label|notes?|remarks?|comments?|description|timeset|indexlevel0`)
	costWords   = patterns(`.*(costs?|distance|dist|price|length|duration|penalty|loss)`)
	lowWord     = pattern.Lazy(`(?i)(^|[^a-z])(cost|costs|dist|distance|duration|penalty|loss|error|rank|ranking|choice|minutes|km|miles|(travel|drive|walk).?time)([^a-z]|$)|(?-i:[a-z](Cost|Distance))`)
	orderWords  = patterns(`pref|preference|priority|order|position|place`)
	classWords  = patterns(`type|label`)
	roleWords   = patterns(`(student|pupil|project|course|class|teacher|tutor|mentor|mentee|supervisor|advis[eo]r|reviewer|paper|author|worker|employee|staff|volunteer|job|task|shift|slot|` +
		`room|driver|rider|user|item|customer|product|applicant|candidate|school|hospital|donor|patient|host|guest|player|opponent|partner|team|person|people|name|group|home|away)s?(id|name)?`)
	measureWords = patterns(`.*(probability|prob|confidence|likelihood)`)
	axisWords    = patterns(`(row|col|column)(ind|idx|index|id)?|(index)?level[01]|var[12]`)
	idWord       = pattern.Lazy(`(?i)id([^a-z]|$)`)
	codeWord     = pattern.Lazy(`(?i)(^|[^a-z])(id|code|zip|postcode|phone)$|[^a-z](number|no|nr)$|(?-i:[a-z](Id|ID))$`)
	pairEndings  = [][2]string{{"1", "2"}, {"a", "b"}, {"x", "y"}, {"i", "j"}, {"from", "to"}, {"left", "right"}}
)

func patterns(sources ...string) []pattern.Pattern {
	var compiled []pattern.Pattern
	for _, source := range sources {
		compiled = append(compiled, pattern.Lazy(`^(`+source+`)$`))
	}
	return compiled
}

func isWord(name string, words []pattern.Pattern) bool {
	return slices.ContainsFunc(words, func(p pattern.Pattern) bool { return p.MatchString(table.Fold(name)) })
}

// NamesEnds reports whether the names include both a word for a source and one for a target.
func NamesEnds(names []string) bool {
	names = names[:min(len(names), mostColumns)]
	return slices.ContainsFunc(names, func(name string) bool { return isWord(name, sourceWords) }) &&
		slices.ContainsFunc(names, func(name string) bool { return isWord(name, targetWords) })
}

// ArePaired reports whether two names differ only in endings such as 1 and 2.
func ArePaired(first, second string) bool {
	return slices.ContainsFunc(pairEndings, func(endings [2]string) bool {
		a, okA := strings.CutSuffix(table.Fold(first), endings[0])
		b, okB := strings.CutSuffix(table.Fold(second), endings[1])
		return okA && okB && a == b
	})
}

// areSided reports whether two names differ only in a mark for left and right, as in id_l and id_r.
func areSided(first, second string) bool {
	for _, marks := range [][2]string{{"l", "r"}, {"left", "right"}} {
		for _, cut := range []func(name, mark string) (string, bool){strings.CutSuffix, strings.CutPrefix} {
			a, okA := cut(table.Fold(first), marks[0])
			b, okB := cut(table.Fold(second), marks[1])
			if okA && okB && a == b {
				return true
			}
		}
	}
	return false
}

// IsWeightWord reports whether a header's name is a usual one for weights.
func IsWeightWord(name string) bool { return isWord(name, weightWords) }

// IsRowWord reports whether a header's name is a usual one for a row's own id or label.
func IsRowWord(name string) bool { return isWord(name, rowWords) }

// IsRoleWord reports whether a name is a usual one for a kind of vertex.
func IsRoleWord(name string) bool { return isWord(name, roleWords) }
