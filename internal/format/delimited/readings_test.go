package delimited_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
)

func TestRowsThatAreNotEdges(t *testing.T) {
	const path = "0 1\n1 2\n2 3\n3 4\n0 2\n1 3\n"
	formattest.Doubted(t, []formattest.Doubt{
		{Content: "0,1,2\na,b,1\nb,c,2\n", Want: plainEdges},
		{Content: ",0,1,2\n0,a,b,1\n1,b,c,2\n", Want: plainEdges},
		{Content: ",,0\na,b,1\nb,c,2\n", Want: plainEdges},
		{Content: "level_0,level_1,0\na,b,1\nb,c,2\n", Want: plainEdges},
		{Content: "\"from\" \"to\" \"d\"\n\"7\" \"a\" \"b\" 1\n\"3\" \"b\" \"c\" 2\n", Want: plainEdges},
		{Content: "3 2\na b 1\nb c 2\n", Want: plainEdges},
		{Content: "3\n2\na b 1\nb c 2\n", Want: plainEdges},
		{Content: "3\na b 1\nb c 2\n", Want: plainEdges},
		{Content: "5 6\n" + path, Want: "0-1=1 1-2=1 2-3=1 3-4=1 0-2=1 1-3=1"},
		{Content: "5 7\n" + path, Want: "5-7=1 0-1=1 1-2=1 2-3=1 3-4=1 0-2=1 1-3=1"},
		{Content: "3 2\n1 2\n2 3\n", Want: "3-2=1 1-2=1 2-3=1", Flag: "--header yes"},
		{Content: "3 2\n1 2\n2 3\n", Want: "1-2=1 2-3=1", Options: formattest.With(input.Reading{Header: "yes"})},
		{Content: "0,1,2\n1,2,7\n", Want: "0-1=2 1-2=7", Flag: "--header yes"},
		{Content: "0,1,2\n1,2,7\n", Options: formattest.With(input.Reading{Header: "no"})},
		{Content: "2 2 3\n0 0\n0 1\n1 1\n", Want: "0-0=1 0-1=1 1-1=1", Flag: "--bipartite"},
		{Content: "% sym unweighted\n% 3 3 3\n1 2\n", Flag: "cut short"},
	})
	formattest.Refused(t, []formattest.Refusal{{Content: "3 5\na b 1\nb c 2\n", Want: "g:1: the header declares 5 entries but 2 follow"}})
}

func FuzzFirstRows(f *testing.F) {
	var seeds []formattest.Case
	for _, content := range []string{
		"0,1,2\n1,2,7\n2,3,1\n3,4,2\n", ",0,1,2\n0,a,b,1\n1,b,c,2\n", ",,0\n0,0,1\n0,1,2\n", "a,b,0\nc,d,1\nc,e,2\nf,d,3\n",
		"3 2\na b 1\nb c 2\n", "3\n2\n1 2\n2 3\n", "\"p\" \"q\"\n\"1\" 2 3\n\"2\" 3 4\n", "g,p,q,d\n1,2,7,0.5\n,3,8,NA\n",
	} {
		seeds = append(seeds, formattest.Case{Content: content})
	}
	formattest.Fuzz(f, "matrix", seeds)
}

