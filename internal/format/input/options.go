package input

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/grid"
)

// Options says how files become rows. It is not an alias, because Validate needs the registry.
type Options format.Options

// Choices lists the values of each option that has a fixed set, by flag name.
var Choices = map[string][]string{
	"format":    formatChoices(),
	"delimiter": {"comma", "tab", "semicolon", "pipe", "space"},
	"header":    {"yes", "no"},
	"decimal":   {"point", "comma"},
	"comments":  {"skip", "data"},
	"missing":   {"error", format.SkipMissing},
}

// Validate reports an option that has no meaning.
func (o Options) Validate() error {
	for _, option := range []struct{ flag, value string }{
		{"format", o.Format}, {"delimiter", o.Delimiter}, {"header", o.Header}, {"decimal", o.Decimal}, {"comments", o.Comments},
		{"missing", o.Missing},
	} {
		choices := Choices[option.flag]
		if option.value != "" && !slices.Contains(choices, option.value) {
			return fmt.Errorf("--%s %q is not one of %s", option.flag, option.value, strings.Join(choices, ", "))
		}
	}
	if _, err := htmlindex.Get(o.Encoding); err != nil && o.Encoding != "" {
		return fmt.Errorf("--encoding %q is unknown; examples are utf-8, utf-16le, windows-1250 and shift_jis", o.Encoding)
	}
	switch {
	case o.Choices != "" && (o.Target != "" || o.Weight != "" || o.Format == grid.Name):
		return errors.New("--choices gives the targets and their weights, so it cannot use --target, --weight or --format matrix")
	case o.Values != "" && o.Weight == format.NoWeight:
		return errors.New("--values and --weight none contradict each other")
	}
	_, err := format.Options(o).Scale()
	return err
}
