package workbook

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"io/fs"
	"os"
	"strings"
	"testing"
)

// pack zips testdata/book, with each old text in its parts replaced by the new one.
func pack(t *testing.T, oldNew ...string) []byte {
	t.Helper()
	var file bytes.Buffer
	archive, parts := zip.NewWriter(&file), os.DirFS("testdata/book")
	err := fs.WalkDir(parts, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, _ := fs.ReadFile(parts, name)
		part, _ := archive.Create(strings.Replace(name, "types.xml", "[Content_Types].xml", 1))
		_, err = part.Write([]byte(strings.NewReplacer(oldNew...).Replace(string(text))))
		return err
	})
	if err != nil || archive.Close() != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// The browser's reader is held to the same file by playwright/tests/workbooks.spec.ts.
func TestSheetsBecomeText(t *testing.T) {
	want, err := os.ReadFile("testdata/book.txt")
	if err != nil {
		t.Fatal(err)
	}
	sheets, err := Unpack(pack(t))
	got := ""
	for _, sheet := range sheets {
		got += "== " + sheet.Name + "\n" + sheet.Text + "\n"
	}
	if err != nil || got != string(want) {
		t.Errorf("got %v and\n%s", err, got)
	}
}

func TestDaysMayCountFrom1904(t *testing.T) {
	sheets, err := Unpack(pack(t, `date1904="0"`, `date1904="1"`))
	if err != nil || !strings.Contains(sheets[1].Text, "\t2028-02-01\t") {
		t.Errorf("got %q, %v", sheets, err)
	}
}

func TestRefusals(t *testing.T) {
	var bomb, zeros bytes.Buffer
	packer, _ := flate.NewWriter(&zeros, flate.BestSpeed)
	_, _ = packer.Write(make([]byte, 1<<20))
	_ = packer.Close()
	declaring := func(size uint64) []byte {
		bomb.Reset()
		archive := zip.NewWriter(&bomb)
		part, _ := archive.CreateRaw(&zip.FileHeader{Name: "xl/a.xml", Method: zip.Deflate, CompressedSize64: uint64(zeros.Len()), UncompressedSize64: size})
		_, _ = part.Write(zeros.Bytes())
		_ = archive.Close()
		return bytes.Clone(bomb.Bytes())
	}
	for name, c := range map[string]struct {
		file []byte
		want string
	}{
		"too large":    {declaring(1 << 30), "more than 256 MB"},
		"a false size": {declaring(10), "not an .xlsx workbook"},
		"cut short":    {pack(t)[:500], "not an .xlsx workbook"},
		"broken XML":   {pack(t, `<row r="6">`, `<row r="6"><`), "not an .xlsx workbook"},
		"a far cell":   {pack(t, `r="A7"`, `r="XFD1048576"`), "spans more than 20 million cells"},
	} {
		if _, err := Unpack(c.file); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestDateFormats(t *testing.T) {
	for format, want := range map[string]bool{
		`[$-409]d\-mmm\-yy;@`: true, `yyyy"年"m"月"`: true, "[h]:mm:ss.000": true,
		"General": false, `0.00 "days"`: false, `[Red]#,##0;[Magenta]@`: false, `General\ \m`: false, "0.00E+00": false,
	} {
		if isDateFormat(format) != want {
			t.Errorf("%s: got %v", format, !want)
		}
	}
}
