//! Any bytes give a net and a NURBS or a message, and what is printed reads back.

#![no_main]

use libfuzzer_sys::fuzz_target;
use polarform::{ErrorKind, Formula, Limits, Net, Nurbs, Options, Tree};

fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = polarform::decode(bytes) else { return };
    for error in [stages(&text), spline(&text)].into_iter().filter_map(Result::err) {
        assert!(error.span().is_none_or(|span| text.get(span).is_some()));
        assert!(error.render(&text).starts_with("error: "));
    }
});

/// Low limits keep each run short, and put the checks themselves to work.
fn options() -> Options {
    let mut limits = Limits::default();
    (limits.degree, limits.size, limits.work) = (60, 4, 1);
    Options::new().limits(limits)
}

fn spline(text: &str) -> polarform::Result<()> {
    let nurbs = polarform::nurbs(text, &options())?;
    assert_eq!(Nurbs::from_json(&nurbs.to_json()).as_ref(), Ok(&nurbs));
    Ok(())
}

fn stages(text: &str) -> polarform::Result<()> {
    let options = options();
    let tree = Tree::parse_with(text, &options)?;
    assert!(tree.to_string().lines().count() >= tree.expressions().count());
    let formula = Formula::from_tree(&tree)?;
    formula.warnings().iter().for_each(|warning| assert!(warning.render(text).starts_with("warning: ")));
    match Formula::parse(&formula.to_string()) {
        Err(error) if error.kind() == ErrorKind::Limit => {}
        reread => assert_eq!(reread.as_ref(), Ok(&formula), "{formula}"),
    }

    let options = match formula.parameters().len() {
        2 if text.len().is_multiple_of(2) => options.triangle_over("(1/2, 3), (-2, 0), (0, 1/3)"),
        _ => options,
    };
    let net = polarform::net(text, &options)?;
    assert_eq!(Net::from_json(&net.to_json()).as_ref(), Ok(&net));
    Ok(())
}
