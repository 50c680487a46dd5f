//! Numbers along a run, over k.

use optbook::run::{Rate, Run};
use optbook::unconstrained::Guarantee;

use crate::plot::paths::distinct_names;
use crate::plot::{Color, Figure, Number, Numbers, Runs, axes};

/// The number that each run logged under `name`, such as `"condition"` or `"inner iterations"`.
pub fn logged(runs: impl Runs, name: &str) -> Figure {
    logged_by(&runs.to_runs(), name)
}

fn logged_by(runs: &[Run], name: &str) -> Figure {
    if let Some(run) = runs.iter().find(|run| run.numbers(name).is_empty()) {
        let names = run.steps().first().into_iter().flat_map(|step| step.numbers.keys());
        let known = names.map(|name| format!("\"{name}\"")).collect::<Vec<_>>().join(", ");
        let known = if known.is_empty() { "no numbers at all" } else { &known };
        let method = run.method();
        return Figure::new().refuse(format!("\"{method}\" logged no \"{name}\"; it has {known}"));
    }
    let terms = |run: &Run| {
        run.steps().iter().map(|step| step.numbers.get(name).copied().unwrap_or(f64::NAN)).collect()
    };
    each_run(runs, name, &terms).title(format!("Along the run: {name}"))
}

/// The step sizes tₖ, on a logarithmic axis.
pub fn step_sizes(runs: impl Runs) -> Figure {
    each_run(&runs.to_runs(), "tₖ", &Run::step_sizes).log_y().title("The step sizes")
}

/// The two hypotheses of the convergence theorem for descent methods: the cosine of the angle
/// between −∇f and d, and the efficiency (f(xᵏ) − f(xᵏ⁺¹))/(∇fᵀd/‖d‖)². Each must stay away from 0.
pub fn angle_condition(runs: impl Runs) -> Figure {
    let runs = runs.to_runs();
    let cosines = logged_by(&runs, "cosine").y_range(0.0..1.05).title("The angle condition");
    cosines.beside(logged_by(&runs, "efficiency").log_y().title("The efficiency of the steps"))
}

/// kᵖ(f(xᵏ) − f*), which stays bounded if the gap is O(1/kᵖ), and tends to 0 if it is o(1/kᵖ).
pub fn scaled_gaps(runs: impl Runs, least_value: impl Number, power: i32) -> Figure {
    let least = least_value.real();
    let scaled = |(k, f): (usize, f64)| (k as f64).powi(power) * (f - least);
    let factor = match power {
        1 => "k".to_owned(),
        2 => "k²".to_owned(),
        _ => format!("k^{power}"),
    };
    let terms = |run: &Run| run.values().into_iter().enumerate().map(scaled).collect();
    each_run(&runs.to_runs(), &format!("{factor}(f(xᵏ) − f*)"), &terms)
        .title(format!("The gap to the least value, times {factor}"))
}

fn each_run(runs: &[Run], label: &str, terms: &dyn Fn(&Run) -> Vec<f64>) -> Figure {
    if runs.is_empty() || runs.iter().any(|run| run.steps().is_empty()) {
        return Figure::new().refuse("this figure needs runs that were recorded");
    }
    let named = runs.iter().zip(distinct_names(runs));
    named.fold(axes("k", label), |figure, (run, name)| figure.sequence(name, terms(run)))
}

/// Named sequences of errors eₖ beside their quotients eₖ₊₁/eₖ. The legend gives each estimated rate.
///
/// ```
/// use optbook_notebook::prelude::*;
///
/// let halves: Vec<f64> = (0..20).map(|k| 0.5_f64.powi(k)).collect();
/// plot::rates([("2⁻ᵏ", halves)]).to_json()?;
/// # Ok::<(), optbook::Error>(())
/// ```
pub fn rates(sequences: impl IntoIterator<Item = (impl AsRef<str>, impl Numbers)>) -> Figure {
    let owned = sequences.into_iter().map(|(name, e)| (name.as_ref().to_owned(), e.into_numbers()));
    draw_rates(owned.collect())
}

fn draw_rates(sequences: Vec<(String, Vec<f64>)>) -> Figure {
    let mut errors = axes("k", "eₖ").log_y().title("The errors");
    let mut quotients = axes("k", "eₖ₊₁/eₖ").hline("", 1).hline("", 0).title("Their quotients");
    for (i, (name, mut terms)) in sequences.into_iter().enumerate() {
        let rate = Rate::of(&terms);
        // A superlinear sequence soon reaches 10⁻³⁰⁰, which would flatten all the others.
        let floor = 1e-17 * terms.first().map_or(1.0, |first| first.abs().min(1.0));
        terms = terms.into_iter().map(f64::abs).take_while(|&term| term > floor).collect();
        let ratios = terms.windows(2).map(|pair| pair[1] / pair[0]);
        quotients = quotients.sequence("", ratios).color(Color::series(i));
        errors = errors.sequence(format!("{name}: {rate}"), terms).color(Color::series(i));
    }
    errors.beside(quotients)
}

impl Figure {
    /// A theorem's bound, dashed, over a figure whose horizontal axis is k.
    ///
    /// ```
    /// use optbook_notebook::prelude::*;
    ///
    /// let run = Accelerated::nesterov(0.1).minimize(&function("x^2")?, 3.0)?;
    /// plot::gaps(&run, 0).guarantee(&Guarantee::nesterov(0.1, 3.0)?).to_json()?;
    /// # Ok::<(), optbook::Error>(())
    /// ```
    pub fn guarantee(self, guarantee: &Guarantee) -> Self {
        self.bound(format!("bound: {}", guarantee.source()), |k| {
            let (before, share) = (k as usize, k.fract());
            let after = guarantee.at(before.saturating_add(1));
            let bound = guarantee.at(before).powf(1.0 - share) * after.powf(share);
            // A geometric bound falls far below anything that floating point can measure.
            if k >= 0.0 && bound > 1e-24 * guarantee.at(1) { bound } else { f64::NAN }
        })
    }
}
