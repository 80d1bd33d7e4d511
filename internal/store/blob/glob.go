package blob

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

type globber interface {
	glob(ctx context.Context, pattern string) ([]string, error)

	// below returns the files at any depth in dir, by their paths within it.
	below(ctx context.Context, dir string) ([]string, error)
}

// Matches is the files for which a path stands.
type Matches struct {
	Paths   []string // sorted
	Skipped int      // hidden files and markers
}

const wildcards = "*?[{"

// Glob returns the files of a pattern or a folder, or else the file itself. A file whose own
// name looks like a pattern matches itself. No match is an error.
func Glob(ctx context.Context, pattern string) (Matches, error) {
	isPattern := strings.ContainsAny(pattern, wildcards)
	if isCloudFolder(pattern) && !isPattern {
		return inFolder(ctx, pattern)
	}

	_, err := Stat(ctx, pattern)
	switch absent := errors.Is(err, fs.ErrNotExist); {
	case absent && isPattern:
		return matching(ctx, pattern)
	case absent && IsCloud(pattern), errors.Is(err, errFolder):
		return inFolder(ctx, pattern)
	}
	return Matches{Paths: []string{pattern}}, err
}

// isCloudFolder reports whether url is a bucket or ends with a slash.
func isCloudFolder(url string) bool {
	_, _, key := splitURL(url)
	return IsCloud(url) && (key == "" || strings.HasSuffix(key, "/"))
}

// inFolder passes over the names that start with _ or a dot, as Spark and Hadoop do.
func inFolder(ctx context.Context, dir string) (Matches, error) {
	var m Matches
	files, err := on(dir, func(s store) ([]string, error) { return s.below(ctx, dir) })
	if err != nil {
		return m, err
	}

	for _, file := range files {
		switch rooted := "/" + file; {
		case strings.Contains(rooted, "/_delta_log/"):
			return m, named(dir, errors.New("this is a Delta table, whose files may hold deleted rows; export it as Parquet"))
		case strings.Contains(rooted, "/_"), strings.Contains(rooted, "/."):
			m.Skipped++
		default:
			m.Paths = append(m.Paths, Join(dir, file))
		}
	}
	slices.Sort(m.Paths)

	switch {
	case len(files) == 0 && IsCloud(dir):
		err = fs.ErrNotExist
	case len(m.Paths) == 0:
		err = errors.New("the folder holds no file to read")
	}
	return m, named(dir, err)
}

// innerStars matches a name that has ** beside other characters.
var innerStars = regexp.MustCompile(`^(.*[^*])\*\*+(.*)$|^\*\*+([^*].*)$`)

// crossFolders lets ** cross folders inside a name too, as it does in Google's wildcards.
func crossFolders(pattern string) string {
	parts := strings.Split(pattern, "/")
	for i, part := range parts {
		parts[i] = innerStars.ReplaceAllString(part, "{${1}*${2}${3},${1}*/**/*${2}${3}}")
	}
	return strings.Join(parts, "/")
}

func matching(ctx context.Context, pattern string) (Matches, error) {
	var m Matches
	paths, err := on(pattern, func(s store) ([]string, error) { return s.glob(ctx, crossFolders(pattern)) })
	if err != nil {
		return m, err
	}

	slices.Sort(paths)
	for _, file := range slices.Compact(paths) {
		if isHidden(file, pattern) {
			m.Skipped++
		} else {
			m.Paths = append(m.Paths, file)
		}
	}

	if len(m.Paths) == 0 {
		return m, named(pattern, errors.New("no file matches the pattern"))
	}
	return m, nil
}

// marker matches what Spark, Hadoop and Databricks write beside the data.
var marker = regexp.MustCompile(`^_(SUCCESS|committed_.*|started_.*|temporary|metadata|common_metadata)$`)

// isHidden reports whether a path has a dot file or a marker that the pattern does not spell out.
func isHidden(file, pattern string) bool {
	asked := strings.Split(filepath.ToSlash(pattern), "/")
	for name := range strings.SplitSeq(filepath.ToSlash(file), "/") {
		if !strings.HasPrefix(name, ".") && !marker.MatchString(name) {
			continue
		}
		spelled := slices.ContainsFunc(asked, func(part string) bool {
			return strings.HasPrefix(part, name[:1]) && doublestar.MatchUnvalidated(part, name)
		})
		if !spelled {
			return true
		}
	}
	return false
}

func (disk) glob(_ context.Context, pattern string) ([]string, error) {
	return doublestar.FilepathGlob(pattern, doublestar.WithFilesOnly(), doublestar.WithFailOnIOErrors())
}

func (disk) below(_ context.Context, dir string) ([]string, error) {
	return doublestar.Glob(os.DirFS(dir), "**", doublestar.WithFilesOnly(), doublestar.WithFailOnIOErrors())
}
