package tabular

import (
	"bytes"
	"errors"
	"strings"

	"github.com/rowan-ui/rowan/internal/seam"
)

// Sheet is a sheet of a workbook, as text.
type Sheet = seam.Sheet

// IsWorkbook reports whether a file is a zip archive, as an xlsx file is. The host must unpack it into an Input.
func IsWorkbook(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// openWorkbook reads the sheet that the program names, or else the first that has the relation's columns.
func (r *Reader) openWorkbook() (source, error) {
	var names, fitting []string
	var best candidate
	r.flatten()
	for _, sheet := range r.Workbook {
		names = append(names, sheet.Name)
		if r.Options.Sheet != "" && !strings.EqualFold(strings.TrimSpace(sheet.Name), strings.TrimSpace(r.Options.Sheet)) {
			continue
		}
		found := findHeader(r.columns, sheet.Text, "\t", true)
		if found.fault == nil {
			fitting = append(fitting, sheet.Name)
		}
		if best.header == nil || best.fault != nil && (found.fault == nil || found.found > best.found) {
			best, r.text, r.sheet = found, sheet.Text, sheet.Name
		}
	}
	if best.header == nil {
		return nil, errors.New("there is no sheet " + quote(r.Options.Sheet) + "; the sheets are " + quoteAll(names))
	}
	if len(fitting) > 1 {
		r.warn("the sheets " + quoteAll(fitting) + " each have the columns, and only the first was read; choose with sheet " + quote(fitting[0]))
	}
	return r.openAt(best)
}
