package normalise

import "testing"

func TestEveryByteThatIsNotPrintableIsNoticedInEveryPlace(t *testing.T) {
	for _, usual := range []string{"                   ", "~~~~~~~~~~~~~~~~~~~"} {
		for place := range len(usual) {
			for c := range 256 {
				text := []byte(usual)
				text[place] = byte(c)
				if got, want := isPrintableASCII(string(text)), c >= ' ' && c <= '~'; got != want {
					t.Errorf("%q is printable: %v, want %v", text, got, want)
				}
			}
		}
	}
}
