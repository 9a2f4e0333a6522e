package function

import (
	"fmt"
	"regexp/syntax"
	"slices"
	"unicode/utf8"
)

// maxStates bounds an automaton to 2 MB.
const maxStates = 2000

// automaton tells whether a regular expression may match a text, at the cost of
// one table look-up a byte, where package regexp follows every alternative in
// turn. It is deterministic, and its states are built as they are reached.
//
// It takes every assertion but the start and the end of the text to hold, and
// gives up when it grows too large, so it errs only towards yes.
type automaton struct {
	program *syntax.Prog
	// next holds 256 entries for each state: by ASCII byte, the offset of the state
	// that follows, or one of the constants below. wide does so for other runes.
	next    []int32
	wide    map[[2]int32]int32
	states  []automatonState
	offsets map[string]int32
	start   int32
}

// automatonState is a set of places in the program.
type automatonState struct {
	places       []uint32
	acceptsAtEnd bool
}

const (
	notBuilt int32 = -1 - iota
	accepted
	rejected
)

// newAutomaton returns nil for an expression that is large, or that package regexp
// refuses.
func newAutomaton(expression string) *automaton {
	parsed, err := syntax.Parse(expression, syntax.Perl)
	if err != nil {
		return nil
	}
	program, err := syntax.Compile(parsed.Simplify())
	if err != nil || len(program.Inst) > maxStates {
		return nil
	}
	a := &automaton{program: program, wide: map[[2]int32]int32{}, offsets: map[string]int32{}}
	a.start = a.state([]uint32{uint32(program.Start)}, syntax.EmptyBeginText)
	return a
}

func (a *automaton) mayMatch(text []byte) bool {
	at := a.start
	for i := 0; at >= 0; {
		for table := a.next; i < len(text); i++ {
			next := table[at+int32(text[i])]
			if next < 0 {
				break
			}
			at = next
		}
		if i == len(text) {
			return a.states[at/256].acceptsAtEnd
		}
		r, width := utf8.DecodeRune(text[i:])
		at, i = a.step(at, r), i+width
	}
	return at == accepted
}

func (a *automaton) step(from int32, r rune) int32 {
	if r < utf8.RuneSelf {
		if a.next[from+r] == notBuilt {
			to := a.follow(from, r)
			a.next[from+r] = to
		}
		return a.next[from+r]
	}
	to, built := a.wide[[2]int32{from, r}]
	if !built {
		if to = a.follow(from, r); len(a.wide) < 32*maxStates {
			a.wide[[2]int32{from, r}] = to
		}
	}
	return to
}

func (a *automaton) follow(from int32, r rune) int32 {
	// A match may also begin after this rune.
	places := []uint32{uint32(a.program.Start)}
	for _, place := range a.states[from/256].places {
		if instruction := &a.program.Inst[place]; instruction.Op != syntax.InstEmptyWidth && instruction.MatchRune(r) {
			places = append(places, instruction.Out)
		}
	}
	return a.state(places, 0)
}

func (a *automaton) state(from []uint32, holds syntax.EmptyOp) int32 {
	places, matched := a.closure(from, holds)
	if matched {
		return accepted
	}
	if len(places) == 0 {
		return rejected
	}
	key := fmt.Sprint(places)
	if offset, built := a.offsets[key]; built {
		return offset
	}
	if len(a.states) == maxStates {
		return accepted
	}
	_, acceptsAtEnd := a.closure(places, syntax.EmptyBeginText|syntax.EmptyEndText)
	a.offsets[key] = int32(len(a.next))
	a.states = append(a.states, automatonState{places: places, acceptsAtEnd: acceptsAtEnd})
	a.next = append(a.next, slices.Repeat([]int32{notBuilt}, 256)...)
	return a.offsets[key]
}

// closure follows the instructions that read nothing, as far as those that wait
// for a rune or for the end of the text.
func (a *automaton) closure(from []uint32, holds syntax.EmptyOp) (places []uint32, matched bool) {
	seen := map[uint32]bool{}
	for pending := slices.Clone(from); len(pending) > 0; {
		place := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; seen[place] {
			continue
		}
		seen[place] = true
		switch instruction := &a.program.Inst[place]; instruction.Op {
		case syntax.InstMatch:
			return nil, true
		case syntax.InstAlt, syntax.InstAltMatch:
			pending = append(pending, instruction.Out, instruction.Arg)
		case syntax.InstCapture, syntax.InstNop:
			pending = append(pending, instruction.Out)
		case syntax.InstEmptyWidth:
			if unmet := syntax.EmptyOp(instruction.Arg) &^ holds; unmet&syntax.EmptyEndText != 0 {
				places = append(places, place)
			} else if unmet&syntax.EmptyBeginText == 0 {
				pending = append(pending, instruction.Out)
			}
		case syntax.InstFail:
		default:
			places = append(places, place)
		}
	}
	slices.Sort(places)
	return places, false
}
