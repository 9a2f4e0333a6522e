package weburi

import (
	"fmt"
	"strings"

	"github.com/bifolium/bifolium/internal/lazyregexp"
)

var (
	// uriStart is a scheme, with a well-formed authority if there is one.
	uriStart = lazyregexp.New(
		`^[a-zA-Z][a-zA-Z0-9+.-]*:(//([\w.~!$&'()*+,;=:-]*@)?(\[[0-9a-fA-F:.]+\]|[\pL\pN_.~-]*)(:\d{1,5})?([/?]|$))?`)
	percentEscape = lazyregexp.New(`^%[0-9a-fA-F]{2}`)
)

// AnyURI percent-encodes the characters for which a validator would refuse an IRI as an xs:anyURI:
// brackets, a stray percent sign, a second number sign, and the colons of a malformed host.
func AnyURI(iri string) string {
	beforeFragment, _, _ := strings.Cut(iri, "#")
	start := len(uriStart.FindString(beforeFragment))
	unsafe := "[]"
	if start == 0 || iri[start-1] == ':' && strings.HasPrefix(iri[start:], "//") {
		unsafe = "[]:@"
	}
	var uri strings.Builder
	uri.WriteString(iri[:start])
	for i := start; i < len(iri); i++ {
		c := iri[i]
		isStray := c == '%' && !percentEscape.MatchString(iri[i:]) || c == '#' && i > len(beforeFragment)
		if isStray || c < ' ' || strings.IndexByte(unsafe, c) >= 0 {
			fmt.Fprintf(&uri, "%%%02X", c)
		} else {
			uri.WriteByte(c)
		}
	}
	return uri.String()
}
