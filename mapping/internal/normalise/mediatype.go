package normalise

import (
	_ "embed"
	"strings"
	"sync"
)

//go:embed data/mediatypes.txt
var mediaTypeData string

var mediaTypeSpellings = sync.OnceValue(func() map[string]string {
	index := map[string]string{}
	for line := range strings.Lines(mediaTypeData) {
		if names := strings.Fields(line); !strings.HasPrefix(line, "#") {
			for _, name := range names {
				index[name] = names[0]
			}
		}
	}
	return index
})

// MediaType returns a media type in its registered spelling. It reports false if
// the text is not a media type.
func MediaType(text string) (string, bool) {
	top, subtype, found := strings.Cut(text, "/")
	if !found || subtype == "" || strings.ContainsAny(subtype, " /") {
		return "", false
	}
	switch strings.ToLower(top) {
	case "application", "audio", "font", "image", "message", "model", "multipart", "text", "video":
	default:
		return "", false
	}
	lower := strings.ToLower(text)
	if registered, found := mediaTypeSpellings()[lower]; found {
		return registered, true
	}
	return lower, true
}
