// `\lambda` becomes λ, as in LaTeX, Lean and Agda. It knows no editor, so a web page can use it too.

/**
 * Given the line up to the cursor and the key that is pressed there, how many characters before the cursor become λ.
 * The key itself is then dropped. It is 0 if there is nothing to replace.
 */
export function abbreviationLength(before: string, key: " " | "Tab"): number {
  const found = (key === "Tab" ? /\\(?:lambda|lam|l)?$/ : /\\(?:lambda|lam)$/).exec(before);
  // In a comment or the path of an import it may be meant as it stands.
  return found && !/--|\/\/|(?:^|\s)#|"/.test(before) ? found[0].length : 0;
}
