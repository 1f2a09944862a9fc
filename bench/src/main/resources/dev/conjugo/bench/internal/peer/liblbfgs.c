/*
 * Runs liblbfgs with its default line search. To peer.h it adds the history as an argument, and:
 *
 *   begin ITERATIONS  as solve, but replies "ready" before the first trial point and awaits "go 0"
 */
#include <lbfgs.h>
#include <limits.h>

#include "peer.h"

static lbfgs_parameter_t parameters;

typedef struct {
  int pauses, most_iterations, iterations, evaluations, reported;
  double deadline;
} run_state;

static int finish(run_state *run, const char *verdict) {
  report(verdict, run->iterations, run->evaluations);
  return run->reported = 1;
}

static double evaluate(void *state, const double *x, double *g, int n, double step) {
  run_state *run = state;
  if (run->pauses && run->evaluations == 1) {
    puts("ready");
    fflush(stdout);
    if (scanf("%*s %*s") == EOF) exit(0);
  }
  run->evaluations++;
  return objective(x, g, n);
}

static int progress(void *state, const double *x, const double *g, double f, double x_norm,
                    double g_norm, double step, int n, int iteration, int trials) {
  run_state *run = state;
  run->iterations = iteration;
  if (is_within(g, tolerance)) return finish(run, "CONVERGED");
  if (iteration >= run->most_iterations || now() > run->deadline) return finish(run, "CUT_OFF");
  return 0;
}

static void minimise(const char *command, double number, double *x) {
  run_state run = !strcmp(command, "begin")
                ? (run_state){.pauses = 1, .most_iterations = number, .deadline = INFINITY}
                : (run_state){.most_iterations = INT_MAX, .deadline = now() + number};
  int code = lbfgs(n, x, NULL, evaluate, progress, &run, &parameters);
  if (code == LBFGSERR_OUTOFMEMORY) exit(1);
  if (!run.reported) finish(&run, code >= 0 ? "CONVERGED" : "GAVE_UP");
}

static void describe(void) { printf("L-BFGS with %d pairs\n", parameters.m); }

int main(int argc, char **argv) {
  if (argc != 5) return 2;
  open_peer(argv);
  lbfgs_parameter_init(&parameters);
  parameters.m = atoi(argv[4]);
  parameters.epsilon = 0; /* Its own test is on the 2-norm; ours is in progress(). */
  double *x = lbfgs_malloc(n);
  if (!x) return 1;
  serve(x, minimise, describe);
  return 0;
}
