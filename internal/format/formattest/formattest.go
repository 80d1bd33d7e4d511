// Package formattest helps to test a format as users meet it: through package input.
package formattest

import (
	"archive/zip"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/store/names"
)

// ReadSource returns the rows as "u-v=w" and lone vertices as "u", joined by spaces.
func ReadSource(t testing.TB, source input.Source, o input.Options) (string, input.Report, error) {
	t.Helper()
	var rows []string
	r := input.Reader{Options: o, Table: new(names.Table)}
	r.Emit = func(batch []graph.Edge) error {
		for _, e := range batch {
			row := string(r.Table.Append(nil, e.U))
			if !math.IsNaN(e.W) {
				row += fmt.Sprintf("-%s=%g", r.Table.Append(nil, e.V), e.W)
			}
			rows = append(rows, row)
		}
		return nil
	}

	report, err := r.ReadAll(t.Context(), source, func(*input.Layout) error { return nil })
	return strings.Join(rows, " "), report, err
}

// Read is ReadSource for a file with the given name and content.
func Read(t testing.TB, name, content string, o input.Options) (string, input.Report, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return ReadSource(t, input.Source{Files: []input.File{{Path: path, Name: name}}, Once: []bool{false}}, o)
}

// Pipe returns a source that can be read only once, and is called g.
func Pipe(content string) input.Source {
	return input.Source{Files: []input.File{{Path: input.Stdin, Name: "g"}}, Once: []bool{true}, Stdin: strings.NewReader(content)}
}

// With returns options that hold only a reading.
func With(r input.Reading) input.Options { return input.Options{Reading: r} }

// Case is a file and its rows, as ReadSource gives them.
type Case struct {
	Name, Content, Want string
	Options             input.Options
}

// Readable checks that each file gives its rows.
func Readable(t *testing.T, cases []Case) {
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			rows, _, err := Read(t, c.Name, c.Content, c.Options)
			require.NoError(t, err)
			require.Equal(t, c.Want, rows)
		})
	}
}

// Refusal is the content of a file called g, and a part of its error.
type Refusal struct {
	Content, Want string
	Options       input.Options
}

// Refused checks that each file gives its error.
func Refused(t *testing.T, cases []Refusal) {
	t.Helper()
	for _, c := range cases {
		_, _, err := Read(t, "g", c.Content, c.Options)
		require.ErrorContains(t, err, c.Want, "%.60q", c.Content)
	}
}

// Fuzz reads variants of the seeds, both in the named format and with the format detected.
func Fuzz(f *testing.F, format string, seeds []Case) {
	for _, c := range seeds {
		f.Add(c.Content, true)
		f.Add(c.Content, false)
	}

	f.Fuzz(func(t *testing.T, content string, named bool) {
		var o input.Options
		if named {
			o.Format = format
		}

		rows, _, err := ReadSource(t, Pipe(content), o)
		if err != nil {
			require.True(t, strings.HasPrefix(err.Error(), "g:"), "the error names no file: %v", err)
		} else if !strings.Contains(content, "Inf") {
			require.NotContains(t, rows, "=+Inf")
		}
	})
}

// Doubt is a file, its rows, and the flag that its warning names. An empty flag wants no warning.
type Doubt struct {
	Content, Want, Flag string
	Options             input.Options
}

// Doubted checks that each file gives its rows, unless Want is empty, and warns as it should.
func Doubted(t *testing.T, cases []Doubt) {
	t.Helper()
	for _, c := range cases {
		rows, report, err := Read(t, "g", c.Content, c.Options)
		require.NoError(t, err, "%.80q", c.Content)
		if c.Want != "" {
			require.Equal(t, c.Want, rows, "%.80q", c.Content)
		}

		if c.Flag == "" {
			require.Empty(t, report.Doubts(), "%.80q", c.Content)
		} else {
			require.Contains(t, strings.Join(report.Doubts(), "\n"), c.Flag, "%.80q", c.Content)
		}
	}
}

// Member is a file of an archive.
type Member struct{ Name, Content string }

// Zip returns a zip archive. Writing to memory cannot fail.
func Zip(members ...Member) string {
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for _, m := range members {
		w, _ := archive.Create(m.Name)
		_, _ = io.WriteString(w, m.Content)
	}
	_ = archive.Close()
	return out.String()
}
