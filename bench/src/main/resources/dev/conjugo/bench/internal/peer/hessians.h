/* The Hessians of torsion and mesh, by hand, as compressed rows that begin with the diagonal. */

typedef struct {
  int *lengths, *columns;
  double *values;
} sparse_rows;

static sparse_rows allocate_rows(long n, long count) {
  return (sparse_rows){allocate(n, sizeof(int)), allocate(count, sizeof(int)),
                       allocate(count, sizeof(double))};
}

static void free_rows(sparse_rows a) { free(a.lengths), free(a.columns), free(a.values); }

static sparse_rows torsion_hessian(const double *x, long n) {
  sparse_rows a = allocate_rows(n, 5 * n);
  for (long j = 0, row = 0, k = 0; j < p; j++) {
    for (long i = 0; i < p; i++, row++) {
      long first = k;
      a.columns[k] = row, a.values[k++] = 4;
      if (j > 0) a.columns[k] = row - p, a.values[k++] = -1;
      if (i > 0) a.columns[k] = row - 1, a.values[k++] = -1;
      if (i < p - 1) a.columns[k] = row + 1, a.values[k++] = -1;
      if (j < p - 1) a.columns[k] = row + p, a.values[k++] = -1;
      a.lengths[row] = k - first;
    }
  }
  return a;
}

/* Nothing else in the mesh's Hessian depends on x. */
static double mesh_diagonal(double x, int neighbours) {
  return neighbours + 1e-4 * (3 * x * x + 1);
}

/* No edge is listed twice. */
static sparse_rows mesh_hessian(const double *x, long n) {
  sparse_rows a = allocate_rows(n, n + 2 * edges);
  long *next = allocate(n, sizeof *next);
  for (long e = 0; e < edges; e++) a.lengths[from[e]]++, a.lengths[to[e]]++;
  for (long i = 0, k = 0; i < n; k += a.lengths[i++]) {
    a.columns[k] = i, a.values[k] = mesh_diagonal(x[i], a.lengths[i]++);
    next[i] = k + 1;
  }
  for (long e = 0; e < edges; e++) {
    long forth = next[from[e]]++, back = next[to[e]]++;
    a.columns[forth] = to[e], a.columns[back] = from[e];
    a.values[forth] = a.values[back] = -1;
  }
  free(next);
  return a;
}
