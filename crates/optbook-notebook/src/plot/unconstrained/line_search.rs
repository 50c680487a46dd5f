//! One line search: φ, the rule's conditions, and its trials.

use optbook::numerics::format::{counted, number};
use optbook::run::Trial;
use optbook::unconstrained::{Conditions, LineSearch};

use super::span_of;
use crate::plot::{Color, Figure, Number, Symbol, axes};

/// How many trials of a search that failed have a say in the window, and how many are numbered.
const SHOWN: usize = 5;
const NUMBERED: usize = 12;

/// The graph of φ(t) = f(x + td) with the Armijo line, the acceptable set and the numbered trials.
///
/// For a Wolfe-Powell rule, a second panel shows φ′ and its bounds.
pub fn line_search(search: &LineSearch) -> Figure {
    let trials = search.trials();
    let counted = if search.step().is_some() { trials.len() } else { SHOWN };
    let longest = trials.iter().take(counted).map(|trial| trial.t).fold(0.0, f64::max);
    let end = search.step().map_or(0.0, |t| 2.2 * t).max(1.1 * longest);
    draw(search, if end > 0.0 { end } else { 1.0 })
}

/// [`line_search`] over the steps from 0 to `end`.
pub fn line_search_up_to(search: &LineSearch, end: impl Number) -> Figure {
    draw(search, end.real())
}

fn draw(search: &LineSearch, end: f64) -> Figure {
    let (rule, trials) = (search.rule(), counted(search.trials().len(), "trial"));
    let title = match search.step() {
        Some(t) if search.trials().is_empty() => format!("{rule}: t = {}", number(t)),
        Some(t) => format!("{rule}: t = {} after {trials}", number(t)),
        None => format!("{rule}: no step after {trials}"),
    };
    let mut frame = axes("t", "φ(t)").x_range(0.0..end);
    let set: Vec<[f64; 2]> = search.acceptable_set(end).into_iter().map(Into::into).collect();
    if !set.is_empty() {
        frame = frame.bands("acceptable steps", &set).color(Color::ACCEPTED);
    }
    let values = values(frame.clone(), search, end);
    match search.conditions() {
        Some(Conditions { rho: Some(rho), strong, .. }) => values
            .title("Sufficient decrease")
            .beside(slopes(frame, search, end, rho, strong).title("The condition on the slope")),
        _ => values,
    }
    .title(title)
}

fn values(frame: Figure, search: &LineSearch, end: f64) -> Figure {
    let (value, slope) = search.at_zero();
    let samples = (0..=200).map(|i| search.value(end * f64::from(i) / 200.0));
    let [lowest, highest] = span_of(samples, 0.0);
    // A rejected trial can lie so high that the dip, which is what matters, would vanish.
    let top = if lowest < value { highest.min(value + 3.0 * (value - lowest)) } else { highest };
    let mut figure = frame
        .curve("φ(t) = f(x + td)", |t| search.value(t))
        .color(Color::OBJECTIVE)
        .curve("tangent", |t| value + t * slope)
        .color(Color::GREY)
        .dotted();
    if let Some(Conditions { sigma, .. }) = search.conditions() {
        let line = |t: f64| value + sigma * t * slope;
        figure = figure.curve("φ(0) + σtφ′(0)", line).color(Color::BLUE).dashed();
    }
    let chosen = search.step().map(|t| [t, search.value(t)]);
    let place = |trial: &Trial| Some(trial.value).filter(|value| value.is_finite());
    with_trials(figure, search, end, chosen, &place, top).y_range(span_of([lowest, top], 0.12))
}

fn slopes(frame: Figure, search: &LineSearch, end: f64, rho: f64, strong: bool) -> Figure {
    let (_, slope) = search.at_zero();
    let samples = (0..=200).map(|i| search.slope(end * f64::from(i) / 200.0));
    let [lowest, highest] = span_of(samples.chain([0.0, -rho * slope]), 0.0);
    let top = highest.min(3.0 * slope.abs());
    let mut figure = frame
        .y_label("φ′(t)")
        .hline("", 0)
        .curve("", |t| search.slope(t))
        .color(Color::OBJECTIVE)
        .curve(if strong { "±ρφ′(0)" } else { "ρφ′(0)" }, |_| rho * slope)
        .color(Color::PURPLE)
        .dashed();
    if strong {
        figure = figure.curve("", |_| -rho * slope).color(Color::PURPLE).dashed();
    }
    let chosen = search.step().map(|t| [t, search.slope(t)]);
    with_trials(figure, search, end, chosen, &|trial| trial.slope, top)
        .y_range(span_of([lowest, top], 0.12))
}

/// Marks and numbers the trials that have a `height`. One above `top` is drawn there, as a triangle.
fn with_trials(
    mut figure: Figure,
    search: &LineSearch,
    end: f64,
    chosen: Option<[f64; 2]>,
    height: &dyn Fn(&Trial) -> Option<f64>,
    top: f64,
) -> Figure {
    let trials = search.trials();
    let place = |trial: &Trial| height(trial).filter(|_| trial.t <= end).map(|y| [trial.t, y]);
    let rejected = trials.iter().filter(|trial| Some(trial.t) != search.step()).filter_map(place);
    let (above, within): (Vec<[f64; 2]>, Vec<[f64; 2]>) = rejected.partition(|at| at[1] > top);
    if !within.is_empty() {
        figure = figure.points("rejected", within).color(Color::REJECTED).symbol(Symbol::Cross);
    }
    if !above.is_empty() {
        let at_top = above.into_iter().map(|[t, _]| [t, top]);
        figure = figure.points("rejected, higher up", at_top);
        figure = figure.color(Color::REJECTED).symbol(Symbol::Triangle);
    }
    if let Some(at) = chosen {
        figure = figure.point("chosen", at).color(Color::ACCEPTED).size(12);
    }
    // Trials too close to tell apart share a label.
    let mut labels: Vec<(String, [f64; 2])> = Vec::new();
    for (i, trial) in trials.iter().enumerate().take(NUMBERED) {
        let Some([t, y]) = place(trial) else { continue };
        match labels.iter_mut().find(|(_, at)| (at[0] - t).abs() < 0.01 * end) {
            Some((text, _)) => *text += &format!(", {}", i + 1),
            None => labels.push(((i + 1).to_string(), [t, y.min(top)])),
        }
    }
    labels.into_iter().fold(figure, |figure, (text, at)| figure.label(text, at))
}
