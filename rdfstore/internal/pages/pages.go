// Package pages verifies the page structure of a bbolt file.
//
// bbolt's own checker trusts the lengths and links that it reads, so a damaged
// page can make it fault or run for hours, and it cannot run beside a writer.
// This one reads the file through a plain handle and believes nothing.
package pages

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
)

// The layout of version 2 of bbolt's format, which is in the machine's byte order.
const (
	headerSize  = 16
	elementSize = 16
	bucketSize  = 16

	flagBranch   = 0x01
	flagLeaf     = 0x02
	flagFreelist = 0x10
	flagBucket   = 0x01 // of an element of a leaf

	metaFreelist = headerSize + 32
	metaTx       = headerSize + 48
	longFreelist = 0xFFFF
)

var native = binary.NativeEndian

// File is a bbolt file as one transaction sees it.
type File struct {
	Reader   io.ReaderAt
	PageSize int
	// Pages is the number of pages, Root the top bucket's page and Tx the
	// transaction's id.
	Pages, Root, Tx uint64
}

// VerifyFreelist checks only the list of free pages, which bbolt reads as it opens
// a file for writing.
func (f File) VerifyFreelist() error {
	return f.claimFree(make(claims, f.Pages))
}

// Free returns the number of bytes in free pages.
func (f File) Free() (bytes int64, _ error) {
	free := make(claims, f.Pages)
	err := f.claimFree(free)
	for _, isFree := range free {
		if isFree {
			bytes += int64(f.PageSize)
		}
	}
	return bytes, err
}

// Verify checks that every page is well formed, and has just one use.
func (f File) Verify(ctx context.Context) error {
	used := make(claims, f.Pages)
	if err := f.claimFree(used); err != nil {
		return err
	}
	for queue := []uint64{f.Root}; len(queue) > 0 && ctx.Err() == nil; {
		id := queue[len(queue)-1]
		page, err := f.read(id, used)
		if err != nil {
			return err
		}
		children, ok := links(page)
		if !ok {
			return malformed(id)
		}
		queue = append(queue[:len(queue)-1], children...)
	}
	return nil
}

type claims []bool

func (c claims) claim(id uint64) error {
	if id < 2 || id >= uint64(len(c)) || c[id] {
		return fmt.Errorf("page %d is out of range or used twice", id)
	}
	c[id] = true
	return nil
}

func malformed(id uint64) error { return fmt.Errorf("page %d is malformed", id) }

// read claims and returns a page, with its overflow.
func (f File) read(id uint64, used claims) ([]byte, error) {
	if err := used.claim(id); err != nil {
		return nil, err
	}
	page := make([]byte, f.PageSize)
	if _, err := f.Reader.ReadAt(page, int64(id)*int64(f.PageSize)); err != nil {
		return nil, err
	}
	overflow := uint64(native.Uint32(page[12:]))
	if native.Uint64(page) != id || overflow >= f.Pages-id {
		return nil, malformed(id)
	}
	for i := range overflow {
		if err := used.claim(id + 1 + i); err != nil {
			return nil, err
		}
	}
	page = append(page, make([]byte, int(overflow)*f.PageSize)...)
	_, err := f.Reader.ReadAt(page[f.PageSize:], int64(id+1)*int64(f.PageSize))
	return page, err
}

func (f File) claimFree(used claims) error {
	meta := make([]byte, metaTx+8)
	if _, err := f.Reader.ReadAt(meta, int64(f.Tx%2)*int64(f.PageSize)); err != nil {
		return err
	}
	if native.Uint64(meta[metaTx:]) != f.Tx {
		return nil // Later commits have overwritten the record of where the list was.
	}
	id := native.Uint64(meta[metaFreelist:])
	page, err := f.read(id, used)
	if err != nil {
		return err
	}
	count, ids := uint64(native.Uint16(page[10:])), page[headerSize:]
	if count == longFreelist {
		count, ids = native.Uint64(ids), ids[8:]
	}
	if native.Uint16(page[8:]) != flagFreelist || count > uint64(len(ids)/8) {
		return malformed(id)
	}
	for i := range count {
		if err := used.claim(native.Uint64(ids[8*i:])); err != nil {
			return err
		}
	}
	return nil
}

// links returns the pages to which a branch or leaf leads, or false if any of its
// elements lies outside it.
func links(page []byte) (children []uint64, ok bool) {
	if len(page) < headerSize {
		return nil, false
	}
	flags, count := native.Uint16(page[8:]), int(native.Uint16(page[10:]))
	if flags != flagLeaf && (flags != flagBranch || count == 0) || headerSize+count*elementSize > len(page) {
		return nil, false
	}
	for i := range count {
		element := page[headerSize+i*elementSize:]
		field := func(n int) uint64 { return uint64(native.Uint32(element[4*n:])) }
		if flags == flagBranch {
			if field(0)+field(1) > uint64(len(element)) {
				return nil, false
			}
			children = append(children, native.Uint64(element[8:]))
			continue
		}
		start := field(1) + field(2)
		if start+field(3) > uint64(len(element)) {
			return nil, false
		}
		if field(0)&flagBucket != 0 {
			more, ok := bucketLinks(element[start : start+field(3)])
			if !ok {
				return nil, false
			}
			children = append(children, more...)
		}
	}
	return children, true
}

// bucketLinks returns a bucket's root page. A small bucket has none, and holds
// its one leaf inline.
func bucketLinks(bucket []byte) ([]uint64, bool) {
	if len(bucket) < bucketSize {
		return nil, false
	}
	if root := native.Uint64(bucket); root != 0 {
		return []uint64{root}, true
	}
	return links(bucket[bucketSize:])
}
