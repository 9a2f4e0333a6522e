package sheet

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"net/url"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"
)

// State is what the cells of a row were when it was exported. With it, a sheet changes only the
// cells that someone changed in it, however old it is. It has a short hash of each cell, or the text
// itself where a spreadsheet program might rewrite that.
type State map[string]string

const hashMark = "~"

// plain returns a cell as it is read back from a sheet.
func plain(cell string) string {
	return strings.TrimSpace(strings.ReplaceAll(strings.TrimPrefix(cell, "'"), "\r\n", "\n"))
}

func hashCell(cell string) string {
	return fmt.Sprintf("%s%08x", hashMark, uint32(xxhash.Sum64String(plain(cell))))
}

// StateOf returns the state of a row.
func StateOf(row Row) State {
	state := State{}
	for header, cell := range row {
		switch {
		case header == "id" || header == SourceColumn || header == DeletedColumn:
		case isAtRisk(cell):
			state[header] = cell
		default:
			state[header] = hashCell(cell)
		}
	}
	return state
}

// statePrefix makes the cell plain text to a spreadsheet program, and never empty.
const statePrefix = "was:"

// Cell returns the state as the text of a cell. It is encoded, and has a checksum, because someone
// who replaces a text throughout the sheet would otherwise change the state to match.
func (s State) Cell() string {
	values := url.Values{}
	for header, text := range s {
		values.Set(header, text)
	}
	data := []byte(values.Encode())
	return statePrefix + base64.RawURLEncoding.EncodeToString(binary.BigEndian.AppendUint32(data, crc32.ChecksumIEEE(data)))
}

// ParseState reads what [State.Cell] wrote, and reports whether the cell was that.
func ParseState(cell string) (State, bool) {
	encoded, found := strings.CutPrefix(cell, statePrefix)
	data, err := base64.RawURLEncoding.DecodeString(encoded)
	end := len(data) - crc32.Size
	if !found || err != nil || end < 0 || binary.BigEndian.Uint32(data[end:]) != crc32.ChecksumIEEE(data[:end]) {
		return nil, false
	}
	values, err := url.ParseQuery(string(data[:end]))
	state := State{}
	for header := range values {
		state[header] = values.Get(header)
	}
	return state, err == nil
}

// Has reports whether a cell had a text at the export.
func (s State) Has(header, cell string) bool {
	if strings.HasPrefix(s[header], hashMark) {
		return s[header] == hashCell(cell)
	}
	return s[header] == plain(cell)
}

// text returns a cell's text at the export, if the state has it.
func (s State) text(header string) string {
	if strings.HasPrefix(s[header], hashMark) {
		return ""
	}
	return s[header]
}

// Roll stands for the ids of one source's records in a sheet, in any order. Each row's state has the roll of its
// export, so that a row that was deleted can be told from one that was never there.
type Roll uint32

// With returns the roll with one more id.
func (r Roll) With(id string) Roll { return r + Roll(xxhash.Sum64String(id)) }

// SetRoll keeps a roll in the state, under a header whose cell is not compared.
func (s State) SetRoll(roll Roll) { s[SourceColumn] = strconv.FormatUint(uint64(roll), 16) }

// Roll returns what [State.SetRoll] was given, and reports whether the state has a roll.
func (s State) Roll() (Roll, bool) {
	roll, err := strconv.ParseUint(s[SourceColumn], 16, 32)
	return Roll(roll), err == nil
}
