//! The least solution of x = f(x), where each f is a sum of products of up to two unknowns.
//!
//! This is Newton's method for semirings (Esparza, Kiefer and Luttenberger 2010). It never
//! subtracts, so small values keep their digits, and it solves a linear system in one round.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use crate::{Semiring, Spend};

/// About the bytes of one coefficient of a matrix, in its row and its column.
const ENTRY_BYTES: usize = 48;

/// After a round for each unknown, a round gains a bit or more. This many more mean that it never ends.
const EXTRA_ROUNDS: usize = 2000;

/// Why a fold has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unsolved<E> {
    /// There is a cycle, and the semiring has no star for it.
    NoStar,
    /// The approximations of a sum over cycles do not settle.
    Unsettled,
    Stopped(E),
}

impl<E> From<E> for Unsolved<E> {
    fn from(error: E) -> Self {
        Self::Stopped(error)
    }
}

/// One summand in the equation of the unknown `row`.
#[derive(Clone, Debug)]
pub(crate) struct Monomial<V> {
    pub row: usize,
    pub coefficient: V,
    pub unknowns: [Option<usize>; 2],
}

pub(crate) struct Equations<'a, S: Semiring> {
    pub semiring: &'a S,
    pub size: usize,
    pub monomials: &'a [Monomial<S::Value>],
}

impl<S: Semiring> Equations<'_, S> {
    pub fn least_solution<E>(&self, spend: &mut Spend<E>) -> Result<Vec<S::Value>, Unsolved<E>> {
        let semiring = self.semiring;
        let mut solution = vec![semiring.zero(); self.size];
        // The residual is f(solution) − solution.
        let mut residual = self.evaluate(&solution, |degree| degree == 0);
        if self.monomials.iter().all(|monomial| monomial.unknowns == [None; 2]) {
            return Ok(residual);
        }
        semiring.star(&semiring.zero()).ok_or(Unsolved::NoStar)?;
        for _ in 0..self.size + EXTRA_ROUNDS {
            spend(self.monomials.len(), 0)?;
            let step = self.jacobian(&solution).solve(residual, spend)?;
            for (value, step) in solution.iter_mut().zip(&step) {
                *value = semiring.plus(value, step);
            }
            // The step was exact but for the terms of the second degree.
            residual = self.evaluate(&step, |degree| degree == 2);
            if solution.iter().zip(&residual).all(|(value, rest)| semiring.absorbs(value, rest)) {
                if self.tends_to_one(&solution, &step) {
                    solution.fill(semiring.one());
                }
                return Ok(solution);
            }
        }
        Err(Unsolved::Unsettled)
    }

    /// At a double root each step only halves the error, and rounding ends the method seven digits
    /// in. That happens at 1 in a critical grammar such as `S -> S S [0.5] | [0.5]`, so 1 is tried.
    fn tends_to_one(&self, solution: &[S::Value], last_step: &[S::Value]) -> bool {
        let semiring = self.semiring;
        solution.iter().zip(last_step).all(|(value, step)| semiring.is_near_one(value, step))
            && self
                .evaluate(&vec![semiring.one(); self.size], |_| true)
                .iter()
                .all(|sum| semiring.is_near_one(sum, &semiring.zero()))
    }

    /// The sums of the monomials of some degrees, at a point.
    fn evaluate(&self, point: &[S::Value], has_degree: impl Fn(usize) -> bool) -> Vec<S::Value> {
        let semiring = self.semiring;
        let mut sums = vec![semiring.zero(); self.size];
        for Monomial { row, coefficient, unknowns } in self.monomials {
            let factors = unknowns.iter().flatten().map(|&unknown| &point[unknown]);
            if has_degree(factors.clone().count()) {
                let product = factors.fold(coefficient.clone(), |a, b| semiring.times(&a, b));
                sums[*row] = semiring.plus(&sums[*row], &product);
            }
        }
        sums
    }

    fn jacobian(&self, point: &[S::Value]) -> Matrix<'_, S> {
        let (mut matrix, one) = (Matrix::zero(self.semiring, self.size), self.semiring.one());
        for &Monomial { row, ref coefficient, unknowns: [a, b] } in self.monomials {
            for (column, other) in [(a, b), (b, a)] {
                if let Some(column) = column {
                    let other = other.map_or(&one, |other| &point[other]);
                    matrix.add(row, column, self.semiring.times(coefficient, other));
                }
            }
        }
        matrix
    }
}

