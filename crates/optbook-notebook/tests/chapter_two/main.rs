//! The figures and displays of chapter II. Set `OPTBOOK_GALLERY` to a folder to save them there.

use optbook::Result;
use optbook_notebook::prelude::*;

fn searches() -> Result<Vec<(&'static str, Figure)>> {
    let wavy = function("x^2/4 + sin(2x)")?;
    let armijo = Armijo::default().sigma(0.4).search(&wavy, -2.0, 6.0)?;
    let wolfe = WolfePowell::default().sigma(0.3).rho(0.4).first_trial(0.25);
    let wall = function("exp(3x - 9) - x")?;
    let strong = StrongWolfePowell::default().sigma(0.1).rho(0.3).search(&wavy, -2.0, 4.0)?;
    let endless = WolfePowell::default().sigma(0.3).search(&function("-x")?, 0.0, 1.0)?;
    let bowl = function("x^2 + 4y^2")?;
    let skewed = Preconditioned::new(&array![[2.0, 1.0], [1.0, 1.0]]);
    let run = Descent::new(skewed, Armijo::default()).minimize(&bowl, [2, 1])?;
    Ok(vec![
        ("armijo", plot::line_search(&armijo)),
        ("wolfe", plot::line_search_up_to(&wolfe.search(&wall, 0.0, 1.0)?, 4.4)),
        ("strong", plot::line_search(&strong)),
        ("endless", plot::line_search(&endless)),
        ("directions", plot::descent_directions(&bowl, [2.0, 0.6])),
        ("angle", plot::angle_condition(&run)),
    ])
}

fn convex() -> Result<Vec<(&'static str, Figure)>> {
    let (f, start) = (function("x^2/2 + 5y^2")?, [3.0, 1.0]);
    let euler = Descent::new(Steepest, ConstantStep(0.1)).minimize(&f, start)?;
    let nesterov = Accelerated::nesterov(0.1).minimize(&f, start)?;
    let gradient = Flow::gradient().follow(&f, start, 6.0)?;
    let fast = Flow::accelerated(3.0).follow(&f, start, 12.0)?;
    let bound = Guarantee::nesterov(0.1, norm(start))?;
    let terms = |term: fn(f64) -> f64| (1..20).map(f64::from).map(term).collect::<Vec<_>>();
    let rates = [
        ("1/k", terms(|k| 1.0 / k)),
        ("2⁻ᵏ", terms(|k| (-k).exp2())),
        ("k⁻ᵏ", terms(|k| k.powf(-k))),
        ("0.8^2ᵏ", terms(|k| 0.8_f64.powf(k.exp2()))),
    ];
    let flow = plot::flow(&f, &gradient).path("γ = 0.1", euler.iterates());
    let gaps = plot::gaps([&euler, &nesterov], 0).guarantee(&bound);
    Ok(vec![
        ("lemma", plot::descent_lemma(&function("sqrt(1 + x^2)")?, 1, -3..3)),
        ("flow", flow.beside(plot::energy(&gradient, [0, 0], 0))),
        ("fast flow", plot::flow(&f, &fast).beside(plot::energy(&fast, [0, 0], 0))),
        ("bound", gaps.beside(plot::scaled_gaps([&euler, &nesterov], 0, 2))),
        ("rates", plot::rates(rates)),
        ("norms", plot::unit_balls(&array![[1.0, -2.0], [3.0, 4.0]])),
    ])
}

fn models() -> Result<Vec<(&'static str, Figure)>> {
    let tangents = |text: &str, start: f64| -> Result<Figure> {
        let system = equations(text)?;
        Ok(plot::newton_tangents(&system, &NewtonForEquations::default().solve(&system, start)?))
    };
    let newton = |text: &str, start: &[f64]| -> Result<Figure> {
        let f = function(text)?;
        Ok(plot::newton_models(&f, &Newton::default().minimize(&f, start)?))
    };
    let valley = function("5*(x2 - x1^2)^2 + (1 - x1)^2")?;
    let bfgs = Bfgs::default().minimize(&valley, [-1.2, 1.0])?;
    let globalized = GlobalizedNewton::default().minimize(&valley, [-1.2, 1.0])?;
    let bowl = function("x^2 + 2x*y + 4y^2 - x")?;
    let steepest = Descent::new(Steepest, ExactStep).minimize(&bowl, [-3, 1])?;
    let cg = LinearCg::default().minimize(&bowl, [-3, 1])?;
    Ok(vec![
        ("tangents", tangents("x^2 = 2", 4.0)?.beside(tangents("x^3 - 2x + 2 = 0", 0.0)?)),
        ("cube root", tangents("cbrt(x) = 0", 0.1)?),
        ("parabolas", newton("sqrt(x^2 + 1)", &[1.1])?.beside(newton("cos(x)", &[0.8])?)),
        ("conics", newton("(x^2 - 1)^2 + y^2", &[0.3, 0.5])?),
        ("ellipses", plot::model_ellipses(&valley, &bfgs)),
        ("panels", plot::side_by_side(&valley, [&bfgs, &globalized])),
        ("conjugacy", plot::conjugacy(&bowl, [&cg, &steepest])),
        ("logged", plot::logged(&bfgs, "condition").log_y().beside(plot::step_sizes(&bfgs))),
    ])
}

#[test]
fn every_figure_is_drawn() -> Result<()> {
    for (i, (name, figure)) in [searches()?, convex()?, models()?].concat().iter().enumerate() {
        let json = figure.to_json()?;
        assert!(json["data"].as_array().is_some_and(|traces| traces.len() >= 2), "{name}");
        assert!(json.to_string().len() < 150_000, "{name} is too large for a notebook");
        if let Some(folder) = std::env::var_os("OPTBOOK_GALLERY") {
            figure.save(std::path::Path::new(&folder).join(format!("{i:02} {name}.json")))?;
        }
    }
    Ok(())
}

#[test]
fn a_search_shows_why_each_trial_failed() -> Result<()> {
    let f = function("-x + 10*max(0, x - 5)^2")?;
    let bundle = WolfePowell::default().search(&f, 0.0, 1.0)?.bundle();
    let count = |words| bundle.text().matches(words).count();
    assert_eq!(["still falls steeply", "too little decrease", "chosen"].map(count), [5, 2, 1]);
    Ok(())
}

#[test]
fn wrong_calls_are_explained() -> Result<()> {
    let (line, plane) = (function("x^4")?, function("x^4 + y^2")?);
    let run = Lbfgs::default().minimize(&plane, [1, 1])?;
    let unrecorded = Bfgs::default().recording(Recording::Off).minimize(&plane, [1, 1])?;
    for (figure, words) in [
        (plot::logged(&run, "beta"), "\"cosine\""),
        (plot::model_ellipses(&plane, &run), "no matrix H"),
        (plot::newton_models(&line, &run), "size 2"),
        (plot::newton_models(&plane, &unrecorded), "Recording::Full"),
        (plot::side_by_side(&plane, &unrecorded), "Recording::Full"),
        (plot::conjugacy(&plane, &run), "quadratic"),
        (plot::descent_directions(&line, 1.0), "2 variables"),
        (plot::unit_balls(&Matrix::eye(3)), "2 × 2"),
    ] {
        let message = figure.to_json().unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    Ok(())
}
