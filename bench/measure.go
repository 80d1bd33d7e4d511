//go:build linux

package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

const (
	cache    = ".cache/bench/"
	augmatch = cache + "augmatch"
	python   = cache + "venv/bin/python"
	pairs    = cache + "pairs.tsv"
)

type bench struct {
	runs   int
	files  []string
	lemons map[string]measure
}

// measure is one whole process, from file to answer.
type measure struct {
	seconds, megabytes float64
	solving            float64 // the seconds between reading and writing
	summary
}

// summary has the fields of augmatch's summary that the tables use. Importing the real type
// would bring in Beam, and a child's peak memory is never below its parent's.
type summary struct {
	Weight, Ratio float64
	Passes, Kept  int
	Stored        int64 `json:"stored_edges"`
	Rounds        []struct{ Phase string }
	Regions       int
	Stages        []struct {
		Name    string
		Seconds float64
		Spread  bool
	}
}

func (m measure) time() string   { return fmt.Sprintf("%.2f", m.seconds) }
func (m measure) memory() string { return fmt.Sprintf("%.0f", m.megabytes) }

// rounds counts the layered ones.
func (m measure) rounds() string {
	count := 0
	for _, round := range m.Rounds {
		if round.Phase == "layered" {
			count++
		}
	}
	return strconv.Itoa(count)
}

func percent(share float64) string { return fmt.Sprintf("%.2f", 100*share) }

// execute runs a command, which may exit 3 as augmatch does when it stops before its proof.
func execute(command ...string) (m measure, stdout string) {
	var out, errs bytes.Buffer
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr = &out, &errs
	began := time.Now()
	if err := cmd.Run(); err != nil && cmd.ProcessState.ExitCode() != 3 {
		log.Fatalf("%s: %v\n%s", strings.Join(command, " "), err, &errs)
	}
	m.seconds = time.Since(began).Seconds()
	if usage, ok := cmd.ProcessState.SysUsage().(*syscall.Rusage); ok {
		m.megabytes = float64(usage.Maxrss) / 1024
	}
	return m, strings.TrimSpace(out.String())
}

func (b *bench) build() {
	check(os.MkdirAll(cache, 0o755))
	execute("go", "build", "-o", augmatch, "./cmd/augmatch")
	execute("g++", "-O2", "-w", "-o", cache+"lemon", "bench/rivals/lemon.cpp", "-llemon")
	execute("python3", "-m", "venv", cache+"venv")
	execute(python, "-m", "pip", "install", "--quiet", "networkit==11.3", "ortools==9.15.6755")
	// LEMON recurses once for each nested blossom, and overflows the usual stack on tied weights.
	var stack syscall.Rlimit
	check(syscall.Getrlimit(syscall.RLIMIT_STACK, &stack))
	stack.Cur = min(stack.Max, 1<<30)
	check(syscall.Setrlimit(syscall.RLIMIT_STACK, &stack))
	b.lemons = map[string]measure{}
}

func (b *bench) median(once func() measure) measure {
	all := make([]measure, b.runs)
	for i := range all {
		all[i] = once()
	}
	slices.SortFunc(all, func(x, y measure) int { return cmp.Compare(x.seconds, y.seconds) })
	return all[len(all)/2]
}

func solveOnce(file string, flags ...string) measure {
	m, text := execute(append([]string{augmatch, "solve", file, "--output", pairs, "--summary", "-"}, flags...)...)
	check(json.Unmarshal([]byte(text), &m.summary))
	for _, stage := range m.Stages {
		if stage.Name != "Read" && stage.Name != "Write" {
			m.solving += stage.Seconds
		}
	}
	return m
}

func (b *bench) solve(file string, flags ...string) measure {
	return b.median(func() measure { return solveOnce(file, flags...) })
}

// rivalOnce runs a program that prints only a weight.
func rivalOnce(command ...string) measure {
	m, text := execute(command...)
	var err error
	m.Weight, err = strconv.ParseFloat(text, 64)
	check(err)
	return m
}

func (b *bench) lemon(file string) measure {
	if _, known := b.lemons[file]; !known {
		b.lemons[file] = b.median(func() measure { return rivalOnce(cache+"lemon", file) })
	}
	return b.lemons[file]
}

func (b *bench) suitor(file string) measure {
	return b.median(func() measure { return rivalOnce(python, "bench/rivals/suitor.py", file) })
}

func generate(family string, vertices, edges int) string {
	return writeGraph(fmt.Sprintf("%s-%d-%d.txt", family, vertices, edges), func(w io.Writer) {
		cmd := exec.Command(augmatch, "generate", family, "--vertices", strconv.Itoa(vertices), "--edges", strconv.Itoa(edges))
		cmd.Stdout = w
		check(cmd.Run())
	})
}
