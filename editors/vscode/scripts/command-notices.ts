// Prints the notices of the command alone. It takes `--target` and `--library` as package.ts does.

import { parseArgs } from "node:util";
import { commandComponents, notices } from "./notices";

const { values } = parseArgs({ options: { target: { type: "string" }, library: { type: "string", multiple: true } } });
if (!values.target) throw new Error("Give --target a Rust target, such as x86_64-unknown-linux-musl.");
process.stdout.write(notices(commandComponents(values.target, values.library ?? [])));
