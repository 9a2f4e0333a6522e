// Package xsd gives literals their values, by XML Schema 1.1 Part 2.
//
// [Valid] checks a literal's text against its datatype, [Parse] reads its
// value, and [Compare] orders two values where the standard does:
//
//	begin, _ := xsd.Parse(rdf.Typed("1914-07-28", rdf.XSDDate))
//	end, _ := xsd.Parse(rdf.Typed("1918-11-11", rdf.XSDDate))
//	order, comparable := xsd.Compare(begin, end) // -1, true
//
// Integers and decimals are exact. As RDF requires, no white space is trimmed,
// so " 1" is not an integer. A year may have up to nine digits.
package xsd
