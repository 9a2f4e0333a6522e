package pages

import (
	"reflect"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/catalog"
)

func TestADifferenceShowsOnlyWhatDiffers(t *testing.T) {
	long, near := strings.Repeat("é", 1000), strings.Repeat("é", contextShown)
	for name, c := range map[string]struct {
		before, after []string
		want          shownDifference
	}{
		"one of several": {
			[]string{long, "Mills"}, []string{long, "Dams"},
			shownDifference{Before: []string{"Mills"}, After: []string{"Dams"}, Unchanged: 1},
		},
		"added":     {[]string{"Mills"}, []string{"Mills", "Dams"}, shownDifference{After: []string{"Dams"}, Unchanged: 1}},
		"reordered": {[]string{"a", "b"}, []string{"b", "a"}, shownDifference{Before: []string{"a", "b"}, After: []string{"b", "a"}}},
		"deep in a long value": {
			[]string{long + "teh" + long + privateMark}, []string{long + "a" + long + privateMark},
			shownDifference{
				Before: []string{"…" + near + "teh" + near + "…" + privateMark},
				After:  []string{"…" + near + "a" + near + "…" + privateMark},
			},
		},
		"published": {
			[]string{long + privateMark}, []string{long},
			shownDifference{Before: []string{near + near + "…" + privateMark}, After: []string{near + near + "…"}},
		},
	} {
		if got := showDifference(catalog.Difference{Before: c.before, After: c.after}); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
	if got := clipValue(long + privateMark); !strings.HasSuffix(got, "…"+privateMark) {
		t.Errorf("a long private value lost its mark: %s", got)
	}
}
