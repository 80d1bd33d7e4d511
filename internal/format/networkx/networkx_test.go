package networkx_test

import (
	"strings"
	"testing"

	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/networkx"
)

var readable = []formattest.Case{
	{Name: "weights", Content: "# made today\na b {'weight': 5}\nb c {'weight': 2.5}\n", Want: "a-b=5 b-c=2.5"},
	{Name: "no attributes", Content: "a b {}\n#b #c {}\n", Want: "a-b=1 #b-#c=1"},
	{Name: "NumPy", Content: "a b {'weight': np.float64(0.5)}\n", Want: "a-b=0.5"},
	{Name: "others", Content: `a b {'note': "it's, 'weight': 9", 'at': [1, {'weight': 8}], 'weight': 5}`, Want: "a-b=5"},
	{Name: "tuples", Content: "(0, 0) (0, 1) {}\n", Want: "(0, 0)-(0, 1)=1"},
	{Name: "tabs", Content: "Old Mill\tQuay\t{'cost': 3}\n", Want: "Old Mill-Quay=3"},
	{Name: "by flag", Content: "a b {'p': 1, 'q': 2}\n", Want: "a-b=2", Options: formattest.With(input.Reading{Weight: "q"})},
	{Name: "skipped", Content: "a b {'weight': None}\nb c {}\nc d {'weight': 2}\n", Want: "a b c-d=2", Options: formattest.With(input.Reading{Missing: "skip"})},
}

func TestReadable(t *testing.T) { formattest.Readable(t, readable) }

func TestRefused(t *testing.T) {
	formattest.Refused(t, []formattest.Refusal{
		{Content: "a b {'weight': 5}\nb c {}\n", Want: "g:2: the weight is missing"},
		{Content: "a b {'weight': 5}\nb c {'weight': 1", Want: "g:2: the row does not end"},
		{Content: "Old Mill Quay {'weight': 5}\n", Want: "g:1: the row does not start with two names"},
		{Content: "Old Mill Quay {}\n", Want: "g:1:"},
		{Content: "a b {'p': 1, 'q': 2}\n", Want: "--weight"},
		{Content: strings.Repeat("a b {}\n", 10000) + "b c {'weight': 2}\n", Want: "g:10001:"},
	})
}

func FuzzNetworkX(f *testing.F) { formattest.Fuzz(f, networkx.Name, readable) }
