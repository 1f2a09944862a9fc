/*
 * Runs LIBLINEAR's primal logistic regression on sparse-logistic, as peer.h describes. It cannot be
 * interrupted, so a solve that overruns its seconds is only called cut off afterwards.
 */
#include <linear.h>

#include "peer.h"

static struct problem data;
static struct parameter settings = {.solver_type = L2R_LR, .C = 1};
static int steps, products, reaches_tolerance;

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

/* Only its log tells how much work it did. */
static void count_work(const char *line) {
  const char *inner = strstr(line, " CG ");
  if (!inner) return;
  steps++;
  products += atoi(inner + strlen(" CG "));
}

static void fit(double *x) {
  steps = products = 0;
  struct model *model = train(&data, &settings);
  /* The weights favour whichever class it lists first. */
  for (int i = 0; i < n; i++) x[i] = model->label[0] * model->w[i];
  free_and_destroy_model(&model);
}

static double gradient_length(const double *x, double *g) {
  objective(x, g, n);
  double squares = 0;
  for (int i = 0; i < n; i++) squares += g[i] * g[i];
  return sqrt(squares);
}

/*
 * Finds the loosest eps whose result passes our test. LIBLINEAR stops at the first iterate whose
 * gradient is no longer than eps times `unit`, and eps changes nothing else. No gradient longer
 * than sqrt(n) times the tolerance can pass, so this tries each stop from there on.
 */
static int choose_eps(double *x) {
  double *g = allocate(n, sizeof *g), positives = 0;
  for (long r = 0; r < samples; r++) positives += labels[r] > 0;
  double unit = gradient_length(start, g) * fmax(fmin(positives, samples - positives), 1) / samples;
  for (double bound = sqrt(n) * tolerance;;) {
    settings.eps = bound / unit;
    fit(x);
    double length = gradient_length(x, g);
    int passes = is_within(g, tolerance), stalled = !(length <= bound);
    if (passes || stalled) {
      free(g);
      return passes;
    }
    bound = 0.999 * length;
  }
}

static void minimise(const char *command, double seconds, double *x) {
  double deadline = now() + seconds;
  /* Choosing eps has warmed it. */
  if (strcmp(command, "warm")) fit(x);
  const char *in_time = reaches_tolerance ? "CONVERGED" : "GAVE_UP";
  report(now() > deadline ? "CUT_OFF" : in_time, steps, steps + 1);
}

static void describe(void) {
  printf("LIBLINEAR %.2f, -s 0 -c 1 -e %.3g; trust-region Newton steps: %d, CG iterations: %d\n",
         liblinear_version / 100.0, settings.eps, steps, products);
}

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  open_peer(argv);
  convert_rows();
  set_print_string_function(count_work);
  double *x = allocate(n, sizeof *x);
  reaches_tolerance = choose_eps(x);
  serve(x, minimise, describe);
  return 0;
}
