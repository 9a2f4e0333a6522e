package xsd

import (
	"cmp"
	"strconv"
	"strings"
	"time"
)

// Time returns the moment at which a date or time begins, in its own time zone,
// and whether it has one; without one it is given in UTC. Fields that its kind
// lacks are those of 1 January 1972. Other values give the zero time.
func (v Value) Time() (moment time.Time, zoned bool) {
	if v.kind < DateTime {
		return time.Time{}, false
	}
	nanoseconds := 0
	for i := range 9 {
		nanoseconds *= 10
		if i < len(v.text) {
			nanoseconds += int(v.text[i] - '0')
		}
	}
	moment = time.Unix(v.whole, int64(nanoseconds))
	if v.offset == 0 {
		return moment.UTC(), v.zoned
	}
	return moment.In(time.FixedZone("", int(v.offset)*60)), true
}

func momentKind(name string) Kind {
	switch name {
	case "date":
		return Date
	case "dateTime":
		return DateTime
	case "time":
		return Time
	case "gYear":
		return GYear
	case "gYearMonth":
		return GYearMonth
	case "gMonthDay":
		return GMonthDay
	case "gMonth":
		return GMonth
	case "gDay":
		return GDay
	}
	return None
}

// layouts gives the fields of each kind of moment. Y is the year, M the month,
// D the day, h, m and s the time; other characters stand for themselves.
var layouts = [...]string{
	DateTime:   "Y-M-DTh:m:s",
	Date:       "Y-M-D",
	Time:       "h:m:s",
	GYearMonth: "Y-M",
	GYear:      "Y",
	GMonthDay:  "--M-D",
	GMonth:     "--M",
	GDay:       "---D",
}

func parseMoment(text string, kind Kind) (Value, bool) {
	in := momentScanner{rest: text}
	// 1972 is a leap year, so that --02-29 is a day (XSD 1.1 §D.2.1).
	year, month, day, hour, minute, second := 1972, 1, 1, 0, 0, 0
	value := Value{kind: kind}
	for _, field := range []byte(layouts[kind]) {
		switch field {
		case 'Y':
			year = in.year()
		case 'M':
			month = in.twoDigits(1, 12)
		case 'D':
			day = in.twoDigits(1, daysIn(year, month))
		case 'h':
			hour = in.twoDigits(0, 24)
		case 'm':
			minute = in.twoDigits(0, 59)
		case 's':
			second, value.text = in.twoDigits(0, 59), in.fraction()
		default:
			in.require(in.accept(field))
		}
	}
	value.offset, value.zoned = in.zone()
	in.require(hour < 24 || minute == 0 && second == 0 && value.text == "")
	if kind == Time {
		hour %= 24
	}
	value.whole = time.Date(year, time.Month(month), day, hour, minute-int(value.offset), second, 0, time.UTC).Unix()
	return value, !in.failed && in.rest == ""
}

func daysIn(year, month int) int {
	switch month {
	case 4, 6, 9, 11:
		return 30
	case 2:
		if year%4 == 0 && (year%100 != 0 || year%400 == 0) {
			return 29
		}
		return 28
	}
	return 31
}

type momentScanner struct {
	rest   string
	failed bool
}

func (s *momentScanner) require(condition bool) { s.failed = s.failed || !condition }

func (s *momentScanner) accept(c byte) bool {
	if s.rest == "" || s.rest[0] != c {
		return false
	}
	s.rest = s.rest[1:]
	return true
}

func (s *momentScanner) digits() string {
	digits := s.rest[:countDigits(s.rest)]
	s.rest = s.rest[len(digits):]
	return digits
}

func (s *momentScanner) twoDigits(least, greatest int) int {
	digits := s.digits()
	if len(digits) != 2 {
		s.failed = true
		return least
	}
	n := int(digits[0]-'0')*10 + int(digits[1]-'0')
	s.require(least <= n && n <= greatest)
	return n
}

func (s *momentScanner) year() int {
	negative := s.accept('-')
	digits := s.digits()
	if len(digits) < 4 || len(digits) > 9 || len(digits) > 4 && digits[0] == '0' {
		s.failed = true
		return 0
	}
	year, _ := strconv.Atoi(digits) // nine digits always fit
	if negative {
		return -year
	}
	return year
}

func (s *momentScanner) fraction() string {
	if !s.accept('.') {
		return ""
	}
	digits := s.digits()
	s.require(digits != "")
	return strings.TrimRight(digits, "0")
}

func (s *momentScanner) zone() (minutes int16, zoned bool) {
	if s.accept('Z') {
		return 0, true
	}
	west := s.accept('-')
	if !west && !s.accept('+') {
		return 0, false
	}
	offset := s.twoDigits(0, 14) * 60
	s.require(s.accept(':'))
	offset += s.twoDigits(0, 59)
	s.require(offset <= 14*60)
	if west {
		offset = -offset
	}
	return int16(offset), true
}

// compareMoments follows XSD 1.1 §D.2.1: a moment without a time zone may lie
// in any zone, up to 14 hours either way.
func compareMoments(a, b Value) (int, bool) {
	shifted := func(seconds int64) int {
		if order := cmp.Compare(a.whole+seconds, b.whole); order != 0 {
			return order
		}
		return strings.Compare(a.text, b.text)
	}
	if a.zoned == b.zoned {
		return shifted(0), true
	}
	const widestZone = 14 * 60 * 60
	if order := shifted(widestZone); order == shifted(-widestZone) {
		return order, true
	}
	return 0, false
}
