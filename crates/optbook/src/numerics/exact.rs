//! Serialization that loses no number: `#[serde(with = "exact")]`.
//!
//! JSON has no NaN or infinity, so these are written as the strings `"NaN"`, `"inf"` and `"-inf"`.
//! A vector is a list, and a matrix is a list of rows.

use std::collections::BTreeMap;

use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Matrix, Vector};

pub fn serialize<T: Exact, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.to_stored().serialize(serializer)
}

pub fn deserialize<'de, T: Exact, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::from_stored(T::Stored::deserialize(deserializer)?).map_err(D::Error::custom)
}

/// A value made of real numbers, and the form in which it is stored.
pub trait Exact: Sized {
    type Stored: Serialize + DeserializeOwned;
    fn to_stored(&self) -> Self::Stored;
    fn from_stored(stored: Self::Stored) -> Result<Self, String>;
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number, \"NaN\", \"inf\" or \"-inf\"")]
pub enum Real {
    Finite(f64),
    Named(String),
}

impl Exact for f64 {
    type Stored = Real;

    fn to_stored(&self) -> Real {
        if self.is_finite() { Real::Finite(*self) } else { Real::Named(self.to_string()) }
    }

    fn from_stored(stored: Real) -> Result<Self, String> {
        match stored {
            Real::Finite(value) => Ok(value),
            Real::Named(name) => name.parse().map_err(|_| format!("{name:?} is not a number")),
        }
    }
}

impl Exact for Vector {
    type Stored = Vec<Real>;

    fn to_stored(&self) -> Self::Stored {
        self.iter().map(f64::to_stored).collect()
    }

    fn from_stored(stored: Self::Stored) -> Result<Self, String> {
        stored.into_iter().map(f64::from_stored).collect()
    }
}

impl Exact for Matrix {
    type Stored = Vec<Vec<Real>>;

    fn to_stored(&self) -> Self::Stored {
        self.rows().into_iter().map(|row| row.iter().map(f64::to_stored).collect()).collect()
    }

    fn from_stored(stored: Self::Stored) -> Result<Self, String> {
        let rows = Vec::<Vector>::from_stored(stored)?;
        let columns = rows.first().map_or(0, Vector::len);
        if rows.iter().any(|row| row.len() != columns) {
            return Err("the rows of a matrix differ in length".to_owned());
        }
        Ok(super::stack_rows(columns, rows))
    }
}

impl<T: Exact> Exact for Option<T> {
    type Stored = Option<T::Stored>;

    fn to_stored(&self) -> Self::Stored {
        self.as_ref().map(T::to_stored)
    }

    fn from_stored(stored: Self::Stored) -> Result<Self, String> {
        stored.map(T::from_stored).transpose()
    }
}

impl<T: Exact> Exact for Vec<T> {
    type Stored = Vec<T::Stored>;

    fn to_stored(&self) -> Self::Stored {
        self.iter().map(T::to_stored).collect()
    }

    fn from_stored(stored: Self::Stored) -> Result<Self, String> {
        stored.into_iter().map(T::from_stored).collect()
    }
}

impl<T: Exact> Exact for BTreeMap<String, T> {
    type Stored = BTreeMap<String, T::Stored>;

    fn to_stored(&self) -> Self::Stored {
        self.iter().map(|(name, value)| (name.clone(), value.to_stored())).collect()
    }

    fn from_stored(stored: Self::Stored) -> Result<Self, String> {
        stored.into_iter().map(|(name, value)| Ok((name, T::from_stored(value)?))).collect()
    }
}
