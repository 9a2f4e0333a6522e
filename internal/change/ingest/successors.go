package ingest

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/bifolium/bifolium/internal/change"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/mapping"
)

// A record is hidden, or has private values, under its id, and a later file may have the record under another.
// So each such record that an input lacks is looked for among the input's new records, and those that may be
// its successor take its privacy. Where ids are made from content, or come from another column than before, the
// records are compared by their words.

const (
	// A new record is a successor if it has leastLikeness of a predecessor's words, and nearBest of as many
	// as the new record that has most.
	leastLikeness, nearBest = 1.0 / 3, 0.75
	// mostGuesses is how many new records are hidden for a hidden one that none is like.
	mostGuesses = 10
)

// mayChangeIDs reports whether a record's id under an earlier plan tells nothing of its id now.
func mayChangeIDs(before, now mapping.Plan) bool {
	for format, column := range now.IDs {
		if earlier := before.IDs[format]; column == mapping.IDFromContent || earlier != "" && earlier != column {
			return true
		}
	}
	return false
}

// match is a new record that may be a predecessor's successor.
type match struct {
	ref      change.Ref
	likeness float64
}

// succession is the search of one ingest for successors.
type succession struct {
	*run
	// fresh lists the new records, and rows gives their rows in the input.
	fresh []change.Ref
	rows  map[change.Ref]int
	// isWhole means that the input is a new version of the source, and not only an addition to it.
	isWhole bool
	// reported holds the records that have been given a finding.
	reported map[change.Ref]bool
}

// protectSuccessors runs once the originals are stored, and before any record is removed.
func (r *run) protectSuccessors(job Job, earlier mapping.Plan) error {
	if !r.source.MayHavePredecessors() {
		return nil
	}
	s := &succession{run: r, rows: map[change.Ref]int{}, reported: map[change.Ref]bool{}}
	for _, ref := range r.order {
		if !r.source.Status(ref).Last.Existed {
			s.fresh = append(s.fresh, ref)
		}
	}
	if len(s.fresh) == 0 {
		return nil
	}
	if !mayChangeIDs(earlier, r.settings.Plan) {
		return s.matchByID(job.Choices)
	}
	s.isWhole = job.Sync || len(s.fresh) < len(r.order)
	return s.matchByWords()
}

// plainID returns an id without what is easily changed by mistake: its capitals, and the leading zeros that a
// spreadsheet program drops.
func plainID(id string) string { return strings.ToLower(strings.TrimLeft(id, "0")) }

// matchByID finds the successors whose ids are only spelt differently, or made by other rules.
func (s *succession) matchByID(choices Choices) error {
	fresh := map[string][]change.Ref{}
	for _, ref := range s.fresh {
		id := plainID(s.source.ID(ref))
		fresh[id] = append(fresh[id], ref)
	}
	_, setsID := choices.Set["id"]
	hasRules := setsID || choices.Crosswalk != nil || choices.DefaultCrosswalk || choices.Profile != nil
	predecessors, err := s.source.Predecessors(func(id string) bool {
		return !s.isRead(id) && (hasRules || fresh[plainID(id)] != nil)
	})
	if err != nil || len(predecessors) == 0 {
		return err
	}
	mapper, err := mapping.NewMapper(s.config)
	if err != nil {
		return err
	}
	for _, p := range predecessors {
		original, err := s.originalAt(p.Serial)
		if err != nil {
			return err
		}
		successors := fresh[plainID(p.ID)]
		if id := mapper.Identify(mapping.Entry{Record: original}).ID; successors == nil && id != "" {
			successors = fresh[plainID(id)]
		}
		if err := s.passOn(p, successors, false); err != nil {
			return err
		}
	}
	return nil
}

func (s *succession) matchByWords() error {
	predecessors, err := s.source.Predecessors(func(id string) bool { return !s.isRead(id) })
	if err != nil || len(predecessors) == 0 {
		return err
	}
	matches, err := s.compare(predecessors)
	if err != nil {
		return err
	}
	for i, p := range predecessors {
		if err := s.settle(p, matches[i]); err != nil {
			return err
		}
	}
	return nil
}

// compare returns, for each predecessor, the new records that have any of its telling words.
func (s *succession) compare(predecessors []change.Predecessor) ([][]match, error) {
	index, err := s.indexWords(predecessors)
	if err != nil {
		return nil, err
	}
	matches := make([][]match, len(predecessors))
	for _, ref := range s.fresh {
		record, err := s.source.Load(ref)
		if err != nil {
			return nil, err
		}
		original, err := s.w.Original(&record.Entry)
		if err = cmp.Or(err, s.w.Ctx.Err()); err != nil {
			return nil, err
		}
		s.rows[ref] = record.Row
		for i, likeness := range index.likenesses(original) {
			matches[i] = withMatch(matches[i], match{ref, likeness})
		}
	}
	return matches, nil
}

