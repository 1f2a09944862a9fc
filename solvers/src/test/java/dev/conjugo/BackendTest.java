package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BackendTest {
  @ParameterizedTest
  @ValueSource(strings = {"scalar", "auto"})
  void vectorsAreCopiesAndTheOperationsAreExact(String name) {
    try (Backend backend = Backend.open(name)) {
      double[] values = {3, -4};
      Vector x = backend.vector(values);
      Vector y = backend.zeros(2);
      backend.copy(x, y);
      backend.scale(2, y);
      backend.axpy(-1, x, y);
      backend.axpy(1, x, x);
      x.toArray()[0] = 99;

      assertThat(values).containsExactly(3, -4);
      assertThat(x.toArray()).containsExactly(6, -8);
      assertThat(List.of(backend.dot(x, y), backend.norm2(y), backend.normInf(y)))
          .containsExactly(50.0, 5.0, 4.0);
    }
  }

  /** The formula keeps its pairs in two planes, and the user sees nothing of that. */
  @Test
  void anObjectiveGivesItsDerivativesInTheUsersOrder() {
    Objective formula = Objective.formula("sum(i=1..n/2: x[2*i-1]^2*x[2*i])");
    for (Objective objective :
        List.of(formula, Objective.of((x, g) -> Functions.evaluate(formula, x, g)))) {
      try (Backend backend = Backend.open()) {
        CompiledObjective f = backend.compile(objective, 4);
        Vector x = backend.vector(new double[] {1, 2, 3, 4});
        Vector g = backend.zeros(4);
        Vector v = backend.vector(new double[] {1, 0, 0, 1});

        assertThat(f.valueAndGradient(x, g)).isEqualTo(38).isEqualTo(f.value(x));
        assertThat(g.toArray()).containsExactly(4, 1, 24, 9);
        f.hessianProduct(x, v, v);
        assertThat(v.toArray()).containsExactly(new double[] {4, 2, 6, 0}, within(1e-6));
      }
    }
  }

  @Test
  void aHessianProductFollowsItsOwnPoint() {
    try (Backend backend = Backend.open()) {
      CompiledObjective f = backend.compile(Objective.formula("sum(i=1..n: x[i])^3"), 50);
      Vector ones = backend.vector(DoubleStream.generate(() -> 1).limit(50).toArray());
      Vector product = backend.zeros(50);
      f.hessianProduct(product, ones, product);
      f.value(product);
      f.hessianProduct(ones, ones, product);
      assertThat(product.toArray()).containsOnly(6 * 50 * 50);
    }
  }

  /** A term whose weight is 0 adds nothing to the gradient, and still has curvature. */
  @Test
  void aResidualOfZeroKeepsItsCurvature() {
    Matrix a = Matrix.csr(2, 2, new int[] {0, 2, 3}, new int[] {0, 1, 1}, new double[] {1, 2, 3});
    for (String text :
        List.of(
            "sum(r=1..2: sum(j=1..n: A[r, j]*x[j])^2)/2",
            "sum(r=1..2: sum(j=1..n: A[r, j]*max(x[j], -9))^2)/2",
            "sum(r=1..2: sum(j=1..n: A[r, j]*sinh(x[j]))^2)/2")) {
      try (Backend backend = Backend.open()) {
        Vector v = backend.vector(new double[] {1, 1});
        backend
            .compile(Objective.formula(text).with("A", a), 2)
            .hessianProduct(backend.zeros(2), v, v);
        assertThat(v.toArray()).as(text).containsExactly(3, 15);
      }
    }
  }

  @Test
  void misuseIsAClearError() {
    Backend backend = Backend.open();
    Vector x = backend.zeros(3);
    Vector gone = backend.zeros(3);
    gone.close();
    CompiledObjective f = backend.compile(Objective.formula("x[1]^2"), 3);
    CompiledObjective closing =
        backend.compile(
            Objective.of(
                (at, g) -> {
                  backend.close();
                  return 0;
                }),
            3);
    try (Backend other = Backend.open()) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> other.norm2(x))
          .withMessageContaining("another backend");
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> backend.dot(x, backend.zeros(4)))
        .withMessageContaining("3 and 4");
    assertThatIllegalArgumentException().isThrownBy(() -> x.set(new double[2]));
    assertThatIllegalArgumentException().isThrownBy(() -> f.value(backend.zeros(2)));
    assertThatIllegalArgumentException().isThrownBy(() -> f.valueAndGradient(x, x));
    assertThatIllegalArgumentException().isThrownBy(() -> backend.zeros(0));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> backend.compile(Objective.formula("x[1]").plusL1(1), 1));
    assertThatIllegalStateException()
        .isThrownBy(() -> backend.axpy(1, gone, x))
        .withMessage("The vector is closed");
    assertThatIllegalStateException()
        .isThrownBy(() -> closing.value(x))
        .withMessageContaining("callback");
    backend.close();
    backend.close();
    x.close();
    assertThatIllegalStateException().isThrownBy(x::toArray).withMessage("The backend is closed");
    assertThatIllegalStateException().isThrownBy(() -> f.value(x));
  }

  @Test
  void anEmptySumAndATieKeepTheHessianRight() {
    Matrix a = Matrix.csr(2, 2, new int[] {0, 0, 1}, new int[] {1}, new double[] {1});
    Map<Objective, double[]> products =
        Map.of(
            Objective.formula("abs(x[1])^2 + max(x[2], 0) + log1p(exp(-abs(x[2])))"),
            new double[] {2, 0.25},
            Objective.formula("sum(i=1..n: log(exp(x[i]) + sum(j=i+1..n: exp(x[j]))) + i*x[i]^2)"),
            new double[] {2, 4},
            Objective.formula("sum(r=1..2: (x[r] + sqrt(sum(j=1..n: A[r, j]*exp(2*x[j]))))^2)")
                .with("A", a),
            new double[] {2, 10});
    try (Backend backend = Backend.open()) {
      products.forEach(
          (formula, expected) -> {
            Vector v = backend.vector(new double[] {1, 1});
            backend.compile(formula, 2).hessianProduct(backend.zeros(2), v, v);
            assertThat(v.toArray()).as(formula.toString()).containsExactly(expected, within(1e-14));
          });
    }
  }
}
