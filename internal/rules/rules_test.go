package rules

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/store/names"
)

func fileOf(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// check reads tables for a graph whose students are a, 7 and Zoé Li, and whose projects are x and 7.
func check(tables Tables) (named *Named, found []string, err error) {
	named, err = tables.Interpret(input.Report{Bipartite: true, Ends: [2]string{"student", "project"}})
	if err != nil {
		return nil, nil, err
	}
	for side, vertices := range [][]string{{"a", "7", "Zoé Li"}, {"x", "7"}} {
		for id, name := range vertices {
			named.Census.Add(names.Side(side), []byte(name), int32(id))
		}
	}
	warnings, err := named.Check()
	for range warnings {
		found = append(found, "warned")
	}
	return named, found, err
}

func limitsIn(t testing.TB, contents ...string) (string, error) {
	t.Helper()
	var tables Tables
	for _, content := range contents {
		table, err := ReadLimits(t.Context(), fileOf(t, content), &memory.Tally{})
		if err != nil {
			return "", err
		}
		tables.Limits = append(tables.Limits, table)
	}
	named, found, err := check(tables)
	if err != nil {
		return "", err
	}

	for _, limit := range named.Limits {
		for _, name := range named.Vertices(limit) {
			found = append(found, fmt.Sprint(results.Kind(name.Side, true), " ", name.Text, " ", limit.Minimum, "..", limit.Capacity))
		}
	}
	for _, limit := range named.Unchosen() {
		found = append(found, fmt.Sprint("unchosen ", results.Kind(limit.Sides[0], true), " ", limit.Name))
	}
	return strings.ReplaceAll(strings.Join(found, "; "), "-1", ""), nil
}

func TestLimitsFindTheirColumnsAndSide(t *testing.T) {
	for content, want := range map[string]string{
		"a 2\nx 0\n":                                   "left a ..2; right x ..0",
		"\ufeffProject;Places\r\n7;30.0\r\n":           "right 7 ..30",
		"student,capacity\n7,2\nx,3\n":                 "warned; left 7 ..2; unchosen left x",
		"name\tkind\tseats\n7\tleft\t2\n7\tright\t5\n": "left 7 ..2; right 7 ..5",
		"kind,id,max\nproject,7,1e12\n":                "right 7 ..2147483647",
		",project,title,capacity\n0,x,Bees,4":          "right x ..4",
		"name,kind,seats\n'=1+1,right,3\n":             "warned; unchosen right =1+1",
		"name,capacity\n":                              "",
		"id,project,seats\n7,x,2\n":                    "right x ..2",
		"name,project,seats\na,x,2\n":                  "right x ..2",
		"project,room,max students\nx,12,3\n":          "right x ..3",
		"project,minimum,capacity\nx,1,\n7,,4\n":       "right x 1..; right 7 ..4",
		"id,project,minimum\n3,x,1\n":                  "warned; right x 1..",
		"x 2\nreed 3\nshut 0\n":                        "warned; right x ..2; unchosen right reed",
		"x 2\na 1\nreed 3\n":                           "warned; right x ..2; left a ..1",
	} {
		got, err := limitsIn(t, content)
		require.NoError(t, err, content)
		require.Equal(t, want, got, content)
	}
}

func TestBadLimitsNameTheirLine(t *testing.T) {
	for content, line := range map[string]string{
		"a 1\n7 2\n":                     "f:2:",
		"a 1\nx -1\n":                    "f:2:",
		"a 1.5\n":                        "f:1:",
		"a,1\nx,\n":                      "f:2:",
		"a 1\nx NaN\n":                   "f:2:",
		"a 1\n\na 2\n":                   "f:3:",
		"a 1\nx 1 2\n":                   "f:2:",
		"a,left,1\n":                     "f:1:",
		"a\n":                            "f:1:",
		"name,kind,capacity\na,up,1":     "f:2:",
		"a 1\nX 2\n":                     "f:2:",
		"student,project,seats\na,x,2\n": "f:1:",
		"project,minimum\nreed,1\n":      "f:2:",
	} {
		_, err := limitsIn(t, content)
		require.ErrorContains(t, err, line, content)
	}
}

func TestSeveralTablesAddUpButDoNotOverrule(t *testing.T) {
	got, err := limitsIn(t, "project,capacity\n7,3\n", "student,capacity\n7,2\n", "project,minimum\n7,1\n")
	require.NoError(t, err)
	require.Equal(t, "right 7 ..3; left 7 ..2; right 7 1..", got)

	_, err = limitsIn(t, "x 3\n", "project,capacity\nx,2\n")
	require.ErrorContains(t, err, "listed twice")
}

func pairsIn(t testing.TB, content string) (string, error) {
	t.Helper()
	table, err := ReadPairs(t.Context(), fileOf(t, content), &memory.Tally{})
	if err != nil {
		return "", err
	}
	named, found, err := check(Tables{Forbid: []Table{table}})
	if err != nil {
		return "", err
	}
	for _, pair := range named.Forbid {
		if named.Census.Has(pair.Ends[0]) && named.Census.Has(pair.Ends[1]) {
			found = append(found, pair.Ends[0].Text+"-"+pair.Ends[1].Text)
		}
	}
	return strings.Join(found, "; "), nil
}

func TestPairsFindTheirColumns(t *testing.T) {
	for content, want := range map[string]string{
		"":                                      "",
		"student,project\n":                     "",
		"a x\n":                                 "a-x",
		"a,x,3\n7,7,1\n":                        "a-x; 7-7",
		"Project,Student\n7,a\n":                "a-7",
		"why,project,student\nkin,x,7\n":        "7-x",
		"project,who\nx,a\n":                    "a-x",
		"target,source\nx,a\n":                  "a-x",
		"source\ttarget\tweight\na\tx\t2\n":     "a-x",
		",who,what\n0,Zoé Li,x\n":               "Zoé Li-x",
		"who,what\na,x\ngone,x\n":               "warned; a-x",
		`{"project": "x", "student": 7}` + "\n": "7-x",
	} {
		got, err := pairsIn(t, content)
		require.NoError(t, err, content)
		require.Equal(t, want, got, content)
	}
}

func TestPairsThatWouldBeMisreadAreRefused(t *testing.T) {
	for content, cause := range map[string]string{
		"A x\n":                    `f:1: the graph has "a" but not "A"`,
		"a,x\nZOE\u0301\u00a0li,x": `f:2: the graph has "Zoé Li"`,
		"what,who\nx,a\n":          "swap the columns",
		"a\n7\n":                   "two names",
		"a,x\n7,\n":                "f:2: a name of the pair is missing",
	} {
		_, err := pairsIn(t, content)
		require.ErrorContains(t, err, cause, content)
	}
}

func FuzzTables(f *testing.F) {
	for _, content := range []string{"a x\n", "project,minimum,capacity\nx,1,\n", ",a,b\n0,a,x\n", `{"student": 7}`} {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		_, pairsErr := pairsIn(t, content)
		_, limitsErr := limitsIn(t, content)
		for _, err := range []error{pairsErr, limitsErr} {
			if err != nil {
				require.ErrorContains(t, err, os.TempDir(), "it must name the file")
			}
		}
	})
}
