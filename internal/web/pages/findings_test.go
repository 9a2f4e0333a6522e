package pages

import "testing"

func TestAdviceOfOlderStoresNamesNoCommand(t *testing.T) {
	for stored, want := range map[string]string{
		"Give a DCMI type such as Text; --set type=... gives one to every record.": "Give a DCMI type such as Text.",
		"If it is right, put it in a rights column, or give --set rights=URI.":     "If it is right, put it in a rights column.",
		"Name it. Or run bifolium remap.":                                          "Name it.",
		"--force drops it.":                                                        "",
		"Write Bridges--Idaho; not Bridges -- Idaho.":                              "Write Bridges--Idaho; not Bridges -- Idaho.",
	} {
		if got := withoutCommands(stored); got != want {
			t.Errorf("%q gives %q, want %q", stored, got, want)
		}
	}
}
