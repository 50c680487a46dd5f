//! One figure and display of each kind. Set `OPTBOOK_GALLERY` to a folder to save them there.

use optbook::Result;
use optbook_notebook::prelude::*;

fn descents(f: &Function, start: impl AsVector + Copy) -> Result<[Run; 2]> {
    let armijo = Descent::new(Steepest, Armijo::default()).minimize(f, start)?;
    Ok([armijo, Descent::new(Steepest, NumericalExactStep).minimize(f, start)?])
}

fn ready_made() -> Result<Vec<(&'static str, Figure)>> {
    let rosenbrock = function("100*(x2 - x1^2)^2 + (1 - x1)^2")?;
    let slow = descents(&rosenbrock, [-1.2, 1.0])?;
    let bowl = function("x^2/2 + 5y^2")?;
    let zigzag = descents(&bowl, [10.0, 1.0])?;
    let hyperbola = function("sqrt(x^2 + 1)")?;
    let overshoot = Descent::new(Steepest, ConstantStep(1.9)).minimize(&hyperbola, 2.0)?;
    let flight = Descent::new(Steepest, ConstantStep(0.3)).minimize(&bowl, [3.0, 0.5])?;
    let waves = function("x^4/4 - x^2 + y^2/8")?;
    let system = equations("x^2 + y^2 = 2, y = x^2")?;
    let running = problem("min (x1-2)^2 + (x2-1)^2 s.t. x1^2 <= x2, x1 + x2 <= 2")?;
    let region = |title: &str| -> Result<Figure> {
        let p = problem(&format!("min x1 + x2^2 s.t. {title}"))?;
        Ok(plot::problem(&p, -2..2, -2..2).title(title))
    };
    Ok(vec![
        ("rosenbrock", plot::paths(&rosenbrock, &slow).solution("x*", [1, 1])),
        ("zigzag", plot::paths(&bowl, &zigzag[1])),
        ("kinds", plot::paths(&waves, GlobalizedNewton::default().minimize(&waves, [0.3, 1.5])?)),
        ("system", plot::paths(&system, NewtonForEquations::default().solve(&system, [2.0, 0.5])?)),
        ("one variable", plot::paths(&hyperbola, &overshoot)),
        ("flight", plot::paths(&bowl, &flight)),
        ("long", plot::convergence(&slow).beside(plot::errors(&slow, [1, 1])).title("Both")),
        ("bound", plot::gaps(&zigzag, 0).bound("55 (9/11)²ᵏ", |k| 55.0 * 0.67f64.powf(k))),
        ("running", plot::problem(&running, -2.5..3.0, -0.5..4.5).solution("x*", [1, 1])),
        ("cusp", region("x2 >= 0, x2 <= x1^3")?.beside(region("x1*x2 = 0")?)),
        (
            "thin",
            plot::panels([
                region("(x1^2 + x2^2 - 2)^2 = 0")?,
                region("1 <= x1^2 + x2^2 <= 3")?,
                region("x1*x2 >= 1")?,
            ]),
        ),
        ("surface", plot::surface(&bowl, -11..11, -4..4).path("exact", zigzag[1].iterates())),
        ("saddle", plot::contours(&function("x^2 - y^2")?, -2..2, -2..2)),
        ("interval", plot::graph(&problem("min x^2 s.t. 1 <= x <= 2")?, -1..3)),
    ])
}

