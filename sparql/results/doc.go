// Package results writes and reads the answers to SELECT and ASK queries.
//
// It has the four standard formats (JSON, XML, CSV and TSV), a CSV for
// spreadsheets and a table for terminals. [Format.NewWriter] streams rows out,
// and [Read] takes in another endpoint's answer.
package results
