// Package workbook unpacks xlsx files outside a browser. jsbridge/workbook does the same within one, and the two
// must give the same text.
package workbook

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/rowan-ui/rowan/internal/seam"
)

var errNotAWorkbook = errors.New("this is an archive, but not an .xlsx workbook that can be read; save the sheet as .xlsx or CSV")

// Unpack gives the sheets of an xlsx file, in the order of their tabs.
func Unpack(data []byte) (sheets []seam.Sheet, err error) {
	defer func() {
		if recover() != nil { // the library trusts some of a file's indexes
			sheets, err = nil, errNotAWorkbook
		}
	}()
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errNotAWorkbook
	}
	if err := checkLimits(archive); err != nil {
		return nil, err
	}
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		RawCellValue: true, UnzipSizeLimit: seam.MaxUnpacked, UnzipXMLSizeLimit: seam.MaxUnpacked,
	})
	if err != nil {
		return nil, errNotAWorkbook
	}
	defer func() { _ = file.Close() }() // it has no temporary files to remove
	if sheets, err = readSheets(file); err != nil || len(sheets) == 0 {
		return nil, errNotAWorkbook
	}
	return sheets, nil
}

type book struct {
	*excelize.File
	epoch      float64      // 1 January 1970, as the workbook counts days
	dateStyles map[int]bool // for each style that has been met, whether it shows a date
}

func readSheets(file *excelize.File) (sheets []seam.Sheet, err error) {
	const from1900, from1904 = 25569, 24107
	b := book{file, from1900, map[int]bool{}}
	if properties, err := file.GetWorkbookProps(); err == nil && properties.Date1904 != nil && *properties.Date1904 {
		b.epoch = from1904
	}
	for _, name := range file.GetSheetList() {
		// Looking up a cell would otherwise pass over every merged range. It also checks the sheet's XML.
		text, err := "", file.UnmergeCell(name, "A1", "XFD1048576")
		if err == nil {
			text, err = b.sheetText(name)
		}
		if err != nil && !strings.HasSuffix(err.Error(), "is not a worksheet") { // a tab that is only a chart
			return nil, err
		}
		sheets = append(sheets, seam.Sheet{Name: name, Text: text})
	}
	return sheets, nil
}

// sheetText does not use GetRows, which ends early and gives no error when a row is damaged.
func (b book) sheetText(sheet string) (string, error) {
	rows, err := b.Rows(sheet)
	if err != nil {
		return "", err
	}
	var lines []string
	for rows.Next() {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		for i := 0; i < len(cells) && err == nil; i++ {
			if cells[i] != "" {
				cells[i], err = b.cellText(sheet, i+1, len(lines)+1, cells[i])
			}
		}
		if err != nil {
			return "", err
		}
		lines = append(lines, strings.TrimRight(strings.Join(cells, "\t"), "\t"))
	}
	return strings.TrimRight(strings.Join(lines, "\n"), "\n"), errors.Join(rows.Error(), rows.Close())
}

func (b book) cellText(sheet string, column, row int, raw string) (string, error) {
	cell, err := excelize.CoordinatesToCellName(column, row)
	if err != nil {
		return "", err
	}
	kind, err := b.GetCellType(sheet, cell)
	switch kind {
	case excelize.CellTypeError:
		return "", err
	case excelize.CellTypeBool:
		return strconv.FormatBool(raw == "1"), err
	case excelize.CellTypeDate:
		return strings.TrimSuffix(strings.TrimSuffix(raw, "Z"), "T00:00:00"), err
	case excelize.CellTypeNumber, excelize.CellTypeUnset:
		style, styleErr := b.GetCellStyle(sheet, cell)
		number, numberErr := strconv.ParseFloat(raw, 64)
		if b.showsDate(style) {
			return spellDate(number, b.epoch), errors.Join(err, styleErr, numberErr)
		}
		return spellNumber(raw, number), errors.Join(err, styleErr, numberErr)
	default:
		if raw = strings.TrimSpace(raw); raw == "" {
			return "", err
		}
		return `"` + strings.ReplaceAll(raw, `"`, `""`) + `"`, err
	}
}

// spellNumber keeps every digit of a whole number, and otherwise writes as JavaScript does.
func spellNumber(raw string, number float64) string {
	switch size := math.Abs(number); {
	case strings.Trim(raw, "-0123456789") == "":
		return raw
	case size >= 1e21 || size < 1e-6 && size > 0:
		return strings.Replace(fmt.Sprint(number), "e-0", "e-", 1)
	}
	return strconv.FormatFloat(number, 'f', -1, 64)
}

// spellDate gives a count of days as a date, or as a time of day if it is less than one.
func spellDate(days, epoch float64) string {
	ms := int64(math.Floor((days - epoch) * 24 * 60 * 60 * 1000))
	if (ms+1)%1000 == 0 {
		ms++ // a whole second is seldom an exact fraction of a day
	}
	text := strings.TrimSuffix(time.UnixMilli(ms).UTC().Format("2006-01-02T15:04:05.000"), ".000")
	if clock, found := strings.CutPrefix(text, "1899-12-30T"); found {
		return clock
	}
	return strings.TrimSuffix(text, "T00:00:00")
}
