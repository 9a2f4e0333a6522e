package authority

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/bifolium/bifolium/internal/gazetteer"
	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/link/internal/lexicon"
	"github.com/bifolium/bifolium/internal/link/internal/naco"
)

// form is a term as a vocabulary might write it.
type form struct {
	text, key string
	// how names the habits that were undone, and doubt says why that may be wrong.
	how, doubt string
	// strict means that the comma and the subdivisions must agree too.
	strict bool
	// onlyNames and onlyTopics limit the headings that the form may fit.
	onlyNames, onlyTopics bool
	// openDate means that a heading may add a year of death, and reopened that the
	// term's own has been taken off.
	openDate, reopened bool
	// singular is the text from which a plural was made.
	singular string
	// turned means that the words have been put in another order.
	turned bool
	// guessed means that the form has a qualifier which only the record's other places suggest.
	guessed bool
	// steps counts the habits that were undone.
	steps int
}

// mostForms bounds the ways in which habits are combined.
const mostForms = 64

// forms undoes cataloguers' habits in a text, singly and together.
func forms(text string, q *Query) []form {
	all := []form{{text: text}}
	for _, habit := range []struct {
		name string
		undo func(form) []form
	}{
		{"dashes", mendDashes},
		{"relator", dropRelator},
		{"dates", modernDates},
		{"place", func(f form) []form { return qualifyPlace(f, q) }},
		{"abbreviation", swapAbbreviations},
		{"title", dropTitle},
		{"inverted", invert},
		{"history", insertHistory},
		{"compound", respace},
		{"closed date", reopenDates},
		{"plural", changeNumber},
	} {
		for _, f := range all {
			for _, next := range habit.undo(f) {
				if len(all) < mostForms && !slices.ContainsFunc(all, func(other form) bool { return other.text == next.text }) {
					next.how = strings.TrimPrefix(f.how+", "+habit.name, ", ")
					next.steps++
					all = append(all, next)
				}
			}
		}
	}
	for i := range all {
		f := &all[i]
		born, died := years(f.text)
		f.key, f.openDate = naco.Key(f.text), born != "" && died == "" && !f.reopened
	}
	return slices.DeleteFunc(all, func(f form) bool { return f.key == "" })
}

var (
	dash      = lazyregexp.New(`\s*(?:-{2,}|[—―]+)\s*|\s+[-–]\s+|–`)
	yearRange = lazyregexp.New(`(\d)\s*[-–—]\s*(\d|$)`)
)

// withDashes writes every dash that divides a heading as "--".
func withDashes(text string) string {
	if !strings.ContainsAny(text, "-–—―") {
		return text
	}
	return dash.ReplaceAllString(yearRange.ReplaceAllString(text, "$1-$2"), "--")
}

func mendDashes(f form) []form {
	f.text = withDashes(f.text)
	return []form{f}
}

func dropRelator(f form) []form {
	f.text = lexicon.WithoutRelators(f.text)
	return []form{f}
}

// dropTitle takes the title off "Dr. Ida Trask, 1850-1920".
func dropTitle(f form) []form {
	title, name, _ := strings.Cut(f.text, " ")
	if !lexicon.Titles.Has(title) || !strings.Contains(name, " ") {
		return nil
	}
	f.text, f.onlyNames = name, true
	return []form{f}
}

var token = lazyregexp.New(`(?:\pL\.){2,}|[\pL\pM']+\.?|&`)

// swapAbbreviations spells abbreviations out, in each of their senses, and puts in
// the ones that LC's headings have.
func swapAbbreviations(f form) (swapped []form) {
	places := token.FindAllStringIndex(f.text, -1)
	for _, swap := range []func(word string) string{
		func(word string) string { return lexicon.Expand(word, 0) },
		func(word string) string { return lexicon.Expand(word, 1) },
		lexicon.Abbreviate,
	} {
		next := f
		for _, at := range slices.Backward(places) {
			if other := swap(strings.ToLower(f.text[at[0]:at[1]])); other != "" {
				next.text = next.text[:at[0]] + other + next.text[at[1]:]
			}
		}
		swapped = append(swapped, next)
	}
	return swapped
}

// nameEnd is what follows a name in either order: a suffix, dates or a qualifier.
var nameEnd = lazyregexp.New(`(,? (Jr|Sr)\b|,? *[(\[]|,? +-?\d|--).*`)

