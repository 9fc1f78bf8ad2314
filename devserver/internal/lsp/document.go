package lsp

import (
	"net/url"
	"path/filepath"
	"runtime"
	"strings"
	"unicode/utf16"

	"github.com/rowan-ui/rowan/internal/lineends"
)

// position counts lines, and UTF-16 units within a line, from 0.
type position struct {
	Line      int `json:"line"`
	Character int `json:"character"`
}

type extent struct {
	Start position `json:"start"`
	End   position `json:"end"`
}

// document is a file's text. The URI of an open one is kept exactly as the editor sent it.
type document struct {
	uri, path, text string
}

// pathOf gives the path of a file URI, and "" for any other.
func pathOf(uri string) string {
	parsed, err := url.Parse(uri)
	if err != nil || parsed.Scheme != "file" || !strings.HasPrefix(parsed.Path, "/") {
		return ""
	}
	if runtime.GOOS != "windows" {
		return filepath.Clean(parsed.Path)
	}
	if parsed.Host != "" {
		return filepath.Clean("//" + parsed.Host + parsed.Path)
	}
	return filepath.Clean(parsed.Path[1:])
}

func uriOf(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

// line gives a line, counted from 0, and where it starts. Those past the end are empty.
func (d *document) line(n int) (start int, text string) {
	for line := range strings.Lines(lineends.Normalize(d.text)) {
		if n--; n < 0 {
			return start, strings.TrimRight(line, "\r\n")
		}
		start += len(line)
	}
	return start, ""
}

// offset gives the byte at a position, or the end of its line if that is too short.
func (d *document) offset(at position) int {
	start, line := d.line(at.Line)
	for i, r := range line {
		if at.Character -= utf16.RuneLen(r); at.Character < 0 {
			return start + i
		}
	}
	return start + len(line)
}

func positionAfter(before string) position {
	before = lineends.Normalize(before)
	return position{strings.Count(before, "\n"), units([]rune(before[strings.LastIndexByte(before, '\n')+1:]))}
}

func (d *document) extent(start, end int) extent {
	return extent{positionAfter(d.text[:start]), positionAfter(d.text[:end])}
}

// place converts the compiler's line and column, which count from 1 and in code points.
func (d *document) place(line, column int) position {
	_, text := d.line(line - 1)
	runes := []rune(text)
	return position{max(line-1, 0), units(runes[:min(max(column-1, 0), len(runes))])}
}

func units(text []rune) int { return len(utf16.Encode(text)) }

// replace applies an edit, which with no extent is of the whole text.
func (d *document) replace(old *extent, text string) {
	if old != nil {
		start := d.offset(old.Start)
		text = d.text[:start] + text + d.text[max(start, d.offset(old.End)):]
	}
	d.text = text
}
