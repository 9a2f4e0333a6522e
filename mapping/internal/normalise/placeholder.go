package normalise

import (
	_ "embed"
	"strings"
	"sync"
)

//go:embed data/placeholders.txt
var placeholderData string

var placeholders = wordList(placeholderData)

// placeholderStarts has the first two bytes of each placeholder, which rule out most values at once.
var placeholderStarts = sync.OnceValue(func() *[256][256]bool {
	starts := new([256][256]bool)
	for word := range placeholders() {
		if len(word) >= 2 {
			starts[word[0]][word[1]] = true
		}
	}
	return starts
})

const longestPlaceholder = 40

// IsPlaceholder reports whether a value only says that there is no value.
func IsPlaceholder(text string) bool {
	if len(text) > longestPlaceholder {
		return false
	}
	var buffer [longestPlaceholder]byte
	key := buffer[:0]
	for _, c := range []byte(text) {
		switch c {
		case '[', ']', '(', ')', '?', '.', ',', ':', '-', '_', '|', '#', ' ':
		default:
			if 'A' <= c && c <= 'Z' {
				c += 'a' - 'A'
			}
			key = append(key, c)
			if len(key) == 2 && !placeholderStarts()[key[0]][key[1]] {
				return false
			}
		}
	}
	// "n.d." is no date, but "ND" and "N.D." may be North Dakota.
	if len(key) == 2 && (!strings.Contains(text, ".") || text == strings.ToUpper(text)) {
		return false
	}
	return len(key) == 0 || placeholders()[string(key)]
}

// IsUndated reports whether a value is a placeholder only where a date belongs.
// Bare slashes, the zeros and the day before the year 0, are what databases make of no date.
func IsUndated(text string) bool {
	switch strings.ToLower(strings.Trim(text, "[]./ ")) {
	case "", "nd", "n.d", "na", "uuuu", "xxxx", "0", "0000", "0000-00-00", "-0001", "-0001-11-30",
		"o. j", "o.j", "o. d", "o.d", "ohne datum", "ohne jahr":
		return true
	}
	return false
}
