package delimited

import (
	"bytes"
	"fmt"
	"regexp"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/text"
)

var konectBanner = regexp.MustCompile(`^%\s*(sym|asym|bip)(\s+\S*(weighted|positive|signed|dynamic|multiweighted)\S*)?\s*$`)

func bannerOf(s text.Sample) [][]byte {
	first, _ := text.CutLine(s.Data[s.Start():])
	return konectBanner.FindSubmatch(bytes.TrimSpace(first))
}

func isKonect(s text.Sample, o format.Options) bool {
	return o.Format == "konect" || bannerOf(s) != nil
}

// applyKonect follows a KONECT banner: the third column is the weight, and any more are optional.
func applyKonect(l *format.Layout, s text.Sample, width int, o format.Options) format.Options {
	if !isKonect(s, o) {
		return o
	}

	banner := bannerOf(s)
	l.Bipartite = l.Bipartite || banner != nil && string(banner[1]) == "bip"
	l.Table.Optional = width > 2
	if l.Table.Optional && o.Weight == "" {
		o.Weight = "3"
	}

	// The next line may count the edges and the two sides. Excerpts keep it, so it is no more than a doubt.
	_, size := text.CutLine(s.Data)
	second, _ := text.CutLine(s.Data[size:])
	if n, ok := number.Wholes(text.FewWords(nil, bytes.TrimPrefix(second, []byte("%")))); ok && len(n) == 3 && text.IsComment(second) {
		l.Doubt = format.Doubt{Entries: n[0], IfOther: fmt.Sprintf("line 2 declares %d edges, and the rows are not as many; the file may be cut short", n[0])}
	}
	return o
}
