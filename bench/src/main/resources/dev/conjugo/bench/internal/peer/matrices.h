/* The applications on a mesh and on matrices, by hand, with 32-bit indices from 0. */

static long edges;
static const int *from, *to;
static const double *loads;

static void open_mesh(long n) {
  from = receive_indices(&edges), to = receive_indices(NULL), loads = receive(NULL);
}

static double mesh(const double *restrict x, double *restrict g, long n) {
  double f = 0, even = 0, odd = 0;
  VECTORISED for (long i = 0; i < n; i++) {
    double square = x[i] * x[i], load = loads[i];
    f += square * (0.25 * square + 0.5) - load * x[i];
    g[i] = 1e-4 * (x[i] * (square + 1) - load);
  }
#pragma GCC unroll 4
  for (long e = 0; e < edges; e++) {
    long a = from[e], b = to[e];
    double stretch = x[a] - x[b];
    g[a] += stretch;
    g[b] -= stretch;
    /* Two sums in turn, so that an addition does not wait for the last. */
    double sum = even + stretch * stretch;
    even = odd, odd = sum;
  }
  return 1e-4 * f + 0.5 * (even + odd);
}

/*
 * Logistic regression. A block of rows is multiplied by x and then, still in the cache, added to
 * the gradient: the matrix is read from memory once.
 */

#define BLOCK 8

static long samples;
static const int *starts, *columns;
static const double *entries, *labels;

INLINE double ridge(const double *restrict x, double *restrict g, long n) {
  double f = 0;
  VECTORISED for (long i = 0; i < n; i++) {
    f += x[i] * x[i];
    g[i] = x[i];
  }
  return 0.5 * f;
}

/* Gives the loss of these rows, and replaces each product by the loss's derivative. */
INLINE double loss(double *restrict z, const double *restrict y, long count) {
  double f = 0;
  VECTORISED for (long r = 0; r < count; r++) {
    double margin = y[r] * z[r], small = exp(-fabs(margin));
    f += log1p(small) - (margin < 0 ? margin : 0);
    z[r] = -y[r] * (margin < 0 ? 1 : small) / (1 + small);
  }
  return f;
}

static void open_sparse_logistic(long n) {
  columns = receive_indices(NULL), starts = receive_indices(NULL);
  entries = receive(NULL), labels = receive(&samples);
}

/* Adds to the gradient. */
INLINE double sparse_loss(const double *restrict x, double *restrict g) {
  double total = 0, z[BLOCK];
  for (long first = 0; first < samples; first += BLOCK) {
    long count = samples - first < BLOCK ? samples - first : BLOCK;
    const int *start = starts + first;
    for (long r = 0; r < count; r++) {
      double f = 0;
      VECTORISED for (long k = start[r]; k < start[r + 1]; k++) f += entries[k] * x[columns[k]];
      z[r] = f;
    }
    total += loss(z, labels + first, count);
    for (long r = 0; r < count; r++) {
      for (long k = start[r]; k < start[r + 1]; k++) g[columns[k]] += z[r] * entries[k];
    }
  }
  return total;
}

static double sparse_logistic(const double *restrict x, double *restrict g, long n) {
  double penalty = ridge(x, g, n);
  return penalty + sparse_loss(x, g);
}

/* The smooth part. */
static double l1_logistic(const double *restrict x, double *restrict g, long n) {
  return sparse_loss(x, memset(g, 0, n * sizeof *g));
}

/* The generated rows fill whole blocks. */
static void open_dense_logistic(long n) {
  entries = receive(NULL), labels = receive(&samples);
  if (samples % BLOCK) exit(2);
}

static double dense_logistic(const double *restrict x, double *restrict g, long n) {
  double total = ridge(x, g, n), z[BLOCK];
  for (long first = 0; first < samples; first += BLOCK) {
    const double *block = entries + first * n;
    for (int r = 0; r < BLOCK; r += 4) {
      const double *row = block + r * n;
      double a = 0, b = 0, c = 0, d = 0;
#pragma omp simd reduction(+ : a, b, c, d)
      for (long j = 0; j < n; j++) {
        a += row[j] * x[j], b += row[n + j] * x[j];
        c += row[2 * n + j] * x[j], d += row[3 * n + j] * x[j];
      }
      z[r] = a, z[r + 1] = b, z[r + 2] = c, z[r + 3] = d;
    }
    total += loss(z, labels + first, BLOCK);
#pragma omp simd
    for (long j = 0; j < n; j++) {
      double sum = g[j];
#pragma GCC unroll 8
      for (int r = 0; r < BLOCK; r++) sum += z[r] * block[r * n + j];
      g[j] = sum;
    }
  }
  return total;
}
