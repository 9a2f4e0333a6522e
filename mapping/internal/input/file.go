package input

import (
	"bufio"
	"io"

	"github.com/bifolium/bifolium/mapping/internal/charset"
	"github.com/bifolium/bifolium/mapping/internal/record"
	"github.com/bifolium/bifolium/mapping/internal/sheet"
)

func (w *Walker) records(r *bufio.Reader, reading *record.Reading, emit func(record.Entry) error) error {
	text, err := charset.Decode(r, w.Encoding, reading)
	if err != nil {
		return err
	}
	return sheet.ReadDelimited(bufio.NewReaderSize(text, charset.SampleSize), w.Sheet, reading, emit)
}

func (w *Walker) workbook(io.Reader, *record.Reading, func(record.Entry) error) error {
	return record.ErrUnrecognised
}
