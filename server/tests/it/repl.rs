//! `descent eval`, and `descent repl` through a pipe and on a terminal.

use crate::support::{Ran, descent, folder_with, piped};

fn repl(input: &str) -> Ran {
    piped(&["repl"], input)
}

#[test]
fn eval_needs_no_file() {
    let folder = folder_with(&[("descent.toml", "strategy = \"by-name\"\nnumerals = [\"szero\", \"ssucc\"]\n")]);
    let eval = |arguments: &[&str]| descent(folder.path(), &[&["eval"], arguments].concat(), "");
    assert_eq!(eval(&["add 1 2"]).stdout, "3\n");
    assert_eq!(eval(&["add", "1", "2"]).stdout, "3\n");
    assert_eq!((eval(&["K 1 (Y id)"]).status, eval(&["--by-name", "K 1 (Y id)"]).stdout.as_str()), (1, "1\n"));
    assert!(eval(&["K 1 (Y id)"]).stderr.contains("try `--by-name`") && !eval(&["Y id"]).stderr.contains("by-name"));
    assert!(eval(&["--steps", "succ 1"]).stdout.starts_with("0  ⟦succ 1⟧"));
    assert!(eval(&["nothing 1"]).stderr.contains("`nothing` is not defined"));
    for item in ["x = 1", "expect 1 is 2", ""] {
        assert_eq!(eval(&[item]).status, 2, "{item}");
    }
    let free = eval(&["f 3"]);
    assert_eq!((free.status, free.stdout.as_str()), (0, "f 3\n"));
    assert!(free.stderr.starts_with("note: `f` is not defined"), "{free:?}");
}

#[test]
fn a_command_that_was_left_out_or_mistaken_is_suggested() {
    for (arguments, tip) in [
        (&["run", "add 1 2"][..], if cfg!(windows) { "descent eval \"add 1 2\"" } else { "descent eval 'add 1 2'" }),
        (&["hw.lam"], "descent check hw.lam"),
        (&["docs"], "descent check docs"),
        (&["f x'"], if cfg!(windows) { "descent eval \"f x'\"" } else { "descent eval 'f x'\\'''" }),
    ] {
        let ran = piped(arguments, "");
        assert!(ran.status == 2 && ran.stderr.contains(tip), "{ran:?}");
    }
    assert!(!piped(&["run", "missing.lam"], "").stderr.contains("eval"));
}

#[test]
fn each_kind_of_entry_gets_its_answer() {
    let ran = repl(
        "fac n =\n  if n <= 1 then 1\n  else n * fac (n - 1)\n\n-- A comment.\n{- One\n\nmore. -}\nfac 5\ncheck fac 3\nfac Nat\n\
         expect fac 3 is 6\nflipped a b = b a;\nid flipped;\nlet a = 1 in a + 1\nmap fac [1,\n  3\n]\n:quit\n1\n",
    );
    let answers = [
        "fac n: terminates",
        "120",
        "fac 3: terminates",
        "fac Nat: terminates",
        "holds",
        "flipped a b: terminates",
        "flipped  -- or λa b. b a",
        "2",
        "[1, 6]",
    ];
    assert_eq!((ran.status, ran.stdout.lines().collect::<Vec<_>>(), ran.stderr.as_str()), (0, answers.into(), ""));
}

#[test]
fn an_entry_with_an_error_changes_nothing() {
    let ran = repl(
        "one = 1\none = (2\none = tow\nimport \"missing\"\n) 3\n:nothing\n:steps\nfall n = fall n\nfall 1\none\n:d\n",
    );
    assert_eq!(ran.stdout, "one: terminates\nfall n: diverges\n1\none = 1\nfall n = fall n\n");
    for complaint in
        ["never closed", "`tow` is not defined", "cannot import", "not a command", "`:steps EXPR`", "has no value"]
    {
        assert!(ran.stderr.contains(complaint), "{complaint}: {}", ran.stderr);
    }
    assert_eq!((repl("1 +\n").status, repl("expect 1 is 2\n").status), (1, 1));
}

#[test]
fn a_name_may_be_defined_later_or_again() {
    let ran =
        repl("even n = n == 0 || odd (n - 1)\neven 2\nodd n = n != 0 && even (n - 1)\neven 4\nn = 1\nn = n + 1\nn\n");
    let answers = "even: unchecked\neven n: terminates\nodd n: terminates\ntrue\nn: terminates\nn: terminates\n2\n";
    assert_eq!(ran.stdout, answers);
    assert!(ran.stderr.contains("since `even` has an error") && !ran.stderr.contains("duplicate"), "{ran:?}");
}

