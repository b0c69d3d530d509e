//! Large input is read, and input past a limit gets a message and costs only its declaration.

use super::{parse_plain, print};
use crate::syntax::{limits, lower};

/// Reads `text` and one more declaration on a stack like a worker's, and gives the first error.
fn first_error(text: &str) -> Option<String> {
    let text = format!("{text}\nlast = 1");
    let read = move || {
        let parse = parse_plain(&text);
        assert_eq!(parse.green().to_string(), text);
        assert!(print::module(&lower(&parse)).ends_with("last = 1\n"));
        parse.errors().first().map(|error| error.message.clone())
    };
    std::thread::Builder::new().stack_size(256 << 20).spawn(read).unwrap().join().unwrap()
}

#[test]
fn long_code_is_flat() {
    for (start, repeated, end) in [
        ("x = [0", ", 1", "]"),
        ("x = 0", " + 1", ""),
        ("x = f", " 1", ""),
        ("x = do", "\n  a <- b", "\n  c"),
        ("x = case y of", "\n  1 -> 2", ""),
        ("f y", "\n  | y = 2", ""),
        ("", "f 1 = 2\n", ""),
        ("data T = A", " | B Int", ""),
    ] {
        assert_eq!(
            first_error(&[start, &repeated.repeat(10_000), end].concat()),
            None,
            "{repeated}"
        );
    }
}

#[test]
fn nesting_is_limited() {
    for (start, opening, middle, closing) in [
        ("x = ", "(", "1", ")"),
        ("x = ", "[", "1", "]"),
        ("x = ", "a >>= \\b -> ", "1", ""),
        ("x = ", "if a then b else ", "1", ""),
        ("x = ", "do ", "1", ""),
        ("x = ", "let a = ", "1", " in a"),
        ("x = ", "R {a = ", "1", "}"),
        ("x = r", "", "", " {a = 1}"),
        ("x = 1", " where x = 1", "", ""),
        ("f ", "a@", "b = 1", ""),
        ("x :: ", "a -> ", "a", ""),
        ("x :: ", "(", "a", ")"),
    ] {
        let nest = |depth| [start, &opening.repeat(depth), middle, &closing.repeat(depth)].concat();
        assert_eq!(first_error(&nest(limits::NESTING / 2 - 1)), None, "{opening}");
        let message = first_error(&nest(limits::NESTING * 5));
        assert_eq!(message.as_deref(), Some("code nests more than 2000 levels deep"), "{opening}");
    }
}

#[test]
fn macros_are_limited() {
    let tower = |height: usize, body: &str| {
        let define =
            |n: usize| format!("#define M{} {}\n", n + 1, body.replace('M', &format!("M{n}")));
        let definitions: String = (0..height).map(define).collect();
        format!("#define M0 {}\n{definitions}x = M{height}", "a".repeat(4000))
    };
    assert_eq!(first_error(&tower(100, "M")), None);
    assert_eq!(first_error(&tower(300, "M")).unwrap(), "macro calls nest more than 200 deep");
    assert_eq!(first_error(&tower(60, "M M")).unwrap(), "macros expand to more than 16 MB");
    let condition = format!("#if {}1\n#endif", "(".repeat(100_000));
    assert_eq!(first_error(&condition).unwrap(), "this condition cannot be read");
}

#[test]
fn file_size_is_limited() {
    let text = " ".repeat(limits::FILE_BYTES + 1);
    let parse = parse_plain(&text);
    assert_eq!(parse.errors()[0].message, "the file is larger than 32 MB");
    assert!(parse.green().to_string() == text);
}
