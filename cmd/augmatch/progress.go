package main

import (
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"example.com/augmatch/driver"
	"example.com/augmatch/internal/format/words"
)

// progress writes a line for each event. On a terminal it also keeps a bar below the lines.
type progress struct {
	out     io.Writer
	quiet   bool
	epsilon float64
	isCost  bool
	began   time.Time

	mu            sync.Mutex
	bar           bool
	rounds        bool // the first round has ended
	firstGap, gap float64
}

func newProgress(out io.Writer, quiet bool, o driver.Options) *progress {
	p := &progress{out: out, quiet: quiet, epsilon: o.WithDefaults().Epsilon, isCost: o.WithDefaults().Objective == driver.MinCost, began: time.Now()}
	if file, ok := out.(*os.File); ok && !quiet && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		p.bar = true
		go func() {
			for p.redraw() {
				time.Sleep(100 * time.Millisecond)
			}
		}()
	}
	return p
}

const (
	eraseLine = "\r\x1b[K"
	barWidth  = 24
)

// redraw reports whether the bar is still wanted.
func (p *progress) redraw() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.bar {
		return false
	}
	elapsed := time.Since(p.began)
	// The length of the reading is unknown, so a marker only moves along.
	cells, label := strings.Repeat(" ", int(elapsed.Milliseconds()/100)%(barWidth-2))+"<=>", "reading"
	if p.rounds {
		// The gap shrinks by factors, so the bar follows its logarithm.
		goal, done := max(p.epsilon, 1e-6), 1.0
		if p.gap > goal && p.firstGap > goal {
			done = max(0, math.Log(p.firstGap/p.gap)/math.Log(p.firstGap/goal))
		}
		cells, label = strings.Repeat("=", int(done*barWidth)), fmt.Sprintf("gap %.2f%%, goal %g%%", 100*p.gap, float32(100*p.epsilon))
	}
	fmt.Fprintf(p.out, "%s[%-*s] %s, %.0f s", eraseLine, barWidth, cells, label, elapsed.Seconds())
	return true
}

func (p *progress) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar {
		fmt.Fprint(p.out, eraseLine)
	}
	p.bar = false
}

// warn writes a line even under --quiet.
func (p *progress) warn(line string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar {
		line = eraseLine + line
	}
	fmt.Fprintln(p.out, line)
}

func (p *progress) say(line string) {
	if !p.quiet {
		p.warn(line)
	}
}

func (p *progress) show(e driver.Event) {
	switch e.Kind {
	case driver.Warning:
		p.warn("warning: " + e.Message)
	case driver.Note:
		p.say(e.Message)
	case driver.NewRound, driver.NewBound:
		r, label := e.Round, e.Round.Phase
		if e.Kind == driver.NewBound {
			label = "bound"
		}
		p.say(fmt.Sprintf("round %d %-8s %s", e.Number, label, p.describe(r)))
		p.mu.Lock()
		defer p.mu.Unlock()
		p.gap = (r.UpperBound - r.LowerBound) / max(math.Abs(r.UpperBound), math.Abs(r.LowerBound), math.SmallestNonzeroFloat64)
		if !p.rounds {
			p.rounds = true
			p.firstGap = p.gap
		}
	}
}

func (p *progress) describe(r driver.Round) string {
	totals := "weight " + words.Amount(r.Weight) + ", bound " + words.Amount(r.UpperBound)
	if p.isCost {
		totals = "cost " + words.Amount(r.Weight) + ", lower bound " + words.Amount(r.LowerBound)
	}
	if r.Pairs > 0 {
		totals = words.Count(int64(r.Pairs), "pair") + ", " + totals
	}
	return totals + ", gap " + words.Gap(r.LowerBound, r.UpperBound)
}

func (p *progress) showCounters(s driver.Summary) {
	for _, stage := range s.Stages {
		line := fmt.Sprintf("stage %s: %.3f s", stage.Name, stage.Seconds)
		if stage.Spread {
			line += ", spread"
		}
		p.say(line)
	}
	for _, name := range slices.Sorted(maps.Keys(s.Counters)) {
		p.say(fmt.Sprintf("counter %s: %s", name, words.Whole(s.Counters[name])))
	}
}
