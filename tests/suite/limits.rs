//! Hostile sizes get an answer or a refusal, on a stack of 2 MiB.

use polarform::{ErrorKind, Formula, Limits, Options, Tree};

/// Parses, prints and drops every stage.
fn attempt(text: &str, limits: Limits) -> Result<usize, polarform::Error> {
    let stages = || {
        let options = Options::new().limits(limits);
        let printed =
            Tree::parse_with(text, &options)?.to_string() + &polarform::net(text, &options)?.to_string();
        Ok(printed.len())
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(2 << 20).spawn_scoped(scope, stages).unwrap().join().unwrap()
    })
}

fn chain(first: &str, step: &str, length: usize, last: &str) -> String {
    let steps =
        (0..length).map(|n| step.replace('@', &n.to_string()).replace('#', &(n + 1).to_string()) + "\n");
    format!("{first}\n{}{last}", steps.collect::<String>())
}

fn nested(open: &str, close: &str, depth: usize) -> String {
    format!("{}t{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn runaway_growth_is_refused() {
    let mut limits = Limits::default();
    limits.size = 64;
    for text in [
        "t^4000000000".into(),
        "t*7^(10^10)".into(),
        "t^(10^400)".into(),
        "(1+u+v)^4000".into(),
        "u^5000 v^5000".into(),
        "(1+t)".repeat(30_000),
        nested("(", ")", 100_000),
        "( # )\n".repeat(1000),
        chain("a0 = 1 + u + v", "a# = a@^(1 + 1)", 60, "x = a60"),
        chain("a0 = 2/3", "a# = a@ a@", 60, "x = a60 t"),
        chain("f0(s) = 1 + s^2", "f#(s) = f@(f@(s))", 60, "x = f60(t)"),
        (1..=17).map(|n| format!("x{n}")).collect::<Vec<_>>().join("+"),
    ] {
        let error = attempt(&text, limits).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
        assert!(error.to_string().contains("limit") && error.help().unwrap().contains("--limit"));
    }
}

#[test]
fn long_rows_and_deep_brackets_need_little_stack() {
    for text in [
        format!("{}t", "-".repeat(30_000)),
        format!("t{}", "^1".repeat(30_000)),
        format!("t{}", "^-1".repeat(10_000)),
        chain("a0 = t", "a# = a@ + 1", 10_000, "x = a10000"),
        nested("(", ")", 256),
        nested("(", ")", 40),
        nested("1 + t*-(", ")^1", 256),
        nested("\\frac{1}{1 + ", "}", 256),
        nested("pow(", ", 1)", 256),
        format!("{}x = t{}", "{".repeat(256), "}".repeat(256)),
    ] {
        assert!(attempt(&text, Limits::default()).is_ok(), "{}", &text[..40]);
    }
    for text in [
        "sin ".repeat(10_000),
        "√".repeat(10_000),
        "sin t^".repeat(10_000),
        "t/t t^".repeat(10_000),
        nested("sin 2(", ")", 256),
    ] {
        assert!(attempt(&text, Limits::default()).is_err());
    }
}

#[test]
fn each_limit_can_be_moved() {
    let many = (1..=17).map(|n| format!("x{n}^0")).collect::<Vec<_>>().join("+");
    let long = format!("t{}", " ".repeat(1 << 20));
    for (name, low, high, text) in [
        ("nesting", 256, 3000, nested("(", ")", 3000)),
        ("parameters", 16, 17, many),
        ("degree", 5000, 5001, "t^5001".into()),
        ("text", 1, 2, long),
        ("size", 1, 100, "u^100 v^100".into()),
        ("work", 0, 1, "t^2".into()),
    ] {
        let mut limits = Limits::default();
        limits.set(name, low).unwrap();
        assert!(attempt(&text, limits).unwrap_err().to_string().contains(&format!("{name} limit")));
        limits.set(name, high).unwrap();
        let options = Options::new().limits(limits);
        assert!(
            Formula::parse_with(&text, &options).and_then(|formula| polarform::Plan::new(&formula)).is_ok(),
            "{name}"
        );
    }
}
