//! The displays of chapter II: unconstrained methods.

use optbook::run::Trial;
use optbook::unconstrained::{BanachBound, Conditions, Guarantee, LineSearch, Trajectory};

use super::{Cell, Table, Tone, stack};
use crate::frontend::{Bundle, Show};

/// The outcome, and a table that says of each trial why it passed or failed.
impl Show for LineSearch {
    fn bundle(&self) -> Bundle {
        let (outcome, trials) = (Bundle::new(self.to_string()), self.trials());
        if trials.is_empty() {
            return outcome;
        }
        let mut table = Table::new()
            .column("trial", 1..=trials.len())
            .column("t", trials.iter().map(|trial| trial.t))
            .column("φ(t)", trials.iter().map(|trial| trial.value));
        if let Some(Conditions { sigma, .. }) = self.conditions() {
            let (value, slope) = self.at_zero();
            let line = trials.iter().map(|trial| value + sigma * trial.t * slope);
            table = table.column("φ(0) + σtφ′(0)", line);
        }
        if trials.iter().any(|trial| trial.slope.is_some()) {
            table = table.column("φ′(t)", trials.iter().map(|trial| trial.slope));
        }
        let table = table.column("verdict", trials.iter().map(|trial| verdict(self, trial)));
        stack(&[outcome, table.max_rows(14).bundle()])
    }
}

fn verdict(search: &LineSearch, trial: &Trial) -> Cell {
    if search.step() == Some(trial.t) {
        return Cell::text("chosen").tone(Tone::Good);
    }
    let (value, slope) = search.at_zero();
    Cell::text(match (search.conditions(), trial.slope) {
        _ if trial.value.is_nan() => "outside the domain",
        (Some(Conditions { sigma, .. }), _) if trial.value >= value + sigma * trial.t * slope => {
            "too little decrease"
        }
        (Some(Conditions { rho: Some(rho), .. }), Some(here)) if here < rho * slope => {
            "still falls steeply"
        }
        (Some(Conditions { strong: true, .. }), Some(here)) if here > 0.0 => "rises steeply",
        _ => "passed over",
    })
}

impl Show for Trajectory {
    fn bundle(&self) -> Bundle {
        Bundle::new(self.to_string())
    }
}

impl Show for Guarantee {
    fn bundle(&self) -> Bundle {
        Bundle::new(self.to_string())
    }
}

impl Show for BanachBound {
    fn bundle(&self) -> Bundle {
        Bundle::new(self.to_string())
    }
}
