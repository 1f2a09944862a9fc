/* What both of LIBLINEAR's programs do with the samples of sparse-logistic. */
#include <linear.h>

#include "peer.h"

static struct problem data;

/* Its rows count from 1, end with an index of -1, and may not repeat a column. Ours are sorted. */
static void convert_rows(void) {
  struct feature_node **row = allocate(samples, sizeof *row);
  struct feature_node *next = allocate(starts[samples] + samples, sizeof *next);
  for (long r = 0; r < samples; r++) {
    row[r] = next;
    for (long k = starts[r]; k < starts[r + 1]; k++) {
      if (k == starts[r] || columns[k] != columns[k - 1]) (next++)->index = columns[k] + 1;
      next[-1].value += entries[k];
    }
    (next++)->index = -1;
  }
  data = (struct problem){.l = samples, .n = n, .y = (double *)labels, .x = row, .bias = -1};
}

static void fit(const struct parameter *settings, double *x) {
  struct model *model = train(&data, settings);
  /* The weights favour whichever class it lists first. */
  for (int i = 0; i < n; i++) x[i] = model->label[0] * model->w[i];
  free_and_destroy_model(&model);
}
