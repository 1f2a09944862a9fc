// A dense symmetric matrix, stored whole. A warp takes each column, which is also a row.

struct Matrix {
  double* entries;
  Index n;
  double scale;
  const double* u;
  double* v;
};

KERNEL scaledIdentity(const Matrix a) {
  for (Index k = gridThread(); k < a.n * a.n; k += gridThreads()) {
    a.entries[k] = k % (a.n + 1) == 0 ? a.scale : 0;
  }
}

// v = A u
KERNEL multiply(const Matrix a) {
  for (Index j = gridWarp(); j < a.n; j += gridWarps()) {
    double total = 0;
    for (Index i = lane(); i < a.n; i += LANES) total += a.entries[j * a.n + i] * a.u[i];
    total = warpFold<Sum>(total);
    if (lane() == 0) a.v[j] = total;
  }
}

// A += scale (u v' + v u')
KERNEL update(const Matrix a) {
  for (Index j = gridWarp(); j < a.n; j += gridWarps()) {
    const double u = a.u[j], v = a.v[j];
    for (Index i = lane(); i < a.n; i += LANES) a.entries[j * a.n + i] += a.scale * (u * a.v[i] + v * a.u[i]);
  }
}
