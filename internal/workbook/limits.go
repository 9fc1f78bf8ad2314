package workbook

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/rowan-ui/rowan/internal/seam"
)

// maxArea bounds the rows times the columns that a sheet spans, since the libraries fill the gaps between its cells.
const maxArea = 20_000_000

// checkLimits goes by the sizes that the archive declares. Package zip fails a part that turns out to be longer.
func checkLimits(archive *zip.Reader) error {
	room := uint64(seam.MaxUnpacked)
	for _, part := range archive.File {
		if part.UncompressedSize64 > room {
			return fmt.Errorf("the workbook unpacks to more than %d MB; save the sheet as CSV", seam.MaxUnpacked>>20)
		}
		room -= part.UncompressedSize64
	}
	for _, part := range archive.File {
		if !strings.HasSuffix(part.Name, ".xml") {
			continue
		}
		content, err := part.Open()
		if err != nil {
			return errNotAWorkbook
		}
		text, err := io.ReadAll(content)
		if err != nil {
			return errNotAWorkbook
		}
		if bytes.Contains(text, []byte("sheetData")) && area(text) > maxArea {
			return fmt.Errorf("a sheet spans more than %d million cells; delete those far outside its table, or save it as CSV", maxArea/1_000_000)
		}
	}
	return nil
}

// area measures a sheet by the addresses in its XML, such as r="C7". Empty cells count only within their own row.
func area(xml []byte) float64 {
	var rows, columns, padded, previous float64
	for after := range bytes.SplitSeq(xml, []byte(` r="`)) {
		var row, column float64
		at := 0
		for ; at < len(after) && after[at]-'A' < 26; at++ {
			column = column*26 + float64(after[at]-'A'+1)
		}
		for ; at < len(after) && after[at]-'0' < 10; at++ {
			row = row*10 + float64(after[at]-'0')
		}
		if column <= previous {
			previous = 0
		}
		padded, previous = padded+column-previous, column
		if end := bytes.IndexByte(after, '>'); end > 0 && after[end-1] != '/' && column > 0 {
			rows, columns = max(rows, row), max(columns, column)
		}
	}
	return max(rows*columns, padded)
}
