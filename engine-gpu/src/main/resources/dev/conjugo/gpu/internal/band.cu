// L D L' of a symmetric band matrix, by nested elimination. A thread eliminates each chunk of rows
// but for its last WIDTH, which separate it from the next. What is left on the separators is the
// next level's matrix. The host defines WIDTH, and CHUNK as a multiple of it.

// The chunks of one warp form a tile, in which their rows are interleaved so that loads coalesce.
// The rows after the last whole tile keep their order.
constexpr int TILE = LANES * CHUNK;

// An array stays in registers only if every index is known when it is compiled.
#define UNROLLED _Pragma("unroll")

__device__ inline Index place(Index row, Index n) {
  const int within = row % TILE;
  const Index tile = row - within;
  return tile + TILE <= n ? tile + within % CHUNK * LANES + within / CHUNK : row;
}

// Diagonal d holds the entries d below the main one, by column. Factoring leaves those of L there,
// and the inverses of the pivots on the main one.
struct Level {
  Index n;
  double* diagonals[2 * WIDTH];  // The finest level has only WIDTH + 1.
  double* spikes[WIDTH];         // In each chunk, the columns of L D of the separator before it.
  double* z;                     // the floors, or the right-hand side and then the solution
  double* loads;                 // what the next chunk takes from a separator's right-hand side

  __device__ Index chunks() const { return (n + CHUNK - 1) / CHUNK; }
};

struct Levels {
  Level fine, coarse;
  double* indefinite;  // set to 1 if a pivot lay below minus its floor
  double floorShare;   // of its floor that a positive pivot must reach on this level
};

template <bool FINEST>
struct Chunk {
  static constexpr int width = FINEST ? WIDTH : 2 * WIDTH - 1;
  const Level& level;
  const Level& coarse;
  const Index number;
  const Index first = number * CHUNK;
  const Index origin = place(first, level.n);
  const int stride = place(first + 1, level.n) - origin;
  const bool isLast = first + CHUNK >= level.n;
  const int end = isLast ? level.n - first : CHUNK;
  const int stop = isLast ? end : CHUNK - WIDTH;  // Its separator starts here.

  __device__ double& at(double* values, int j) const { return values[origin + j * stride]; }
  __device__ double& a(int d, int j) const { return at(level.diagonals[d], j); }
  __device__ double& z(int j) const { return at(level.z, j); }

  // Row i of the separator before it, and of the one after it, in a vector of the next level.
  __device__ double& before(double* values, int i) const {
    return values[place((number - 1) * WIDTH + i, coarse.n)];
  }
  __device__ double& after(double* values, int i) const {
    return values[place(number * WIDTH + i, coarse.n)];
  }

  // Entry j of a vector, or 0 past the chunk's end.
  __device__ double held(double* values, int j) const { return j < end ? at(values, j) : 0; }

  // The rows that are being worked on stay in registers, in a window that moves on by a row a step.
  // So each entry is loaded once and stored once, and no load waits for a store.

  // Tells whether no pivot lay below minus its floor.
  __device__ bool factor(double floorShare) const {
    double window[width + 1][width + 1];  // [i][m] is the entry in row j + i and column j + m
    UNROLLED for (int i = 0; i <= width; i++) {
      UNROLLED for (int m = 0; m <= i; m++) window[i][m] = i < end ? a(i - m, m) : 0;
    }
    bool definite = true;
#pragma unroll 1
    for (int j = 0; j < stop; j++) {
      const double pivot = window[0][0], floor = z(j);
      double entering[width + 1];
      UNROLLED for (int m = 0; m <= width; m++) entering[m] = j + 1 + width < end ? a(width - m, j + 1 + m) : 0;
      definite &= pivot >= -floor;
      const double inverse = 1 / javaMax(fabs(pivot), pivot > 0 ? floorShare * floor : floor);
      a(0, j) = inverse;
      double column[width + 1];
      UNROLLED for (int i = 1; i <= width; i++) {
        column[i] = window[i][0];
        const double multiplier = column[i] * inverse;
        if (j + i < end) a(i, j) = multiplier;
        UNROLLED for (int m = 1; m <= i; m++) window[i - 1][m - 1] = window[i][m] - multiplier * column[m];
      }
      UNROLLED for (int m = 0; m <= width; m++) window[width][m] = entering[m];
    }
    UNROLLED for (int i = 0; i < WIDTH; i++) {
      UNROLLED for (int m = 0; m <= i; m++) {
        if (!isLast) a(i - m, stop + m) = window[i][m];
      }
    }
    return definite;
  }

