//! Each stage on its own, each method for a polar value, and the vector path.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion};
use polarform::{Formula, Frame, Method, Options, Plan, Tree};

const LINE: &str = "-1/3..5/7";
const TRIANGLE: &str = "(3/2, 1/3), (1/5, 2), (1/4, 1/7)";

/// Three coordinates with every monomial, and coefficients below 100.
fn dense(shape: &str, degree: usize, rational: bool) -> String {
    let mut rng = fastrand::Rng::with_seed(0);
    let exponents = (0..=degree).flat_map(|h| (0..=degree).map(move |k| (h, k)));
    let monomials: Vec<_> = match shape {
        "curve" => (0..=degree).map(|k| format!("t^{k}")).collect(),
        _ => exponents
            .filter(|(h, k)| shape == "rect" || h + k <= degree)
            .map(|(h, k)| format!("u^{h}*v^{k}"))
            .collect(),
    };
    let mut polynomial = || -> String {
        monomials
            .iter()
            .map(|m| format!(" {} {}*{m}", rng.choice(['+', '-']).unwrap(), rng.u8(1..100)))
            .collect()
    };
    let numerators = [(); 3].map(|()| polynomial()).join(",");
    if rational { format!("({numerators})/({})", polynomial()) } else { numerators }
}

fn stages(criterion: &mut Criterion) {
    let (line, triangle) = (Options::new().over(LINE), Options::new().triangle_over(TRIANGLE));
    let jobs = [
        ("enneper", include_str!("../examples/enneper.formula").to_owned(), Options::new()),
        ("rose", include_str!("../examples/rose.formula").to_owned(), Options::new()),
        ("curve-1000", dense("curve", 1000, false), line.clone()),
        ("curve-1000-rational", dense("curve", 1000, true), line.clone()),
        ("rect-50", dense("rect", 50, false), line),
        ("tri-60", dense("tri", 60, false), triangle),
    ];
    for (name, text, options) in jobs {
        let tree = Tree::parse_with(&text, &options).unwrap();
        let formula = Formula::from_tree(&tree).unwrap();
        let (plan, frame) =
            (Plan::with_options(&formula, &options).unwrap(), formula.frame_with(&options).unwrap());
        let net = plan.net(&frame).unwrap();
        let mut group = criterion.benchmark_group(format!("stages/{name}"));
        group.bench_function("parse", |b| b.iter(|| Tree::parse_with(black_box(&text), &options)));
        group.bench_function("normalize", |b| b.iter(|| Formula::from_tree(black_box(&tree))));
        group.bench_function("lower", |b| b.iter(|| Plan::with_options(black_box(&formula), &options)));
        group.bench_function("evaluate", |b| b.iter(|| plan.net(black_box(&frame))));
        group.bench_function("write", |b| b.iter(|| black_box(&net).to_json()));
    }
}

/// The control point in the middle of the net by each method, beside the whole net by the kernel.
fn polar(criterion: &mut Criterion) {
    let ends = |n: usize| [vec!["-1/3"; n / 2], vec!["5/7"; n - n / 2]].concat();
    for (shape, degree) in [("curve", 10), ("curve", 100), ("curve", 1000), ("rect", 50), ("tri", 60)] {
        let (options, arguments) = match shape {
            "curve" => (Options::new().over(LINE), vec![ends(degree)]),
            "rect" => (Options::new().over(LINE), vec![ends(degree); 2]),
            _ => (
                Options::new().triangle(),
                [["1", "0"], ["0", "1"], ["0", "0"]]
                    .map(Vec::from)
                    .into_iter()
                    .cycle()
                    .take(degree)
                    .collect(),
            ),
        };
        let formula = Formula::parse_with(&dense(shape, degree, false), &options).unwrap();
        let plan = Plan::with_options(&formula, &options).unwrap();
        let frame: Frame = formula.frame_with(&options).unwrap();
        let mut group = criterion.benchmark_group(format!("polar/{shape}-{degree}"));
        for (name, method) in
            [("sigma", Method::Sigma), ("direct", Method::Direct), ("closed", Method::ClosedForm)]
        {
            group.bench_function(name, |b| b.iter(|| plan.polar(black_box(&arguments), method).unwrap()));
        }
        group.bench_function("whole-net", |b| b.iter(|| plan.net(black_box(&frame))));
    }
}

fn batch(criterion: &mut Criterion) {
    const FRAMES: usize = 10_000;
    let mut rng = fastrand::Rng::with_seed(0);
    for (shape, degree, frame_length) in [("curve", 10, 2), ("rect", 3, 4), ("tri", 5, 6)] {
        let options = if shape == "tri" { Options::new().triangle() } else { Options::new() };
        let plan = Plan::with_options(&dense(shape, degree, false).parse().unwrap(), &options).unwrap();
        let frames: Vec<f64> = std::iter::repeat_with(|| rng.f64()).take(FRAMES * frame_length).collect();
        let mut nets = plan.nets(&frames).unwrap();
        let id = BenchmarkId::new("batch", format!("{shape}-{degree}"));
        criterion
            .bench_with_input(id, &frames, |b, frames| b.iter(|| plan.nets_into(frames, &mut nets).unwrap()));
    }
}

fn main() {
    let quick = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200));
    let mut criterion = quick.measurement_time(Duration::from_secs(1)).configure_from_args();
    stages(&mut criterion);
    polar(&mut criterion);
    batch(&mut criterion);
    criterion.final_summary();
}
