/*
 * Runs LIBLINEAR's primal logistic regression on sparse-logistic, as peer.h describes. It cannot be
 * interrupted, so a solve that overruns its seconds is only called cut off afterwards.
 */
#include "liblinear.h"

static struct parameter settings = {.solver_type = L2R_LR, .C = 1};
static int steps, products, reaches_tolerance;

/* Only its log tells how much work it did. */
static void count_work(const char *line) {
  const char *inner = strstr(line, " CG ");
  if (!inner) return;
  steps++;
  products += atoi(inner + strlen(" CG "));
}

static void fit_and_count(double *x) {
  steps = products = 0;
  fit(&settings, x);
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
    fit_and_count(x);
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
  if (strcmp(command, "warm")) fit_and_count(x);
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
