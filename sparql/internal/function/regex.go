package function

import (
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"strings"
	"time"

	"github.com/dlclark/regexp2"

	"github.com/bifolium/bifolium/rdf/xsd"
)

// backtrackingLimit bounds one search by an expression that needs backtracking.
const backtrackingLimit = time.Second

// regex is a compiled regular expression. Most run in linear time, on package
// regexp. Only those that it cannot express, such as back-references, backtrack.
// Its \b knows only ASCII letters, so an expression with one is compiled both ways.
type regex struct {
	pattern, flags string
	err            error
	linear         *regexp.Regexp
	backtracking   *regexp2.Regexp
}

// CheckRegex says what is wrong with a regular expression, if anything is.
func CheckRegex(pattern, flags string) error { return compileRegex(pattern, flags).err }

// MatchesEmpty reports whether a regular expression matches "", so that REPLACE
// cannot use it.
func MatchesEmpty(pattern, flags string) bool {
	switch r := compileRegex(pattern, flags); {
	case r.err != nil:
		return false
	case r.linear != nil:
		return r.linear.MatchString("")
	default:
		found, _ := r.backtracking.MatchString("") // A search that times out has found nothing.
		return found
	}
}

func compileRegex(pattern, flags string) *regex {
	r := &regex{pattern: pattern, flags: flags}
	translated, err := xsd.TranslateRegexp(pattern, flags)
	if err != nil {
		r.err = err
		return r
	}
	if r.linear, err = regexp.Compile(translated); err == nil && !strings.Contains(strings.ToLower(translated), `\b`) {
		return r
	}
	if r.backtracking, r.err = regexp2.Compile(translated, regexp2.None); r.err == nil {
		r.backtracking.MatchTimeout = backtrackingLimit
	} else if err == nil {
		r.err = nil
	} else if invalid, ok := errors.AsType[*syntax.Error](err); ok {
		// The rest of the message quotes the translation, which the user never saw.
		r.err = errors.New(invalid.Code.String())
	}
	return r
}

func (r *regex) isLinearOn(text string) bool {
	return r.linear != nil && (r.backtracking == nil || isASCII(text))
}

// regexFor returns the expression for a call's arguments, or nil if they are
// not valid. It is nearly always the same one as last time.
func (c *call) regexFor(text, pattern *Value, optionalFlags []*Value) *regex {
	flags := ""
	if len(optionalFlags) > 0 {
		if flags = optionalFlags[0].text(); !optionalFlags[0].IsSimple() {
			return nil
		}
	}
	if !text.isString() || !pattern.IsSimple() {
		return nil
	}
	if c.regex == nil || c.regex.pattern != pattern.text() || c.regex.flags != flags {
		c.regex = compileRegex(pattern.text(), flags)
	}
	if c.regex.err != nil {
		return nil
	}
	return c.regex
}

func (c *call) failSlowRegex() {
	c.Fail(fmt.Errorf("the regular expression %.60q took more than %v on one value: write it without back-references, look-around or \\b",
		c.regex.pattern, backtrackingLimit))
}

func (c *call) isMatch(text string) bool {
	if c.regex.isLinearOn(text) {
		return c.regex.linear.MatchString(text)
	}
	found, err := c.regex.backtracking.MatchString(text)
	if err != nil {
		c.failSlowRegex()
	}
	return found
}

// allMatches returns, for each match, the offsets of its groups.
func (c *call) allMatches(text string) (all [][]int) {
	const bytesPerMatch = 64
	most := c.Room() / bytesPerMatch
	defer func() { c.fits((len(all) + 1) * bytesPerMatch) }()
	if c.regex.isLinearOn(text) {
		return c.regex.linear.FindAllStringSubmatchIndex(text, most)
	}
	var offsets []int // regexp2 counts characters, not bytes
	for offset := range text + " " {
		offsets = append(offsets, offset)
	}
	match, err := c.regex.backtracking.FindStringMatch(text)
	for ; match != nil && len(all) < most; match, err = c.regex.backtracking.FindNextMatch(match) {
		var groups []int
		for _, group := range match.Groups() {
			groups = append(groups, offsets[group.Index], offsets[group.Index+group.Length])
		}
		all = append(all, groups)
	}
	if err != nil {
		c.failSlowRegex()
	}
	return all
}

func matches(c *call, args []*Value) *Value {
	if c.regexFor(args[0], args[1], args[2:]) == nil {
		return nil
	}
	return Boolean(c.isMatch(args[0].text()))
}

// replace is fn:replace, for which a pattern that matches "" is an error.
func replace(c *call, args []*Value) *Value {
	if c.regexFor(args[0], args[1], args[3:]) == nil || !args[2].IsSimple() || c.isMatch("") {
		return nil
	}
	text, replacement := args[0].text(), args[2].text()
	if strings.Contains(c.regex.flags, "q") {
		replacement = strings.NewReplacer(`\`, `\\`, `$`, `\$`).Replace(replacement)
	}
	var result []byte
	done, valid := 0, false
	for _, groups := range c.allMatches(text) {
		result = append(result, text[done:groups[0]]...)
		if result, valid = c.expand(result, replacement, text, groups); !valid {
			return nil
		}
		done = groups[1]
	}
	return c.like(args[0], string(result)+text[done:])
}

// expand appends a replacement, with the text of a group for each $N.
func (c *call) expand(result []byte, replacement, text string, groups []int) (_ []byte, valid bool) {
	digitAt := func(i int) bool { return i < len(replacement) && '0' <= replacement[i] && replacement[i] <= '9' }
	for i := 0; i < len(replacement); i++ {
		switch rest := replacement[i:]; {
		case strings.HasPrefix(rest, `\\`), strings.HasPrefix(rest, `\$`):
			i++
			result = append(result, rest[1])
		case rest[0] == '$' && digitAt(i+1):
			i++
			group := int(replacement[i] - '0')
			for ; digitAt(i+1) && group*10+int(replacement[i+1]-'0') < len(groups)/2; i++ {
				group = group*10 + int(replacement[i+1]-'0')
			}
			if group < len(groups)/2 && groups[2*group] >= 0 {
				result = append(result, text[groups[2*group]:groups[2*group+1]]...)
			}
		case rest[0] == '$', rest[0] == '\\':
			return nil, false
		default:
			result = append(result, rest[0])
		}
		if !c.fits(len(result)) {
			return nil, false
		}
	}
	return result, true
}
