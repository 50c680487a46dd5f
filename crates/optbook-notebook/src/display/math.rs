//! Functions, problems, vectors, matrices and their factorizations, typeset.

use ndarray::{ArrayView1, ArrayView2};
use optbook::model::{Function, GradientCheck, Problem, System};
use optbook::numerics::{Cholesky, Lu, PivotedQr, Svd, SymmetricEigen, format};
use optbook::{Matrix, Vector};

use super::lists::{elided, stack};
use super::text::typeset;
use super::{Cell, Tone, table};
use crate::frontend::{Bundle, Show};

/// The most rows or columns of a matrix that are shown.
const MOST_ENTRIES: usize = 8;

/// A number in LaTeX, to six significant digits.
pub fn latex_number(value: f64) -> String {
    let text = format::number(value);
    match text.split_once('e') {
        Some(("1", exponent)) => format!("10^{{{exponent}}}"),
        Some((mantissa, exponent)) => format!("{mantissa} \\cdot 10^{{{exponent}}}"),
        None => text.replace('∞', "\\infty").replace("NaN", "\\mathrm{NaN}"),
    }
}

/// A vector in LaTeX, as a list in parentheses.
pub fn latex_vector(vector: &Vector) -> String {
    let entry = |i: Option<usize>| i.map_or("\\ldots".to_owned(), |i| latex_number(vector[i]));
    let entries: Vec<String> = elided(vector.len(), 12).map(entry).collect();
    format!("\\left({}\\right)", entries.join(",\\; "))
}

/// A matrix in LaTeX.
pub fn latex_matrix(matrix: &Matrix) -> String {
    let rows = entries(matrix, latex_number, ["\\vdots", "\\cdots", "\\ddots"]);
    let rows: Vec<String> = rows.iter().map(|row| row.join(" & ")).collect();
    format!("\\begin{{pmatrix}} {} \\end{{pmatrix}}", rows.join(" \\\\ "))
}

/// The entries to show, with vertical, horizontal and diagonal dots for the others.
fn entries(matrix: &Matrix, write: fn(f64) -> String, dots: [&str; 3]) -> Vec<Vec<String>> {
    let entry = |i, j| match (i, j) {
        (Some(i), Some(j)) => write(matrix[[i, j]]),
        (None, Some(_)) => dots[0].to_owned(),
        (Some(_), None) => dots[1].to_owned(),
        (None, None) => dots[2].to_owned(),
    };
    let row = |i| elided(matrix.ncols(), MOST_ENTRIES).map(|j| entry(i, j)).collect();
    elided(matrix.nrows(), MOST_ENTRIES).map(row).collect()
}

fn plain_matrix(matrix: &Matrix) -> String {
    let rows = entries(matrix, format::number, ["⋮", "…", "⋱"]);
    let width = |j: usize| rows.iter().map(|row| row[j].chars().count()).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        let cells = row.iter().enumerate().map(|(j, entry)| format!("{entry:>0$}", width(j)));
        format!("[{}]", cells.collect::<Vec<_>>().join("  "))
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

impl Show for Vector {
    fn bundle(&self) -> Bundle {
        let (plain, latex, n) = (format::point(self), latex_vector(self), self.len());
        if n <= 12 {
            return typeset(plain, &latex);
        }
        typeset(format!("{plain}, {n} entries"), &format!("{latex} \\in \\mathbb{{R}}^{{{n}}}"))
    }
}

impl Show for Matrix {
    fn bundle(&self) -> Bundle {
        let (plain, latex, (m, n)) = (plain_matrix(self), latex_matrix(self), self.dim());
        if !self.is_empty() && m.max(n) <= MOST_ENTRIES {
            return typeset(plain, &latex);
        }
        let latex = format!("{latex} \\in \\mathbb{{R}}^{{{m} \\times {n}}}");
        typeset(format!("{m} × {n} matrix\n{plain}").trim_end(), &latex)
    }
}

impl Show for ArrayView1<'_, f64> {
    fn bundle(&self) -> Bundle {
        self.to_owned().bundle()
    }
}

impl Show for ArrayView2<'_, f64> {
    fn bundle(&self) -> Bundle {
        self.to_owned().bundle()
    }
}

/// The first 2000 characters of a text that may be as long as a large problem.
fn shortened(text: String) -> String {
    match text.char_indices().nth(2000) {
        Some((end, _)) => format!("{} …", &text[..end]),
        None => text,
    }
}

impl Show for Function {
    fn bundle(&self) -> Bundle {
        let name = |i: Option<usize>| i.map_or("\\ldots".to_owned(), |i| self.variables().latex(i));
        let names: Vec<String> = elided(self.dimension(), 5).map(name).collect();
        let latex = format!("f({}) = {}", names.join(", "), self.latex());
        typeset(shortened(format!("{self:?}")), &latex)
    }
}

impl Show for Problem {
    fn bundle(&self) -> Bundle {
        typeset(shortened(self.to_string()), &self.latex())
    }
}

impl Show for System {
    fn bundle(&self) -> Bundle {
        typeset(shortened(self.to_string()), &self.latex())
    }
}

impl Show for GradientCheck {
    fn bundle(&self) -> Bundle {
        let row = |i: usize| {
            let verdict = match self.mismatches.binary_search(&i) {
                Ok(_) => Cell::text("differs").tone(Tone::Bad),
                Err(_) => Cell::text("agrees").tone(Tone::Good),
            };
            (i, self.gradient[i], self.estimate[i], verdict)
        };
        let listed = if self.passed() {
            (0..self.gradient.len()).collect()
        } else {
            self.mismatches.clone()
        };
        let entries = table(["index", "gradient", "finite differences", ""]);
        entries.rows(listed.into_iter().map(row)).title(self.to_string()).bundle()
    }
}

/// A factorization's name, over its named vectors and matrices.
fn factors(name: &str, vectors: &[(&str, &Vector)], matrices: &[(&str, &Matrix)]) -> Bundle {
    let vectors = vectors.iter().map(|(name, v)| {
        typeset(format!("{name} = {}", format::point(v)), &format!("{name} = {}", latex_vector(v)))
    });
    let matrices = matrices.iter().map(|(name, a)| {
        typeset(format!("{name} =\n{}", plain_matrix(a)), &format!("{name} = {}", latex_matrix(a)))
    });
    stack(&std::iter::once(Bundle::new(name)).chain(vectors).chain(matrices).collect::<Vec<_>>())
}

impl Show for Cholesky {
    fn bundle(&self) -> Bundle {
        factors("Cholesky factorization A = LLᵀ", &[], &[("L", &self.lower())])
    }
}

impl Show for Lu {
    fn bundle(&self) -> Bundle {
        Bundle::new("LU factorization of a regular matrix A; its .solve(&b) solves Ax = b")
    }
}

impl Show for PivotedQr {
    fn bundle(&self) -> Bundle {
        let name =
            format!("QR factorization AP = QR, with the columns {}", self.order.bundle().text());
        factors(&name, &[], &[("Q", &self.q), ("R", &self.r)])
    }
}

impl Show for SymmetricEigen {
    fn bundle(&self) -> Bundle {
        factors("Eigenvalues: A = V diag(λ) Vᵀ", &[("λ", &self.values)], &[("V", &self.vectors)])
    }
}

impl Show for Svd {
    fn bundle(&self) -> Bundle {
        let name = "Singular values: A = U diag(σ) Vᵀ";
        factors(name, &[("σ", &self.values)], &[("U", &self.u), ("V", &self.v)])
    }
}
