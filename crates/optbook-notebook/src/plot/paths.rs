//! The iterates of runs, drawn on what they minimize.

use optbook::numerics::format::counted;
use optbook::run::{Run, Status};
use optbook::{Error, Result};

use super::geometry::thin;
use super::layer::{GAP, Kind, Point, is_finite};
use super::window::Window;
use super::{Color, Figure, Landscape, Runs, Symbol};

/// How many iterates of a run that flees have a say in the window.
const BEFORE_FLIGHT: usize = 4;

/// The iterates of runs on the level curves or the graph of a function, a problem or a system.
///
/// A slider over k rings each run's iterate and stresses the step that leaves it. If a run has
/// steps of several kinds, the marker at the start of each step shows which. The window holds all
/// iterates, or the first few of a run that diverges, unless [`Figure::window`] sets another.
pub fn paths(on: &impl Landscape, runs: impl Runs) -> Figure {
    Figure::attempt(|| draw(on, &runs.to_runs()))
}

fn draw(on: &dyn Landscape, runs: &[Run]) -> Result<Figure> {
    let mut figure = on.backdrop();
    if figure.mistake.is_some() {
        return Ok(figure);
    }
    let tracks: Vec<Vec<Point>> = runs.iter().map(|run| track(on, run)).collect::<Result<_>>()?;
    let Some(longest) = tracks.iter().map(Vec::len).max() else {
        return Err(Error::Unsuitable("plot::paths needs at least one run".to_owned()));
    };
    let names = distinct_names(runs);
    for ((run, track), name) in runs.iter().zip(&tracks).zip(&names) {
        figure = figure.run_path(name, run, track);
    }
    for (i, (run, track)) in runs.iter().zip(&tracks).enumerate() {
        figure = figure.step_kinds(run, track, (runs.len() > 1).then(|| Color::series(i)));
    }
    let starts = Kind::Markers.at(tracks.iter().map(|track| track[0]).collect());
    figure = figure.marks("start", Some(Color::BLACK), vec![starts]).symbol(Symbol::Square).size(8);
    let title = match runs {
        [run] => format!(
            "{}: {} after {}",
            run.method(),
            run.status(),
            counted(run.iterations(), "step")
        ),
        _ => "The iterates of each run".to_owned(),
    };
    Ok(figure.title(title).steps(longest, |frame, k| {
        tracks.iter().enumerate().fold(frame, |frame, (i, track)| {
            let k = k.min(track.len() - 1);
            let step = track[k..track.len().min(k + 2)].to_vec();
            let marks = vec![Kind::Step.at(step)];
            let frame = frame.unbounded("", Some(Color::series(i)), GAP, move |_| marks.clone());
            frame.width(3)
        })
    }))
}

impl Figure {
    fn run_path(self, name: &str, run: &Run, track: &[Point]) -> Self {
        if !matches!(run.status(), Status::Diverged | Status::Unbounded) {
            return self.marks(name, None, vec![Kind::Path.at(track.to_vec())]).width(1.5);
        }
        let anchored = track.iter().take(BEFORE_FLIGHT).fold(self, |figure, &point| {
            figure.unbounded("", Some(Color::GREY), point, |_| Vec::new())
        });
        let track = track.to_vec();
        let until_gone = move |window: &Window| {
            let is_near = |p: &Point| window.fractions(*p).iter().all(|s| (-1.0..2.0).contains(s));
            let end = track.iter().rposition(is_near).map_or(0, |last| last + 2);
            vec![Kind::Path.at(track[..end.min(track.len())].to_vec())]
        };
        anchored.unbounded(name, None, GAP, until_gone).width(1.5)
    }

    /// Marks where each kind of step starts, if the run has several. Without a colour that ties
    /// them to their run, the kinds differ in colour too.
    fn step_kinds(mut self, run: &Run, track: &[Point], color: Option<Color>) -> Self {
        let mut kinds: Vec<&str> = Vec::new();
        for kind in run.steps().iter().filter_map(|step| step.kind.as_deref()) {
            if !kinds.contains(&kind) {
                kinds.push(kind);
            }
        }
        if kinds.len() < 2 {
            return self;
        }
        let symbols =
            [Symbol::Diamond, Symbol::Triangle, Symbol::Cross, Symbol::Square, Symbol::Star];
        let shown = thin::representative(track);
        for (kind, symbol) in kinds.into_iter().zip(symbols.into_iter().cycle()) {
            let of_kind = shown.iter().filter(|&&k| run.steps()[k].kind.as_deref() == Some(kind));
            let marks = vec![Kind::Markers.at(of_kind.map(|&k| track[k]).collect())];
            let name =
                if kind.contains("step") { kind.to_owned() } else { format!("step: {kind}") };
            self =
                self.unbounded(&name, color, GAP, move |_| marks.clone()).symbol(symbol).size(11);
        }
        self
    }
}

/// Where each iterate lies in the picture.
fn track(on: &dyn Landscape, run: &Run) -> Result<Vec<Point>> {
    let (name, n) = (run.method(), on.dimension());
    if run.x().len() != n {
        let what = format!("an iterate of \"{name}\"");
        return Err(Error::Dimension { what, expected: n, found: run.x().len() });
    }
    let place = |x: &optbook::Vector| [x[0], if n == 1 { on.height(x[0]) } else { x[1] }];
    let track: Vec<Point> = run.iterates().iter().map(place).collect();
    if track.iter().any(is_finite) {
        return Ok(track);
    }
    Err(Error::Unsuitable(format!(
        "\"{name}\" has no iterates to draw: run it with .recording(Recording::Full), the default"
    )))
}

/// The runs' names, numbered where several are the same.
pub(crate) fn distinct_names(runs: &[Run]) -> Vec<String> {
    let name = |(i, run): (usize, &Run)| {
        let namesakes = |runs: &[Run]| runs.iter().filter(|r| r.method() == run.method()).count();
        match namesakes(runs) {
            1 => run.method().to_owned(),
            _ => format!("{} ({})", run.method(), namesakes(&runs[..=i])),
        }
    };
    runs.iter().enumerate().map(name).collect()
}
