package scale_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/scale"
)

func with(values string) input.Options { return formattest.With(input.Reading{Values: values}) }

var bids = with("yes=2,maybe=1,conflict=forbid")

func TestWordsBecomeWeights(t *testing.T) {
	const want = "a-p=2 a-q=1 b-p=-Inf"
	costs := with("-1=forbid,n/a=7")
	costs.AllowInfinity = true
	formattest.Doubted(t, []formattest.Doubt{
		{Content: "reviewer,paper,bid\na,p,Yes\na,q,MAYBE\nb,p,conflict\n", Want: want, Options: bids},
		{Content: "a p yes\na q maybe\nb p conflict\n", Want: want, Options: bids},
		{Content: "bid,reviewer,paper,score\nyes,a,p,5\nmaybe,a,q,6\nconflict,b,p,7\n", Want: want, Options: bids},
		{Content: `{"u":"a","v":"p","bid":"yes"}` + "\n" + `{"u":"a","v":"q","bid":1.5}`, Want: "a-p=2 a-q=1.5", Options: bids},
		{Content: ",p,q\na,yes,maybe\nb,conflict,\n", Want: want, Options: bids},
		{Content: "reviewer,paper,bid\nyes,p,yes\nb,maybe,yes\nc,q,maybe\nd,r,yes\n", Want: "yes-p=2 b-maybe=2 c-q=1 d-r=2", Options: bids},
		{Content: "u,v,w\na,p,\"Yes, please\"\na,q,\n", Want: "a-p=3 a-q=0.5", Options: with("yes, please=3,=0.5")},
		{Content: "name,mon,tue\na,x,\nb,x,x\n", Want: "a-mon=1 a b-mon=1 b-tue=1", Options: with("x=1")},
		{Content: "5 6 1\n6 7 2\n7 8 3\n8 9 3\n", Want: "5-6=2 6-7=9 7-8=3 8-9=3", Options: with("1=2,2=9")},
		{Content: ",p,q\na,-1.0,4\nb,N/A,3\n", Want: "a-p=+Inf a-q=4 b-p=7 b-q=3", Options: costs},
	})
}

func TestOtherWordsAreRefused(t *testing.T) {
	formattest.Refused(t, []formattest.Refusal{
		{Content: "reviewer,paper,bid\na,p,yes\na,q,perhaps\nb,p,yes\n", Want: `g:3: the weight "perhaps" is not a number, and none of the words`, Options: bids},
		{Content: ",p,q\na,yes,maybe\nb,yes,no\n", Want: `g:3: in column 2 of the matrix, the weight "no"`, Options: bids},
		{Content: "source,target\na,p\n", Want: "no column holds the words", Options: bids},
		{Content: "p edge 2 1\ne 1 2 5\n", Want: "not a table", Options: bids},
	})
}

func TestListsThatMeanNothing(t *testing.T) {
	for _, list := range []string{"yes", "yes=2,no", "yes=much", "yes=inf", "yes=1,YES=2", "1=1,1.0=2", "yes=2,"} {
		_, err := scale.Parse(list, false)
		require.ErrorContains(t, err, "--values", list)
	}
}
