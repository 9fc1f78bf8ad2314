package requests

import "testing"

func TestAHeaderCoversOnlyWhatItNames(t *testing.T) {
	for prefix, addresses := range map[string]map[string]bool{
		"/api/": {
			"/api/": true, "/api/orders?next=../x": true, "api/orders": true, "./api/orders": true, "/api/a..b": true,
			"/api": false, "/apiary": false, "/other/api/": false, "https://other.test/api/": false, "//other.test/api/": false,
			"/api/../x": false, "/api/a/%2E%2e/..": false, "/api/.\t./x": false, `/api/..\x`: false, "/api/.. ?q": false,
		},
		"/api": {"/api": true, "/api/x": true, "/api?q=1": true, "/apiary": false},
		"/": {
			"/x": true, "x.csv": true, "x?at=12:00": true,
			"//other.test": false, `/\other.test`: false, `\\other.test`: false, "/\t/other.test": false, "https://other.test/": false,
			"\t//other.test": false, "HTTP:other.test": false,
		},
		"https://api.test": {
			"https://api.test": true, "https://api.test/x": true,
			"https://api.test.other.test/": false, "https://api.test@other.test/": false, "https://api.test:8080/": false, "http://api.test/": false,
		},
	} {
		for url, want := range addresses {
			if covers(prefix, url) != want {
				t.Errorf("for %q, the address %q should give %v", prefix, url, want)
			}
		}
	}
}
