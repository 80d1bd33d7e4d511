//go:build linux

// Command bench measures augmatch beside LEMON, NetworKit and OR-tools, and rewrites the tables and the
// plot in docs. Run it from the repository's root, on an idle machine:
//
//	go run ./bench [-runs N] [SUITE...] [FILE...]
//
// The suites are sparse, dense and exact (the default), and assignment, rules, real, shapes, regions, hubs,
// methods, warm and scale. The suites real and hubs measure each FILE of "u v w" lines. It needs g++, LEMON's headers (Debian's
// liblemon-dev) and Python with venv, and keeps what it builds in .cache.
package main

import (
	"flag"
	"log"
	"os"
	"regexp"
	"strings"
)

// suite fills the section of a page that lies between its two markers.
type suite struct {
	page string
	run  func(*bench) table
}

var suites = map[string]suite{
	"sparse":     {"docs/benchmarks.md", (*bench).sparse},
	"dense":      {"docs/benchmarks.md", (*bench).dense},
	"exact":      {"docs/benchmarks.md", (*bench).exact},
	"real":       {"docs/benchmarks.md", (*bench).real},
	"shapes":     {"docs/benchmarks.md", (*bench).shapes},
	"regions":    {"docs/benchmarks.md", (*bench).regions},
	"hubs":       {"docs/benchmarks.md", (*bench).hubs},
	"warm":       {"docs/benchmarks.md", (*bench).warm},
	"scale":      {"docs/benchmarks.md", (*bench).scale},
	"assignment": {"docs/assignment.md", (*bench).assignment},
	"rules":      {"docs/rules.md", (*bench).rules},
	"methods":    {"docs/methods.md", (*bench).methods},
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	b := new(bench)
	flag.IntVar(&b.runs, "runs", 3, "take the median of this many runs")
	flag.Parse()
	var chosen []string
	for _, arg := range flag.Args() {
		if _, isSuite := suites[arg]; isSuite {
			chosen = append(chosen, arg)
		} else {
			_, err := os.Stat(arg)
			check(err)
			b.files = append(b.files, arg)
		}
	}
	if chosen == nil {
		chosen = []string{"sparse", "dense", "exact"}
	}
	b.build()
	for _, name := range chosen {
		rows := suites[name].run(b)
		page, err := os.ReadFile(suites[name].page)
		check(err)
		section := regexp.MustCompile(`(?s)<!-- ` + name + ` -->.*<!-- /` + name + ` -->`)
		page = section.ReplaceAllLiteral(page, []byte("<!-- "+name+" -->\n"+rows.String()+"<!-- /"+name+" -->"))
		check(os.WriteFile(suites[name].page, page, 0o644))
	}
}

// table is a header and its rows.
type table [][]string

func (t *table) add(cells ...string) {
	log.Println(strings.Join(cells, " | "))
	*t = append(*t, cells)
}

func (t table) String() string {
	var out strings.Builder
	for i, row := range t {
		out.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			out.WriteString("|---|" + strings.Repeat("--:|", len(row)-1) + "\n")
		}
	}
	return out.String()
}
