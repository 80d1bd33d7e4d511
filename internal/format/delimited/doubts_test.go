package delimited_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
)

func TestNoColumnOfWeightsIsDroppedInSilence(t *testing.T) {
	const trips = "from,to,took\na,x,41 mins\nb,y,1 hour 5 mins\n"
	formattest.Doubted(t, []formattest.Doubt{
		{Content: "source,target,bid\na,x,yes\nb,y,no\n", Want: "a-x=1 b-y=1", Flag: "--values"},
		{Content: "source,target,bid\na,x,yes\nb,y,no\n", Options: formattest.With(input.Reading{Weight: "none"})},
		{Content: trips, Flag: "plain number"},
		{Content: "source,target,fee\na,x,$5\nb,y,$7.50\n", Flag: "plain number"},
		{Content: "source,target,date,note\na,x,2024-03-01,hi\nb,y,2024-03-02,ho\n"},
		{Content: "source,target,type\na,x,conflict\nb,y,yes\n", Flag: "--values"},
		{Content: "who,p,q\na,-,5\nb,-,7\nc,4,9\n", Flag: "--format matrix"},
		{Content: "source,target,type\na,x,Undirected\nb,y,Undirected\n"},
	})
	formattest.Refused(t, []formattest.Refusal{
		{Content: trips, Want: `"took" seems to hold the costs`, Options: leastCost},
		{Content: "from,to,time\na,x,0:41:00\nb,y,0:09:12\n", Want: `"time" seems to hold the costs`, Options: leastCost},
		{Content: "Who,Event,Time\na,x,1:18.96\n", Want: `g:2: the weight "1:18.96" is not a number`, Options: formattest.With(input.Reading{Weight: "time"})},
		{Content: "who,p,q,r\na,1,D,D\nb,D,D,2\nc,3,D,D\n", Want: "--format matrix"},
	})
}

func TestWeightsThatMayMeanSomethingElse(t *testing.T) {
	formattest.Doubted(t, []formattest.Doubt{
		{Content: "worker,job,cost\na,x,5\n", Flag: "--objective"},
		{Content: "student,project,Rank\na,x,1\n", Flag: "--objective"},
		{Content: "worker,job,cost\na,x,5\n", Options: leastCost},
		{Content: "worker,job,Cost (EUR)\na,x,5\n", Flag: "--objective"},
		{Content: "student,project,priority\na,x,1\na,y,2\nb,x,1\n", Flag: "--objective"},
		{Content: "student,project,priority\na,x,5\na,y,5\nb,x,2\n"},
		{Content: "from,to,pagerank\na,x,5\n"},
		{Content: "student,project,score,email\na,x,5,a@\nb,y,3,b@\n", Want: "a-x=5 b-y=3"},
		{Content: "student,project,zip\na,x,40213\nb,y,40877\n", Flag: "codes"},
		{Content: "student,project,matric\na,x,403\na,y,403\nb,x,877\nb,z,877\n", Flag: "codes"},
		{Content: "student,project,points\na,x,4\na,y,3\nb,x,8\nb,z,8\n"},
		{Content: "truth,guess\ncat,1\ncat,1\ncat,1\ndog,2\ndog,2\n", Flag: "--duplicates sum"},
		{Content: ",p,q\na,-1,5\nb,3,-1\n", Flag: "--values=-1=forbid", Options: leastCost},
		{Content: "a p -999\na q 5\n", Flag: "--values=-999=forbid", Options: leastCost},
		{Content: ",p,q\na,-1,5\nb,3,-2\n", Options: leastCost},
		{Content: ",p,q,Seats\na,1,5,2\nb,3,2,1\n", Flag: "--capacities"},
		{Content: ",p,q\na,1,5\nb,3,2\ndemand,1,1\n", Flag: "--capacities"},
		{Content: ",a,b,c\na,0,7,8\nb,0,0,9\nc,0,0,0\n", Want: "a-a=0 a-b=7 a-c=8 b b-b=0 b-c=9 c c-c=0", Flag: "triangle", Options: leastCost},
		{Content: ",a,b\na,,7\nb,2,\n", Flag: "--duplicates sum"},
	})
}