#[test]
fn an_entry_is_told_of_its_own_faults_however_many_came_before() {
    let entries: String = (0..510).map(|index| format!("f{index} n = f{index} n\n")).collect();
    let ran = repl(&(entries + "late = nowhere\n"));
    assert_eq!(ran.stderr.matches("error[diverges]").count(), 510);
    assert!(ran.stderr.contains("`nowhere` is not defined") && ran.stdout.ends_with("late: unchecked\n"));
}

#[test]
fn the_commands_show_steps_and_reasons_in_the_chosen_order() {
    let ran = repl(":steps K 1 (id 2)\n:order by-name\n:s K 1 (id 2)\nK 1 (Y id)\n:explain length\n:help\n");
    let (by_value, by_name) = ran.stdout.split_once("\nby-name\n").unwrap();
    assert!(by_value.contains("⟦id 2⟧") && !by_name.contains("⟦id 2⟧"), "{ran:?}");
    assert!(by_name.contains("\n1\n`length` terminates by name") && by_name.contains(":reload"), "{ran:?}");
}

#[test]
fn the_file_lends_its_names_and_its_pragmas() {
    let folder = folder_with(&[("a.lam", "-- descent: numerals szero ssucc\ntwo = 2\n"), ("b.lam", "two = 22\n")]);
    let ran = descent(folder.path(), &["repl", "a.lam"], "spred 3\n:load nowhere.lam\ntwo\n:load b.lam\ntwo + 1\n");
    let answers: Vec<&str> = ran.stdout.lines().filter(|line| !line.contains("terminates")).collect();
    assert_eq!((answers, ran.stdout.matches("two").count()), (vec!["2", "2", "23"], 2), "{ran:?}");
    assert_eq!(descent(folder.path(), &["repl", "nowhere.lam"], "1\n").status, 2);
}

#[cfg(unix)]
mod on_a_terminal {
    use std::io::{Read, Write};
    use std::os::unix::process::CommandExt;
    use std::path::Path;
    use std::process::{Child, Command};
    use std::sync::mpsc::{Receiver, channel};
    use std::time::Duration;

    use crate::support::{BINARY, folder_with};

    struct Terminal {
        child: Child,
        keys: std::fs::File,
        screen: Receiver<Vec<u8>>,
        unread: Vec<u8>,
    }

    impl Terminal {
        fn open(home: &Path, arguments: &[&str]) -> Terminal {
            Terminal::open_with(home, |command| command.args(arguments))
        }

        fn open_with(home: &Path, change: impl FnOnce(&mut Command) -> &mut Command) -> Terminal {
            let size = nix::pty::Winsize { ws_row: 24, ws_col: 100, ws_xpixel: 0, ws_ypixel: 0 };
            let pty = nix::pty::openpty(&size, None).unwrap();
            let mut command = Command::new(BINARY);
            command.arg("repl").current_dir(home);
            command.env("XDG_STATE_HOME", home).env("TERM", "xterm").env("NO_COLOR", "1");
            command.stdin(pty.slave.try_clone().unwrap()).stdout(pty.slave.try_clone().unwrap()).stderr(pty.slave);
            change(&mut command);
            // SAFETY: both calls may be made between `fork` and `exec`. They let Ctrl-C on this terminal signal the child.
            unsafe {
                command.pre_exec(|| {
                    libc::setsid();
                    libc::ioctl(0, libc::TIOCSCTTY as _, 0);
                    Ok(())
                })
            };
            let keys = std::fs::File::from(pty.master);
            let (mut output, (sender, screen)) = (keys.try_clone().unwrap(), channel());
            std::thread::spawn(move || {
                let mut bytes = [0; 4096];
                while let Ok(length @ 1..) = output.read(&mut bytes) {
                    sender.send(bytes[..length].to_vec()).ok();
                }
            });
            let mut terminal = Terminal { child: command.spawn().unwrap(), keys, screen, unread: Vec::new() };
            terminal.wait_for("λ> ");
            terminal
        }

        fn wait_for(&mut self, text: &str) {
            loop {
                if let Some(at) = self.unread.windows(text.len()).position(|window| window == text.as_bytes()) {
                    self.unread.drain(..at + text.len());
                    return;
                }
                let more = self.screen.recv_timeout(Duration::from_secs(120));
                let more =
                    more.unwrap_or_else(|_| panic!("no {text:?} in {:?}", String::from_utf8_lossy(&self.unread)));
                self.unread.extend(more);
            }
        }

        fn press(&mut self, keys: &str, then: &str) {
            self.keys.write_all(keys.as_bytes()).unwrap();
            self.wait_for(then);
        }

