// Sums across blocks. There are no atomics: the order of every sum follows from the sizes alone.

template <class Fold>
__device__ double blockFold(const double* values, Index count) {
  double total = 0;
  for (Index k = threadIdx.x; k < count; k += THREADS) total = Fold::of(total, values[k]);
  return blockFold<Fold>(total);
}

struct Shares {
  const double* shares;
  Index perRow;
  Index rows;
  Index sums;  // The rows of sums come first, then those of maxima.
  double* results;
};

// A block for each reduction of a sweep.
KERNEL finishReductions(const Shares a) {
  for (Index row = blockIdx.x; row < a.rows; row += gridDim.x) {
    const double* shares = a.shares + row * a.perRow;
    const double total = row < a.sums ? blockFold<Sum>(shares, a.perRow) : blockFold<Max>(shares, a.perRow);
    if (threadIdx.x == 0) a.results[row] = total;
  }
}

// Running sums. Each block owns one span of the array.

struct Scan {
  double* first;
  Index direction;  // 1, or -1 to go from the back
  Index length;
  Index spans;  // the blocks of scanSpans
  double* spanTotals;

  __device__ double& operator[](Index k) const { return first[direction * k]; }
  __device__ Index begin(Index span) const {
    return min(length, span * ((length - 1) / (spans * THREADS) + 1) * THREADS);
  }
};

KERNEL totalSpans(const Scan a) {
  for (Index span = blockIdx.x; span < a.spans; span += gridDim.x) {
    double total = 0;
    for (Index k = a.begin(span) + threadIdx.x, end = a.begin(span + 1); k < end; k += THREADS) total += a[k];
    total = blockFold<Sum>(total);
    if (threadIdx.x == 0) a.spanTotals[span] = total;
  }
}

__device__ double warpScan(double value) {
  for (int distance = 1; distance < LANES; distance *= 2) {
    const double earlier = __shfl_up_sync(ALL_LANES, value, distance);
    if (lane() >= distance) value += earlier;
  }
  return value;
}

KERNEL scanSpans(const Scan a) {
  __shared__ double ofWarp[WARPS];
  double carry = blockFold<Sum>(a.spanTotals, blockIdx.x);
  const Index end = a.begin(blockIdx.x + 1);
  for (Index tile = a.begin(blockIdx.x); tile < end; tile += THREADS) {
    const Index k = tile + threadIdx.x;
    const double withinWarp = warpScan(k < end ? a[k] : 0);
    if (lane() == LANES - 1) ofWarp[threadIdx.x / LANES] = withinWarp;
    __syncthreads();
    for (int warp = 0; warp < WARPS; warp++) {
      if (warp == threadIdx.x / LANES && k < end) a[k] = carry + withinWarp;
      carry += ofWarp[warp];
    }
    __syncthreads();
  }
}
