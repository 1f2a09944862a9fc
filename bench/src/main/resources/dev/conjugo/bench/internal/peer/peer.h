/*
 * What the solvers in C share. Each runs on a problem of the header that PROBLEMS names.
 *
 * The first arguments are the problem, n and the tolerance. The input is the problem's data, the
 * start as n native doubles, and then lines of a command and a number:
 *
 *   solve SECONDS  runs from the start; replies "VERDICT ITERATIONS EVALUATIONS"
 *   warm 0         the same, but only as far as it takes to map the memory
 *   point 0        replies with the last run's x, as n native doubles
 *   algorithm 0    replies with a line on what the last run did
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include PROBLEMS

static function *objective;
static int n;
static double tolerance, *start;

/* Null unless the solver's BLAS is OpenBLAS, which would take every core. */
void openblas_set_num_threads(int) __attribute__((weak));

static void open_peer(char **argv) {
#ifdef __GLIBC__
  /* Keeps freed vectors mapped, so that only the first run pays for page faults. */
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
#endif
  if (openblas_set_num_threads) openblas_set_num_threads(1);
  n = atoi(argv[2]);
  tolerance = atof(argv[3]);
  objective = open_problem(argv[1], n);
  start = malloc(n * sizeof *start);
  if (!objective || !start || fread(start, sizeof *start, n, stdin) != (size_t)n) exit(1);
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

/* The stop test. It costs next to nothing until it almost holds. */
static int is_within(const double *g, double bound) {
  int i = 0;
  while (i < n && fabs(g[i]) <= bound) i++;
  return i == n;
}

static void report(const char *verdict, int iterations, int evaluations) {
  printf("%s %d %d\n", verdict, iterations, evaluations);
  fflush(stdout);
}

/* Answers commands until the input ends. Any but the last two above goes to run, with x reset. */
static void serve(double *x, void (*run)(const char *command, double number, double *x),
                  void (*describe)(void)) {
  char command[16];
  double number;
  while (scanf("%15s %lf", command, &number) == 2) {
    if (!strcmp(command, "point")) {
      fwrite(x, sizeof *x, n, stdout);
    } else if (!strcmp(command, "algorithm")) {
      describe();
    } else {
      run(command, number, memcpy(x, start, n * sizeof *x));
    }
    fflush(stdout);
  }
}
