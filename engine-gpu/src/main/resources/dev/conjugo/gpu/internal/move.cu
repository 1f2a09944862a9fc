// Copies or adds a stretch of one array to another, between the rounds of a recurrence.

struct Move {
  const double* source;
  double* target;
  Index length;
  Index adds;
};

KERNEL moveEntries(const Move a) {
  for (Index k = gridThread(); k < a.length; k += gridThreads()) {
    a.target[k] = a.adds ? a.target[k] + a.source[k] : a.source[k];
  }
}