  // Applies the inverse of its columns of L.
  __device__ void forward(double* values) const {
    double window[width + 1];  // [i] is entry j + i
    UNROLLED for (int i = 0; i <= width; i++) window[i] = held(values, i);
#pragma unroll 1
    for (int j = 0; j < stop; j++) {
      const double known = window[0], entering = held(values, j + 1 + width);
      UNROLLED for (int i = 1; i <= width; i++) window[i - 1] = j + i < end ? window[i] - a(i, j) * known : 0;
      window[width] = entering;
      at(values, j) = known;
    }
    UNROLLED for (int i = 0; i < WIDTH; i++) {
      if (!isLast) at(values, stop + i) = window[i];
    }
  }

  // Solves its rows of D L', given the solution in both separators.
  __device__ void backward(const double* earlier, const double* later) const {
    double window[width + 1];  // [i] is entry j + i
    UNROLLED for (int i = 1; i <= width; i++) window[i] = i <= WIDTH ? later[i - 1] : 0;
#pragma unroll 1
    for (int j = stop - 1; j >= 0; j--) {
      double value = z(j);
      UNROLLED for (int i = 0; i < WIDTH; i++) value -= number > 0 ? at(level.spikes[i], j) * earlier[i] : 0;
      value *= a(0, j);
      UNROLLED for (int i = width; i >= 1; i--) value -= j + i < end ? a(i, j) * window[i] : 0;
      z(j) = window[0] = value;
      UNROLLED for (int i = width; i >= 1; i--) window[i] = window[i - 1];
    }
  }

  __device__ void growSpike(int i) const {
    const Index column = place(first - WIDTH + i, level.n);
#pragma unroll 1
    for (int j = 0; j < end; j++) {
      const int d = WIDTH - i + j;
      at(level.spikes[i], j) = j < WIDTH && d <= width ? level.diagonals[d][column] : 0;
    }
    forward(level.spikes[i]);
  }

  // The product of each spike and a vector, weighted by the inverse pivots.
  __device__ void weigh(double* values, double* sums) const {
    UNROLLED for (int i = 0; i < WIDTH; i++) sums[i] = 0;
#pragma unroll 1
    for (int j = 0; j < stop; j++) {
      const double inverse = a(0, j), value = at(values, j);
      UNROLLED for (int i = 0; i < WIDTH; i++) sums[i] += at(level.spikes[i], j) * inverse * value;
    }
  }

  // A separator's own block has a part from the chunk on each side. That of the later chunk waits
  // in the next level's spikes, which are not yet in use.
  __device__ void reduceMatrix() const {
#pragma unroll 1
    for (int i = 0; i < WIDTH && !isLast; i++) {
      after(coarse.z, i) = z(stop + i);
      // So far its pivot is much as it would be with the rows in order, so the whole floor applies.
      const double pivot = a(0, stop + i);
      after(coarse.diagonals[0], i) = FINEST && pivot > 0 ? javaMax(pivot, z(stop + i)) : pivot;
      for (int d = 1; i + d < WIDTH; d++) after(coarse.diagonals[d], i) = a(d, stop + i);
    }
    if (number == 0) return;
#pragma unroll 1
    for (int i = 0; i < WIDTH; i++) growSpike(i);
#pragma unroll 1
    for (int m = 0; m < WIDTH; m++) {
      double sums[WIDTH], couplings[WIDTH];
      weigh(level.spikes[m], sums);
      UNROLLED for (int i = 0; i < WIDTH; i++) couplings[i] = held(level.spikes[m], stop + i);
      UNROLLED for (int i = 0; i < WIDTH; i++) {
        if (i <= m) before(coarse.spikes[m - i], i) = sums[i];
        before(coarse.diagonals[WIDTH - m + i], m) = couplings[i];
        if (i < m) before(coarse.diagonals[2 * WIDTH - m + i], m) = 0;
      }
    }
  }

