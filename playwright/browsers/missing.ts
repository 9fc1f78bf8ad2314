// Prints the Debian packages that the suite for Firefox and WebKit needs and this machine lacks.

import { missingFor } from "./programs.ts";

console.log([...new Set([...missingFor("firefox"), ...missingFor("webkit")])].join(" "));
