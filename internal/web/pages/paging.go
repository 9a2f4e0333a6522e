package pages

import (
	"net/url"
	"strconv"
)

// paging is a page's place in a list of known length.
type paging struct {
	Page, Pages    int
	Previous, Next string

	perPage int
}

func pagingOf(parameters url.Values, total, perPage int) paging {
	p := paging{Pages: (total + perPage - 1) / perPage, perPage: perPage}
	p.Page = max(min(pageNumber(parameters), p.Pages), 1)
	p.Previous, p.Next = neighbours(parameters, p.Page, p.Page < p.Pages)
	return p
}

// onPage returns the part of a whole list that a page shows.
func onPage[T any](p paging, all []T) []T {
	rest := all[(p.Page-1)*p.perPage:]
	return rest[:min(len(rest), p.perPage)]
}

// pageNumber returns the number of the page that an address asks for, from 1.
func pageNumber(parameters url.Values) int {
	const mostPages = 1 << 20
	asked, _ := strconv.Atoi(parameters.Get("page")) // anything else is the first
	return min(max(asked, 1), mostPages)
}

// neighbours returns the addresses of the pages before and after the one with a number.
func neighbours(parameters url.Values, number int, hasMore bool) (previous, next string) {
	if number > 1 {
		previous = changed(parameters, "page", strconv.Itoa(number-1))
	}
	if hasMore {
		next = changed(parameters, "page", strconv.Itoa(number+1))
	}
	return previous, next
}
