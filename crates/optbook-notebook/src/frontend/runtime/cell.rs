//! The variables that pass from cell to cell.
//!
//! The generic methods are compiled anew in every cell, so they do as little as they can.

use std::alloc::Layout;
use std::any::{Any, type_name};
use std::collections::HashMap;
use std::marker::PhantomData;

use super::failure::{self, Failure, Outcome};

/// A value with what identifies its type. `TypeId` will not do: for a student's own struct it
/// changes whenever a dependency is added. The kernel drops values whose type is redefined.
struct Stored {
    value: Box<dyn Any>,
    kind: (&'static str, Layout),
}

impl Stored {
    fn new<T: 'static>(value: T) -> Self {
        Self { value: Box::new(value), kind: (type_name::<T>(), const { Layout::new::<T>() }) }
    }
}

/// A copy of a variable that the cell is about to move, if its type has `Clone`.
pub struct Backup(Option<Stored>);

impl Backup {
    pub(super) const NONE: Self = Self(None);

    pub(super) fn of<T: 'static>(value: T) -> Self {
        Self(Some(Stored::new(value)))
    }
}

/// Spells out the type of new variable number `N` in the compiler's MIR, where the kernel reads it.
pub struct Kept<const N: usize, T>(PhantomData<T>);

/// The state in which cells run. New variables replace old ones only if their cell succeeds.
#[derive(Default)]
pub struct Cell {
    variables: HashMap<&'static str, Stored>,
    new: Vec<(&'static str, Stored)>,
    backups: Vec<(&'static str, Stored)>,
    defined: Vec<&'static str>,
    statement: Option<usize>,
    failure: Option<Failure>,
}

impl Cell {
    /// Takes out an earlier variable.
    ///
    /// # Safety
    ///
    /// No type that `T` is made of may have been redefined since the variable was stored.
    pub unsafe fn take<T: 'static>(&mut self, name: &str) -> T {
        let value = self.take_raw(name, (type_name::<T>(), const { Layout::new::<T>() }));
        // SAFETY: it came from a box of a type with this name, layout and definition.
        *unsafe { Box::from_raw(value as *mut T) }
    }

    fn take_raw(&mut self, name: &str, kind: (&str, Layout)) -> *mut u8 {
        match self.variables.remove(name) {
            Some(stored) if stored.kind == kind => Box::into_raw(stored.value).cast(),
            _ => panic!("the type of `{name}` has changed; run the cell that defines it again"),
        }
    }

    /// Returns an earlier variable.
    pub fn put_back<T: 'static>(&mut self, name: &'static str, value: T) {
        self.store(name, Stored::new(value));
    }

    fn store(&mut self, name: &'static str, stored: Stored) {
        self.variables.insert(name, stored);
    }

    /// Notes what an earlier variable is restored to if the cell fails.
    pub fn back_up(&mut self, name: &'static str, backup: Backup) {
        self.backups.extend(backup.0.map(|stored| (name, stored)));
    }

    /// Keeps a new variable. Inlining would erase [`Kept`] from an optimized cell.
    #[inline(never)]
    pub fn keep<const N: usize, T: 'static>(&mut self, name: &'static str, value: T) -> Kept<N, T> {
        self.stage(name, Stored::new(value));
        Kept(PhantomData)
    }

    fn stage(&mut self, name: &'static str, stored: Stored) {
        self.new.push((name, stored));
    }

    /// Notes which top-level statement runs next, to locate a panic inside a library.
    pub fn at(&mut self, statement: usize) {
        self.statement = Some(statement);
    }

    /// Runs the student's statements.
    pub fn attempt(&mut self, statements: Box<dyn FnOnce(&mut Self) -> Outcome + '_>) {
        if let Err(failure) = failure::catch(|| statements(self)) {
            self.failure.get_or_insert(failure.in_statement(self.statement));
        }
    }

    /// Drops all but `variables`, and runs a compiled cell.
    pub(super) fn run(&mut self, build: fn(&mut Self), variables: &[String]) -> Option<Failure> {
        self.statement = None;
        self.defined.clear();
        // Dropping a value runs the student's code too.
        self.attempt(Box::new(|cell| {
            cell.variables.retain(|name, _| variables.iter().any(|wanted| wanted == name));
            build(cell);
            Ok(())
        }));
        self.attempt(Box::new(|cell| {
            let (new, backups) = (std::mem::take(&mut cell.new), std::mem::take(&mut cell.backups));
            if cell.failure.is_some() {
                cell.variables.extend(backups);
            } else {
                cell.defined.extend(new.iter().map(|(name, _)| name));
                cell.variables.extend(new);
            }
            Ok(())
        }));
        self.failure.take()
    }

    /// The variables that the last cell defined.
    pub(super) fn defined(&self) -> Vec<&str> {
        self.defined.clone()
    }

    /// Every variable.
    pub(super) fn held(&self) -> Vec<&str> {
        self.variables.keys().copied().collect()
    }
}
