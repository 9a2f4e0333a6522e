package codec

import (
	"sync"

	"github.com/klauspost/compress/zstd"
)

// maxUnpacked bounds what a damaged row can unpack to.
const maxUnpacked = 1 << 30

// The options are constants, so neither constructor can fail.
var (
	packer = sync.OnceValue(func() *zstd.Encoder {
		encoder, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithWindowSize(1<<18))
		return encoder
	})
	unpacker = sync.OnceValue(func() *zstd.Decoder {
		decoder, _ := zstd.NewReader(nil, zstd.WithDecoderMaxMemory(maxUnpacked))
		return decoder
	})
)

// Pack compresses a row as one Zstandard frame, which carries a checksum.
func Pack(data []byte) []byte { return packer().EncodeAll(data, make([]byte, 0, len(data)/3)) }

// Unpack returns a decoder of a packed row. If the row is damaged, the decoder has failed.
func Unpack(row []byte) *Decoder {
	data, err := unpacker().DecodeAll(row, nil)
	if err != nil || len(row) == 0 {
		return &Decoder{Failed: true}
	}
	return &Decoder{Rest: data}
}
