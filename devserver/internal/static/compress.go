package static

import (
	"context"
	"errors"
	"maps"
	"runtime"
	"slices"
	"sync"

	"github.com/rowan-ui/rowan/devserver/internal/compress"
	"github.com/rowan-ui/rowan/devserver/internal/progress"
)

// addCompressed adds NAME.br and NAME.gz for each file that is worth it, unless the site has a file of that name.
func addCompressed(ctx context.Context, files map[string][]byte, reporter *progress.Reporter) error {
	defer reporter.Step("compressing (quick once cached; -compress=false skips it)")()
	originals := maps.Clone(files)
	// The largest files start first, so that no core is left with one of them at the end.
	names := slices.SortedFunc(maps.Keys(originals), func(a, b string) int { return len(originals[b]) - len(originals[a]) })
	var (
		workers sync.WaitGroup
		slots   = make(chan struct{}, runtime.GOMAXPROCS(0))
		mu      sync.Mutex
		failed  error
	)
	for _, name := range names {
		for _, format := range []compress.Format{compress.Brotli, compress.Gzip} {
			if _, own := originals[name+format.Extension]; own || !compress.Worthwhile(name) || ctx.Err() != nil {
				continue
			}
			slots <- struct{}{}
			workers.Go(func() {
				data, err := format.Compress(originals[name])
				<-slots
				mu.Lock()
				defer mu.Unlock()
				files[name+format.Extension], failed = data, errors.Join(failed, err)
			})
		}
	}
	workers.Wait()
	return errors.Join(failed, ctx.Err())
}
