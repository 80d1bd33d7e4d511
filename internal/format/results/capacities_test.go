package results_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/store/names"
)

// placed reads a table for a graph whose students are a and 7, and whose projects are x and 7.
func placed(t *testing.T, content string) (string, error) {
	t.Helper()
	table, err := results.ReadCapacities(t.Context(), fileOf(t, content))
	if err != nil {
		return "", err
	}
	places, err := table.Places([2]string{"student", "project"})
	if err != nil {
		return "", err
	}

	exists := func(side names.Side, name string) bool { return name == "7" || name == [2]string{"a", "x"}[side] }
	var found []string
	for _, place := range places {
		for _, side := range place.Sides {
			if exists(side, place.Name) {
				found = append(found, fmt.Sprint(results.Kind(side, true), " ", place.Name, " ", place.Seats))
			}
		}
	}
	warning, err := table.Check(places, exists)
	if warning != "" {
		found = append(found, "warned")
	}
	return strings.Join(found, "; "), err
}

func TestCapacitiesFindTheirSide(t *testing.T) {
	for content, want := range map[string]string{
		"a 2\nx 0\n":                                   "left a 2; right x 0",
		"\ufeffProject;Places\r\n7;30.0\r\n":           "right 7 30",
		"student,capacity\n7,2\nx,3\n":                 "left 7 2; warned",
		"name\tkind\tseats\n7\tleft\t2\n7\tright\t5\n": "left 7 2; right 7 5",
		"kind,id,max\nproject,7,1e12\n":                "right 7 2147483647",
		",project,title,capacity\n0,x,Bees,4":          "right x 4",
		"name,capacity\n":                              "",
	} {
		got, err := placed(t, content)
		require.NoError(t, err, content)
		require.Equal(t, want, got, content)
	}
}

func TestBadCapacitiesNameTheirLine(t *testing.T) {
	for content, line := range map[string]string{
		"a 1\n7 2\n":                 "f:2:",
		"a 1\nx -1\n":                "f:2:",
		"a 1.5\n":                    "f:1:",
		"a,1\nx,\n":                  "f:2:",
		"a 1\nx NaN\n":               "f:2:",
		"a 1\n\na 2\n":               "f:3:",
		"a 1\nx 1 2\n":               "f:2:",
		"a,left,1\n":                 "f:1:",
		"a\n":                        "f:1:",
		"name,kind,capacity\na,up,1": "f:2:",
	} {
		_, err := placed(t, content)
		require.ErrorContains(t, err, line, content)
	}
}
