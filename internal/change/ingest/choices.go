package ingest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/mapping"
)

// Choices are the settings that a user gives for a source. Whatever is left zero stays as the
// source remembers it.
type Choices struct {
	Profile *profile.Profile
	// Crosswalk replaces the source's own. DefaultCrosswalk goes back to the profile's.
	Crosswalk        *mapping.Crosswalk
	DefaultCrosswalk bool
	// Set fills empty fields. An empty value withdraws an earlier one.
	Set map[string]string
	// MaxRemovals is a number of records, a share such as "10%", or "none" for no limit.
	MaxRemovals string
	// Schedule, if set, replaces the source's. A zero one takes it away.
	Schedule *records.Schedule
	// KeepOAI, if set, says whether the source keeps the OAI identifiers of its records.
	KeepOAI *bool
	// Hidden hides the source.
	Hidden bool
}

func (c Choices) applyTo(s *records.Settings, publishPrivate bool) (err error) {
	s.Exists, s.Hidden = true, s.Hidden || c.Hidden
	if c.Profile != nil {
		if s.Profile, err = c.Profile.MarshalBinary(); err != nil {
			return err
		}
	}
	if c.Crosswalk != nil {
		s.Crosswalk, s.CrosswalkName = string(c.Crosswalk.Text()), c.Crosswalk.Name()
	} else if c.DefaultCrosswalk {
		s.Crosswalk, s.CrosswalkName = "", ""
	}
	for field, value := range c.Set {
		setDefault(s, field, value, publishPrivate)
	}
	if c.KeepOAI != nil {
		s.KeepOAI = *c.KeepOAI
	}
	if c.Schedule != nil {
		s.Schedule = *c.Schedule
	}
	switch c.MaxRemovals {
	case "":
	case "none":
		s.MaxRemovals = ""
	default:
		s.MaxRemovals = c.MaxRemovals
		_, err = removalLimit(c.MaxRemovals, 0)
	}
	return err
}

// setDefault gives a field its default value. Leave to publish private text holds for that very value.
func setDefault(s *records.Settings, field, value string, publishPrivate bool) {
	isPublic := publishPrivate || s.Set[field] == value && slices.Contains(s.PublicSet, field)
	s.PublicSet = slices.DeleteFunc(s.PublicSet, func(public string) bool { return public == field })
	if value == "" {
		delete(s.Set, field)
		return
	}
	if s.Set == nil {
		s.Set = map[string]string{}
	}
	s.Set[field] = value
	if isPublic {
		s.PublicSet = append(s.PublicSet, field)
		slices.Sort(s.PublicSet)
	}
}

// removalLimit returns how many of a source's records a sync may remove.
func removalLimit(setting string, records int) (int, error) {
	digits, isShare := strings.CutSuffix(setting, "%")
	n, err := strconv.Atoi(digits)
	if err != nil || n < 0 || isShare && n > 100 {
		return 0, fmt.Errorf("%q is not a limit on removals; give a number of records, a percentage such as 10%%, "+
			`or "none"`, setting)
	}
	if isShare {
		return records * n / 100, nil
	}
	return n, nil
}
