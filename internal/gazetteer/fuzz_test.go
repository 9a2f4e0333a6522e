package gazetteer_test

import (
	"slices"
	"testing"

	"github.com/bifolium/bifolium/internal/gazetteer"
)

func FuzzPlace(f *testing.F) {
	f.Add("Ithaca (Tompkins County, N.Y. : Town)", "42.4", "-76.5")
	f.Add("United States--Ohio--Dayton", "NaN", "1e400")
	f.Fuzz(func(t *testing.T, text, latitude, longitude string) {
		regions := slices.Concat(gazetteer.Parse(text).Regions, gazetteer.Locate(text))
		if slices.Contains(regions, nil) {
			t.Fatalf("%q lies in a region that is nil", text)
		}
		point, ok := gazetteer.ParsePoint(latitude, longitude)
		if !ok {
			return
		}
		if region := gazetteer.At(point); region != nil && !region.MayHold(point) {
			t.Errorf("%v is in %s, which cannot hold it", point, region.Name())
		}
	})
}
