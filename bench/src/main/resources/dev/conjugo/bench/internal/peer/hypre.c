/*
 * Runs Newton's method on torsion, mesh or solid, as peer.h describes, with each step by hypre's CG
 * and one V-cycle of BoomerAMG an iteration. A solve includes assembly and the set-up of the levels.
 */
#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <_hypre_parcsr_mv.h>

#include "peer.h"

#include "hessians.h"

enum { MOST_STEPS = 50, MOST_ITERATIONS = 200 };

/* hypre's numbers for its methods. */
enum { HMIS = 10, DIRECT = 3, EXTENDED_I = 6, FORWARD_SEIDEL = 3, BACKWARD_SEIDEL = 4 };
enum { DOWN = 1, UP = 2 };

/* An inexact Newton step cuts the largest residual entry to this share. */
#define FORCING 0.1

/*
 * Chosen by timing HMIS, PMIS and Falgout coarsening, with up to two aggressive levels. On the solid,
 * nodal coarsening takes twice as long, and with the rotations as interpolation vectors 3.6 times.
 */
typedef struct {
  int interpolation, aggressive_levels, coarse_points_first, functions;
  const char *words;
} multigrid_settings;

static const multigrid_settings
    GRID = {DIRECT, 0, 1, 1, "HMIS, direct interpolation, C/F Gauss-Seidel"},
    MESH = {EXTENDED_I, 1, 0, 1, "HMIS, one aggressive level, ext+i interpolation, Gauss-Seidel"},
    SOLID = {EXTENDED_I, 1, 0, 3, "three functions, and otherwise as on a mesh"};

static const multigrid_settings *settings;
static int quadratic, steps, iterations;

/* The largest residual entry at which the current linear solve ends. */
static double goal;

static double *values_of(HYPRE_ParVector v) {
  return hypre_VectorData(hypre_ParVectorLocalVector(v));
}

static HYPRE_ParVector new_vector(void) {
  HYPRE_ParVector v;
  HYPRE_ParVectorCreate(MPI_COMM_SELF, n, NULL, &v);
  HYPRE_ParVectorInitialize(v);
  return v;
}

static HYPRE_IJMatrix assemble(const double *x) {
  sparse_rows a = (objective == solid ? solid_hessian : quadratic ? torsion_hessian : mesh_hessian)(x, n);
  int *numbers = allocate(n, sizeof *numbers), *remote = allocate(n, sizeof *remote);
  for (int i = 0; i < n; i++) numbers[i] = i;
  HYPRE_IJMatrix matrix;
  HYPRE_IJMatrixCreate(MPI_COMM_SELF, 0, n - 1, 0, n - 1, &matrix);
  HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR);
  /* Given exact sizes, it fills the final rows and keeps no copy. */
  HYPRE_IJMatrixSetDiagOffdSizes(matrix, a.lengths, remote);
  HYPRE_IJMatrixInitialize(matrix);
  HYPRE_IJMatrixSetValues(matrix, n, a.lengths, numbers, a.columns, a.values);
  HYPRE_IJMatrixAssemble(matrix);
  free_rows(a), free(numbers), free(remote);
  return matrix;
}

/* hypre keeps the diagonal first in each row. */
static void update_diagonal(HYPRE_ParCSRMatrix hessian, const double *x) {
  hypre_CSRMatrix *local = hypre_ParCSRMatrixDiag(hessian);
  const int *first = hypre_CSRMatrixI(local);
  for (int i = 0; i < n; i++) {
    hypre_CSRMatrixData(local)[first[i]] = mesh_diagonal(x[i], first[i + 1] - first[i] - 1);
  }
}

static HYPRE_Solver new_multigrid(void) {
  HYPRE_Solver amg;
  HYPRE_BoomerAMGCreate(&amg);
  HYPRE_BoomerAMGSetMaxIter(amg, 1);
  HYPRE_BoomerAMGSetTol(amg, 0);
  HYPRE_BoomerAMGSetCoarsenType(amg, HMIS);
  HYPRE_BoomerAMGSetStrongThreshold(amg, 0.25);
  HYPRE_BoomerAMGSetNumFunctions(amg, settings->functions);
  HYPRE_BoomerAMGSetAggNumLevels(amg, settings->aggressive_levels);
  HYPRE_BoomerAMGSetInterpType(amg, settings->interpolation);
  HYPRE_BoomerAMGSetPMaxElmts(amg, 4);
  HYPRE_BoomerAMGSetKeepTranspose(amg, 1);
  /* Opposite sweeps keep the cycle symmetric, as CG needs. */
  HYPRE_BoomerAMGSetCycleRelaxType(amg, FORWARD_SEIDEL, DOWN);
  HYPRE_BoomerAMGSetCycleRelaxType(amg, BACKWARD_SEIDEL, UP);
  HYPRE_BoomerAMGSetRelaxOrder(amg, settings->coarse_points_first);
  return amg;
}

