package xsd_test

import (
	"regexp"
	"testing"

	"github.com/bifolium/bifolium/rdf/xsd"
)

func TestTranslateRegexp(t *testing.T) {
	for _, test := range []struct{ pattern, flags, match, mismatch string }{
		{`^\w+$`, "", "Dvořák", "a b"},
		{`^\d$`, "", "٣", "x"},
		{`a.c`, "", "abc", "a\rc"},
		{`a.c`, "s", "a\nc", "ac"},
		{`^b$`, "m", "a\nb\nc", "ab"},
		{`a b [ ]c`, "x", "ab c", "a b c"},
		{`a.C`, "qi", "A.c", "abc"},
		{`^[a-z-[aeiou]]+$`, "", "rhythm", "rhyme"},
		{`^[a-z-[b-y-[m]]]+$`, "", "amz", "abz"},
		{`^[^a-[b]]$`, "", "c", "b"},
		{`^\i\c*$`, "", "dc:title-1", "1a"},
		{`^[\S]\P{IsBasicLatin}\p{Lu}$`, "", "aéÉ", "aeE"},
		{`^[a\-z]\.\$$`, "", "-.$", "b.$"},
	} {
		translated, err := xsd.TranslateRegexp(test.pattern, test.flags)
		if err != nil {
			t.Fatalf("%s: %v", test.pattern, err)
		}
		if re := regexp.MustCompile(translated); !re.MatchString(test.match) || re.MatchString(test.mismatch) {
			t.Errorf("%s became %s", test.pattern, translated)
		}
	}
	for _, bad := range [][2]string{{`a`, "g"}, {`[a`, ""}, {`a\`, ""}, {`\y`, ""}, {`\p{IsElvish}`, ""}, {`[a-[b]c]`, ""}} {
		if translated, err := xsd.TranslateRegexp(bad[0], bad[1]); err == nil {
			t.Errorf("%q became %s", bad, translated)
		}
	}
}

func FuzzTranslateRegexp(f *testing.F) {
	f.Add(`^[a-z-[aeiou]]\P{IsGreek}(a)\1$`, "ix")
	f.Fuzz(func(t *testing.T, pattern, flags string) {
		if translated, err := xsd.TranslateRegexp(pattern, flags); err == nil && translated == "" && pattern != "" && flags == "" {
			t.Errorf("%q became nothing", pattern)
		}
	})
}
