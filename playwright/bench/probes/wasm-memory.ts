// Finds the memory of whatever WebAssembly program a page starts.

type Instantiate = (...args: never[]) => Promise<WebAssembly.Instance | WebAssembly.WebAssemblyInstantiatedSource>;

/** Must be called before the page's own scripts run. It gives a function that reads the memory's size, or 0 if there is none. */
export function watchMemory(): () => number {
  const memories = new Set<WebAssembly.Memory>();
  const watched = (instantiate: Instantiate): Instantiate => async (...args) => {
    const made = await instantiate(...args);
    const { exports } = "instance" in made ? made.instance : made;
    for (const exported of Object.values(exports)) if (exported instanceof WebAssembly.Memory) memories.add(exported);
    return made;
  };
  Object.assign(WebAssembly, {
    instantiate: watched(WebAssembly.instantiate),
    instantiateStreaming: watched(WebAssembly.instantiateStreaming),
  });
  return () => [...memories].reduce((bytes, memory) => bytes + memory.buffer.byteLength, 0);
}
