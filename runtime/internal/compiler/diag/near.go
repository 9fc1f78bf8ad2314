package diag

import "strings"

// longestName bounds the cost of comparing two names.
const longestName = 64

// Near gives the candidate that name is most likely a slip for, or "". Among equals the least wins, so the order of
// candidates does not matter.
func Near(name string, candidates []string) string {
	if len(name) > longestName {
		return ""
	}
	best, least := "", 1+len(name)/5
	for _, candidate := range candidates {
		if candidate == name || max(len(candidate)-len(name), len(name)-len(candidate)) > least {
			continue
		}
		d := distance(strings.ToLower(name), strings.ToLower(candidate))
		if d >= min(len(name), len(candidate)) {
			continue
		}
		if d < least || d == least && (best == "" || candidate < best) {
			best, least = candidate, d
		}
	}
	return best
}

// distance counts the insertions, deletions, replacements and swaps of neighbours that turn a into b.
func distance(a, b string) int {
	before, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		before, last, row = last, row, before
		row[0] = i
		for j := 1; j <= len(b); j++ {
			row[j] = min(last[j], row[j-1], last[j-1]) + 1
			if a[i-1] == b[j-1] {
				row[j] = min(row[j], last[j-1])
			}
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], before[j-2]+1)
			}
		}
	}
	return row[len(b)]
}

// Suggest hints at the candidate nearest to name, and reports whether there is one.
func (d *Diagnostic) Suggest(name string, candidates []string) bool {
	near := Near(name, candidates)
	if near != "" {
		d.Hintf("did you mean %s?", near)
	}
	return near != ""
}
