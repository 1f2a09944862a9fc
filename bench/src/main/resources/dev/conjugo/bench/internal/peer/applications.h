/*
 * The applications, by hand. Opening one reads its arrays from the input in the order of their
 * names, each as its length and then its values, all native doubles.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define VECTORISED _Pragma("omp simd reduction(+ : f)")
#define INLINE static inline __attribute__((always_inline))

/* glibc offers the vector functions of libmvec only under -ffast-math, so they are declared here. */
#if defined __GLIBC__ && defined __x86_64__ && !defined __clang__
#if __GLIBC_PREREQ(2, 22)
__attribute__((simd("notinbranch"))) double exp(double);
#endif
#if __GLIBC_PREREQ(2, 35)
__attribute__((simd("notinbranch"))) double log1p(double);
#endif
#endif

typedef double function(const double *restrict x, double *restrict g, long n);

static void *allocate(long count, size_t size) {
  size_t bytes = (count * size | 63) + 1;
  void *memory = aligned_alloc(64, bytes);
  if (!memory) exit(1);
  return memset(memory, 0, bytes);
}

static double *receive(long *length) {
  double count;
  if (fread(&count, sizeof count, 1, stdin) != 1) exit(1);
  double *values = allocate(count, sizeof *values);
  if (fread(values, sizeof *values, count, stdin) != count) exit(1);
  if (length) *length = count;
  return values;
}

static int *receive_indices(long *length) {
  long count;
  double *values = receive(&count);
  int *indices = allocate(count, sizeof *indices);
  for (long k = 0; k < count; k++) indices[k] = values[k] - 1;
  free(values);
  if (length) *length = count;
  return indices;
}

#include "grids.h"
#include "matrices.h"
#include "products.h"
#include "solid.h"

static const struct {
  const char *id;
  void (*open)(long n);
  function *evaluate;
} APPLICATIONS[] = {
    {"torsion", open_grid, torsion},
    {"bearing", open_bearing, bearing},
    {"bounded-torsion", open_grid, torsion},
    {"bounded-bearing", open_bearing, bearing},
    {"combustion", open_grid, combustion},
    {"surface", open_surface, surface},
    {"design", open_design, design},
    {"denoise", open_denoise, denoise},
    {"mesh", open_mesh, mesh},
    {"sparse-logistic", open_sparse_logistic, sparse_logistic},
    {"l1-logistic", open_sparse_logistic, l1_logistic},
    {"dense-logistic", open_dense_logistic, dense_logistic},
    {"softmax", open_softmax, softmax},
    {"ratings", open_ratings, ratings},
    {"deblur", open_deblur, deblur},
    {"typed-solid", open_solid, solid},
};

static function *open_problem(const char *id, long n) {
  for (size_t k = 0; k < sizeof APPLICATIONS / sizeof *APPLICATIONS; k++) {
    if (!strcmp(APPLICATIONS[k].id, id)) {
      APPLICATIONS[k].open(n);
      return APPLICATIONS[k].evaluate;
    }
  }
  return NULL;
}
