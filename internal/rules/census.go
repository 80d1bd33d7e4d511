package rules

import (
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"example.com/augmatch/internal/store/names"
)

// Census is shown all of a graph's vertices, and keeps those that the rules name or nearly name.
// So its memory follows the rules, and not the graph.
type Census struct {
	alike map[string]*namesakes // by folded name

	mu sync.Mutex
}

// namesakes is the vertices whose names fold to the same text.
type namesakes []vertex

func (n namesakes) idOf(name Name) int32 {
	for _, v := range n {
		if v.Name == name {
			return v.id
		}
	}
	return names.Unknown
}

type vertex struct {
	Name
	id int32
}

func newCensus() *Census { return &Census{alike: map[string]*namesakes{}} }

// want returns the list that Add will fill for a name.
func (c *Census) want(name string) *namesakes {
	key := Fold(name)
	alike := c.alike[key]
	if alike == nil {
		alike = new(namesakes)
		c.alike[key] = alike
	}
	return alike
}

// IsEmpty reports whether the rules name no vertex, so that none need be added.
func (c *Census) IsEmpty() bool { return len(c.alike) == 0 }

// Add shows it a vertex. Goroutines may call it at once, and may repeat a vertex.
func (c *Census) Add(side names.Side, name []byte, id int32) {
	var room [64]byte
	alike := c.alike[string(fold(room[:0], name))]
	if alike == nil {
		return
	}

	c.mu.Lock()
	defer c.mu.Unlock()
	if v := (vertex{Name{side, string(name)}, id}); !slices.Contains(*alike, v) {
		*alike = append(*alike, v)
	}
}

func (c *Census) verticesLike(name string) namesakes {
	var room [64]byte
	if alike := c.alike[string(fold(room[:0], []byte(name)))]; alike != nil {
		return *alike
	}
	return nil
}

// ID returns the id of a name that a rule has, or names.Unknown if the graph lacks it.
func (c *Census) ID(name Name) int32 { return c.verticesLike(name.Text).idOf(name) }

// Has reports whether the graph has a name that a rule has.
func (c *Census) Has(name Name) bool { return c.ID(name) != names.Unknown }

// like returns a vertex on the name's side that differs from it at most in case or spacing.
func (c *Census) like(name Name) (text string, found bool) {
	for _, v := range c.verticesLike(name.Text) {
		if v.Side == name.Side {
			return v.Text, true
		}
	}
	return "", false
}

// Fold returns what is left of a name without its letter case, its spacing and its Unicode form.
func Fold(name string) string { return string(fold(nil, []byte(name))) }

func fold(to, name []byte) []byte {
	start := len(to)
	for _, c := range name {
		switch {
		case c >= utf8.RuneSelf:
			return append(to[:start], strings.Map(foldRune, norm.NFKC.String(string(name)))...)
		case 'A' <= c && c <= 'Z':
			to = append(to, c-'A'+'a')
		case !unicode.IsSpace(rune(c)):
			to = append(to, c)
		}
	}
	return to
}

func foldRune(c rune) rune {
	if unicode.IsSpace(c) || unicode.Is(unicode.Cf, c) {
		return -1
	}
	return unicode.ToLower(unicode.ToUpper(c))
}