func TestTablesOfOtherKinds(t *testing.T) {
	formattest.Doubted(t, []formattest.Doubt{
		{Content: "who,pick1,pick2,pick3\na,3,1,2\nb,3,2,4\n", Flag: "--choices"},
		{Content: "who,pick1,pick2,pick3\na,3,1,2\nb,3,2,4\n", Options: asMatrix},
		{Content: "who,job1,job2\na,7,8\nb,8,9\nc,9,7\nd,7,9\n", Flag: "--choices"},
		{Content: "depot,x,y\na,1.5,3\nb,2.5,5\nc,7.1,3\nd,9.2,9\n", Flag: "named like coordinates"},
		{Content: "source,target\na,p q r\nb,q r p\nc,r p q\n", Flag: "lists"},
		{Content: "source,target\na,p\nsource,target\nb,q\n", Flag: "repeats the header"},
		{Content: "Mentor,Mentee\nAda,Kim\nBo,Lou\n", Flag: "--header"},
		{Content: "x,y,z\n465,433,424\n64,174,53\n", Flag: "--distance"},
		{Content: "who,x,y,z\na,1,2,3\nb,4,5,7\nc,9,3,2\n", Options: input.Options{Reading: asMatrix.Reading, AllowInfinity: true}},
		{Content: "source,target\na,p:1;q:2\nb,q:1;p:2\n", Flag: "lists"},
		{Content: "name\tprefs\na\t1,4,2\nb\t4,2,1\nc\t2,3,1\n", Flag: "lists"},
		{Content: "source,target\na,\"Lee, Ann\"\nb,\"Park, Ann\"\n"},
		{Content: "mentor,mentee\nAda,Kim\nAda,Lou\nBo,Max\n", Flag: "--header"},
		{Content: "mentor,mentee\nada,kim\nada,lou\nbo,kim\n", Flag: "--header"},
		{Content: "ada,kim\nbo,lou\ncy,max\ndi,ned\n"},
		{Content: "Ann Lee\nBo Chan\nCy Diaz\n", Flag: "--delimiter"},
		{Content: "Ann Bo\nBo Cy\nCy Di\n"},
		{Content: "2 2 3\n1 3 8\n1 4 6\n2 3 7\n", Flag: "--header", Options: twoSided},
	})
	formattest.Refused(t, []formattest.Refusal{
		{Content: "who,best,next,last\na,x,y,z\nb,y,z,x\n", Want: "--choices"},
		{Content: "id,x,y\np,0.1,0.2\nq,0.8,0.7\nr,0.5,0.4\n", Want: "--distance"},
		{Content: "town,Latitude,Longitude,people\np,52.1,4.2,900\nq,51.8,5.7,40\n", Want: "--distance"},
		{Content: "4\na\nb 1\nc 2 3\nd 4 5 6\n", Want: "triangle", Options: asMatrix},
		{Content: "[[7, 6],\n [4, 3]]\n", Want: "brackets", Options: asMatrix},
		{Content: "source,target,weight\na,#N/A,5\n", Want: "g:2: the target is #N/A"},
	})
}

func readBoth(t *testing.T, first, second string) (string, input.Report, error) {
	t.Helper()
	source := input.Source{Once: []bool{false, false}}
	for i, name := range []string{"first", "second"} {
		path := filepath.Join(t.TempDir(), name)
		require.NoError(t, os.WriteFile(path, []byte([]string{first, second}[i]), 0o600))
		source.Files = append(source.Files, input.File{Path: path, Name: name})
	}
	return formattest.ReadSource(t, source, twoSided)
}

func TestASecondInput(t *testing.T) {
	const scores = "paper,reviewer,score\n1,7,0.5\n"
	rows, _, err := readBoth(t, scores, "Reviewer,Paper,score\n7,1,-inf\n")
	require.NoError(t, err)
	require.Equal(t, "1-7=0.5 1-7=-Inf", rows)

	_, _, err = readBoth(t, scores, "reviewer,paper\n7,1\n8,1\n9,2\n")
	require.ErrorContains(t, err, "second: it has no weights")

	_, report, err := readBoth(t, "a x 5\n", "a y\n")
	require.NoError(t, err)
	require.Contains(t, report.Warnings[0], "second: each of its edges gets weight 1")

	_, report, err = readBoth(t, scores, "")
	require.NoError(t, err)
	require.Equal(t, []string{"second: it holds no edges"}, report.Warnings)
}
