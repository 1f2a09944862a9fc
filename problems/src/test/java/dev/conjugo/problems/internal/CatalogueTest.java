package dev.conjugo.problems.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;

class CatalogueTest {
  @Test
  void holdsTheWholeCollection() {
    assertThat(Catalogue.all()).hasSize(110).extracting(Problem::id).doesNotHaveDuplicates();
    assertThat(Catalogue.all()).filteredOn(Problem::scalable).hasSize(90);
    assertThat(Catalogue.all())
        .filteredOn(Problem::unconfirmed)
        .extracting(Problem::id)
        .containsExactly("shallow", "almost-perturbed-quadratic", "leon", "quartic");
  }

  @Test
  void findsAnIdInAnyCaseOrNamesTheNearest() {
    assertThat(Catalogue.find("Osborne-2").data().get("y")).hasSize(65);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Catalogue.find("ext-rosenbrok"))
        .withMessageContaining("did you mean 'ext-rosenbrock'");
  }

  @Test
  void refusesASizeThatTheFunctionCannotTake() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Catalogue.find("ext-powell").start(10))
        .withMessage("ext-powell needs n a multiple of 4, not n = 10; try n = 8");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Catalogue.find("bdqrtic").start(4))
        .withMessage("bdqrtic needs n >= 5, not n = 4; try n = 5");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Catalogue.find("wood").start(8))
        .withMessage("wood needs n = 4, not n = 8");
  }
}