/*
 * hypre's CG tests only 2-norms, which would take it further than our test asks. So ours is made
 * here, where each residual passes by, and a residual set to zero ends the solve.
 */
static HYPRE_Int cycle_or_stop(HYPRE_Solver amg, HYPRE_ParCSRMatrix hessian,
                               HYPRE_ParVector residual, HYPRE_ParVector correction) {
  if (is_within(values_of(residual), goal)) return HYPRE_ParVectorSetConstantValues(residual, 0);
  iterations++;
  return HYPRE_BoomerAMGSolve(amg, hessian, residual, correction);
}

static HYPRE_Solver new_cg(HYPRE_Solver amg) {
  HYPRE_Solver cg;
  HYPRE_ParCSRPCGCreate(MPI_COMM_SELF, &cg);
  HYPRE_ParCSRPCGSetTwoNorm(cg, 1);
  HYPRE_ParCSRPCGSetTol(cg, 1e-15);
  HYPRE_ParCSRPCGSetMaxIter(cg, MOST_ITERATIONS);
  HYPRE_ParCSRPCGSetPrecond(cg, cycle_or_stop, HYPRE_BoomerAMGSetup, amg);
  return cg;
}

static double largest(const double *g) {
  double most = 0;
  for (int i = 0; i < n; i++) most = fabs(g[i]) > most ? fabs(g[i]) : most;
  return most;
}

/* Full steps converge on all three, so there is no line search. */
static void minimise(const char *command, double seconds, double *x) {
  double deadline = now() + seconds;
  HYPRE_IJMatrix matrix = assemble(x);
  HYPRE_ParCSRMatrix hessian;
  HYPRE_IJMatrixGetObject(matrix, (void **)&hessian);
  HYPRE_ParVector gradient = new_vector(), step = new_vector();
  HYPRE_Solver amg = new_multigrid(), cg = new_cg(amg);
  /* The Hessian changes so little that the first coarse levels serve every step. */
  HYPRE_ParCSRPCGSetup(cg, hessian, gradient, step);

  double *g = values_of(gradient), *d = values_of(step);
  steps = iterations = 0;
  objective(x, g, n);
  int late = 0;
  while (!late && steps < MOST_STEPS && !is_within(g, tolerance)) {
    if (steps > 0 && !quadratic) update_diagonal(hessian, x);
    goal = quadratic ? tolerance : fmax(FORCING * largest(g), tolerance);
    HYPRE_ParVectorSetConstantValues(step, 0);
    HYPRE_ParCSRPCGSolve(cg, hessian, gradient, step);
    for (int i = 0; i < n; i++) x[i] -= d[i];
    objective(x, g, n);
    steps++;
    late = now() > deadline;
  }
  report(late ? "CUT_OFF" : is_within(g, tolerance) ? "CONVERGED" : "GAVE_UP", steps, steps + 1);

  HYPRE_ParCSRPCGDestroy(cg);
  HYPRE_BoomerAMGDestroy(amg);
  HYPRE_ParVectorDestroy(gradient);
  HYPRE_ParVectorDestroy(step);
  HYPRE_IJMatrixDestroy(matrix);
}

static void describe(void) {
  printf("hypre %s, CG with BoomerAMG (%s); Newton steps: %d, V-cycles: %d\n",
         HYPRE_RELEASE_VERSION, settings->words, steps, iterations);
}

/* One process by itself: Open MPI starts no daemon, opens no socket and leaves no files. */
static void start_mpi(void) {
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 1);
  setenv("OMPI_MCA_pml", "ob1", 1);
  setenv("OMPI_MCA_btl", "self", 1);
  setenv("OMPI_MCA_if", "^posix_ipv4,linux_ipv6", 1);
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 1);
  setenv("HWLOC_COMPONENTS", "-gl,-opencl", 1); /* These look for displays and devices. */
  MPI_Init(NULL, NULL);
}

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  start_mpi();
  HYPRE_Init();
  open_peer(argv);
  quadratic = objective != mesh;
  settings = objective == solid ? &SOLID : quadratic ? &GRID : &MESH;
  serve(allocate(n, sizeof(double)), minimise, describe);
  HYPRE_Finalize();
  return MPI_Finalize();
}
