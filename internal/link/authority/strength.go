package authority

import "strings"

// Strength is a candidate's score in a word, for people.
type Strength string

// The strengths.
const (
	// Strong means that a label or variant of the heading is the term, allowing for cataloguers' habits.
	Strong Strength = "strong"
	// Fair means that the heading has similar words.
	Fair Strength = "fair"
	// Weak means that the heading has little in common with the term, or that the evidence is against it.
	Weak Strength = "weak"
)

// Strength says how good the candidate is. A cancelled heading is weak, however well its label fits.
func (c Candidate) Strength() Strength {
	switch {
	case c.Score < worthReview || c.IsCancelled():
		return Weak
	case c.Score <= bestNear:
		return Fair
	}
	return Strong
}

// IsCancelled reports whether the candidate is a cancelled heading, which cannot be linked to.
func (c Candidate) IsCancelled() bool { return strings.HasPrefix(c.Reason, stages[withdrawn].name) }
