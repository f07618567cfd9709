//! The text of every stage, and of every message, is stable. Other tests show that it is right.

use std::path::Path;

use polarform::{Format, Formula, Options, Plan, Tree, View};

use crate::support::{net, project_path};

fn snapshot(folder: &str, name: &str, text: &str) {
    let settings = project_path("snapshots").join(folder);
    insta::with_settings!({ snapshot_path => settings, prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

/// Each formula file's name and text.
pub fn formula_files(folder: &str) -> Vec<(String, String)> {
    let paths = std::fs::read_dir(project_path(folder)).unwrap().map(|entry| entry.unwrap().path());
    let read = |path: &Path| {
        (path.file_stem().unwrap().to_str().unwrap().to_owned(), std::fs::read_to_string(path).unwrap())
    };
    let files: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|x| x == "formula"))
        .map(|path| read(&path))
        .collect();
    assert!(!files.is_empty());
    files
}

#[test]
fn stages_of_the_examples() {
    for (name, text) in formula_files("examples") {
        let tree = Tree::parse(&text).unwrap();
        snapshot("tree", &name, &tree.to_string());
        // Fitted surfaces are long, and slow to make unoptimized.
        if ["shell", "tube", "offset-surface"].contains(&name.as_str()) {
            continue;
        }
        let nurbs = polarform::nurbs(&text, &Options::new());
        snapshot("nurbs", &name, &nurbs.map_or_else(|pole| pole.render(&text), |nurbs| nurbs.to_string()));
        if Formula::from_tree(&tree).is_err_and(|error| error.kind() == polarform::ErrorKind::NotRational) {
            continue;
        }
        let formula = Formula::from_tree(&tree).unwrap();
        let plan = Plan::new(&formula).unwrap();
        assert_eq!(formula.to_string().parse::<Formula>().unwrap(), formula);
        snapshot("formula", &name, &formula.to_string());
        snapshot("plan", &name, &plan.to_string());
        snapshot("net", &name, &plan.net(&formula.frame()).unwrap().to_string());
    }
}

#[test]
fn messages_for_bad_input() {
    for (name, text) in formula_files("tests/refused") {
        let error = polarform::net(&text, &Options::new()).expect_err(&name);
        snapshot("refused", &name, &format!("{}\n{}", error.kind().name(), error.render(&text)));
    }
}

#[test]
fn formats_and_views() {
    let circle = net("(1 - t^2, 2t)/(1 + t^2)/10^7", Options::new().over("-1..1"));
    let saddle = net("u, v, uv", Options::new().triangle());
    let arc = circle.to_nurbs().unwrap();
    let views = [View::default(), View::default().homogeneous(true), View::default().float(true)];
    for format in [Format::Table, Format::Json, Format::Csv, Format::Mathematica] {
        let mut texts: Vec<_> = views.iter().map(|&view| circle.to_text(format, view).unwrap()).collect();
        texts.push(arc.to_text(format, View::default()).unwrap());
        texts.push(saddle.to_text(format, View::default()).unwrap());
        snapshot("format", &format!("{format:?}").to_lowercase(), &texts.join("\n"));
    }
}
