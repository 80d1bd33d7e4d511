package archive

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"example.com/augmatch/internal/format/pattern"
	"example.com/augmatch/internal/format/text"
)

// companion matches the files that collections ship beside a graph.
var companion = pattern.Lazy(`(?i)^(readme|licen[cs]e|copying|citation|changelog)([-_.].*)?$|^(meta|ent|rel)\.|` +
	`\.(md|html?|pdf|png|jpe?g|svg|bib|(node|graph|link|edge)_(labels|attrs|idx)|types)$`)

func isCompanion(name string, present map[string]bool) bool {
	rooted := path.Clean("/" + name)
	if companion.MatchString(path.Base(name)) || strings.Contains(rooted, "/.") || strings.Contains(rooted, "/_") {
		return true
	}

	// SuiteSparse puts X/X_b.mtx and the like beside X/X.mtx.
	dir, file := path.Split(name)
	problem := path.Base(dir)
	return strings.HasPrefix(file, problem+"_") && present[dir+problem+".mtx"]
}

// Choose returns the member that is wanted, by its path or its last name, or else the only one
// that could be a graph.
func Choose(names []string, wanted string) (string, error) {
	present := map[string]bool{}
	for _, name := range names {
		present[name] = true
	}

	candidates := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		if wanted == "" {
			return isCompanion(name, present)
		}
		return name != wanted && (path.Base(name) != wanted || present[wanted])
	})

	switch {
	case len(candidates) == 1:
		return candidates[0], nil
	case len(names) == 0:
		return "", errors.New("the archive is empty")
	case len(candidates) > 1:
		return "", fmt.Errorf("any of %s could be the graph; choose with --member", text.ShowAll(candidates))
	case wanted != "":
		return "", fmt.Errorf("--member %q is none of %s", wanted, text.ShowAll(names))
	}
	return "", fmt.Errorf("none of %s looks like a graph; choose one with --member", text.ShowAll(names))
}
