package change

import (
	"strconv"

	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/records/codec"
)

// The size of a pack of originals. A larger one compresses better, and costs more to read
// one record from.
const packOriginals, packBytes = 64, 256 << 10

// packsAtOnce is how many packs may be compressed in the background.
const packsAtOnce = 16

// packer gathers originals into packs. Their serial numbers must ascend.
type packer struct {
	// put is given each pack as a row of TablePacks, in order.
	put func(key string, row []byte)
	// open is the pack that is being filled, with a number of originals.
	open      codec.Encoder
	originals int
	// serial is that of the last original.
	serial uint64
	sealed []sealedPack
}

// sealedPack is a pack that is being compressed.
type sealedPack struct {
	key  string
	data []byte
	row  chan []byte
}

func (p *packer) add(original records.Original) {
	original.Encode(&p.open)
	p.serial = original.Serial
	p.originals++
	if p.originals == packOriginals || len(p.open.Data) >= packBytes {
		p.seal()
		p.putOldest(packsAtOnce)
	}
}

// flush puts all the originals that have been added.
func (p *packer) flush() {
	if p.originals > 0 {
		p.seal()
	}
	p.putOldest(0)
}

// seal starts compressing the open pack.
func (p *packer) seal() {
	pack := sealedPack{codec.SortableKey(p.serial), p.open.Data, make(chan []byte, 1)}
	go func() { pack.row <- codec.Pack(pack.data) }()
	p.sealed = append(p.sealed, pack)
	p.open.Data, p.originals = nil, 0
}

// putOldest puts sealed packs until no more than a number are left.
func (p *packer) putOldest(left int) {
	for ; len(p.sealed) > left; p.sealed = p.sealed[1:] {
		pack := p.sealed[0]
		p.put(pack.key, <-pack.row)
		p.open.Data = pack.data[:0] // The next pack, which is empty, reuses the memory.
	}
}

// PutOriginal stores an original, and returns its serial number.
func (w *Writer) PutOriginal(original records.Original) uint64 {
	last := w.packer.serial
	if last == 0 {
		// A store with no row has had no original.
		last, _ = strconv.ParseUint(string(w.Tx.Get(records.TableCatalog, records.KeySerial)), 10, 64)
	}
	original.Serial = last + 1
	w.packer.add(original)
	return original.Serial
}

func (w *Writer) putPack(key string, row []byte) {
	w.write(records.TablePacks, key, row)
	w.write(records.TableCatalog, records.KeySerial, strconv.AppendUint(nil, codec.KeyNumber(key), 10))
}
