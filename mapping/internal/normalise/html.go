package normalise

import (
	"html"
	"regexp"
	"strings"
)

var (
	// A reference needs its semicolon, or "&copy=1" in an address would be one.
	reference = regexp.MustCompile(`&#?\w{2,8};`)
	// Only the tags that editors write are known, so "<illegible>" and "a < b" are text.
	formatting = regexp.MustCompile(`(?i)</?(?:a|b|i|u|em|strong|span|font|sub|sup|cite|img)(?:\s+[\w-]+\s*=[^<>]*)?>`)
	lineEnd    = regexp.MustCompile(`(?i)(?:\s*</?(?:p|br|div|ul|ol|li|h[1-6]|blockquote)(?:\s+[\w-]+\s*=[^<>]*)?\s*/?>)+\s*`)
	anchor     = regexp.MustCompile(`(?is)<a\s[^<>]*?href\s*=\s*["'](https?://[^"']+)["'][^<>]*>(.*?)</a>`)
)

// Unescape replaces HTML's character references, such as "&amp;", by their characters.
func Unescape(text string) string {
	if strings.IndexByte(text, '&') < 0 || strings.IndexByte(text, ';') < 0 {
		return text
	}
	return reference.ReplaceAllStringFunc(text, func(name string) string {
		// What ends in a semicolon still is not one reference: "&notes;" gives "¬es;".
		if character := html.UnescapeString(name); !strings.HasSuffix(character, ";") {
			return character
		}
		return name
	})
}

// StripTags makes plain text of what a web editor wrote. Paragraphs become lines, and
// a link's address follows its label.
func StripTags(text string) string {
	if !strings.Contains(text, "</") && !strings.Contains(text, "<br") && !strings.Contains(text, "<BR") {
		return text
	}
	text = anchor.ReplaceAllStringFunc(text, func(link string) string {
		found := anchor.FindStringSubmatch(link)
		if address, label := found[1], found[2]; !strings.Contains(label, address) {
			return label + " (" + address + ")"
		}
		return found[2]
	})
	return strings.TrimSpace(lineEnd.ReplaceAllString(formatting.ReplaceAllString(text, ""), "\n"))
}
