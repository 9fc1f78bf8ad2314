// The bundler copies such a file, and gives its address from the bundle.
declare module "*.wasm" {
  const address: string;
  export default address;
}
