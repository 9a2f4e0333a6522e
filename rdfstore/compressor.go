package rdfstore

import (
	"encoding/binary"
	"strings"

	"github.com/bifolium/bifolium/rdfstore/internal/symbols"
	"github.com/bifolium/bifolium/rdfstore/internal/termblock"
)

// From format 2 on, full blocks of terms are compressed. Each names its table of symbols, which is a
// key of the meta bucket. The tables are numbered from 1, and never change.
const (
	symbolsPrefix         = "symbols:"
	firstCompressedFormat = 2
)

func symbolsKey(number uint32) []byte {
	return binary.BigEndian.AppendUint32([]byte(symbolsPrefix), number)
}

// compressor compresses the blocks that a transaction fills. It uses the store's latest table, and
// now and then tries whether a new one would do better, as when another collection begins.
type compressor struct {
	// encoder is that of the table with the number, or nil if there is none yet.
	encoder *symbols.Encoder
	number  uint32
	// blocks counts those that have been compressed, and trials the tables that have been tried.
	blocks, trials int
	// best is the share of their size to which the last trial brought the texts of its block.
	best float64
	// pause is how many blocks the next trial waits for, after some that failed.
	pause, lastTrial int
}

func (c *compressor) compress(d *dictionary, full *termblock.Builder) (block []byte) {
	if c.blocks == 0 {
		c.resume(d)
	}
	c.blocks++
	texts, size := full.Split(), 2*termblock.Size
	for _, text := range texts {
		size += len(text)
	}
	if c.encoder == nil {
		block = full.Checked()
	} else {
		block = full.Compressed(c.encoder, c.number)
	}
	if !c.isTrialDue(float64(len(block)) / float64(size)) {
		return block
	}
	encoder := symbols.Train(texts)
	table, trial := encoder.Table.Bytes(), full.Compressed(encoder, c.number+1)
	c.trials++
	c.best, c.lastTrial = float64(len(trial))/float64(size), c.blocks
	// A table suits the block that it was made from better than it will the next.
	if len(trial)+len(table)/2 >= len(block) {
		const longestPause = 32
		c.pause = min(2*c.pause+1, longestPause)
		return block
	}
	c.encoder, c.pause = encoder, 0
	c.number++
	d.put(d.meta, symbolsKey(c.number), table)
	return trial
}

// isTrialDue reports whether a new table may do clearly better than to bring a block to a share of
// its size. A trial costs as much as compressing fifty blocks, so a large write can afford few.
func (c *compressor) isTrialDue(share float64) bool {
	const clearlyWorse, freeTrials, blocksPerTrial = 1.3, 200, 64
	waited := c.blocks - c.lastTrial
	isAffordable := c.trials < freeTrials+c.blocks/blocksPerTrial
	return isAffordable && waited > c.pause && (share > clearlyWorse*c.best || waited > c.blocks/2)
}

// resume finds the store's latest table.
func (c *compressor) resume(d *dictionary) {
	cursor := d.meta.Cursor()
	key, _ := d.seek(cursor, []byte(symbolsPrefix))
	for ; strings.HasPrefix(string(key), symbolsPrefix); key, _ = d.next(cursor) {
		c.number++
	}
	if table := d.symbols(c.number); table != nil {
		c.encoder = symbols.NewEncoder(table)
	}
}

// symbols returns the table with a number, or nil for 0.
func (d *dictionary) symbols(number uint32) *symbols.Table {
	if table := d.tablesOfSymbols[number]; table != nil || number == 0 {
		return table
	}
	table, err := symbols.Parse(d.get(d.meta, symbolsKey(number)))
	if err != nil {
		d.damaged(err)
		return nil
	}
	if d.tablesOfSymbols == nil {
		d.tablesOfSymbols = map[uint32]*symbols.Table{}
	}
	d.tablesOfSymbols[number] = table
	return table
}
