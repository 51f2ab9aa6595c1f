//! `explain --paper` in each format, and TikZ.

use std::path::PathBuf;

use crate::support::{each, piped, repository};

const UNAPPLIED: &str = "loop = Z (λf n. f n)";

fn explained(flags: &[&str], program: &str) -> String {
    let ran = piped(&[&["explain", "--paper", "-"], flags].concat(), program);
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.stdout
}

fn examples() -> Vec<String> {
    let paths = std::fs::read_dir(repository().join("test-fixtures/paper")).unwrap().map(|entry| entry.unwrap().path());
    let is_program = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "lam");
    paths.filter(is_program).map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

#[test]
fn the_points_are_those_of_the_paper() {
    let program =
        "C ::= λs z. A\nA ::= z | s A\ng = λr a. r (r a)\nsuc = λk p q. p (k p q)\nmain = (λm n. m g suc n) C C";
    let expected = "\
main = (λm. λn. m @ g @ suc @ n) @ C @ C
        3   4   8 7   6     5 26 2   1
g = λr. λa. 11:(r  @ 13:(r  @  a))
    9   10      12 11    14 13 15
suc = λk. λp. λq. p  @ (k  @  p  @  q)
      16  17  18  20 19 23 22 24 21 25
C ::= λs. λz. A
  27  28  29
30:A ::= z | 32:(s  @ A)
     30  31      33 32

11 →* 11";
    let printed = explained(&["--numbered"], program);
    assert!(printed.starts_with(expected), "{printed}");
    let copies = explained(&["--numbered"], "main = I (I 1)");
    assert!(copies.starts_with("main = I @ (I#2 @ 1)\n"), "{copies}");
}

#[test]
fn each_point_of_a_row_is_marked_and_only_a_no_has_rows_that_fail() {
    let others = ["f n = let go k = if k == 0 then 2 succ n else go (k - 1) in go n", "swap a b = swap b (pred a)"];
    for program in examples().into_iter().chain(others.map(String::from)) {
        let (plain, numbered) = (explained(&[], &program), explained(&["--numbered"], &program));
        let (listing, table) = numbered.split_once("\n\n").unwrap();
        for row in plain.lines().filter(|line| line.contains("→*")) {
            let point = row.split(' ').next().unwrap();
            assert!(table.contains(row) && listing.contains(&format!("{point}:")), "{row}\n{numbered}");
        }
        assert_eq!(table.contains("✗ fails"), plain.ends_with("No\n"), "{numbered}");
    }
}

#[test]
fn every_command_gives_one_answer() {
    let others = [UNAPPLIED, "give k = k (λx. x)", "f n = if iszero n then 0 else f (pred n)", "g = K (λn. Y I) Nat"];
    for program in examples().into_iter().chain(others.map(String::from)) {
        let report = piped(&["check", "--paper", "--format", "json", "-"], &program).json();
        let verdict = each(&report["files"][0]["results"]).last().unwrap()["verdict"].clone();
        let text = explained(&[], &program);
        let answer = text.lines().last().unwrap();
        assert_eq!(answer.ends_with("Yes"), verdict == "terminates", "{program}");
        assert_eq!(answer.ends_with("Unknown"), text.contains("-- "), "{text}");
        assert!(explained(&["--numbered"], &program).ends_with(&format!("{answer}\n")));
        for format in ["svg", "dot", "tikz"] {
            let picture = explained(&["--format", format], &program).replace("\\ ", " ").replace("{-}", "-");
            assert!(picture.contains(answer) && !picture.contains("depends"), "{picture}");
        }
    }
}

#[test]
fn the_reason_names_the_check_that_shows_the_rows() {
    assert!(explained(&[], UNAPPLIED).contains("add `check loop Any`"));
    assert!(explained(&["loop", "--numbered"], &format!("{UNAPPLIED}\ncheck loop Any")).contains("✗ fails"));
}

#[test]
fn pictures_have_the_papers_points_and_arcs() {
    let omega = "main = (λx. x x) (λy. y y)";
    let svg = explained(&["--format", "svg"], omega);
    for text in [">7:<", ">7<", ">G1 = [(y,=,y)]<", ">7 →* 7 fails<", ">=<"] {
        assert!(svg.contains(text), "{text}");
    }
    assert!(explained(&["--format", "dot"], omega).contains("7 -> 7 [label=\" [(y,=,y)]\"]"));
}

#[test]
fn tikz_has_each_text_of_the_svg() {
    let program = "f_1 α = if iszero α then 0 else f_1 (pred α)";
    let [svg, tikz] = ["svg", "tikz"].map(|format| piped(&["explain", "--format", format, "-"], program).stdout);
    assert_eq!(svg.matches("<text").count(), tikz.matches("\\node[").count());
    assert!(tikz.is_ascii() && tikz.contains(r"f{\char95}1\ (pred\ \ensuremath{\alpha})"), "{tikz}");
}
