//! A wrong call is reported with its cause and its mend.

use optbook::Result;
use optbook_notebook::prelude::*;

#[test]
fn wrong_calls_say_what_to_do() -> Result<()> {
    let (one, two, three) = (function("x^2")?, function("x^2 + y^2")?, function("x + y + z")?);
    let method = Descent::new(Steepest, Armijo::default());
    let run = method.minimize(&two, [1, 1])?;
    let unrecorded = method.recording(Recording::Off).minimize(&two, [1, 1])?;
    let plane = || plot::plane(0..1, 0..1);
    for (figure, words) in [
        (plot::contours(&three, 0..1, 0..1), "needs 2 variables, not 3"),
        (plot::surface(&one, 0..1, 0..1), "plot::graph"),
        (plot::graph(&two, 0..1), "plot::contours"),
        (plot::paths(&three, &run), "plot::convergence"),
        (plot::paths(&one, &run), "has size 2"),
        (plot::paths(&two, &unrecorded), "Recording::Full"),
        (plot::convergence(&unrecorded), "Recording::Full"),
        (plot::paths(&two, Vec::<Run>::new()), "at least one run"),
        (plot::errors(&run, [0, 0, 0]), "the solution has size 3"),
        (plot::plane([1, 0], 0..1), "the range 1..0"),
        (plot::curve("f", 0.0..f64::INFINITY, |x| x), "the range 0..∞"),
        (Figure::new().curve("f", |x| x), ".x_range"),
        (Figure::new().dashed(), "draw first"),
        (plane().line("data", [1, 2], [1]), "\"data\": there are 2 x values and 1 y"),
        (plane().point("p", [1, 2, 3]), "2 coordinates"),
        (plane().circle("c", [0, 0], -1), "radius"),
        (plane().ellipse("e", [0, 0], &array![[1.0, 0.0], [0.0, -1.0]], 1), "positive definite"),
        (plane().log_y(), "cannot start at 0"),
        (plane().slider("t", 0..1000, |frame, _| frame), "between 1 and 200"),
        (plane().steps(2, |frame, _| frame.point("", [1])), "2 coordinates"),
        (plane().beside(plot::graph(&two, 0..1)), "needs 1 variable"),
        (plot::sequence("endless", 0..), "at most"),
    ] {
        let message = figure.title("later calls keep the error").to_json().unwrap_err().to_string();
        assert!(message.contains(words), "{message:?} lacks {words:?}");
    }
    Ok(())
}

#[test]
fn a_wrong_figure_is_never_shown() {
    assert!(std::panic::catch_unwind(|| Figure::new().dashed().bundle()).is_err());
}

#[test]
fn saving_names_the_file_and_the_cause() {
    let message = |path: &str| Figure::new().save(path).unwrap_err().to_string();
    assert!(message("figure.png").contains(".html"));
    assert!(message("no such folder/figure.html").starts_with("no such folder/figure.html: "));
}
