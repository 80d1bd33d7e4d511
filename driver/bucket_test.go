package driver

import (
	"net/http"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/store/blob/cloudtest"
)

func TestABucketGivesTheSameBytesInFewRequestsAndResumes(t *testing.T) {
	text := asText(family("uniform", 60_000, 300_000)) // 16 blocks
	o := Options{Epsilon: 0.01, Regions: 8, Shards: 6}
	local := mustSolve(t, Files(writeFile(t, "g", text)), o)

	for bucket, start := range cloudtest.Services {
		var requests atomic.Int32
		start(t, map[string]string{"g": string(text)}).Filter(func(*http.Request) int {
			requests.Add(1)
			return 0
		})
		o.WorkDir = bucket + "/work"
		o.MaxRounds = StartOnly
		mustSolve(t, Files(bucket+"/g"), o)
		o.MaxRounds = 0
		resumed := mustSolve(t, Files(bucket+"/g"), o)

		require.True(t, resumed.Summary.Resumed)
		require.True(t, stored(t, local) == stored(t, resumed))
		require.Less(t, requests.Load(), int32(600))
	}
}