func TestColumnRoles(t *testing.T) {
	formattest.Doubted(t, []formattest.Doubt{
		{Content: "iou,track,detection\n0.5,1,7\n0.25,2,8\n", Want: "1-7=0.5 2-8=0.25"},
		{Content: "match_probability,unique_id_l,unique_id_r,name_l,name_r\n0.5,1,7,x,y\n", Want: "1-7=0.5"},
		{Content: "0.5 a b\n0.25 b c\n", Want: "a-b=0.5 b-c=0.25"},
		{Content: ",,name,score\n1,7,1,0.5\n1,8,0,0.25\n", Want: "1-7=0.5 1-8=0.25"},
		{Content: "6,2,4,1289241911.72836\n6,5,2,1289241941.53378\n", Want: "6-2=4 6-5=2"},
		{Content: "source,target,weight\n1.1,1.2,5\n1.2,1.3,6\n", Want: "1.1-1.2=5 1.2-1.3=6"},
		{Content: "1.1 a 5\n1.1 b 6\n1.2 a 7\n", Want: "1.1-a=5 1.1-b=6 1.2-a=7", Flag: "--source"},
		{Content: "stratum,treated,control,distance\n1,2,7,0.5\n1,3,8,0.25\n", Want: "1-2=0.5 1-3=0.25", Flag: "--source"},
		{Content: "id_a,id_b,score,source\na,x,1,census\nb,y,2,census\n", Flag: "--source"},
		{Content: "9,1,1\n8,1,2\n7,1,3\n5,2,1\n6,2,2\n4,2,3\n", Flag: "--source"},
		{Content: "group,worker,task,score\n,a,b,1\n,b2,c,2\n", Want: "a-b=1 b2-c=2", Flag: `"group" is empty`},
		{Content: "from,to,weight,cost\na,b,1,2\n", Want: "a-b=1", Flag: "--weight", Options: leastCost},
		{Content: "from,to,weight,cost\na,b,1,2\n", Want: "a-b=1"},
		{Content: "row,col,cost\n0,0,1\n0,1,2\n1,0,3\n", Flag: "--bipartite"},
		{Content: "0 0 1\n0 1 2\n1 0 3\n1 1 4\n", Flag: "--bipartite"},
		{Content: "0 0 0\n0 1 2\n1 0 2\n1 1 0\n"},
		{Content: "a b 9007199254740993\n", Flag: "rounded"},
		{Content: "a b 9007199254740994\n"},
	})
	formattest.Refused(t, []formattest.Refusal{{Content: "mentor,student,score,date\n,b,0.5,2024-03-01\n", Want: `"mentor" is empty`}})
}

func TestMissingWeights(t *testing.T) {
	for _, mark := range []string{"", "NA", "NaN", "null", "#N/A", `\N`} {
		content := fmt.Sprintf("x,y,%s\nx,z,%[1]s\na,b,1\n", mark)
		_, _, err := formattest.Read(t, "g", content, input.Options{})
		require.ErrorContains(t, err, "--missing", mark)

		rows, report, err := formattest.Read(t, "g", content, formattest.With(input.Reading{Missing: "skip"}))
		require.NoError(t, err, mark)
		require.Equal(t, "x x a-b=1", rows)
		require.EqualValues(t, 2, report.Missing)
	}
}

func TestOnlyTheInfinityThatForbidsIsAWeight(t *testing.T) {
	for _, o := range []input.Options{{}, {Abs: true}} {
		rows, _, err := formattest.Read(t, "g", "a b -inf\n", o)
		require.NoError(t, err)
		require.Equal(t, "a-b=-Inf", rows)
	}

	_, _, err := formattest.Read(t, "g", "a b -inf\n", leastCost)
	require.Error(t, err)
}

func TestOrdinaryEdgeListsRaiseNoDoubt(t *testing.T) {
	for seed := range 300 {
		r := graphtest.Rand(seed)
		vertices := 10 + r.IntN(200)
		var content strings.Builder
		var want []string
		content.WriteString([]string{"", "source target weight\n"}[r.IntN(2)])
		for range 2 * vertices {
			u := r.IntN(vertices)
			v := (u + 1 + r.IntN(vertices-1)) % vertices
			w := float64(1+r.IntN(100)) / float64(1+seed%2*7)
			fmt.Fprintln(&content, u, v, w)
			want = append(want, fmt.Sprintf("%d-%d=%g", u, v, w))
		}

		rows, report, err := formattest.ReadSource(t, formattest.Pipe(content.String()), input.Options{AllowInfinity: seed%3 == 0})
		require.NoError(t, err)
		require.Equal(t, strings.Join(want, " "), rows)
		require.Empty(t, report.Warnings, seed)
	}
}
