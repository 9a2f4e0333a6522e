package records

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/mapping"
)

// Settings is what a source remembers of how it is ingested. It holds the text of a local
// profile or crosswalk, so the files need not stay where they were.
//
// Each JSON key is a row of its own, so that changes to different settings can be undone
// in any order.
type Settings struct {
	// Exists is false for a source that the store does not have.
	Exists        bool              `json:"exists,omitempty"`
	Profile       []byte            `json:"profile,omitempty"`
	Crosswalk     string            `json:"crosswalk,omitempty"`
	CrosswalkName string            `json:"crosswalk_name,omitempty"`
	Set           map[string]string `json:"set,omitempty"`
	// PublicSet lists the fields in Set whose values may publish private text.
	PublicSet []string `json:"public_set,omitempty"`
	// Plan is what the surveys have settled, less the members of compound objects.
	Plan mapping.Plan `json:"plan,omitzero"`
	// Harvest is the harvester's note of where it left off.
	Harvest json.RawMessage `json:"harvest,omitempty"`
	// KeepOAI has the feed offer the records under the identifiers with which they were harvested.
	KeepOAI bool `json:"keep_oai_identifiers,omitempty"`
	// MaxRemovals is the most records that a sync may remove: "50" or "10%".
	MaxRemovals string `json:"max_removals,omitempty"`
	// Schedule is zero unless a server is to harvest the source's feed by itself.
	Schedule Schedule `json:"schedule,omitzero"`

	// Hidden hides all the source's records, and HideInvalid those that break its profile.
	Hidden      bool `json:"hidden,omitempty"`
	HideInvalid bool `json:"hide_invalid,omitempty"`
	// PrivateColumns stay private whatever the crosswalk says, because they once held
	// private values.
	PrivateColumns []string `json:"private_columns,omitempty"`
}

// settingParts lists the JSON keys of Settings, and says whether each bears on records
// that are already stored.
var settingParts = map[string]bool{
	"exists": true, "profile": true, "crosswalk": true, "crosswalk_name": false, "set": true, "plan": false,
	"harvest": false, "max_removals": false, "hidden": true, "hide_invalid": true, "private_columns": true,
	"schedule": false, "public_set": true, "keep_oai_identifiers": false,
}

// ShapesRecords reports whether a change to a row of TableSettings can change the
// source's records.
func ShapesRecords(key string) bool {
	_, part := SplitKey(key)
	return settingParts[part]
}

// Rows returns the rows of a source's settings, by key. Those to delete are empty.
func (s *Settings) Rows(source string) (map[string][]byte, error) {
	whole, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	var parts map[string]json.RawMessage
	if err := json.Unmarshal(whole, &parts); err != nil {
		return nil, err
	}
	rows := map[string][]byte{}
	for part := range settingParts {
		rows[Key(source, part)] = parts[part]
	}
	return rows, nil
}

// Settings returns a source's settings, which are empty if there is no such source.
func (c *Reader) Settings(source string) (*Settings, error) {
	if c.format1 {
		return c.format1Settings(source)
	}
	parts := map[string]json.RawMessage{}
	for part := range settingParts {
		if row := c.Rows.Get(TableSettings, Key(source, part)); row != nil {
			parts[part] = row
		}
	}
	s := new(Settings)
	whole, err := json.Marshal(parts)
	if err != nil || json.Unmarshal(whole, s) != nil {
		return nil, Damaged("settings", source)
	}
	return s, c.Snapshot.Err()
}

// Profile returns a source's profile.
func (c *Reader) Profile(ctx context.Context, source string) (*profile.Profile, error) {
	s, err := c.Settings(source)
	if err != nil {
		return nil, err
	}
	return s.LoadProfile(ctx)
}

// Crosswalk returns the crosswalk by which a source is mapped: its own, or else
// its profile's. Nil is the default crosswalk.
func (c *Reader) Crosswalk(ctx context.Context, source string) (*mapping.Crosswalk, error) {
	config, err := c.MappingConfig(ctx, source)
	return config.Crosswalk, err
}

// MappingConfig returns how a source is mapped.
func (c *Reader) MappingConfig(ctx context.Context, source string) (mapping.Config, error) {
	s, err := c.Settings(source)
	if err != nil {
		return mapping.Config{}, err
	}
	rules, err := s.LoadProfile(ctx)
	if err != nil {
		return mapping.Config{}, err
	}
	return s.Config(c.Base, source, rules)
}

// LoadProfile returns the profile that the settings name.
func (s *Settings) LoadProfile(ctx context.Context) (*profile.Profile, error) {
	if s.Profile == nil {
		return profile.Load(ctx, "")
	}
	return profile.Unmarshal(s.Profile)
}

// Config returns how to map a source that has these settings and their profile.
func (s *Settings) Config(base Base, source string, rules *profile.Profile) (mapping.Config, error) {
	config := mapping.Config{
		Base: string(base), Source: source, Set: s.Set, PublicSet: s.PublicSet, Plan: s.Plan, Crosswalk: rules.Crosswalk(),
	}
	if s.Crosswalk == "" {
		return config, nil
	}
	crosswalk, err := mapping.ParseCrosswalk(s.CrosswalkName, []byte(s.Crosswalk))
	if err != nil {
		return config, fmt.Errorf("the crosswalk that source %q remembers: %w", source, err)
	}
	config.Crosswalk = crosswalk
	return config, nil
}

// Preferences returns what the front ends have remembered in the store, by name.
func (c *Reader) Preferences() map[string]string {
	values := map[string]string{}
	for name, text := range c.Rows.Range(TablePreferences, "", "") {
		values[name] = string(text)
	}
	return values
}
