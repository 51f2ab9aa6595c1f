//! Keeps users' text as text in LaTeX.

use unicode_normalization::char::decompose_canonical;

use super::markup::visible;

/// Each character, and then its command in math mode. All are LaTeX's own.
const MATH: &str = "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ϑ vartheta ι iota \
    κ kappa λ lambda μ mu µ mu ν nu ξ xi π pi ϖ varpi ρ rho ϱ varrho σ sigma ς varsigma τ tau υ upsilon φ varphi ϕ phi \
    χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega \
    → rightarrow ← leftarrow ↔ leftrightarrow ⇒ Rightarrow ⇐ Leftarrow ⇔ Leftrightarrow ↦ mapsto ↑ uparrow ↓ downarrow \
    ⇓ Downarrow ≥ geq ≤ leq ≠ neq ≡ equiv ≈ approx · cdot • bullet ∘ circ × times ÷ div ± pm ¬ neg ∧ wedge ∨ vee \
    ⊤ top ⊥ bot ∀ forall ∃ exists ∈ in ∅ emptyset ∞ infty ∪ cup ∩ cap ⊕ oplus ⊗ otimes ⟨ langle ⟩ rangle ℓ ell ✓ surd";

/// Characters that the typewriter font has under another name.
const LOOK_ALIKES: (&str, &str) = ("ΑΒΕΖΗΙΚΜΝΟΡΤΧο−–—─‘’′“”\u{a0}\n", "ABEZHIKMNOPTXo----'''\"\"  ");
const SUBSCRIPTS: (&str, &str) = ("₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", "0123456789+-aehijklmnoprstuvx");
const SUPERSCRIPTS: (&str, &str) = ("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁱⁿ", "0123456789+-in");
/// Combining marks, and the commands that set them.
const ACCENTS: (&str, &str) = ("\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{308}\u{30a}\u{30c}\u{327}", "`'^~=u\"rvc");

/// One line of text for a typewriter font, as in `\texttt{…}`. It needs no package, and is ASCII.
///
/// `a_1 λ` becomes `a{\char95}1\ \ensuremath{\lambda}`. A character that pdfLaTeX has no font for, such as `中`, becomes
/// a small box that holds its code point.
pub(crate) fn tex(text: &str) -> String {
    visible(text).chars().map(spelled).collect()
}

fn spelled(character: char) -> String {
    let character = looked_up(LOOK_ALIKES, character).unwrap_or(character);
    match character {
        ' ' => "\\ ".into(),
        // The font's own glyphs, which are in the same place in OT1 and T1.
        '\\' | '{' | '}' | '_' | '^' | '~' | '#' | '$' | '%' | '&' | '"' | '`' => {
            format!("{{\\char{}}}", character as u32)
        }
        // Braces keep these out of ligatures, and from being read as an option of a `\\` before them.
        '-' | '<' | '>' | ',' | '\'' | '[' | ']' | '*' => format!("{{{character}}}"),
        '!'..='~' => character.into(),
        '…' => "\\makebox[.6em]{.\\hss.\\hss.}".into(),
        'ß' => "{\\ss}".into(),
        'æ' => "{\\ae}".into(),
        'Æ' => "{\\AE}".into(),
        'ø' => "{\\o}".into(),
        'Ø' => "{\\O}".into(),
        _ if let Some(plain) = looked_up(SUBSCRIPTS, character) => format!("\\textsubscript{{{plain}}}"),
        _ if let Some(plain) = looked_up(SUPERSCRIPTS, character) => format!("\\textsuperscript{{{plain}}}"),
        _ if let Some(command) = math_command(character) => format!("\\ensuremath{{\\{command}}}"),
        _ => accented(character).unwrap_or_else(|| code_point(character)),
    }
}

fn looked_up((from, to): (&str, &str), character: char) -> Option<char> {
    to.chars().nth(from.chars().position(|known| known == character)?)
}

fn math_command(character: char) -> Option<&'static str> {
    MATH.split(' ').skip_while(|word| !word.starts_with(character)).nth(1)
}

/// A Latin letter with one accent.
fn accented(character: char) -> Option<String> {
    let mut parts = Vec::new();
    decompose_canonical(character, |part| parts.push(part));
    let [letter, mark] = parts[..] else { return None };
    let command = looked_up(ACCENTS, mark)?;
    letter.is_ascii_alphabetic().then(|| format!("\\{command}{{{letter}}}"))
}

fn code_point(character: char) -> String {
    let digits = format!("{:04X}", character as u32);
    let (upper, lower) = digits.split_at(digits.len() / 2);
    format!(
        "{{\\fontsize{{5}}{{0}}\\selectfont\\fboxsep=.4pt\\fboxrule=.2pt\\lineskip=.6pt\
         \\fbox{{\\vbox{{\\hbox{{{upper}}}\\hbox{{{lower}}}}}}}}}"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_table_pairs_its_characters() {
        for (from, to) in [LOOK_ALIKES, SUBSCRIPTS, SUPERSCRIPTS, ACCENTS] {
            assert_eq!(from.chars().count(), to.chars().count());
        }
    }

    #[test]
    fn names_stay_text() {
        assert_eq!(tex("a_1 λ"), r"a{\char95}1\ \ensuremath{\lambda}");
        assert_eq!(tex(r"\par%é₂"), r"{\char92}par{\char37}\'{e}\textsubscript{2}");
        assert!(tex("中").contains(r"\hbox{4E}\hbox{2D}"));
    }

    #[test]
    fn every_character_gives_ascii_with_balanced_braces() {
        for character in ('\0'..'\u{3000}').chain(['😀', char::MAX]) {
            let spelled = tex(&character.to_string());
            assert!(spelled.is_ascii() && !spelled.contains(['%', '#', '$', '&', '\n']), "{spelled}");
            assert_eq!(spelled.matches('{').count(), spelled.matches('}').count());
        }
    }
}
