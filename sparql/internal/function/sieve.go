package function

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bifolium/bifolium/rdf/xsd"
	"github.com/bifolium/bifolium/sparql/internal/algebra"
)

// Sieve is a quick test on the bytes of a term's text. It passes
// every term for which some condition is true, and few others.
type Sieve func(text []byte) bool

// NewSieve returns a sieve for a condition on one variable, or nil if the
// condition is not a search for constant text, or a comparison with it.
func NewSieve(condition *algebra.Expr) Sieve {
	if condition.Op == "||" {
		return eitherSieve(condition.Args)
	}
	args := condition.Args
	if len(args) < 2 || slices.ContainsFunc(args[1:], func(arg *algebra.Expr) bool { return !arg.IsTerm() }) {
		return nil
	}
	subject, recasing := withoutStr(args[0]), ""
	if subject.Op == "LCASE" || subject.Op == "UCASE" {
		subject, recasing = withoutStr(subject.Args[0]), subject.Op
	}
	sieve := textSieve(condition)
	switch {
	case !subject.IsVariable() || sieve == nil:
		return nil
	case recasing == "LCASE":
		return recased('A', lowerCase, sieve)
	case recasing == "UCASE":
		return recased('a', upperCase, sieve)
	}
	return sieve
}

func withoutStr(expr *algebra.Expr) *algebra.Expr {
	if expr.Op == "STR" {
		return expr.Args[0]
	}
	return expr
}

func eitherSieve(conditions []*algebra.Expr) Sieve {
	sieves := make([]Sieve, len(conditions))
	for i, condition := range conditions {
		if sieves[i] = NewSieve(condition); sieves[i] == nil {
			return nil
		}
	}
	return func(text []byte) bool {
		return slices.ContainsFunc(sieves, func(sieve Sieve) bool { return sieve(text) })
	}
}

func textSieve(condition *algebra.Expr) Sieve {
	operand := new(Value).Set(condition.Args[1].Term)
	sought := []byte(operand.text())
	switch condition.Op {
	case "CONTAINS":
		return func(text []byte) bool { return bytes.Contains(text, sought) }
	case "STRSTARTS":
		return func(text []byte) bool { return bytes.HasPrefix(text, sought) }
	case "STRENDS":
		return func(text []byte) bool { return bytes.HasSuffix(text, sought) }
	case "=", "<", "<=", ">", ">=":
		return orderSieve(condition.Op, operand)
	case "REGEX":
		flags := ""
		if len(condition.Args) == 3 {
			flags = condition.Args[2].Term.Value()
		}
		return regexSieve(operand.text(), flags)
	case Keywords:
		return keywordSieve(operand.text())
	}
	return nil
}

// orderSieve compares with a string, or with a date of the form YYYY-MM-DD. Dates
// of that length are in the order of their texts.
func orderSieve(op string, bound *Value) Sieve {
	const dateLength = len("2006-01-02")
	isDate := bound.kind() == xsd.Date && len(bound.text()) == dateLength
	if !isDate && !bound.isString() {
		return nil
	}
	holds := [3]bool{strings.Contains(op, "<"), strings.Contains(op, "="), strings.Contains(op, ">")}
	limit := []byte(bound.text())
	return func(text []byte) bool {
		return isDate && len(text) != dateLength || holds[bytes.Compare(text, limit)+1]
	}
}

func keywordSieve(search string) Sieve {
	var stems [][]byte
	for _, word := range searchWords(search) {
		stems = append(stems, []byte(strings.TrimSuffix(word, "*")))
	}
	return recased('A', fold, func(text []byte) bool {
		return !slices.ContainsFunc(stems, func(stem []byte) bool { return !bytes.Contains(text, stem) })
	})
}

func regexSieve(pattern, flags string) Sieve {
	translated, err := xsd.TranslateRegexp(pattern, flags)
	if err != nil {
		return nil
	}
	machine := newAutomaton(translated)
	if machine == nil {
		return nil
	}
	// Package bytes finds a literal beginning faster than any automaton.
	if prefix, _ := machine.program.Prefix(); len(prefix) > 1 {
		literal := []byte(prefix)
		return func(text []byte) bool {
			start := bytes.Index(text, literal)
			return start >= 0 && machine.mayMatch(text[start:])
		}
	}
	return machine.mayMatch
}

// recased applies a sieve after a change of case, which in ASCII swaps the case
// of the 26 letters from first on. It passes any text in which the change to a
// character depends on its neighbours.
func recased(first byte, change func(string) string, sieve Sieve) Sieve {
	var changed []byte
	known := map[rune]string{}
	return func(text []byte) bool {
		for changed = changed[:0]; ; {
			if changed, text = appendSwapped(changed, text, first); len(text) == 0 {
				return sieve(changed)
			}
			r, width := utf8.DecodeRune(text)
			replacement, ok := known[r]
			if !ok {
				// A final sigma has its own form, and marks that are kept may be reordered.
				if replacement = change(string(r)); r == 'Σ' || strings.ContainsFunc(replacement, unicode.IsMark) {
					return true
				}
				known[r] = replacement
			}
			changed, text = append(changed, replacement...), text[width:]
		}
	}
}

// appendSwapped appends the ASCII that a text begins with, with the case of the 26
// letters from first on swapped, and returns the rest of the text.
func appendSwapped(changed, text []byte, first byte) (_, rest []byte) {
	const ones, highBits = 0x0101010101010101, 0x8080808080808080
	from, beyond := ones*uint64(0x80-first), ones*uint64(0x80-first-26)
	for ; len(text) >= 8; text = text[8:] {
		eight := binary.LittleEndian.Uint64(text)
		if eight&highBits != 0 {
			break
		}
		// Each sum sets the high bit of the bytes that reach a bound.
		letters := (eight + from) &^ (eight + beyond) & highBits
		changed = binary.LittleEndian.AppendUint64(changed, eight^letters>>2)
	}
	for ; len(text) > 0 && text[0] < utf8.RuneSelf; text = text[1:] {
		if c := text[0]; c-first < 26 {
			changed = append(changed, c^0x20)
		} else {
			changed = append(changed, c)
		}
	}
	return changed, text
}
