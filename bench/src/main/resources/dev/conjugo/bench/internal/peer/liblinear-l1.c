/*
 * Runs LIBLINEAR's L1 logistic regression, as peer.h describes. It stops by its own test, whose eps
 * is a further argument. It cannot be interrupted.
 */
#include "liblinear.h"

static struct parameter settings = {.solver_type = L1R_LR, .C = 1};
static int steps;

/* Only its log tells how much work it did. */
static void count_work(const char *line) { sscanf(line, "optimization finished, #iter = %d", &steps); }

static void minimise(const char *command, double seconds, double *x) {
  double deadline = now() + seconds;
  /* It visits the coordinates in a random order. */
  srand(1);
  fit(&settings, x);
  report(now() > deadline ? "CUT_OFF" : "CONVERGED", steps, steps + 1);
}

static void describe(void) {
  printf("LIBLINEAR %.2f, -s 6 -c 1 -e %g; Newton steps by coordinate descent: %d\n",
         liblinear_version / 100.0, settings.eps, steps);
}

int main(int argc, char **argv) {
  if (argc != 5) return 2;
  open_peer(argv);
  settings.eps = atof(argv[4]);
  convert_rows();
  set_print_string_function(count_work);
  serve(allocate(n, sizeof(double)), minimise, describe);
  return 0;
}
