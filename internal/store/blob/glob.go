package blob

import (
	"context"
	"errors"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

type globber interface {
	glob(ctx context.Context, pattern string) ([]string, error)
}

// Glob returns the files that match pattern, sorted. A file whose own name looks like a
// pattern matches itself. No match is an error.
func Glob(ctx context.Context, pattern string) ([]string, error) {
	_, err := Stat(ctx, pattern)
	if !errors.Is(err, fs.ErrNotExist) || !strings.ContainsAny(pattern, "*?[") {
		return []string{pattern}, err
	}
	paths, err := storeOf(pattern).glob(ctx, pattern)
	if err == nil && len(paths) == 0 {
		err = errors.New("no file matches the pattern")
	}
	slices.Sort(paths)
	return paths, named(pattern, err)
}

func (d disk) glob(ctx context.Context, pattern string) ([]string, error) {
	paths, err := filepath.Glob(pattern)
	return slices.DeleteFunc(paths, func(path string) bool {
		_, err := d.stat(ctx, path)
		return errors.Is(err, errFolder)
	}), err
}

func (cloud) glob(ctx context.Context, pattern string) ([]string, error) {
	urls, err := withPrefix(ctx, pattern[:strings.IndexAny(pattern, "*?[")], "")
	var matches []string
	for _, url := range urls {
		ok, err := path.Match(pattern, url)
		if err != nil {
			return nil, err
		}
		if ok {
			matches = append(matches, url)
		}
	}
	return matches, err
}
