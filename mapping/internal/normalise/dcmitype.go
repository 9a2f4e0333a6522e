package normalise

import (
	"regexp"
	"strings"
	"sync"

	"github.com/bifolium/bifolium/ontologies"
)

// Type is what a word for a type means.
type Type struct {
	// IRI is a class of the DCMI Type Vocabulary.
	IRI string
	// Genre is set if the word says more than the class does.
	Genre bool
}

var typeIndex = sync.OnceValue(func() map[string]Type {
	index := map[string]Type{}
	for _, class := range ontologies.Types() {
		name := strings.TrimPrefix(class.IRI, ontologies.DCMIType)
		index[name], index[class.IRI] = Type{IRI: class.IRI}, Type{IRI: class.IRI}
		for _, word := range append(class.Synonyms, name) {
			index[typeKey(word)] = Type{IRI: class.IRI}
		}
		for _, word := range class.Genres {
			index[typeKey(word)] = Type{IRI: class.IRI, Genre: true}
		}
	}
	return index
})

// typeKey makes one key of "Still Images", "still-image" and "StillImage".
func typeKey(word string) string {
	key := strings.ReplaceAll(words(word), " ", "")
	if stem, found := strings.CutSuffix(key, "ies"); found {
		return stem + "y"
	}
	if stem, found := strings.CutSuffix(key, "ie"); found {
		return stem + "y"
	}
	return strings.TrimSuffix(strings.TrimSuffix(key, "s"), "e")
}

var compoundMark = regexp.MustCompile(`/|,| - |--| or `)

// compoundType reads two known words, as in "Dissertation/Thesis". It gives no class
// if they differ, as those of "Text/Image" do.
func compoundType(text string) (class Type, isCompound bool) {
	parts := compoundMark.Split(text, 3)
	if len(parts) != 2 {
		return Type{}, false
	}
	first, second := typeIndex()[typeKey(parts[0])].IRI, typeIndex()[typeKey(parts[1])].IRI
	if first == second || (first == ontologies.DCMIType+"Image" && strings.HasSuffix(second, "Image")) {
		class = Type{IRI: second, Genre: true}
	}
	return class, first != "" && second != ""
}

// ReadType finds the DCMI type for a word, a URI or a media type.
func ReadType(text string) (Type, bool) {
	index := typeIndex()
	if class, found := index[text]; found {
		return class, true
	}
	if class, found := index[typeKey(text)]; found {
		return class, true
	}
	if class, isCompound := compoundType(text); isCompound {
		return class, class.IRI != ""
	}
	if mediaType, ok := MediaType(text); ok {
		class, found := index[typeKey(mediaType[:strings.IndexByte(mediaType, '/')])]
		return class, found
	}
	if strings.Contains(text, ":") && !strings.Contains(text, " ") {
		if class, found := index[typeKey(text[strings.LastIndexAny(text, "/#:")+1:])]; found {
			return class, true
		}
	}
	// Getty's terms carry a qualifier: "letters (correspondence)".
	word, _, qualified := strings.Cut(text, " (")
	class, found := index[typeKey(word)]
	class.Genre = true
	return class, found && qualified
}