/// A sparse square matrix.
struct Matrix<'a, S: Semiring> {
    semiring: &'a S,
    rows: Vec<BTreeMap<usize, S::Value>>,
    /// The rows that have an entry in each column.
    columns: Vec<BTreeSet<usize>>,
    entries: usize,
}

impl<'a, S: Semiring> Matrix<'a, S> {
    fn zero(semiring: &'a S, size: usize) -> Self {
        let (rows, columns) = (vec![BTreeMap::new(); size], vec![BTreeSet::new(); size]);
        Self { semiring, rows, columns, entries: 0 }
    }

    fn add(&mut self, row: usize, column: usize, value: S::Value) {
        if value == self.semiring.zero() {
            return;
        }
        let entry = self.rows[row].entry(column).or_insert_with(|| {
            self.columns[column].insert(row);
            self.entries += 1;
            self.semiring.zero()
        });
        *entry = self.semiring.plus(entry, &value);
    }

    /// The most entries that eliminating an unknown can add (Markowitz 1957).
    fn fill_in(&self, unknown: usize) -> usize {
        self.rows[unknown].len() * self.columns[unknown].len()
    }

    /// The least solution of x = A x + b, by Gaussian elimination.
    fn solve<E>(
        mut self,
        mut b: Vec<S::Value>,
        spend: &mut Spend<E>,
    ) -> Result<Vec<S::Value>, Unsolved<E>> {
        let mut cheapest: BinaryHeap<_> =
            (0..b.len()).map(|unknown| Reverse((self.fill_in(unknown), unknown))).collect();
        let mut eliminated = Vec::with_capacity(b.len());
        while let Some(Reverse((known_fill_in, pivot))) = cheapest.pop() {
            if self.fill_in(pivot) > known_fill_in {
                cheapest.push(Reverse((self.fill_in(pivot), pivot)));
            } else {
                eliminated.push((pivot, self.eliminate(pivot, &mut b, spend)?));
            }
        }
        for (pivot, row) in eliminated.into_iter().rev() {
            for (column, a) in row {
                b[pivot] = self.semiring.plus(&b[pivot], &self.semiring.times(&a, &b[column]));
            }
        }
        Ok(b)
    }

    /// Solves one equation for its own unknown, puts that into the others, and gives its row.
    fn eliminate<E>(
        &mut self,
        pivot: usize,
        b: &mut [S::Value],
        spend: &mut Spend<E>,
    ) -> Result<BTreeMap<usize, S::Value>, Unsolved<E>> {
        let semiring = self.semiring;
        let mut row = std::mem::take(&mut self.rows[pivot]);
        for &column in row.keys() {
            self.columns[column].remove(&pivot);
        }
        if let Some(once) = row.remove(&pivot) {
            let loops = semiring.star(&once).ok_or(Unsolved::NoStar)?;
            for value in row.values_mut() {
                *value = semiring.times(value, &loops);
            }
            b[pivot] = semiring.times(&b[pivot], &loops);
        }
        for other in std::mem::take(&mut self.columns[pivot]) {
            let factor = self.rows[other].remove(&pivot).expect("an entry of the column");
            for (&column, value) in &row {
                self.add(other, column, semiring.times(&factor, value));
            }
            b[other] = semiring.plus(&b[other], &semiring.times(&factor, &b[pivot]));
            spend(1 + row.len(), self.entries * ENTRY_BYTES)?;
        }
        Ok(row)
    }
}
