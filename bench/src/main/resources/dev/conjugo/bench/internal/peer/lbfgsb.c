/*
 * Runs L-BFGS-B 3.0, as peer.h describes. The start is followed by the n lower bounds and the n
 * upper ones.
 */
#include "peer.h"

#define TEXT 60

/* The Fortran routine. The lengths of its two strings come last. */
void setulb_(const int *n, const int *pairs, double *x, const double *lower, const double *upper,
             const int *kinds, double *f, double *g, const double *factr, const double *pgtol,
             double *work, int *int_work, char *task, const int *verbosity, char *saved_text,
             int *saved_flags, int *saved_ints, double *saved_doubles, size_t, size_t);

/* As in its first sample driver. With SciPy's 10, an iteration costs nearly twice as much. */
static const int pairs = 5;

static double *lower, *upper, *g, *work;
static int *kinds, *int_work;

/* The stop test, on the gradient without the entries that push against a bound. */
static int is_stationary(const double *x) {
  for (int i = 0; i < n; i++) {
    int held = (x[i] == lower[i] && g[i] > 0) || (x[i] == upper[i] && g[i] < 0);
    if (!held && !(fabs(g[i]) <= tolerance)) return 0;
  }
  return 1;
}

static void minimise(const char *command, double seconds, double *x) {
  /* Its own two tests are off. */
  const double never = 0, deadline = now() + seconds;
  const int silent = -1;
  char task[TEXT], saved_text[TEXT];
  int saved_flags[4], saved_ints[44], iterations = 0, evaluations = 0;
  double f = 0, saved_doubles[29];
  memcpy(memset(task, ' ', TEXT), "START", strlen("START"));
  for (;;) {
    setulb_(&n, &pairs, x, lower, upper, kinds, &f, g, &never, &never, work, int_work, task,
            &silent, saved_text, saved_flags, saved_ints, saved_doubles, TEXT, TEXT);
    if (!strncmp(task, "FG", 2)) {
      f = objective(x, g, n);
      evaluations++;
      continue;
    }
    int going = !strncmp(task, "NEW_X", 5);
    iterations += going;
    const char *verdict = is_stationary(x)   ? "CONVERGED"
                          : !going           ? "GAVE_UP"
                          : now() > deadline ? "CUT_OFF"
                                             : NULL;
    if (verdict) {
      report(verdict, iterations, evaluations);
      return;
    }
  }
}

static void describe(void) { printf("L-BFGS-B 3.0 with %d pairs\n", pairs); }

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  open_peer(argv);
  lower = receive(NULL), upper = receive(NULL);
  kinds = allocate(n, sizeof *kinds);
  for (int i = 0; i < n; i++) {
    kinds[i] = isfinite(lower[i]) ? (isfinite(upper[i]) ? 2 : 1) : (isfinite(upper[i]) ? 3 : 0);
  }
  g = allocate(n, sizeof *g);
  work = allocate((2L * pairs + 5) * n + 11 * pairs * pairs + 8 * pairs, sizeof *work);
  int_work = allocate(3L * n, sizeof *int_work);
  serve(allocate(n, sizeof(double)), minimise, describe);
  return 0;
}
