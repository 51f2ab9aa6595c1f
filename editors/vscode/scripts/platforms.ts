// VS Code's names for platforms.

const PLATFORMS: [RegExp, string][] = [
  [/^x86_64-.*-linux-gnu$/, "linux-x64"],
  [/^aarch64-.*-linux-gnu$/, "linux-arm64"],
  [/^(arm|armv7)-.*-linux-(gnu|musl)eabihf$/, "linux-armhf"],
  [/^x86_64-.*-linux-musl$/, "alpine-x64"],
  [/^aarch64-.*-linux-musl$/, "alpine-arm64"],
  [/^x86_64-.*-windows-/, "win32-x64"],
  [/^aarch64-.*-windows-/, "win32-arm64"],
  [/^x86_64-apple-darwin$/, "darwin-x64"],
  [/^aarch64-apple-darwin$/, "darwin-arm64"],
];

/** Where a binary for this Rust target is at home. */
export function platformOf(target: string): string {
  const found = PLATFORMS.find(([pattern]) => pattern.test(target));
  if (!found) throw new Error(`VS Code has no platform for the Rust target ${target}.`);
  return found[1];
}
