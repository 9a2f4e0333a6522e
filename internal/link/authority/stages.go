package authority

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/link/authority/internal/dump"
	"github.com/bifolium/bifolium/internal/link/authority/internal/heading"
	"github.com/bifolium/bifolium/internal/link/internal/naco"
)

// stage is the rule by which a term was found to be a heading, surest first.
type stage int

const (
	exact stage = iota
	normalised
	variant
	deprecated
	habit
	withdrawn
)

var stages = [...]struct {
	name  string
	score float64
}{{"exact", 1}, {"normalised", 0.98}, {"variant", 0.95}, {"deprecated", 0.93}, {"habit", 0.9}, {"cancelled", 0.86}}

// unlikelyScore is that of a hit which the evidence is against.
const unlikelyScore = 0.66

// hit is a heading that a term stands for by rule.
type hit struct {
	*Heading
	stage stage
	// rank is the place of the heading's vocabulary in the query.
	rank int
	// indirect means that a habit led to a variant, not to the authorised label.
	indirect bool
	// unlikely means that the evidence is against the heading, and misfit that its type is not the usual
	// one in the field.
	unlikely, misfit bool
	// broader means that the heading may cover more than the term.
	broader bool
	// guessed and steps are those of the form that led to the heading.
	guessed bool
	steps   int
	// label is the one that fitted.
	label string
	// how adds to the stage's name, and doubt says why the hit is not safe.
	how, doubt string
}

// tier groups the hits among which the order of vocabularies decides.
func (h hit) tier() int {
	if h.Subdivision {
		return 2*int(max(h.stage, deprecated)) + 1
	}
	if h.stage == normalised {
		return 0
	}
	return 2 * int(h.stage)
}

func compareHits(a, b hit) int {
	return cmp.Or(
		falseFirst(a.unlikely, b.unlikely), a.tier()-b.tier(), falseFirst(a.broader, b.broader), a.rank-b.rank,
		falseFirst(a.misfit, b.misfit), int(a.stage-b.stage), falseFirst(a.indirect, b.indirect), a.steps-b.steps,
	)
}

func falseFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

// suspect keeps a hit from being linked automatically, unless the reason is empty.
func (h *hit) suspect(reason string) { h.doubt = cmp.Or(h.doubt, reason) }

// contradict notes evidence against a hit, unless the reason is empty.
func (h *hit) contradict(reason string) {
	if reason != "" {
		h.doubt, h.unlikely = reason, true
	}
}

func (h hit) candidate() Candidate {
	details := slices.DeleteFunc([]string{h.how, h.doubt}, func(text string) bool { return text == "" })
	score := stages[h.stage].score
	if h.tier() == 0 && h.rank > 0 {
		score = stages[normalised].score
	} else if h.Subdivision {
		score = stages[max(h.stage, habit)].score
	}
	if h.broader {
		details = append(details, "the heading may be broader")
	}
	if h.unlikely {
		score = unlikelyScore
	}
	reason := stages[h.stage].name
	if len(details) > 0 {
		reason += ": " + strings.Join(details, "; ")
	}
	return Candidate{h.URI, h.Label, score, reason, h.Vocabulary, h.Type, h.broader}
}

// term is a text to be matched.
type term struct {
	text, key string
	// forms are the ways in which the vocabulary might write it, its own first.
	forms []form
	query *Query
	// broad means that near matches are wanted too.
	broad bool
}

func newTerm(text string, query *Query) *term {
	text = dump.Tidy(text)
	return &term{text: text, key: naco.Key(text), forms: forms(text, query), query: query}
}

// hits returns the headings on a shelf that the term stands for by rule.
func (t *term) hits(from shelf) (hits []hit) {
	for _, f := range t.forms {
		found := from.Keyed(f.key)
		if f.openDate {
			found = append(found, from.Beginning(f.key+" ", mostExtensions)...)
		}
		for _, h := range found {
			if best, ok := t.compare(f, h, from.Language()); ok && t.query.admits(h) {
				t.vet(&best, f, from)
				hits = append(hits, best)
			}
		}
	}
	if len(hits) == 0 {
		return t.qualifiedPlaces(from)
	}
	return hits
}

// vet finds what makes a hit unsafe, beyond its spelling.
func (t *term) vet(h *hit, f form, from shelf) {
	h.guessed, h.steps, h.misfit = f.guessed, f.steps, t.query.isUnusual(h.Heading)
	h.suspect(f.doubt)
	t.vetTopic(h, f, from)
	t.vetName(h)
	t.vetPerson(h, f, from)
	t.vetPlace(h, from)
}

// compare finds the best of a heading's labels that a form fits. The language is the vocabulary's.
func (t *term) compare(f form, h *Heading, language string) (best hit, found bool) {
	if f.onlyNames && !mayBePerson(h) && h.Type != heading.FamilyName || f.onlyTopics && isName(h) {
		return best, false
	}
	labels := h.Labels()
	firstTranslation := len(labels) - len(h.Translations)
	for i, label := range labels {
		this, ok := t.fit(f, label, h)
		if !ok {
			continue
		}
		written := h.Language
		if i >= firstTranslation {
			written = h.Translations[i-firstTranslation].Language
		}
		if written != "" && written != language && written != heading.PrimaryLanguage(t.query.Language) {
			this.contradict("the label is in another language (" + written + ")")
		}
		if i > 0 {
			kind := "see from "
			if i <= len(h.Former) {
				kind = "formerly "
			}
			this.indirect, this.stage = this.stage == habit, max(this.stage, variant)
			this.how = strings.TrimPrefix(this.how+", "+kind+quote(label), ", ")
			this.broader = slices.Contains(h.Narrower, label) || slices.Contains(h.Variants, label) && pointsUp(label, h)
			// "Ranges" leads to "Stoves", but "range" need not.
			if f.singular != "" && !isRewording(label, h.Label) {
				this.suspect("only the plural matches")
			}
		}
		if !found || compareHits(this, best) < 0 {
			best, found = this, true
		}
	}
	return best, found
}

// fit compares a form with one label.
func (t *term) fit(f form, label string, h *Heading) (hit, bool) {
	found := hit{Heading: h, stage: habit, how: f.how, label: label}
	switch key := naco.Key(label); {
	case datesConflict(f.text, label):
		return found, false
	case key != f.key:
		found.how = strings.TrimPrefix(f.how+", open date", ", ")
		return found, f.openDate && closes(key, f.key)
	case label == t.text:
		found.stage = exact
	case naco.Normalise(label) == naco.Normalise(f.text):
		if f.how == "" {
			found.stage = normalised
		}
	case f.strict:
		return found, false
	default:
		found.how = cmp.Or(f.how, "punctuation")
		// "Henry James" is not "Henry, James".
		if mayBePerson(h) && strings.Contains(label, ",") && !strings.Contains(f.text, ",") && !isQualified(label) {
			found.doubt = "the term does not say which is the surname"
		}
	}
	return found, true
}

// isQualified reports whether a name has a date or a qualifier.
func isQualified(label string) bool { return strings.ContainsAny(label, "(0123456789") }

var addition = lazyregexp.New(`\s*(\(|--|, *(-|approximately |active |[bd]\. )?\d).*`)

// bareKey is the key of a label without its qualifier, dates and subdivisions.
func bareKey(label string) string { return naco.Key(bare(label)) }

func bare(label string) string {
	if !isQualified(label) && !strings.Contains(label, "--") {
		return label
	}
	return addition.ReplaceAllString(label, "")
}
