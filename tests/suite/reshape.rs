//! Splitting, raising and transforming a net give the net of the formula itself.

use fastrand::Rng;
use polarform::{ErrorKind, Formula, Options, Plan};

use crate::kernels::{SHAPES, random_frame, random_plan};
use crate::support::{net, q, run};

#[test]
fn another_frame_and_a_higher_degree_agree_with_the_plan() {
    let rng = &mut Rng::with_seed(9);
    for (parameters, triangle) in SHAPES.repeat(10) {
        let (formula, plan) = random_plan(rng, parameters, triangle);
        let [first, second] = [(); 2].map(|()| random_frame(rng, parameters, triangle));
        let net = plan.net(&first).unwrap();
        assert_eq!(net.over(&second).unwrap(), plan.net(&second).unwrap());

        let degree: Vec<_> = plan.degree().iter().map(|n| n + rng.usize(..3)).collect();
        let options = if triangle { Options::new().triangle() } else { Options::new() };
        let raised = Plan::with_options(&formula, &options.degree(degree.clone())).unwrap();
        assert_eq!(net.raise_degree(&degree).unwrap(), raised.net(&first).unwrap());
    }
}

#[test]
fn pieces_tile_the_frame() {
    let text = "u^2 v, 1/(3 + u - v^2)";
    let frames = |options: Options, at: [&str; 2]| {
        let pieces = net(text, options.clone()).split(&at).unwrap();
        let plan = Plan::with_options(&Formula::parse(text).unwrap(), &options).unwrap();
        pieces.iter().for_each(|piece| assert_eq!(*piece, plan.net(piece.frame()).unwrap()));
        pieces.iter().map(|piece| piece.frame().to_string()).collect::<Vec<_>>()
    };
    let backwards = Options::new().over("u=1..0");
    assert_eq!(
        frames(backwards, ["1/3", "1/2"]),
        ["1..1/3, 0..1/2", "1..1/3, 1/2..1", "1/3..0, 0..1/2", "1/3..0, 1/2..1"]
    );
    assert_eq!(frames(Options::new(), ["0", "1/2"]), ["0..1, 0..1/2", "0..1, 1/2..1"]);
    assert_eq!(
        frames(Options::new().triangle(), ["1/2", "1/2"]),
        ["(1/2, 1/2), (0, 1), (0, 0)", "(1, 0), (1/2, 1/2), (0, 0)"]
    );
    assert_eq!(frames(Options::new().triangle(), ["1/3", "1/3"]).len(), 3);
    assert_eq!(net(text, Options::new().triangle()).split(&[1, 1]).unwrap_err().kind(), ErrorKind::Argument);
    assert_eq!(net(text, Options::new()).split_along("v", 1).unwrap_err().kind(), ErrorKind::Argument);
}

const PLANE: &str = "w = (u^2+1)^2 (v^2+1)^2; x = 16uv^2(1-u^2)/w; y = 8uv(u^2+1)(v^2-1)/w
                     z = 4v(1-u^4)(v^2-1)/w; t = 4v^2(u^4-6u^2+1)/w";

#[test]
fn the_cross_cap_is_a_parallel_projection_of_the_projective_plane() {
    let cross_cap = net(&PLANE.replace("z = 4v(1-u^4)(v^2-1)/w;", ""), Options::new().triangle());
    let plane = net(PLANE, Options::new().triangle());
    assert_eq!(plane.project(&["x", "2", "t"]).unwrap(), cross_cap);
    let matrix = [[1, 0, 0, 0, 0], [0, 1, 0, 0, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 1]];
    assert_eq!(plane.transform(&matrix).unwrap().homogeneous(), cross_cap.homogeneous());
    assert_eq!(run(&["net", PLANE, "--triangle", "--project", "x,y,t"]).stdout, cross_cap.to_string());
}

#[test]
fn a_central_projection_divides_each_point() {
    let options = Options::new().transform("1,0,0,0,0; 0,1,0,0,0; 0,0,1,0,0; 0,0,0,-1/3,1");
    let at = [q(2, 7), q(-3, 5)];
    let point = net(PLANE, Options::new()).evaluate(&at).unwrap();
    let expected: Vec<_> = point[..3].iter().map(|x| x / (q(1, 1) - &point[3] / q(3, 1))).collect();
    assert_eq!(net(PLANE, options).evaluate(&at).unwrap(), expected);
    let line = net("t, t", Options::new());
    assert_eq!(line.transform(&[[1, 0, 0], [1, -1, 0]]).unwrap_err().kind(), ErrorKind::DivisionByZero);
    assert_eq!(line.transform(&[[1, 0], [0, 1]]).unwrap_err().kind(), ErrorKind::Dimension);
}

#[test]
fn the_command_splits() {
    let pieces = |place| {
        run(&["net", "t^2", "--split", place, "--format", "mathematica"]).stdout.replace(['\n', ' '], "")
    };
    assert_eq!([pieces("1/2"), pieces("t=0.5")], ["{{{0},{0},{1/4}},{{1/4},{1/2},{1}}}"; 2]);
}