  __device__ void joinParts() const {
#pragma unroll 1
    for (int j = 0; j < end; j++) {
      const int count = WIDTH - j % WIDTH;
      double joined[WIDTH];
      UNROLLED for (int d = 0; d < WIDTH; d++) joined[d] = d < count ? a(d, j) - at(level.spikes[d], j) : 0;
      UNROLLED for (int d = 0; d < WIDTH; d++) {
        if (d < count) a(d, j) = joined[d];
      }
    }
  }

  // Takes from its right-hand side what the next chunks of the finer level have left for it.
  __device__ void joinLoads() const {
    double joined[CHUNK];
    UNROLLED for (int j = 0; j < CHUNK; j++) joined[j] = held(level.z, j) - held(level.loads, j);
    UNROLLED for (int j = 0; j < CHUNK; j++) {
      if (j < end) z(j) = joined[j];
    }
  }
};

template <bool FINEST>
__device__ void factorChunks(const Levels& s) {
  for (Index c = gridThread(); c < s.fine.chunks(); c += gridThreads()) {
    const Chunk<FINEST> chunk{s.fine, s.coarse, c};
    if (!FINEST) chunk.joinParts();
    if (!chunk.factor(s.floorShare)) *s.indefinite = 1;
    chunk.reduceMatrix();
  }
}

template <bool FINEST>
__device__ void forwardChunks(const Levels& s) {
  for (Index c = gridThread(); c < s.fine.chunks(); c += gridThreads()) {
    const Chunk<FINEST> chunk{s.fine, s.coarse, c};
    if (!FINEST) chunk.joinLoads();
    chunk.forward(s.fine.z);
    double sums[WIDTH], separator[WIDTH];
    if (c > 0) chunk.weigh(s.fine.z, sums);
    UNROLLED for (int i = 0; i < WIDTH; i++) separator[i] = chunk.held(s.fine.z, chunk.stop + i);
    UNROLLED for (int i = 0; i < WIDTH; i++) {
      if (!chunk.isLast) chunk.after(s.coarse.z, i) = separator[i];
      if (c > 0) chunk.before(s.coarse.loads, i) = sums[i];
    }
  }
}

template <bool FINEST>
__device__ void backwardChunks(const Levels& s) {
  for (Index c = gridThread(); c < s.fine.chunks(); c += gridThreads()) {
    const Chunk<FINEST> chunk{s.fine, s.coarse, c};
    double earlier[WIDTH], later[WIDTH];
    UNROLLED for (int i = 0; i < WIDTH; i++) {
      earlier[i] = c > 0 ? chunk.before(s.coarse.z, i) : 0;
      later[i] = chunk.isLast ? 0 : chunk.after(s.coarse.z, i);
    }
    UNROLLED for (int i = 0; i < WIDTH; i++) {
      if (!chunk.isLast) chunk.z(chunk.stop + i) = later[i];
    }
    chunk.backward(earlier, later);
  }
}

KERNEL factorFinest(const Levels s) { factorChunks<true>(s); }
KERNEL factorCoarser(const Levels s) { factorChunks<false>(s); }
KERNEL forwardFinest(const Levels s) { forwardChunks<true>(s); }
KERNEL forwardCoarser(const Levels s) { forwardChunks<false>(s); }
KERNEL backwardFinest(const Levels s) { backwardChunks<true>(s); }
KERNEL backwardCoarser(const Levels s) { backwardChunks<false>(s); }

struct Copy {
  const double* from;
  double* to;  // may be the same
  Index n;
  Index interleaves;  // 1, or 0 to undo that
};

// A block takes a tile at a time. The padding spreads a row of chunks over the banks.
KERNEL reorder(const Copy a) {
  __shared__ double rows[LANES][CHUNK + 1];
  for (Index tile = Index(blockIdx.x) * TILE; tile < a.n; tile += Index(gridDim.x) * TILE) {
    const bool isWhole = tile + TILE <= a.n;
    const auto staged = [&](int k, bool interleaved) -> double& {
      return interleaved && isWhole ? rows[k % LANES][k / LANES] : rows[k / CHUNK][k % CHUNK];
    };
    const int count = isWhole ? TILE : a.n - tile;
    for (int k = threadIdx.x; k < count; k += THREADS) staged(k, !a.interleaves) = a.from[tile + k];
    __syncthreads();
    for (int k = threadIdx.x; k < count; k += THREADS) a.to[tile + k] = staged(k, a.interleaves);
    __syncthreads();
  }
}