fn hand_made() -> Vec<(&'static str, Figure)> {
    let cones = plot::plane(-2..2, -2..2)
        .cone("K", [0, 0], [[1.0, 0.2], [1.0, 1.5]])
        .half_plane("descent", [0, 0], [1.0, 0.6])
        .arrow("∇f", [0, 0], [1.0, 0.6])
        .ellipse("model", [-1, 1], &array![[4.0, 1.0], [1.0, 1.0]], 0.6)
        .polygon("polytope", [[0.5, -1.5], [1.5, -1.5], [1.0, -0.7]])
        .point("", [0, 0])
        .label("x₀", [0, 0])
        .below()
        .title("Shapes");
    let penalty = plot::curve("f", -1..2, |x| x * x).vline("x = 1", 1).y_range(0..4).slider(
        "α",
        [1, 10, 20],
        |frame, a| {
            let p = |x: f64| x * x + a / 2.0 * (x - 1.0).powi(2);
            let x = a / (a + 2.0);
            frame.curve("P", p).point("x(α)", [x, p(x)]).title(format!("α = {a}"))
        },
    );
    let bars = plot::axes("norm", "value")
        .bars("A", ["1", "2", "∞"], [6.0, 5.1, 7.0])
        .bars("B", ["1", "2", "∞"], [2, 3, -1])
        .title("Bars");
    let awkward = plot::curve("1/x", -2..2, |x| 1.0 / x)
        .curve("$a$ <b>log</b>", f64::ln)
        .between("strip", |x| x - 2.0, |x| x + 2.0)
        .band("band", 1.0..1.5)
        .title("Costs $1 & <i>$2</i>");
    let rates = plot::sequence("2⁻ᵏ", (0..6).map(|k| 0.5f64.powi(k)))
        .sequence("2^(−2ᵏ)", (0..6).map(|k| 0.5f64.powi(1 << k)))
        .log_y()
        .title("Rates");
    let balls = plot::plane(-2..2, -2..2)
        .region("‖x‖₁ ≤ 1", |x, y| x.abs() + y.abs() - 1.0)
        .implicit("min(a, b) = 0", f64::min)
        .title("Regions");
    let both = balls.beside(penalty.clone()).title("Two panels and a slider");
    vec![
        ("shapes", cones),
        ("slider", penalty),
        ("bars", bars),
        ("awkward", awkward),
        ("rates", rates),
        ("both", both),
    ]
}

fn displays() -> Result<Vec<(&'static str, Bundle)>> {
    let f = function("x^2/2 + 5y^2")?;
    let runs = descents(&f, [10.0, 1.0])?;
    let p = problem("min x1 + x2^2 s.t. x2 >= 0, x2 <= x1^3")?;
    let big = Matrix::from_shape_fn((30, 30), |(i, j)| 1.0 / (i + j + 1) as f64);
    let wrong = Function::from_fn(2, |x| x[0] * x[1]).with_gradient(|x| [x[1], 0.0]);
    let eigen = numerics::SymmetricEigen::new(&array![[2.0, -1.0], [-1.0, 2.0]]);
    let mixed = table(["$text$", "f", "x"]).row(("<b>$1 and $2</b>", &f, [1e-9, -2.0]));
    Ok(vec![
        ("run", runs[0].bundle()),
        ("compare", compare(&runs).bundle()),
        ("steps", display::steps(&runs[1]).max_rows(8).bundle()),
        ("model", (&f, &p, array![1.0, 2.5e-9], eigen).bundle()),
        ("matrix", big.bundle()),
        ("tables", (mixed, wrong.check_gradient([1.0, 2.0])).bundle()),
    ])
}

#[test]
fn every_kind_has_plain_text_and_fifteen_panels_fit_a_megabyte() -> Result<()> {
    let figures = ready_made()?.into_iter().chain(hand_made());
    let all = figures.map(|(name, figure)| (name, figure.bundle())).chain(displays()?);
    let mut sizes = Vec::new();
    for (i, (name, bundle)) in all.enumerate() {
        if let Some(folder) = std::env::var_os("OPTBOOK_GALLERY") {
            let path = std::path::Path::new(&folder).join(format!("{i:02} {name}.json"));
            std::fs::write(path, serde_json::to_string(bundle.formats()).unwrap()).unwrap();
        }
        assert!(!bundle.text().is_empty(), "{name}");
        // A notebook puts each number on a line of its own, five levels deeper than here.
        let lines = serde_json::to_string_pretty(bundle.formats()).unwrap();
        let stored =
            lines.lines().map(|line| (line.len() + line.trim().len()) / 2 + 6).sum::<usize>();
        let panels = lines.matches("\"anchor\": \"y").count().max(1);
        sizes.push((name, stored / panels));
    }
    println!("{sizes:?}");
    assert!(sizes.iter().all(|(_, bytes)| 15 * bytes < 1_000_000), "{sizes:?}");
    Ok(())
}