        fn ask(&mut self, keys: &str, answer: &str) {
            self.press(keys, &format!("{answer}\r\n"));
            self.wait_for("λ> ");
        }

        fn leave(mut self) {
            self.keys.write_all(b"\x04").unwrap();
            assert_eq!(self.child.wait().unwrap().code(), Some(0));
        }
    }

    impl Drop for Terminal {
        fn drop(&mut self) {
            self.child.kill().ok();
        }
    }

    #[test]
    fn it_completes_continues_reloads_and_remembers() {
        let home = folder_with(&[("a.lam", "seventy = 70\n")]);
        let mut terminal = Terminal::open(home.path(), &["a.lam"]);
        terminal.press("triple n = (n\r", ".. ");
        terminal.ask("* 3)\r", ": terminates");
        terminal.ask("trip\t seve\t\r", "210");
        std::fs::write(home.path().join("a.lam"), "seventy = 71\n").unwrap();
        terminal.press(":rel\t\r", "terminates");
        terminal.wait_for("λ> ");
        terminal.ask("\x1b[A\x1b[A\r", "213");
        terminal.ask("\x1b[200~half n =\n  n / 2\nhalf 848\x1b[201~\r", "424");
        terminal.ask("111 * 7\r", "777");
        terminal.leave();
        let mut terminal = Terminal::open(home.path(), &[]);
        terminal.ask("\x1b[A\r", "777");
        terminal.leave();
    }

    #[test]
    fn ctrl_c_stops_a_run_or_drops_a_line_and_the_prompt_goes_on() {
        let home = folder_with(&[]);
        let mut terminal = Terminal::open(home.path(), &["--fuel", "1000000000000"]);
        terminal.ask("kept = 41\r", ": terminates");
        // The spinner shows that the run is under way.
        terminal.press("9 9 9 9 succ 0\r", " steps");
        terminal.ask("\x03", "Stopped.");
        terminal.press("dropped = (\r", ".. ");
        terminal.press("\x03", "λ> ");
        terminal.ask("kept + 1\r", "42");
        terminal.leave();
    }

    #[test]
    fn every_line_of_a_plain_paste_is_read() {
        let home = folder_with(&[]);
        let mut terminal = Terminal::open(home.path(), &[]);
        terminal.ask("a = 100\rb = a + 20\rsum n =\r\t\tn + b\rsum 3\r", "123");
        let many: String = (0..200).map(|index| format!("a = a + {index}\r")).collect();
        terminal.ask(&(many + "a\r"), "20000");
        terminal.leave();
    }

    #[test]
    fn ctrl_c_drops_the_rest_of_a_paste_and_keeps_the_history() {
        for (start, end) in [("\x1b[200~", "\x1b[201~"), ("", "")] {
            let home = folder_with(&[]);
            let mut terminal = Terminal::open(home.path(), &["--fuel", "1000000000000"]);
            terminal.ask("111 * 7\r", "777");
            terminal.press(&format!("{start}kept = 41\r9 9 9 9 succ 0\rkept = 0{end}\r"), " steps");
            terminal.ask("\x03", "Stopped.");
            terminal.ask("kept + 1000\r", "1041");
            terminal.ask("\x12111 *\r", "777");
            terminal.leave();
        }
    }

    #[test]
    fn a_completed_path_opens() {
        let files = [("week 1.lam", "one = 1"), ("my work/f' (2) & $x.lam", "two = 2"), ("quoted 3.lam", "three = 3")];
        let home = folder_with(&files);
        let mut terminal = Terminal::open_with(home.path(), |command| command.env("HOME", home.path()));
        for (keys, name) in [
            (":load we\t", "one"),
            (":l my w\tf'\t", "two"),
            (":load \"qu\t", "three"),
            (":load ~/we\t", "one"),
            (":load 'quoted 3.lam'", "three"),
            (":load week\\ 1.lam", "one"),
        ] {
            terminal.press(&format!("{keys}\r"), &format!("{name}  terminates"));
            terminal.wait_for("λ> ");
        }
        terminal.leave();
    }

    #[test]
    fn a_file_gets_the_answers_and_the_terminal_the_prompt() {
        for kind in ["xterm", "dumb"] {
            let home = folder_with(&[]);
            let path = home.path().join("out.txt");
            let file = std::fs::File::create(&path).unwrap();
            let mut terminal = Terminal::open_with(home.path(), |command| command.stdout(file).env("TERM", kind));
            terminal.ask("6 * 7\r", "");
            terminal.leave();
            assert_eq!(std::fs::read_to_string(path).unwrap(), "42\n");
        }
    }
}
