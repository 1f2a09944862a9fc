/* The Hessians of torsion, mesh and solid, by hand, as compressed rows that begin with the diagonal. */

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

enum { MOST_NEIGHBOURS = 16 };

/* Where a node stands in a list of neighbours. It is added if it is new. */
INLINE int place_of(int node, int *neighbours, int *count) {
  int k = 0;
  while (k < *count && neighbours[k] != node) k++;
  if (k == MOST_NEIGHBOURS) exit(1);
  neighbours[k] = node, *count += k == *count;
  return k;
}

/* A clamped node has the rows of the identity. */
static sparse_rows solid_hessian(const double *x, long n) {
  long nodes = n / 3, *first = allocate(nodes + 1, sizeof *first);
  int(*neighbours)[MOST_NEIGHBOURS] = allocate(nodes, sizeof *neighbours);
  int *counts = allocate(nodes, sizeof *counts);
  unsigned char *places = allocate(16 * tetrahedra, 1);
  for (int a = 0; a < nodes; a++) place_of(a, neighbours[a], counts + a);
  for (long k = 0; k < 16 * tetrahedra; k++) {
    int a = corners[k / 4], b = corners[k / 16 * 4 + k % 4];
    if (loose[a] && loose[b]) places[k] = place_of(b, neighbours[a], counts + a);
  }
  for (int a = 0; a < nodes; a++) first[a + 1] = first[a] + 9 * counts[a];
  sparse_rows rows = allocate_rows(n, first[nodes]);
  for (long e = 0; e < tetrahedra; e++) {
    double slopes[4][3], volume = shape_of(e, slopes);
    for (int k = 0; k < 16; k++) {
      const double *p = slopes[k / 4], *q = slopes[k % 4];
      int a = corners[4 * e + k / 4];
      double *block = rows.values + first[a] + 3 * places[16 * e + k];
      double shear = MU * (p[0] * q[0] + p[1] * q[1] + p[2] * q[2]);
      for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
          block[3 * counts[a] * i + j] += volume * (LAMBDA * p[i] * q[j] + MU * p[j] * q[i] + (i == j) * shear);
        }
      }
    }
  }
  for (long row = 0; row < n; row++) {
    int a = row / 3, i = row % 3, length = rows.lengths[row] = 3 * counts[a];
    int *columns = rows.columns + first[a] + i * length;
    double *values = rows.values + first[a] + i * length, diagonal = loose[a] ? values[i] : 1;
    for (int k = 0; k < length; k++) columns[k] = 3 * neighbours[a][k / 3] + k % 3;
    columns[i] = columns[0], values[i] = values[0];
    columns[0] = row, values[0] = diagonal;
  }
  free(first), free(neighbours), free(counts), free(places);
  return rows;
}
