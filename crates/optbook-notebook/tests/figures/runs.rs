//! Figures of runs, sliders, panels and restyling.

use optbook::Result;
use optbook_notebook::prelude::*;
use serde_json::json;

use crate::{json, named, points, traces};

/// On ½‖x‖², the constant step t gives xᵏ = (1 − t)ᵏ (8, 4).
fn contraction(t: f64, steps: usize) -> Result<(Function, Run)> {
    let f = function("(x^2 + y^2)/2")?;
    let run = Descent::new(Steepest, ConstantStep(t)).max_iterations(steps).minimize(&f, [8, 4])?;
    Ok((f, run.named("run")))
}

#[test]
fn each_frame_rings_its_iterate() -> Result<()> {
    let (f, run) = contraction(0.5, 3)?;
    let figure = plot::paths(&f, &run);
    let iterates = [[8.0, 4.0], [4.0, 2.0], [2.0, 1.0], [1.0, 0.5]];
    assert_eq!(points(&named(&figure, "run")), iterates);
    let whole = json(&figure);
    for (k, iterate) in iterates.iter().enumerate() {
        let (frame, step) = (&whole["frames"][k], &whole["layout"]["sliders"][0]["steps"][k]);
        assert_eq!(step["label"], k.to_string());
        assert_eq!(step["args"][0][0], frame["name"]);
        assert_eq!(&points(&frame["data"][0])[0], iterate);
        let slot = &whole["data"][frame["traces"][0].as_u64().unwrap() as usize];
        assert_eq!(slot["marker"]["symbol"], "circle-open");
    }
    Ok(())
}

#[test]
fn a_long_run_is_thinned_but_keeps_its_ends() -> Result<()> {
    let (f, run) = contraction(1e-4, 10_000)?;
    let figure = plot::paths(&f, &run);
    let path = points(&named(&figure, "run"));
    assert!(path.len() < 200);
    assert_eq!(path[0], [8.0, 4.0]);
    assert!((path[path.len() - 1][0] - 8.0 * 0.9999f64.powi(10_000)).abs() < 1e-4);
    let steps = json(&figure)["layout"]["sliders"][0]["steps"].as_array().unwrap().clone();
    assert_eq!((steps.len(), &steps[steps.len() - 1]["label"]), (24, &json!("10000")));
    Ok(())
}

#[test]
fn a_fast_oscillation_keeps_its_envelope_and_its_spike() {
    let term = |k| if k == 7777 { 5.0 } else { f64::from(k % 2) };
    let band = named(&plot::sequence("a", (0..10_000).map(term)), "a");
    assert_eq!(band["fill"], "toself");
    let late: Vec<_> = points(&band).into_iter().filter(|p| p[0] > 7000.0).collect();
    assert!([0.0, 1.0, 5.0].iter().all(|&y| late.iter().any(|p| p[1] == y)));
    assert!(points(&band).len() < 400);
}

#[test]
fn only_the_bends_in_the_window_make_a_band() {
    let zigzag = || plot::sequence("a", (0..10_000).map(|k| f64::from(k % 2)));
    for start in [0, 5000] {
        let line = named(&zigzag().x_range(start..start + 40), "a");
        assert!(line["fill"].is_null());
        let drawn = points(&line);
        assert!((start..=start + 40).all(|k| drawn.contains(&[k.into(), (k % 2).into()])));
        assert!(drawn.len() < 400 && drawn[drawn.len() - 1][0] == 9999.0);
    }
    let band = named(&zigzag().x_range(5000..6000), "a");
    assert_eq!(band["fill"], "toself");
    assert!(points(&band).iter().filter(|p| (5000.0..6000.0).contains(&p[0])).count() >= 60);
}

#[test]
fn a_diverging_run_does_not_set_the_window() -> Result<()> {
    let (f, run) = contraction(3.0, 1000)?;
    assert_eq!(run.status(), Status::Diverged);
    let right = json(&plot::paths(&f, &run))["layout"]["xaxis"]["range"][1].as_f64().unwrap();
    assert!((32.0..100.0).contains(&right), "{right}");
    Ok(())
}

#[test]
fn convergence_plots_show_their_quantities() -> Result<()> {
    let (_, run) = contraction(0.5, 2)?;
    let heights = |figure| points(&named(&figure, "run")).iter().map(|p| p[1]).collect::<Vec<_>>();
    assert_eq!(heights(plot::values(&run)), [40.0, 10.0, 2.5]);
    assert_eq!(heights(plot::gaps(&run, -1)), [41.0, 11.0, 3.5]);
    assert_eq!(heights(plot::errors(&run, [8, 0]))[0], 4.0);
    assert_eq!(heights(plot::convergence(&run))[0], 8.94427);
    let twice = plot::convergence([&run, &run]);
    assert_ne!(named(&twice, "run (1)")["line"], named(&twice, "run (2)")["line"]);
    Ok(())
}

#[test]
fn a_frame_empties_what_it_does_not_draw() {
    let figure = plot::plane(0..3, 0..3).steps(2, |frame, k| match k {
        0 => frame.point("a", [1, 1]),
        _ => frame.segment("b", [0, 0], [2, 2]),
    });
    let counts = |k: usize| {
        let data = json(&figure)["frames"][k]["data"].as_array().unwrap().clone();
        data.iter().map(|trace| points(trace).len()).collect::<Vec<_>>()
    };
    assert_eq!([counts(0), counts(1)], [[0, 1], [2, 0]]);
}

#[test]
fn panels_share_a_legend_unless_a_colour_has_two_meanings() {
    let legends = |second: &str| {
        let figure = plot::sequence("a", [1, 2]).beside(plot::sequence(second, [2, 1]));
        let listed = traces(&figure).into_iter().filter(|trace| trace["showlegend"] == true);
        listed.map(|trace| trace["legend"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(legends("a"), ["legend"]);
    assert_eq!(legends("b"), ["legend", "legend2"]);
}

#[test]
fn the_plotly_api_restyles_a_figure() {
    let wide = plotly::Scatter::<f64, f64>::default().line(plotly::common::Line::new().width(5.0));
    let figure = plot::sequence("a", [1, 2])
        .restyle("a", wide)
        .layout(plotly::Layout::new().y_axis(plotly::layout::Axis::new().show_grid(false)))
        .trace(plotly::Bar::new(vec![0], vec![1]).name("bar"));
    assert_eq!(named(&figure, "a")["line"], json!({ "color": "#0072b2", "width": 5.0 }));
    assert_eq!(points(&named(&figure, "a")).len(), 2);
    assert_eq!(named(&figure, "bar")["type"], "bar");
    let axis = &json(&figure)["layout"]["yaxis"];
    assert_eq!((&axis["showgrid"], &axis["title"]["text"]), (&json!(false), &json!("value")));
}

#[test]
fn a_newton_model_spans_a_window_that_is_widened_afterwards() {
    let f = function("x^4 + x^2").unwrap();
    let run = Newton::default().minimize(&f, 1.0).unwrap();
    let figure = plot::newton_models(&f, &run).window(-2..3, -5..60);
    let parabola = points(&named(&figure, "model at xᵏ"));
    assert!(parabola[0][0] <= -2.0 && parabola[parabola.len() - 1][0] >= 3.0);
    // At x = 1: f = 2, f′ = 6 and f″ = 14.
    for [x, y] in parabola {
        assert!((y - (2.0 + 6.0 * (x - 1.0) + 7.0 * (x - 1.0).powi(2))).abs() < 0.05, "{x}, {y}");
    }
}
