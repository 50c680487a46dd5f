//! A report in words.

use std::fmt;

use super::{Activity, Report, Verdict, rounding};
use crate::numerics::format;
use crate::optimality::{Cone, Finding};

impl Verdict {
    fn words(self, maximizes: bool) -> String {
        let optimum = if maximizes { "maximum" } else { "minimum" };
        match self {
            Self::GlobalMinimum => format!("a global {optimum}"),
            Self::StrictLocalMinimum => format!("a strict local {optimum}"),
            Self::NotAMinimum => format!("not a local {optimum}"),
            Self::Undecided => "undecided".to_owned(),
            Self::Infeasible => "infeasible".to_owned(),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.words(false))
    }
}

impl fmt::Display for Activity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Violated => "violated",
            Self::Inactive => "inactive",
            Self::Active => "active",
            Self::WeaklyActive => "weakly active",
            Self::StronglyActive => "strongly active",
        })
    }
}

impl Report {
    /// The verdict as a sentence, such as "x = (1, 1) is a global minimum."
    pub fn headline(&self) -> String {
        format!("x = {} is {}.", format::point(&self.point), self.verdict.words(self.maximizes))
    }

    /// What a reader must know besides the verdict: a corrected point, a near miss, a changed sign.
    pub fn remarks(&self) -> Vec<String> {
        let moved = (self.point != self.given).then(|| {
            format!(
                "The point given was moved there, by a relative distance of {}, within the \
                 tolerance {}.",
                format::rough(rounding::distance(&self.given, &self.point)),
                format::rough(self.tolerances.point)
            )
        });
        let near = self.near_miss.as_ref().map(|near| {
            let entries = Vec::from_iter(near.point.iter().map(|&x| format::significant(x, 10)));
            let what = match near.verdict {
                Verdict::Undecided => "a candidate, though undecided".to_owned(),
                verdict => verdict.words(self.maximizes),
            };
            let why = if near.distance > self.tolerances.point {
                format!("beyond the tolerance {}", format::rough(self.tolerances.point))
            } else {
                "but round numbers are taken as exact".to_owned()
            };
            let (point, distance) = (entries.join(", "), format::rough(near.distance));
            format!(
                "Near miss: the feasible point ({point}) is {what}. Its relative distance is \
                 {distance}, {why}."
            )
        });
        let negated = self.maximizes.then(|| {
            "The problem is a maximization, so f is minus its objective, and is minimized."
                .to_owned()
        });
        [moved, near, negated].into_iter().flatten().collect()
    }

    /// The findings that bear on this point, by name, in the order in which one checks them.
    pub fn findings(&self) -> Vec<(&'static str, Finding)> {
        let constrained = !(self.g.is_empty() && self.h.is_empty());
        let smooth = self.linearized_cone.is_some();
        let binding = smooth && !(self.active().is_empty() && self.h.is_empty());
        let stationary = self.multipliers.is_some();
        let all = [
            (constrained, "Feasibility", &self.feasible),
            (binding, "LICQ", &self.licq),
            (binding, "MFCQ", &self.mfcq),
            (binding, "Slater", &self.slater),
            (binding, "Abadie", &self.abadie),
            (self.feasible.holds(), if constrained { "KKT" } else { "Critical point" }, &self.kkt),
            (
                stationary && !self.active().is_empty(),
                "Strict complementarity",
                &self.strict_complementarity,
            ),
            (stationary, "Second order, necessary", &self.second_order_necessary),
            (stationary, "Second order, sufficient", &self.second_order_sufficient),
            (true, "Convexity", &self.convex),
        ];
        all.into_iter().filter(|row| row.0).map(|(_, name, found)| (name, found.clone())).collect()
    }

    /// The values, cones and constraints at the point, by name.
    pub fn quantities(&self) -> Vec<(String, String)> {
        let mut rows = vec![("f".to_owned(), format::number(self.f))];
        if self.linearized_cone.is_some() {
            rows.push(("∇f".to_owned(), format::point(&self.gradient)));
        }
        let multiplier = |letter: &str, all: Option<crate::Vector>, i: usize| {
            all.map_or(String::new(), |all| {
                format!(", {letter}{} = {}", i + 1, format::number(all[i]))
            })
        };
        for (i, (&g, activity)) in self.g.iter().zip(&self.activity).enumerate() {
            let (g, lambda) = (format::number(g), multiplier("λ", self.lambda(), i));
            rows.push((format!("g{}", i + 1), format!("{g}, {activity}{lambda}")));
        }
        for (j, &h) in self.h.iter().enumerate() {
            rows.push((format!("h{}", j + 1), format::number(h) + &multiplier("μ", self.mu(), j)));
        }
        if !(self.active().is_empty() && self.h.is_empty()) {
            let dual = self.linearized_cone.as_ref().and_then(|cone| cone.dual().ok());
            let cones: [(&str, &Option<Cone>); 3] = [
                ("Linearized cone", &self.linearized_cone),
                ("Its dual", &dual),
                ("Critical cone", &self.critical_cone),
            ];
            for (name, cone) in cones {
                rows.extend(cone.as_ref().map(|cone| (name.to_owned(), cone.to_string())));
            }
        }
        rows
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n{}", self.headline(), self.reason)?;
        self.remarks().iter().try_for_each(|remark| writeln!(f, "{remark}"))?;
        for (name, value) in self.quantities() {
            write!(f, "\n{name:<26}{value}")?;
        }
        writeln!(f)?;
        for (name, finding) in self.findings() {
            write!(f, "\n{name:<26}{:<9}{}", finding.answer, finding.reason)?;
        }
        Ok(())
    }
}
