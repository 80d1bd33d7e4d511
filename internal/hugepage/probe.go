package hugepage

import (
	"os"
	"fmt"
	"time"
)

func MakeIfQuick(length int) {
	data := Make[byte](length)
	const probes = 4
	var t []time.Duration
	start := time.Now()
	for i := range probes {
		s := time.Now()
		data[(i+1)*size] = 0
		t = append(t, time.Since(s))
	}
	if time.Since(start) > probes*time.Millisecond/2 {
		adviseAgainst(data)
	}
	f, _ := os.OpenFile("/tmp/w/probe.log", os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644)
	fmt.Fprintln(f, t)
}
