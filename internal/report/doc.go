// Package report presents findings: on a terminal, as a sheet to send to a
// partner, as JSON, or as one self-contained web page.
//
// Findings quote other people's text, and each format keeps it inert: no escape
// sequence reaches a terminal, no formula a spreadsheet, and no markup a browser.
package report
