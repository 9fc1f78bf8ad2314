// Package outside finds the public data sets that some tests read, which are not part of the repository.
package outside

import (
	"cmp"
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Folder gives the path of a data set, or skips the test. The sets lie in the folder that ROWAN_TEST_DATA names, or
// else in ../shared/data from the repository's root.
func Folder(tb testing.TB, set string) string {
	tb.Helper()
	_, here, _, _ := runtime.Caller(0)
	folder := filepath.Join(cmp.Or(os.Getenv("ROWAN_TEST_DATA"), filepath.Join(here, "../../../../shared/data")), set)
	if _, err := os.Stat(folder); err != nil {
		tb.Skipf("there is no %s; set ROWAN_TEST_DATA to the folder that holds %s", folder, set)
	}
	return folder
}
