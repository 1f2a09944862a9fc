// The product with a small sparse matrix of short rows. A thread adds up each row. The k-th entries
// of all rows lie side by side, so that loads coalesce and none waits for a row's start.
// The host defines BATCH, the terms whose loads are under way together.

struct Fields {
  double* target;
  const double* source;
  Index rows;
  Index longest;
  const int* columns;     // -1 past the end of a row
  const double* weights;  // null where every stored entry is 1
};

TASK run(GIVEN Fields& a) {
  const int rows = a.rows, end = a.longest * rows;
  for (int row = gridThread(); row < rows; row += gridThreads()) {
    double total = 0;
#pragma unroll 1
    for (int p = row; p < end; p += BATCH * rows) {
      int columns[BATCH];
      double terms[BATCH];
      for (int k = 0; k < BATCH; k++) {
        const int at = p + k * rows;
        columns[k] = at < end ? a.columns[at] : -1;
        terms[k] = at < end && a.weights ? a.weights[at] : 1;
      }
      for (int k = 0; k < BATCH; k++) terms[k] *= columns[k] >= 0 ? a.source[columns[k]] : 0;
      for (int k = 0; k < BATCH; k++) total += terms[k];
    }
    a.target[row] = total;
  }
}
