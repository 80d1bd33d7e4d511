//go:build linux

package main

import (
	"fmt"
	"math"
	"strings"
)

// plot draws each family's times on a logarithmic axis, and its weights beside them.
func plot(races []race) string {
	const rowHeight, top = 28, 64
	height := top + rowHeight*len(races) + 36
	byTime := func(seconds float64) float64 { return 90 + 130*math.Log10(seconds/0.1) }
	byWeight := func(percent float64) float64 { return 470 + 5*(percent-50) }

	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 750 %d" font-family="sans-serif" font-size="13" fill="#1c2430">`+"\n", height)
	svg.WriteString(`<rect width="100%" height="100%" fill="#fff"/>` + "\n")
	label := func(x float64, y int, anchor, text string) {
		fmt.Fprintf(&svg, `<text x="%.0f" y="%d" text-anchor="%s">%s</text>`+"\n", x, y, anchor, text)
	}
	rule := func(x, value float64) {
		fmt.Fprintf(&svg, `<path d="M%.0f %dV%d" stroke="#dde2e8"/>`+"\n", x, top-8, height-36)
		label(x, height-20, "middle", fmt.Sprint(value))
	}
	for _, seconds := range []float64{0.1, 0.3, 1, 3, 10, 30} {
		rule(byTime(seconds), seconds)
	}
	for percent := 50.0; percent <= 100; percent += 10 {
		rule(byWeight(percent), percent)
	}
	label(byTime(0.1), top-18, "start", "Seconds from file to answer")
	label(byWeight(50), top-18, "start", "Percent of the optimum")
	for i, program := range []struct {
		name, mark string
		pick       func(race) measure
	}{
		{"LEMON", `fill="none" stroke="#c25100" stroke-width="2" d="m-6 -6h12v12h-12z"`, func(r race) measure { return r.lemon }},
		{"Suitor", `fill="#5b6675" d="m0 -6l6 11h-12z"`, func(r race) measure { return r.suitor }},
		{"augmatch", `fill="#1565c0" d="m-5 0a5 5 0 1 0 10 0a5 5 0 1 0 -10 0"`, func(r race) measure { return r.ours }},
	} {
		mark := func(x float64, y int) {
			fmt.Fprintf(&svg, `<path transform="translate(%.1f %d)" %s/>`+"\n", x, y, program.mark)
		}
		mark(float64(96+100*i), 16)
		label(float64(108+100*i), 21, "start", program.name)
		for row, r := range races {
			mark(byTime(program.pick(r).seconds), top+10+rowHeight*row)
			mark(byWeight(100*program.pick(r).Weight/r.lemon.Weight), top+10+rowHeight*row)
		}
	}
	for row, r := range races {
		label(78, top+14+rowHeight*row, "end", r.name)
	}
	return svg.String() + "</svg>\n"
}
