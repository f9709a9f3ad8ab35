//! Products of matrices, which is where nearly all of a training's time goes.

/// Some numbers, seen as a matrix.
#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    numbers: &'a [f32],
    rows: usize,
    columns: usize,
    /// How far it is to the next row, and to the next column.
    strides: [isize; 2],
}

impl<'a> Matrix<'a> {
    /// From its rows, end to end.
    pub fn new(numbers: &'a [f32], columns: usize) -> Self {
        Self { numbers, rows: numbers.len() / columns, columns, strides: [columns as isize, 1] }
    }

    pub fn transposed(self) -> Self {
        Self { rows: self.columns, columns: self.rows, strides: [self.strides[1], self.strides[0]], ..self }
    }

    /// Writes the rows of self·other, end to end.
    pub fn times(self, other: Self, product: &mut [f32]) {
        let (m, k, n) = (self.rows, self.columns, other.columns);
        assert!(other.rows == k && product.len() == m * n, "the shapes do not fit");
        let (a, b, c) = (self.numbers.as_ptr(), other.numbers.as_ptr(), product.as_mut_ptr());
        let ([a_row, a_column], [b_row, b_column]) = (self.strides, other.strides);
        // SAFETY: `new` keeps every row and column inside its slice, and the product's size was checked above.
        unsafe { matrixmultiply::sgemm(m, k, n, 1.0, a, a_row, a_column, b, b_row, b_column, 0.0, c, n as isize, 1) }
    }
}
