package rdfstore

import "testing"

// MapAsOnWindows keeps the stores of a test from reserving addresses.
func MapAsOnWindows(t *testing.T) {
	before := reservesAddresses
	reservesAddresses = false
	t.Cleanup(func() { reservesAddresses = before })
}
