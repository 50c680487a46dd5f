use optbook::Vector;
use optbook_notebook::exercise::{Verdict, judge};
use optbook_notebook::frontend::{Bundle, Show};
use optbook_notebook::plot;

use crate::{assert_solved, assert_wrong, verdict};

#[test]
fn a_starter_is_not_attempted_and_gives_nothing_away() {
    let feedback = judge("2.3a", |c| {
        c.note("the secret");
        c.show(Bundle::new("the library's figure"));
        todo!()
    });
    assert_eq!(feedback.verdict(), Verdict::NotAttempted);
    assert!(feedback.figures().is_empty());
    let bundle = feedback.bundle();
    assert!(bundle.text().contains("hint(\"2.3a\")") && !bundle.text().contains("secret"));
    assert_eq!(verdict(|_| todo!("later, {}", 1)), Verdict::NotAttempted);
}

#[test]
fn an_attempt_shows_its_figures_even_when_wrong() {
    let feedback = judge("test", |c| {
        c.show(Bundle::new("figure"));
        c.require(false, "no")
    });
    assert_eq!(feedback.figures(), [Bundle::new("figure")]);
}

#[test]
fn a_spoilt_figure_does_not_hide_the_reason() {
    let text = assert_wrong(
        |c| {
            c.show(plot::axes("x", "y").path("yours", [[1.0, 2.0, 3.0]]));
            c.require(false, "the real fault")
        },
        "the real fault",
    );
    assert!(text.contains("The figure cannot be drawn"), "{text}");
}

#[test]
fn a_panic_is_feedback_with_the_input() {
    let text = assert_wrong(
        |c| {
            let x = c.given("x", Vector::from(vec![1.0, 2.0]));
            c.answer("entry", x[2]).map(drop)
        },
        "Indices start at 0",
    );
    assert!(text.contains("x = (1, 2)"), "{text}");
    assert_wrong(|c| c.answer("x", Vector::ones(2) + Vector::ones(3)).map(drop), "do not fit");
    assert_wrong(|c| c.answer("x", Vector::ones(2).dot(&Vector::ones(3))).map(drop), "do not fit");
    assert_wrong(|_| std::panic::panic_any(7), "panic");
}

#[test]
fn an_error_is_feedback() {
    assert_wrong(|c| c.answer("x", "one".parse::<f64>()?).map(drop), "invalid float literal");
}

#[test]
fn a_forgotten_question_mark_does_not_pass_a_wrong_answer() {
    assert_wrong(
        |c| {
            let _ = c.require(false, "the first fault");
            let _ = c.require(false, "the second fault");
            Ok(())
        },
        "the first fault",
    );
}

#[test]
fn only_the_failing_case_is_reported() {
    let text = assert_wrong(
        |c| {
            for turn in c.cases(5) {
                c.given(&format!("input {turn}"), turn);
                c.slip(turn == 1, "an earlier slip");
                c.require(turn < 2, "too late")?;
            }
            Ok(())
        },
        "input 2 = 2",
    );
    assert!(!text.contains("input 1") && !text.contains("earlier"), "{text}");
}

#[test]
fn a_named_slip_fails_nothing_and_precedes_the_usual_ones() {
    assert_solved(|c| {
        c.slip(true, "ascent");
        Ok(())
    });
    let text = assert_wrong(
        |c| {
            c.slip(c.near(1.0, 1.0 + 1e-9), "That is an ascent direction.");
            c.equal(("d", 1.0), ("e", -1.0), 1e-9)
        },
        "ascent direction",
    );
    assert!(!text.contains("only in sign"), "{text}");
}

#[test]
fn a_students_text_stays_text() {
    let bundle = judge("<id>", |c| c.choice(c.given("<i>", "<script>"), &["a"]).map(drop)).bundle();
    let html = bundle.formats()["text/html"].as_str().unwrap();
    assert!(html.contains("&lt;script&gt;"), "{html}");
    assert!(["<script>", "<i>", "<id>"].iter().all(|tag| !html.contains(tag)), "{html}");
}

#[test]
fn a_grader_can_read_the_verdict() {
    let bundle = judge("1.2b", |c| c.require(false, "No.")).bundle();
    assert_eq!(
        bundle.formats()["application/vnd.optbook.verdict.v1+json"],
        serde_json::json!({"exercise": "1.2b", "verdict": "wrong", "reason": "No."})
    );
}
