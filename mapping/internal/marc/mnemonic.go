package marc

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/bifolium/bifolium/mapping/internal/record"
)

const leaderLine = "=" + record.Leader + "  "

// SniffText reports whether text begins like a MarcEdit .mrk file.
func SniffText(sample []byte) bool { return bytes.HasPrefix(sample, []byte(leaderLine)) }

// ReadText reads MarcEdit's text form, which has a field on each line:
//
//	=245  10$aRiver towns /$cMark Hale.
func ReadText(r io.Reader, reading *record.Reading, emit func(record.Entry) error) error {
	reading.Format = "marc"
	scanner := record.NewScanner(r)
	var entry record.Entry
	size := 0
	for number := 1; scanner.Scan() && size <= record.MaxBytes; number++ {
		line := strings.TrimLeft(scanner.Text(), " \t")
		if size += len(line); strings.HasPrefix(line, leaderLine) {
			if entry.Row > 0 {
				if err := emit(entry); err != nil {
					return err
				}
			}
			entry, size = record.Entry{Row: entry.Row + 1, Record: &record.Record{Schema: record.MARC}}, 0
		}
		switch {
		case line == "" || entry.Record == nil:
		case len(line) < len(leaderLine) || line[0] != '=' || line[4:6] != "  ":
			entry.Record, entry.Problems = nil, []record.Problem{{
				Rule: "marc-damaged", Message: "The MARC record is damaged.", Value: line,
				Advice: fmt.Sprintf("Line %d should begin with =, a tag and two spaces.", number),
			}}
		default:
			entry.Record.Root.Children = append(entry.Record.Root.Children, textField(line[1:4], line[6:]))
		}
	}
	if size > record.MaxBytes || errors.Is(scanner.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("record %d: %w", entry.Row, record.ErrTooLarge)
	}
	if scanner.Err() != nil || entry.Row == 0 {
		return scanner.Err()
	}
	return emit(entry)
}

var mnemonics = strings.NewReplacer("{dollar}", "$", "{bsol}", `\`, "{lcub}", "{", "{rcub}", "}", "{copy}", "©")

func textField(tag, data string) record.Node {
	if tag == record.Leader || tag < "010" {
		return record.Node{Name: tag, Text: strings.ReplaceAll(data, `\`, " ")}
	}
	indicators, subfields, _ := strings.Cut(data, "$")
	node := record.Node{Name: tag, Attributes: Indicators(ascii([]byte(strings.ReplaceAll(indicators, `\`, " "))))}
	for subfield := range strings.SplitSeq(subfields, "$") {
		if subfield != "" {
			text := strings.ToValidUTF8(subfield[1:], "")
			node.Children = append(node.Children, record.Node{Name: ascii([]byte(subfield[:1])), Text: Text(mnemonics.Replace(text))})
		}
	}
	return node
}
