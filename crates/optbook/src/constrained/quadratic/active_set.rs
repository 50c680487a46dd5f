//! The active-set method for quadratic programs: Haji §2.2.3. Its steps are in `faces`.

use super::Program;
use super::faces::{Faces, indices};
use crate::constrained::KktPoint;
use crate::constrained::state::{State, state_field};
use crate::model::Problem;
use crate::run::{Iteration, Log, Method, Options, Stop, options_field};
use crate::{Result, Vector};

/// Minimizes a quadratic function under linear constraints, by conjugate gradients on one face of
/// the feasible set after another.
///
/// A step that meets a constraint ends there and adds it. At the minimum of a face, the
/// inequality with the most negative multiplier is dropped. Where the active constraints are
/// dependent, the method leaves along the steepest feasible direction, so it cannot cycle. If f
/// is not convex, it finds a KKT point that need not be the global minimum.
///
/// Each iterate has the multipliers U of its face as λ and μ, and logs the vector `"active"`. Each
/// step logs `"dropped"`, `"face"` (on which it moves) and `"added"`, and is of the kind `"move"`,
/// `"add"`, `"drop"` or `"drop and add"`. From an infeasible start, a first step of kind `"start"`
/// goes to the nearest feasible point.
///
/// ```
/// use optbook::prelude::*;
///
/// let p = problem("min x1^2 + x2^2 + 2x1 + 2x2  s.t.  2x1 + x2 <= 2, x1 - x2 = 1")?;
/// let run = ActiveSet::default().minimize(&p, [1.0, 0.0])?;
/// assert!(norm(run.x() - array![-0.5, -1.5]) < 1e-12);
/// assert_eq!(run.steps()[0].kind.as_deref(), Some("drop"));
/// # Ok::<(), optbook::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ActiveSet {
    options: Options,
}

impl Method for ActiveSet {
    type Input = Problem;
    options_field!();

    fn name(&self) -> String {
        "active-set method".to_owned()
    }

    fn begin(&self, problem: &Problem, start: &Vector) -> Result<Box<dyn Iteration>> {
        let program = Program::of(problem, "the active-set method")?;
        let mut state = State::new(problem, start)?;
        let faces = program.is_feasible(start).then(|| Faces::new(&program, start.clone()));
        if let Some(faces) = &faces {
            state.revise(KktPoint::with_multipliers(
                start.clone(),
                &faces.u,
                program.rows.inequalities,
            ));
        }
        Ok(Box::new(OnFaces { state, program, faces }))
    }
}

struct OnFaces {
    state: State,
    program: Program,
    /// `None` until there is a feasible point.
    faces: Option<Faces>,
}

impl Iteration for OnFaces {
    state_field!("KKT residual");

    fn advance(&mut self, log: &mut Log) -> Result<(), Stop> {
        let Self { state, program, faces } = self;
        let faces = match faces {
            Some(faces) => faces.step(program, log).map(|()| faces)?,
            None => {
                log.kind("start");
                let nearest = program.rows.nearest(&state.at.x);
                let x = nearest.map_err(|why| state.no_feasible_point(&why))?.x;
                faces.insert(Faces::new(program, x))
            }
        };
        let m = program.rows.inequalities;
        state.move_to(KktPoint::with_multipliers(faces.x.clone(), &faces.u, m));
        Ok(())
    }

    fn describe(&self, log: &mut Log) {
        if let Some(faces) = &self.faces {
            log.vector("active", &indices(&faces.face));
        }
    }

    fn conclude(&mut self, stop: Stop) -> Stop {
        self.state.judge(stop)
    }
}
