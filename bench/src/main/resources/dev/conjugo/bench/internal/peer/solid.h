/* Linear elasticity on tetrahedra. */

#define MU 1.0
#define LAMBDA 1.5

static int *corners;
static long tetrahedra;
static double *points, *loose;

static void open_solid(long n) {
  corners = receive_indices(&tetrahedra);
  tetrahedra /= 4;
  points = receive(NULL);
  loose = receive(NULL);
}

/* The gradient of each corner's shape function, or 0 where it is clamped. Gives the volume. */
INLINE double shape_of(long e, double slopes[4][3]) {
  const int *nodes = corners + 4 * e;
  double edges[3][3], det = 0;
  for (int k = 0; k < 3; k++) {
    for (int c = 0; c < 3; c++) edges[k][c] = points[3 * nodes[k + 1] + c] - points[3 * nodes[0] + c];
  }
  for (int k = 0; k < 3; k++) {
    const double *a = edges[(k + 1) % 3], *b = edges[(k + 2) % 3];
    for (int c = 0; c < 3; c++) {
      slopes[k + 1][c] = a[(c + 1) % 3] * b[(c + 2) % 3] - a[(c + 2) % 3] * b[(c + 1) % 3];
    }
  }
  for (int c = 0; c < 3; c++) det += edges[0][c] * slopes[1][c];
  for (int c = 0; c < 3; c++) slopes[0][c] = -(slopes[1][c] + slopes[2][c] + slopes[3][c]);
  for (int k = 0; k < 4; k++) {
    double scale = loose[nodes[k]] / det;
    for (int c = 0; c < 3; c++) slopes[k][c] *= scale;
  }
  return fabs(det) / 6;
}

static double solid(const double *restrict x, double *restrict g, long n) {
  double f = 0;
  for (long a = 0; a < n / 3; a++) {
    g[3 * a] = g[3 * a + 1] = 0;
    g[3 * a + 2] = loose[a] / (n / 3);
    f += g[3 * a + 2] * x[3 * a + 2];
  }
  for (long e = 0; e < tetrahedra; e++) {
    double slopes[4][3], h[3][3] = {0}, volume = shape_of(e, slopes);
    for (int k = 0; k < 4; k++) {
      for (int i = 0; i < 9; i++) h[i / 3][i % 3] += x[3 * corners[4 * e + k] + i / 3] * slopes[k][i % 3];
    }
    for (int i = 0; i < 3; i++) {
      for (int j = 0; j < 3; j++) {
        double stress = MU * (h[i][j] + h[j][i]) + (i == j) * LAMBDA * (h[0][0] + h[1][1] + h[2][2]);
        f += volume * stress * h[i][j] / 2;
        for (int k = 0; k < 4; k++) g[3 * corners[4 * e + k] + i] += volume * stress * slopes[k][j];
      }
    }
  }
  return f;
}
