//! What users have stored keeps opening. Files in tests/stored are never rewritten.

use polarform::{ErrorKind, Format, Net, Nurbs, Options, View};

use crate::support::{net, project_path};

#[test]
fn version_1_opens() {
    let stored = |name| std::fs::read_to_string(project_path("tests/stored").join(name)).unwrap();
    assert_eq!(
        Net::from_json(&stored("net-v1.json")).unwrap(),
        net("(1 - t^2, 2t)/(1 + t^2)", Options::new())
    );
    let half_circle = polarform::nurbs("cos t, sin t", &Options::new().over("0..pi")).unwrap();
    assert_eq!(Nurbs::from_json(&stored("nurbs-v1.json")).unwrap(), half_circle);
}

#[test]
fn every_shape_reads_back_from_both_views() {
    for net in [
        net("(1 - t^2, 2t)/(1 + t^2)", Options::new().over("-1..1")),
        net("t, 1/t", Options::new()),
        net("θ^3/7", Options::new().over("2..-1/3")),
        net("u, v, 1/(u - 2v)", Options::new().triangle_over("(1, 2), (3, 1/2), (-1, 0)")),
        net("x1 x2 x3^2, 10^50", Options::new()),
    ] {
        for view in [View::default(), View::default().homogeneous(true)] {
            let read = Net::from_json(&net.to_text(Format::Json, view).unwrap()).unwrap();
            assert_eq!((&read, read.to_json()), (&net, net.to_json()));
        }
        let rounded =
            Net::from_json(&net.to_text(Format::Json, View::default().float(true)).unwrap()).unwrap();
        assert_eq!(rounded.points_f64(), net.points_f64());
    }
}

#[test]
fn damaged_json_is_refused() {
    let json = net("t, 1/(1 + t)", Options::new()).to_json();
    for (good, bad) in [
        ("\"version\": 1", "\"version\": 2"),
        ("[2]", "[3]"),
        ("[2]", "[18446744073709551615]"),
        ("curve", "triangle"),
        ("\"3/2\"", "\"3/0\""),
        ("\"x\", ", ""),
        ("\"x\"", "\"=cmd()\""),
        ("}", ""),
    ] {
        assert!(json.contains(good));
        assert_eq!(Net::from_json(&json.replace(good, bad)).unwrap_err().kind(), ErrorKind::Format, "{bad}");
    }
}
