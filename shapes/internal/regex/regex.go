// Package regex runs the XPath regular expressions of sh:pattern.
package regex

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"strings"
	"time"
	"unicode"

	"github.com/dlclark/regexp2"

	"github.com/bifolium/bifolium/rdf/xsd"
)

// backtrackingLimit bounds one search by an expression that has to backtrack.
const backtrackingLimit = time.Second

// Matcher reports whether a text has a match. It is safe for concurrent use.
type Matcher func(text []byte) (bool, error)

// Compile returns a matcher that takes linear time, unless the expression needs
// what only backtracking gives, such as a back-reference, or \b beyond ASCII.
func Compile(pattern, flags string) (Matcher, error) {
	translated, err := xsd.TranslateRegexp(pattern, flags)
	if err != nil {
		return nil, err
	}
	linear, linearErr := regexp.Compile(translated)
	backtracking, err := regexp2.Compile(translated, regexp2.None)
	if linearErr == nil && (err != nil || !strings.Contains(strings.ToLower(translated), `\b`)) {
		return func(text []byte) (bool, error) { return linear.Match(text), nil }, nil
	}
	if err != nil {
		// The whole message would quote the translation, which the user never saw.
		if invalid, ok := errors.AsType[*syntax.Error](linearErr); ok {
			err = errors.New(invalid.Code.String())
		}
		return nil, err
	}
	backtracking.MatchTimeout = backtrackingLimit
	return func(text []byte) (bool, error) {
		if linear != nil && !bytes.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
			return linear.Match(text), nil
		}
		found, err := backtracking.MatchString(string(text))
		if err != nil {
			return false, fmt.Errorf("the pattern %.60q took more than %v on one value; write it without back-references, look-around or \\b", pattern, backtrackingLimit)
		}
		return found, nil
	}, nil
}
