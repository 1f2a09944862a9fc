package dev.conjugo.gpu.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.Backend;
import dev.conjugo.CompiledObjective;
import dev.conjugo.Objective;
import dev.conjugo.Vector;
import java.util.Random;
import org.junit.jupiter.api.Test;

@NeedsDevice(standIn = true)
class PublicBackendTest {
  private static final int N = 4000;

  /** Its pairs lie in two planes, so each vector is reordered on the device too. */
  private static final String FORMULA =
      "sum(i=1..n/2: lgamma(2 + x[2*i]^2)*erf(x[2*i-1]) + hypot(x[2*i], 1))";

  @Test
  void everyOperationAgreesWithTheHostAndNoVectorCrossesTheBus() {
    try (Backend gpu = Backend.open("cuda");
        Backend host = Backend.open("scalar")) {
      assertThat(iterate(gpu)).containsExactly(iterate(host), within(1e-12));
    }
  }

  private static double[] iterate(Backend backend) {
    CompiledObjective f = backend.compile(Objective.formula(FORMULA), N);
    Vector x = backend.vector(new Random(1).doubles(N).toArray());
    long before = traffic();
    Vector g = backend.zeros(N);
    Vector h = backend.zeros(N);
    for (int step = 0; step < 3; step++) {
      f.valueAndGradient(x, g);
      f.hessianProduct(x, g, h);
      backend.axpy(-0.1 * backend.dot(g, h) / Math.pow(backend.norm2(h), 2), g, x);
      backend.copy(x, h);
      backend.scale(1 / backend.normInf(h), x);
    }
    assertThat(traffic() - before).isLessThan(N);
    return x.toArray();
  }

  private static long traffic() {
    return StandIn.get("bytesUp") + StandIn.get("bytesDown");
  }
}
