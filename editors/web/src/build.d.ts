// What `scripts/build.ts` supplies.

declare const WORKER_SOURCE: string;

declare module "descent-engine.wasm" {
  const address: string;
  export default address;
}

declare module "*.lam" {
  const text: string;
  export default text;
}

declare module "*.css";