// invert turns "Mark Twain" into "Twain, Mark", and a topic either way.
func invert(f form) (inverted []form) {
	end := nameEnd.FindString(f.text)
	name := strings.TrimSuffix(f.text, end)
	f.strict, f.turned = true, true
	if strings.Count(name, ",") == 1 {
		noun, adjective, _ := strings.Cut(name, ",")
		f.text, f.onlyTopics = strings.TrimSpace(adjective)+" "+noun+end, true
		return []form{f}
	}
	words := strings.Fields(name)
	if len(words) < 2 || strings.Contains(name, ",") {
		return nil
	}
	turn := func(at int) form {
		f.text = strings.TrimSuffix(strings.Join(words[at:], " "), ".") + ", " + strings.Join(words[:at], " ") + end
		return f
	}
	last := len(words) - 1
	inverted = append(inverted, turn(last))
	for at := last - 1; at > 0 && lexicon.Particles.Has(words[at]); at-- {
		inverted = append(inverted, turn(at))
	}
	if last > 1 {
		// A surname may be two words: "García Márquez, Gabriel".
		inverted = append(inverted, turn(last-1))
		f.onlyTopics = true
		inverted = append(inverted, turn(1))
	}
	return inverted
}

// insertHistory turns "United States Civil War, 1861-1865" into a period of the country's history.
func insertHistory(f form) (inserted []form) {
	if born, died := years(f.text); born == "" || died == "" || f.turned {
		return nil
	}
	words := strings.Fields(strings.ReplaceAll(f.text, "--", " "))
	for i := 1; i < min(len(words), 4); i++ {
		if place := strings.Join(words[:i], " "); gazetteer.Named(place) != nil {
			f.text, f.onlyTopics = place+"--History--"+strings.Join(words[i:], " "), true
			inserted = append(inserted, f)
		}
	}
	return inserted
}

// respace closes an open compound ("Saw mill") and opens a closed one ("riverboat").
func respace(f form) (respaced []form) {
	// A shorter piece would be found in any word by chance.
	const leastPiece, mostWords = 3, 3
	end := nameEnd.FindString(f.text)
	words := strings.Fields(strings.ReplaceAll(strings.TrimSuffix(f.text, end), "-", " "))
	if len(words) > mostWords || f.turned || f.onlyNames || strings.Contains(f.text, ",") {
		return nil
	}
	f.onlyTopics = true
	add := func(from, to int, text string) {
		f.text = strings.Join(slices.Concat(words[:from], []string{text}, words[to:]), " ") + end
		respaced = append(respaced, f)
	}
	for i := 1; i < len(words); i++ {
		add(i-1, i+1, words[i-1]+words[i])
	}
	for i, word := range words {
		for cut := leastPiece; cut <= len(word)-leastPiece; cut++ {
			if utf8.RuneStart(word[cut]) {
				add(i, i+1, word[:cut]+" "+word[cut:])
			}
		}
	}
	return respaced
}

// changeNumber makes the main heading plural, as LC has things that can be counted, or else singular. One
// word often changes its sense that way ("Glasses"), and is only put to a person.
func changeNumber(f form) []form {
	end := nameEnd.FindString(f.text)
	main := strings.TrimRight(strings.TrimSuffix(f.text, end), ". ")
	cut := strings.LastIndexByte(main, ' ') + 1
	word := strings.ToLower(main[cut:])
	plural, isSingular := lexicon.Plural(word)
	if len(word) < 3 || f.onlyNames || strings.Contains(main, ",") && (isSingular || f.turned) {
		return nil
	}
	f.onlyTopics = true
	if !isSingular {
		if cut == 0 || f.turned || lexicon.PluralSenses.Has(word) {
			f.doubt = "the singular may mean something else"
		}
		f.text = main[:cut] + strings.Join(naco.Words(naco.Key(word)), " ") + end
		return []form{f}
	}
	if strings.HasSuffix(word, "ing") {
		f.doubt = "an activity and its product may be different things"
	} else if cut == 0 && lexicon.PluralSenses.Has(plural) {
		f.doubt = "the plural may mean something else"
	}
	if end == "" || strings.HasPrefix(end, "--") {
		f.singular = main
	}
	f.text = main[:cut] + plural + end
	return []form{f}
}
