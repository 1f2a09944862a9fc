// Runs tasks one after another in one block, with a barrier between them. On the track, each task
// is its kind, the words of the next task, and its fields. Those of the next are fetched meanwhile.

struct Track {
  const Index* words;
  Index firstWords;
};

KERNEL runTrack(const Track a) {
  __shared__ Index tasks[2][MOST_WORDS];
  const Index* next = a.words;
  int words = a.firstWords;
  if (threadIdx.x < words) tasks[0][threadIdx.x] = next[threadIdx.x];
  for (int turn = 0; words > 0; turn ^= 1) {
    __syncthreads();
    next += words;
    words = tasks[turn][1];
    const Index ahead = threadIdx.x < words ? next[threadIdx.x] : 0;
    runTask(tasks[turn][0], &tasks[turn][2]);
    if (threadIdx.x < words) tasks[turn ^ 1][threadIdx.x] = ahead;
  }
}
