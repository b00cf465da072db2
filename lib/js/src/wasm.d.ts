// The build writes wasm.js: the module in base64, which loads wherever a script
// does, with no file to find or fetch.
declare const base64: string;
export default base64;
