package main

import "testing"

func TestEachCommandIsListedUnderItsOwnName(t *testing.T) {
	for _, group := range new(app).commandGroups() {
		for name, newCommand := range group.makers {
			if got := newCommand().Name(); got != name {
				t.Errorf("%s is listed as %s", got, name)
			}
		}
	}
}
