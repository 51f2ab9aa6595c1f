// Adds opened files to a program. A browser does not tell which folder a single file is from, so the imports must.

import type { Work } from "./drafts";
import { baseName, isPlain, isSettingsFile } from "./program";

const IMPORT = /^[%#:]?(?:import|include|use)\s+"?([^"\r\n;]+)/gm;
const QUOTED = /["']([^"'\r\n]+)["']/g;

/** The paths, from the top folder, that the files import. */
function importedPaths(files: Map<string, string>): string[] {
  const paths = [];
  for (const [importer, text] of files) {
    for (const [, written = ""] of text.matchAll(isSettingsFile(importer) ? QUOTED : IMPORT)) {
      const parts = importer.split("/").slice(0, -1);
      for (const part of written.trim().split("/")) {
        if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
        else if (part !== ".") parts.push(part);
      }
      if (!parts.includes("..") && !parts.includes("")) paths.push(parts.join("/"));
    }
  }
  return paths;
}

/** The folder in which an import looks for a file of this name, if none looks at the top. The extension may be left out. */
function wantedFolder(name: string, imported: string[]): string | undefined {
  const fitting = imported.filter((path) => [name, name.replace(/\.[^.]*$/, "")].includes(baseName(path)));
  const folders = fitting.map((path) => path.slice(0, -baseName(path).length));
  return folders.includes("") ? undefined : folders[0];
}

/** The new path of each file that belongs in a folder. A file that was there before never takes the place of another. */
function moves(before: Map<string, string>, opened: Map<string, string>): Map<string, string> {
  const files = new Map([...before, ...opened]);
  const moved = new Map<string, string>();
  const pathFor = (name: string, imported: string[]): string | undefined => {
    const folder = wantedFolder(name, imported);
    if (folder !== undefined) return folder + name;
    // It is a newer version of the only file of its name.
    const namesakes = [...before.keys()].filter((path) => baseName(path) === name);
    return namesakes.length === 1 ? namesakes[0] : undefined;
  };
  // The imports of a file that has moved look in its new folder, so there may be more to move.
  for (let hasMoved = true; hasMoved; ) {
    hasMoved = false;
    const imported = importedPaths(files);
    for (const [name, text] of [...files].filter(([path]) => !path.includes("/"))) {
      const path = pathFor(name, imported);
      if (path === undefined || opened.has(path) || (files.has(path) && before.has(name))) continue;
      files.delete(name);
      files.set(path, text);
      moved.set(name, path);
      hasMoved = true;
    }
  }
  return moved;
}

/** The program at the top that no other imports, if there is one. */
function mainFile(paths: string[], files: Map<string, string>): string | undefined {
  const imported = importedPaths(files);
  const isImported = (path: string) => imported.includes(path) || imported.includes(path.replace(/\.[^./]*$/, ""));
  const rank = (path: string) => (isSettingsFile(path) ? 2000 : 0) + (isImported(path) ? 1000 : 0) + path.split("/").length;
  return paths.toSorted((a, b) => rank(a) - rank(b) || a.localeCompare(b))[0];
}

/** The work with the files in it, and the paths of those that had another text before. An example makes way for a program. */
export function withFiles(work: Work, opened: Map<string, string>): { work: Work; replaced: string[] } {
  const makesWay = work.draft === undefined && isPlain(work.program) && ![...opened.keys()].every(isSettingsFile);
  const before = new Map(makesWay ? [] : Object.entries(work.program.files));
  const moved = moves(before, opened);
  const placed = (path: string) => moved.get(path) ?? path;
  const files = new Map([...before].map(([path, text]) => [placed(path), text]));
  const replaced = [];
  for (const [path, text] of opened) {
    if ((files.get(placed(path)) ?? text) !== text) replaced.push(placed(path));
    files.set(placed(path), text);
  }
  const paths = [...opened.keys()].map(placed);
  const program = { ...work.program, name: mainFile(paths, files) ?? work.program.name, files: Object.fromEntries(files) };
  return { work: { ...work, program, unsaved: work.unsaved.map(placed).filter((path) => !paths.includes(path)) }, replaced };
}
