//! The course's colours.

/// A colour. The named ones are Okabe and Ito's, which colour-blind readers can tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Color([u8; 3]);

impl Color {
    /// The first series.
    pub const BLUE: Self = Self::rgb(0, 114, 178);
    /// The second series.
    pub const RED: Self = Self::rgb(213, 94, 0);
    /// The third series.
    pub const GREEN: Self = Self::rgb(0, 158, 115);
    /// The fourth series.
    pub const PURPLE: Self = Self::rgb(204, 121, 167);
    /// The fifth series.
    pub const ORANGE: Self = Self::rgb(230, 159, 0);
    /// The sixth series.
    pub const SKY: Self = Self::rgb(86, 180, 233);
    /// Text, and single points.
    pub const BLACK: Self = Self::rgb(34, 34, 34);
    /// Guides, and whatever stands in the background.
    pub const GREY: Self = Self::rgb(130, 138, 148);

    /// The graph of an objective on which other things are drawn.
    pub const OBJECTIVE: Self = Self::rgb(70, 80, 95);
    /// A feasible set.
    pub const FEASIBLE: Self = Self::SKY;
    /// The curve on which a constraint is zero.
    pub const CONSTRAINT: Self = Self::rgb(24, 72, 112);
    /// A theorem's bound.
    pub const BOUND: Self = Self::BLACK;
    /// What passes a test, such as an acceptable step.
    pub const ACCEPTED: Self = Self::GREEN;
    /// What fails a test.
    pub const REJECTED: Self = Self::RED;

    /// Any colour, from its red, green and blue parts.
    pub const fn rgb(red: u8, green: u8, blue: u8) -> Self {
        Self([red, green, blue])
    }

    /// The colour of the series with this index, counted from 0.
    pub fn series(index: usize) -> Self {
        let series =
            [Self::BLUE, Self::RED, Self::GREEN, Self::PURPLE, Self::ORANGE, Self::SKY, Self::GREY];
        series[index % series.len()]
    }

    pub(super) fn css(self, opacity: f64) -> String {
        let [red, green, blue] = self.0;
        if opacity >= 1.0 {
            format!("#{red:02x}{green:02x}{blue:02x}")
        } else {
            format!("rgba({red},{green},{blue},{opacity:.2})")
        }
    }
}
