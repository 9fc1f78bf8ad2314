// Package cache keeps the results of slow steps on disk, under a hash of their input.
//
// An entry appears by a rename, so processes that share the cache never see half of one. The cache only saves time:
// when it cannot be read or written, the step simply runs.
package cache

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"os"
	"path/filepath"
	"time"
)

// keepFor is how long an entry outlives its last use.
const keepFor = 14 * 24 * time.Hour

// Key hashes a list of inputs. Their lengths count, so ("ab", "c") and ("a", "bc") differ.
func Key(inputs ...[]byte) string {
	hash := sha256.New()
	for _, input := range inputs {
		hash.Write(binary.AppendUvarint(nil, uint64(len(input))))
		hash.Write(input)
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// Get returns the entry for key, calling compute when there is none. Errors are not kept.
func Get(key string, compute func() ([]byte, error)) ([]byte, error) {
	root, err := os.UserCacheDir()
	if err != nil {
		return compute()
	}
	dir := filepath.Join(root, "rowan")
	file := filepath.Join(dir, key)
	if data, err := os.ReadFile(file); err == nil {
		now := time.Now()
		_ = os.Chtimes(file, now, now) // If this fails, the entry is only trimmed early.
		return data, nil
	}
	data, err := compute()
	if err != nil {
		return nil, err
	}
	if store(file, data) == nil {
		trim(dir)
	}
	return data, nil
}

func store(file string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(file), 0o755); err != nil {
		return err
	}
	temp, err := os.MkdirTemp(filepath.Dir(file), "partial-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(temp)
	partial := filepath.Join(temp, "entry")
	if err := os.WriteFile(partial, data, 0o644); err != nil {
		return err
	}
	return os.Rename(partial, file)
}

// trim removes the entries that have not been used for a while.
func trim(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > keepFor {
			_ = os.RemoveAll(filepath.Join(dir, entry.Name())) // If this fails, the next trim tries again.
		}
	}
}
