// Solves L D L' z = r in one block, where the inverse of L is a product of panels (Panels.java).

constexpr int PANEL = WARPS;
static_assert(PANEL == LANES, "a warp takes a row of a panel, and a lane holds one for its transpose");

struct Fields {
  const double* r;
  double* z;
  double* y;  // with room for whole panels
  Index n;
  const int* widths;
  const double* panels;
  const double* inversePivots;
};

TASK run(GIVEN Fields& a) {
  const int n = a.n, warp = threadIdx.x / LANES;
  const double* panel = a.panels;
  int top = 0;
  for (; top < n; top += PANEL) {
    const int width = a.widths[top / PANEL], left = top + PANEL - width;
    double total = 0;
#pragma unroll 4
    for (int j = left + lane(); j < min(n, top + PANEL); j += LANES) {
      total += panel[warp * width + j - left] * (j < top ? a.y : a.r)[j];
    }
    total = warpFold<Sum>(total);
    if (lane() == 0) a.y[top + warp] = total;
    panel += PANEL * width;
    __syncthreads();
  }
  for (int j = threadIdx.x; j < n; j += THREADS) a.y[j] *= a.inversePivots[j];
  while ((top -= PANEL) >= 0) {
    const int width = a.widths[top / PANEL], left = top + PANEL - width;
    panel -= PANEL * width;
    __syncthreads();
    for (int first = warp * LANES; first < width; first += THREADS) {
      const int column = min(first + lane(), width - 1), j = left + first + lane();
      const double known = a.y[top + lane()];
      double total = j < top ? a.y[j] : 0;
#pragma unroll 16
      for (int i = 0; i < PANEL; i++) total += panel[i * width + column] * __shfl_sync(ALL_LANES, known, i);
      if (j < min(n, top + PANEL)) (j < top ? a.y : a.z)[j] = total;
    }
  }
}
