package history

import (
	"encoding/json"
	"iter"
	"strconv"
	"time"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/codec"
	"github.com/bifolium/bifolium/rdfstore"
)

// packSize is about how many bytes of steps are compressed together.
const packSize = 256 << 10

// Append numbers a change and writes it, with its steps, as the latest.
func Append(tx *rdfstore.Tx, c *records.Reader, change *Change, steps iter.Seq2[Step, error]) error {
	change.Number, change.Time = Latest(c)+1, time.Now().UTC()
	// The steps come first, as they may add to the change's sources.
	if err := writeSteps(tx, c.Base, change.Number, steps); err != nil {
		return err
	}
	row, err := json.Marshal(change)
	if err != nil {
		return err
	}
	tx.Put(TableChanges, keyOf(change.Number), row)
	tx.Put(records.TableCatalog, records.KeyLatest, []byte(strconv.Itoa(change.Number)))
	return nil
}

func writeSteps(tx *rdfstore.Tx, base records.Base, number int, steps iter.Seq2[Step, error]) error {
	var pack codec.Encoder
	packs := 0
	seal := func() error {
		tx.Put(TableSteps, keyOf(number)+keyOf(packs), codec.Pack(pack.Data))
		pack.Data, packs = pack.Data[:0], packs+1
		return tx.FlushIfLarge()
	}
	for step, err := range steps {
		if err == nil {
			step.encode(base, &pack)
		}
		if err == nil && len(pack.Data) >= packSize {
			err = seal()
		}
		if err != nil {
			return err
		}
	}
	if len(pack.Data) == 0 {
		return nil
	}
	return seal()
}

// Copy writes a store's history to a draft of it, with each step as a function changes it.
func Copy(to *rdfstore.Tx, from *records.Reader, change func(Step) Step) error {
	for key := range from.Snapshot.Range(TableChanges, "", "") {
		number := int(codec.KeyNumber(key))
		err := writeSteps(to, from.Base, number, func(yield func(Step, error) bool) {
			for step, err := range Steps(from, number) {
				if !yield(change(step), err) {
					return
				}
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Prune deletes the changes made before a time, and returns how many that is.
func Prune(tx *rdfstore.Tx, c *records.Reader, before time.Time) (pruned int, _ error) {
	for key := range tx.Range(TableChanges, "", "") {
		change, err := Get(c, int(codec.KeyNumber(key)))
		if err != nil || !change.Time.Before(before) {
			return pruned, err
		}
		tx.Delete(TableChanges, key)
		for pack := range tx.Range(TableSteps, key, "") {
			tx.Delete(TableSteps, pack)
		}
		pruned++
	}
	return pruned, nil
}