// withMatch adds a match to a list that has the best first. Of the weak ones it keeps only enough for guesses.
func withMatch(matches []match, m match) []match {
	if len(matches) >= mostGuesses && m.likeness <= matches[len(matches)-1].likeness && !isLikely(m, matches[0]) {
		return matches
	}
	at, _ := slices.BinarySearchFunc(matches, m, func(a, b match) int {
		return cmp.Or(cmp.Compare(b.likeness, a.likeness), cmp.Compare(a.ref, b.ref))
	})
	matches = slices.Insert(matches, at, m)
	for len(matches) > mostGuesses && !isLikely(matches[len(matches)-1], matches[0]) {
		matches = matches[:len(matches)-1]
	}
	return matches
}

func isLikely(m, best match) bool { return m.likeness >= max(leastLikeness, nearBest*best.likeness) }

// indexWords weighs the predecessors' words by how few of the source's earlier records have them.
func (s *succession) indexWords(predecessors []change.Predecessor) (*wordIndex, error) {
	earlier := map[uint64]bool{}
	for _, p := range predecessors {
		earlier[p.Serial] = true
	}
	for key, row := range s.w.Tx.Range(records.TableSupplied, records.Prefix(s.source.Name), "") {
		supplied, err := records.DecodeSupplied(key, row)
		if err != nil {
			return nil, err
		}
		_, id := records.SplitKey(key)
		if ref, known := s.source.Known(id); !known || s.readingOf(ref) == notRead || s.source.Status(ref).Last.Existed {
			earlier[supplied.Serial] = true
		}
	}
	index := newWordIndex()
	for _, p := range predecessors {
		original, err := s.originalAt(p.Serial)
		if err != nil {
			return nil, err
		}
		index.add(original)
	}
	// In order of serial number, each pack is unpacked once.
	for _, serial := range slices.Sorted(maps.Keys(earlier)) {
		original, err := s.originalAt(serial)
		if err != nil {
			return nil, err
		}
		index.count(original)
	}
	index.weigh()
	return index, nil
}

func (s *succession) originalAt(serial uint64) (*mapping.Record, error) {
	original, err := s.w.OriginalAt(serial)
	if err != nil {
		return nil, err
	}
	entry, err := original.Entry()
	return entry.Record, cmp.Or(err, s.w.Ctx.Err())
}

// settle chooses a predecessor's successors from its matches.
func (s *succession) settle(p change.Predecessor, matches []match) error {
	var successors []change.Ref
	for _, m := range matches {
		if isLikely(m, matches[0]) {
			successors = append(successors, m.ref)
		}
	}
	key := records.Key(s.source.Name, p.ID)
	isGuess := successors == nil
	// A record is guessed at once. Without a sync it stays in the store, and every later file lacks it too.
	isSettled := s.exists(string(s.w.Tx.Get(records.TableSuccessors, key)))
	if isGuess && s.isWhole && !p.IsRemoved && !isSettled {
		var err error
		if successors, err = s.guess(p, matches); err != nil {
			return err
		}
	}
	if len(successors) > 0 {
		s.w.Derive(records.TableSuccessors, key, []byte(s.source.ID(successors[0])))
	}
	return s.passOn(p, successors, isGuess)
}

// passOn gives a predecessor's privacy to its successors.
func (s *succession) passOn(p change.Predecessor, successors []change.Ref, isGuess bool) error {
	for _, ref := range successors {
		if err := s.source.Succeed(ref, p); err != nil {
			return err
		}
		if err := s.report(ref, p, isGuess); err != nil {
			return err
		}
	}
	return nil
}

// guess returns the new records that are least unlike a predecessor, and then those nearest to its row. A record
// that is wrongly hidden is easily published, but a value that is wrongly private is not, so that gets one guess.
func (s *succession) guess(p change.Predecessor, matches []match) ([]change.Ref, error) {
	entry, err := s.w.Entry(s.source.Name, p.ID)
	if err != nil {
		return nil, err
	}
	likeness := map[change.Ref]float64{}
	for _, m := range matches {
		likeness[m.ref] = m.likeness
	}
	distance := func(ref change.Ref) int { return max(s.rows[ref]-entry.Row, entry.Row-s.rows[ref]) }
	nearest := slices.MinFunc(s.fresh, func(a, b change.Ref) int { return distance(a) - distance(b) })
	likeness[nearest] += leastLikeness / 2
	ranked := slices.SortedStableFunc(slices.Values(s.fresh), func(a, b change.Ref) int {
		return cmp.Or(cmp.Compare(likeness[b], likeness[a]), distance(a)-distance(b))
	})
	if !p.IsChosen {
		return ranked[:1], nil
	}
	return ranked[:min(len(ranked), mostGuesses)], nil
}

// report tells of a record that starts hidden. The writer tells of the values that it keeps private.
func (s *succession) report(ref change.Ref, p change.Predecessor, isGuess bool) error {
	if !p.IsChosen || s.reported[ref] {
		return nil
	}
	s.reported[ref] = true
	record, err := s.source.Load(ref)
	if err != nil {
		return err
	}
	message := "The record is new, but it looks like a changed version of a hidden record, so it is hidden too."
	if isGuess {
		message = "A hidden record is no longer in the input. This new record could be a changed version of it, " +
			"so it is hidden too."
	}
	s.warn(mapping.Finding{
		Rule: "successor-hidden", Record: record.ID, File: record.File, Row: record.Row, Value: record.Name(),
		Message: message, Advice: "If it is a different record, publish it.",
	})
	return nil
}
