//! The figures and displays of chapter I. Set `OPTBOOK_GALLERY` to a folder to keep them.

use optbook_notebook::frontend::Show;
use optbook_notebook::prelude::*;

const RUNNING: &str = "min (x1 - 2)^2 + (x2 - 1)^2 s.t. x1^2 <= x2, x1 + x2 <= 2";
const CUSP: &str = "min x1 + x2^2 s.t. x2 >= 0, x2 <= x1^3";

fn keep(name: &str, json: &str) {
    if let Some(folder) = std::env::var_os("OPTBOOK_GALLERY") {
        std::fs::write(std::path::Path::new(&folder).join(format!("{name}.json")), json).unwrap();
    }
}

#[test]
fn each_figure_shows_what_it_is_about() -> optbook::Result<()> {
    let (running, cusp) = (problem(RUNNING)?, problem(CUSP)?);
    let disk = problem("min x1 + x2 s.t. x1^2 + x2^2 <= 2")?;
    let saddle = problem("min x1^2 - 4*x1*x2 + x2^2 s.t. x1 >= 0, x2 >= 0")?;
    let wells = problem("min 3x^4 - 4x^3 - 12x^2")?;
    let set = |text| {
        Ok::<_, optbook::Error>(plot::multiplier_set(&optimality::analyze(
            &problem(text)?,
            [0, 0],
        )?))
    };
    let (a, f) = (array![[2.0, 1.0], [1.0, 2.0]], function("exp(x)*cos(y)")?);
    let figures = [
        (plot::cones(&running, [1, 1]), "linearized cone"),
        (plot::cones(&cusp, [0, 0]), "tangent directions"),
        (plot::cones(&problem("min x^2 + y^2 s.t. x*y = 0")?, [0, 0]), "∇h₁ = 0"),
        (plot::cones(&problem("min x^2 s.t. x >= 0")?, 0.0), "global minimum"),
        (plot::gradients(&running, [1, 1]), "0.667 ∇g₂"),
        (plot::gradients(&disk, [1, 1]), "descent direction"),
        (plot::critical_cone(&saddle, [0, 0]), "negative curvature"),
        (plot::difference_quotients(&disk, [1, 1], [1, -1]), "frames"),
        (
            plot::verdicts(&wells, &optimality::kkt_points(&wells, -3.0, 3.0)?),
            "not a local minimum",
        ),
        (plot::dual_cone(&Cone::spanned_by([[1, 0], [1, 1]])?), "dual cone"),
        (plot::farkas(&a, [3, 3]).beside(plot::farkas(&a, [2, -1])), "separates b"),
        (set("min y s.t. x^2 <= y, y >= 0")?.beside(set("min x^2 + y s.t. y <= 0, y >= 0")?), "λ₂"),
        (plot::fit(&optimality::polynomial_fit([0, 1, 2, 3, 4], [1, 0, 2, 5, 11], 2)?), "0.114286"),
        (
            plot::chord(&function("exp(x)")?, 0.0, 2.0).beside(plot::chord(
                &function("log(x)")?,
                1.0,
                4.0,
            )),
            "below f",
        ),
        (plot::taylor_errors(&f, [0.3, 0.5], [1, 1]), "quadratic model"),
    ];
    for (k, (figure, words)) in figures.iter().enumerate() {
        let json = figure.to_json()?.to_string();
        keep(&format!("optimality-{k:02}"), &json);
        assert!(json.contains(words), "figure {k} lacks {words}");
    }
    Ok(())
}

#[test]
fn rounding_noise_is_not_drawn_as_a_gradient() -> optbook::Result<()> {
    let x = [-std::f64::consts::SQRT_2, 0.0];
    for (h, vanishes) in [("x^2 + y^2 - 2", false), ("(x^2 + y^2 - 2)^2", true)] {
        let figure = plot::cones(&problem(&format!("min x + y s.t. {h} = 0"))?, x);
        assert_eq!(figure.to_json()?.to_string().contains("∇h₁ = 0"), vanishes, "{h}");
    }
    Ok(())
}

#[test]
fn a_figure_that_cannot_be_drawn_says_why() -> optbook::Result<()> {
    let message = |figure: Figure| figure.to_json().unwrap_err().to_string();
    assert!(message(plot::cones(&problem("min x + y + z")?, [0, 0, 0])).contains("2 dimensions"));
    assert!(message(plot::critical_cone(&problem(CUSP)?, [0, 0])).contains("KKT point"));
    Ok(())
}

#[test]
fn a_report_shows_its_verdict_and_marks_evidence() -> optbook::Result<()> {
    for (name, text, x, words) in [
        ("running", RUNNING, [1, 1], "a global minimum"),
        ("cusp", CUSP, [0, 0], "fails (evidence)"),
    ] {
        let bundle = optimality::analyze(&problem(text)?, x)?.bundle();
        keep(&format!("report-{name}"), &serde_json::to_string(bundle.formats()).unwrap());
        assert!(bundle.formats()["text/html"].as_str().unwrap().contains(words));
    }
    Ok(())
}
