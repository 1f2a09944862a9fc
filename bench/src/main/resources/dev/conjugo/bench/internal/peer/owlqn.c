/*
 * Runs the OWL-QN of liblbfgs with an L1 weight of 1, as peer.h describes. It stops at a value
 * and not at a gradient; that value is a further argument.
 */
#include <lbfgs.h>

#include "peer.h"

static lbfgs_parameter_t parameters;
static double target, deadline;
static int iterations, evaluations;
static const char *verdict;

static double evaluate(void *unused, const double *x, double *g, int n, double step) {
  evaluations++;
  return objective(x, g, n);
}

/* The value includes the penalty. */
static int progress(void *unused, const double *x, const double *g, double f, double x_norm,
                    double g_norm, double step, int n, int iteration, int trials) {
  iterations = iteration;
  verdict = f <= target ? "CONVERGED" : now() > deadline ? "CUT_OFF" : NULL;
  return verdict != NULL;
}

static void minimise(const char *command, double seconds, double *x) {
  deadline = now() + seconds;
  iterations = evaluations = 0;
  verdict = NULL;
  lbfgs(n, x, NULL, evaluate, progress, NULL, &parameters);
  report(verdict ? verdict : "GAVE_UP", iterations, evaluations);
}

static void describe(void) { printf("OWL-QN with %d pairs\n", parameters.m); }

int main(int argc, char **argv) {
  if (argc != 5) return 2;
  open_peer(argv);
  target = atof(argv[4]);
  lbfgs_parameter_init(&parameters);
  parameters.epsilon = 0;
  parameters.orthantwise_c = 1;
  parameters.orthantwise_end = n;
  /* It takes no other search under a penalty. */
  parameters.linesearch = LBFGS_LINESEARCH_BACKTRACKING;
  double *x = lbfgs_malloc(n);
  if (!x) return 1;
  serve(x, minimise, describe);
  return 0;
}
