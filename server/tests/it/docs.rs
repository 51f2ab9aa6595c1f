//! The examples in the README and the manual.
//!
//! A `lambda` block is a fixture. If it starts with `-- NAME.lam` it is saved under that name for the
//! `console` blocks after it, whose commands must print what is shown. So must the prompt, in a block of `λ>` lines.

use crate::fixtures::mismatches;
use crate::support::{descent, files_under, folder_with, repository};

fn pages() -> Vec<String> {
    let paths = files_under(&repository().join("docs")).into_iter().chain([repository().join("README.md")]);
    paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect()
}

#[test]
fn the_examples_do_what_they_say() {
    let mut examples = 0;
    for page in pages() {
        let folder = folder_with(&[]);
        for (language, block) in page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
            if language == "lambda" {
                let name = block
                    .lines()
                    .next()
                    .and_then(|line| line.strip_prefix("-- "))
                    .filter(|name| name.ends_with(".lam"))
                    .unwrap_or("example.lam");
                std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
                std::fs::write(folder.path().join(name), block).unwrap();
                let report = descent(folder.path(), &["check", "--format", "json", name], "").json();
                let is_shown_below = name != "example.lam" && !block.contains("-->");
                assert!(is_shown_below || mismatches(block, &report["files"][0]).is_empty(), "{block}{report}");
                examples += 1;
            }
            if block.starts_with("λ> ") {
                let typed: String = block.split_inclusive('\n').filter_map(|line| line.strip_prefix("λ> ")).collect();
                let answers: String = block.split_inclusive('\n').filter(|line| !line.starts_with("λ> ")).collect();
                assert_eq!(descent(folder.path(), &["repl"], &typed).stdout, answers, "{block}");
            }
            for (command, expected) in block
                .split("$ descent ")
                .skip(1)
                .filter(|_| language == "console")
                .filter_map(|step| step.split_once('\n'))
            {
                let arguments: Vec<&str> = command
                    .split('\'')
                    .zip([false, true].into_iter().cycle())
                    .flat_map(
                        |(part, is_quoted)| if is_quoted { vec![part] } else { part.split_whitespace().collect() },
                    )
                    .collect();
                let ran = descent(folder.path(), &arguments, "");
                assert_eq!(ran.stdout + &ran.stderr, expected, "{command}");
                examples += 1;
            }
        }
    }
    assert!(examples >= 12, "only {examples} examples were found");
}
