package rdfstore

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/bifolium/bifolium/internal/scratch"
)

func TestRunsAreSortedWhateverTheSizeOfTheIDs(t *testing.T) {
	for _, smallest := range []ID{2, 1<<31 - 4, 1 << 50} {
		random := rand.New(rand.NewPCG(uint64(smallest), 1))
		var log []Key
		isRemoved := map[Key]bool{}
		for range 3000 {
			var quad Key
			for i := range quad {
				quad[i] = smallest + ID(random.IntN(8))
			}
			isRemoved[quad] = random.IntN(2) == 0
			log = append(log, change(quad, isRemoved[quad]))
		}
		runs := scratch.Beside(filepath.Join(t.TempDir(), "store")).NewLog()
		t.Cleanup(runs.Close)
		for order, sorted := range new(sortSpace).sortedRuns(log, runs) {
			var got, want []Key
			next := sorted.changes(runs, func(err error) { t.Fatal(err) })
			for keys := next(); keys != nil; keys = next() {
				got = append(got, keys...)
			}
			for quad, remove := range isRemoved {
				want = append(want, change(Order(order).Arrange(quad), remove))
			}
			slices.SortFunc(want, func(a, b Key) int { return slices.Compare(a[:], b[:]) })
			if !slices.Equal(got, want) {
				t.Errorf("the run for %v of ids from %d is wrong", Order(order), smallest)
			}
		}
	}
}
