package choices_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
)

func choosing(r input.Reading) input.Options { return input.Options{Reading: r, AllowInfinity: true} }

var (
	byName     = choosing(input.Reading{Choices: "first,second"})
	byPosition = choosing(input.Reading{Choices: "2,3"})
)

const ranked = "ana-x=1 ana-y=2 ben-y=1 ben-x=2"

var forms = []formattest.Doubt{
	{Content: "who,first,second\nana,x,y\nben,y,x\n", Want: ranked, Options: byName},
	{Content: "Clubs;;\r\n;;\r\nSecond;First;Who\r\ny;x;ana\r\n;;\r\nx;y;ben\r\n", Want: ranked, Options: byName},
	{Content: `{"who":"ana","first":"x","second":"y"}` + "\n" + `{"who":"ben","first":7,"second":null}`, Want: "ana-x=1 ana-y=2 ben-7=1", Options: byName},
	{Content: "Timestamp,who,first,second\n2026/09/01 10:10:07 AM GMT+1,ana,x,y\n2026/09/02 9:10:07 AM GMT+1,ben,y,x\n", Want: ranked, Options: byName},
	{Content: "Sent,who,first,second\n9/1/26 10:10,ana,x,y\n9/2/26 9:10,ben,y,x\n", Want: ranked, Options: byName},
	{Content: "Timestamp,who,first,second\n46266.42,ana,x,y\n46266.43,ben,y,x\n", Want: ranked, Options: byName},
	{Content: "mail,who,first,second\na@a,ana,x,y\nb@b,ben,y,x\n", Want: ranked, Options: choosing(input.Reading{Choices: "first,second", Source: "who"})},
	{Content: "who,\"If so, which?\",Else\nana,x,y\nben,y,x\n", Want: ranked, Options: choosing(input.Reading{Choices: "If so, which?,Else"})},

	// Blanks, repeats, and ids that pandas wrote as floats.
	{Content: "who,first,second\nana,x,x\nben,,x\ncyd,NA,\n", Want: "ana-x=1 ben-x=2 cyd", Options: byName},
	{Content: "who,first,second\n1,2,1.0\n2,1,\n", Want: "1-2=1 1-1=2 2-1=1", Options: byName},
	{Content: "who,first,second\nana,z,w\nben,y,x\nana,x,y\n", Want: ranked, Flag: `last answer stands (1): "ana"`, Options: byName},
	{Content: "who,first,second\nana,x;y,\nben,y;x,\n", Flag: "lists", Options: byName},

	// By position, only the rows below tell whether there is a header.
	{Content: "who,choice 1,choice 2\nana,x,y\nben,y,x\n", Want: ranked, Options: byPosition},
	{Content: "ana,x,y\nben,y,x\n", Want: ranked, Options: byPosition},
	{Content: "who,best,next\nana,x,y\nben,y,x\n", Want: ranked, Flag: "--header", Options: byPosition},
	{Content: "who,best,next\nana,x,y\nben,y,x\n", Want: ranked, Options: choosing(input.Reading{Choices: "2,3", Header: "yes"})},
	{Content: "who,1,2\nana,3,4\n", Flag: "--header", Options: byPosition},

	{Content: "who,first,second\nana,x,y\n", Want: "ana-x=1 ana-y=4", Options: choosing(input.Reading{Choices: "first,second", Values: "1=1,2=4"})},
	{Content: "who,first,second\nana,x,y\n", Want: "ana-x=9 ana-y=4", Flag: "--objective", Options: choosing(input.Reading{Choices: "first,second", Values: "1=9,2=4"})},
}

func TestForms(t *testing.T) { formattest.Doubted(t, forms) }

func TestRefusals(t *testing.T) {
	formattest.Refused(t, []formattest.Refusal{
		{Content: "who,first,next\nana,x,y\n", Want: `g:1: --choices "second" is none of the columns`, Options: byName},
		{Content: "who,first,second\nana,x,y\n,y,x\n", Want: "g:3: in column 1, the chooser is missing", Options: byName},
		{Content: "who,first,second\nana,x,#N/A\n", Want: `--choices "first"`, Options: choosing(input.Reading{Choices: "first,first"})},
		{Content: "who,first,second\nana,x,#REF!\n", Want: "g:2: the choice is #REF!", Options: byName},
		{Content: "first,second\nx,y\n", Want: "--source", Options: byName},
		{Content: "who,first,second\nana,x,y\n", Want: "each rank from 1 to 2", Options: choosing(input.Reading{Choices: "first,second", Values: "1=1,3=9"})},
	})
}

func FuzzChoices(f *testing.F) {
	for _, form := range forms {
		f.Add(form.Content, form.Options.Choices, form.Options.Values)
	}
	f.Fuzz(func(t *testing.T, content, choices, values string) {
		o := choosing(input.Reading{Choices: choices, Values: values})
		if o.Validate() != nil {
			return
		}
		if _, _, err := formattest.ReadSource(t, formattest.Pipe(content), o); err != nil {
			require.Regexp(t, "^g:", err.Error())
		}
	})
}
