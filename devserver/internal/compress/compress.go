// Package compress makes the brotli and gzip copies that a static host can send in place of a file.
package compress

import (
	"bytes"
	"compress/gzip"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/andybalholm/brotli"

	"github.com/rowan-ui/rowan/devserver/internal/cache"
)

// Format is a way to compress.
type Format struct {
	Extension string
	writer    func(io.Writer) io.WriteCloser
}

// Each format uses its best level, because a site is compressed once and fetched many times.
var (
	Brotli = Format{".br", func(w io.Writer) io.WriteCloser {
		return brotli.NewWriterOptions(w, brotli.WriterOptions{Quality: brotli.BestCompression, LGWin: 24})
	}}
	Gzip = Format{".gz", func(w io.Writer) io.WriteCloser {
		writer, _ := gzip.NewWriterLevel(w, gzip.BestCompression) // It fails only for an unknown level.
		return writer
	}}
)

// cacheFrom is the size from which compressing takes long enough to be worth a cache entry.
const cacheFrom = 16 << 10

// Compress returns data in this format. The same data always gives the same bytes.
func (f Format) Compress(data []byte) ([]byte, error) {
	compute := func() ([]byte, error) {
		var out bytes.Buffer
		writer := f.writer(&out)
		if _, err := writer.Write(data); err != nil {
			return nil, err
		}
		err := writer.Close()
		return out.Bytes(), err
	}
	if len(data) < cacheFrom {
		return compute()
	}
	return cache.Get(cache.Key([]byte(f.Extension), data), compute)
}

var compressible = strings.Fields(".bin .css .csv .html .js .json .map .md .mjs .plan .rowan .svg .tsv .txt .wasm .webmanifest .xml")

// Worthwhile reports whether files with this name are of a kind that compresses well.
func Worthwhile(name string) bool {
	return slices.Contains(compressible, strings.ToLower(path.Ext(name)))
}
