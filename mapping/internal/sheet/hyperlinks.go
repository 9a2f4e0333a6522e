package sheet

import (
	"encoding/xml"
	"errors"
	"io"
	"io/fs"
	"path"
	"strings"

	"github.com/xuri/excelize/v2"
)

// hyperlinks returns a sheet's links to the web, by row and then by column from 0.
// excelize can find them only by holding the whole sheet, and in quadratic time.
func hyperlinks(parts fs.FS, sheet string) (map[int]map[int]string, error) {
	const workbookPart = "xl/workbook.xml"
	sheets, err := targets(parts, workbookPart, "/worksheet")
	if err != nil {
		return nil, err
	}
	part := ""
	err = eachElement(parts, workbookPart, "sheet", func(attributes map[string]string) {
		if attributes["name"] == sheet {
			part = sheets[attributes["id"]]
		}
	})
	if err != nil {
		return nil, err
	}
	if !strings.HasPrefix(part, "/") {
		part = path.Join("/xl", part)
	}
	addresses, err := targets(parts, part[1:], "/hyperlink")
	if err != nil || len(addresses) == 0 {
		return nil, err
	}
	links := map[int]map[int]string{}
	return links, eachElement(parts, part[1:], "hyperlink", func(attributes map[string]string) {
		cell, _, _ := strings.Cut(attributes["ref"], ":")
		if column, row, err := excelize.CellNameToCoordinates(cell); err == nil {
			if links[row] == nil {
				links[row] = map[int]string{}
			}
			links[row][column-1] = addresses[attributes["id"]]
		}
	})
}

// targets returns a part's relationships of one type, by id (ECMA-376 part 2, §9.3).
func targets(parts fs.FS, part, relationship string) (map[string]string, error) {
	found := map[string]string{}
	name := path.Join(path.Dir(part), "_rels", path.Base(part)+".rels")
	err := eachElement(parts, name, "Relationship", func(attributes map[string]string) {
		if strings.HasSuffix(attributes["Type"], relationship) {
			found[attributes["Id"]] = attributes["Target"]
		}
	})
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return found, err
}

func eachElement(parts fs.FS, part, name string, visit func(attributes map[string]string)) error {
	file, err := parts.Open(part)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // It was only read.
	for decoder := xml.NewDecoder(file); ; {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == name {
			attributes := map[string]string{}
			for _, attribute := range start.Attr {
				attributes[attribute.Name.Local] = attribute.Value
			}
			visit(attributes)
		}
	}
}
