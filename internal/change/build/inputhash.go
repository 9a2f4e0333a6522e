package build

import (
	"encoding/json"
	"runtime/debug"
	"sync"

	"github.com/cespare/xxhash/v2"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/codec"
)

// Version tells the programs that may build a record differently from the same inputs. It comes from
// the release or the commit, so nobody has to remember to raise it. It is never 0.
var Version = sync.OnceValue(func() uint32 {
	name := "unknown"
	if info, ok := debug.ReadBuildInfo(); ok {
		name = info.Main.Version
		for _, module := range info.Deps {
			name += " " + module.Version // Bifolium may be one of them.
		}
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				name += " " + setting.Value
			}
		}
	}
	// 28 bits take four bytes in an entry.
	return max(uint32(xxhash.Sum64String(name)>>36), 1)
})

// hashRules sums up the inputs that all the source's records share.
func (b *Builder) hashRules() error {
	settings := *b.Settings
	settings.Plan, settings.Harvest, settings.MaxRemovals = b.config.Plan, nil, ""
	settings.Schedule = records.Schedule{}
	hash := xxhash.New()
	if err := json.NewEncoder(hash).Encode(settings); err != nil {
		return err
	}
	for _, rows := range [][2]string{{records.TableFixes, ""}, {records.TableNotes, records.Prefix(b.Source)}} {
		for key, value := range b.reader.Rows.Range(rows[0], rows[1], "") {
			var row codec.Encoder
			row.Text(key)
			row.Bytes(value)
			_, _ = hash.Write(row.Data) // It never fails.
		}
	}
	b.rulesHash = hash.Sum64()
	return nil
}

// Hash returns a hash of all that a record is computed from, but for the base and the time.
func (b *Builder) Hash(in *Inputs) uint64 {
	row := codec.Encoder{Data: make([]byte, 0, 128)}
	row.Number(uint64(Version()))
	row.Hash(b.rulesHash)
	row.Hash(in.editsHash)
	row.Number(in.supplied.Serial)
	row.Text(in.supplied.Reading)
	row.Text(string(in.Choice))
	row.Hashes(in.Secrets)
	for _, list := range [...][]string{in.stored.Parents, in.stored.Members, in.stored.Collections} {
		row.Texts(list)
	}
	row.Flags(&in.Added, &in.parentHidden, &in.invalid)
	return xxhash.Sum64(row.Data)
}
