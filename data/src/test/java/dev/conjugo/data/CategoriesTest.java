package dev.conjugo.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.conjugo.Unknown;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CategoriesTest {
  @TempDir Path folder;

  private DataFile file(String text) throws IOException {
    return DataFile.of(Files.writeString(folder.resolve("sales.csv"), text));
  }

  private static DataFile.Part categories(DataFile file, @Nullable String part) {
    return file.read(List.of(), List.of(new DataFile.Request(part, "shop"))).get(0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "shop,sold\nOld Town,1\nCaf\u00e9 9,2\nOld Town,3\n",
        "\uFEFFsold;Shop\r\n1,5;\"Old Town\"\r\n2,5; Cafe\u0301 9 \r\n\r\n3,5;Old\u00a0Town\r\n",
        "Sales in May\n\nshop\tsold\nOld Town\t1\nCaf\u00e9 9\t2\nOld  Town\t3",
        "shop\nOld Town\nCaf\u00e9 9\nOld Town\n",
        "Old Town\nCaf\u00e9 9\nOld Town\n",
        "clerk,shop\nAnn,Old Town\nBo,Caf\u00e9 9\nAnn,Old Town\n",
        ",shop\n0,Old Town\n1,Caf\u00e9 9\n2,Old Town\n",
        "\"shop\" \"sold\"\n\"Old Town\" 1\n\"Caf\u00e9 9\" 2\n\"Old Town\" 3\n"
      })
  void labelsReadAlikeHoweverTheyAreSaved(String text) throws IOException {
    DataFile.Part shops = categories(file(text), null);
    assertThat(shops.labels()).containsExactly("Caf\u00e9 9", "Old Town");
    assertThat(shops.vector()).containsExactly(2, 1, 2);
  }

  @Test
  void idsSortAsNumbersAndKeepTheirDigits() throws IOException {
    assertThat(
            categories(file("shop\n10\n9.0\n9007199254740993\n9007199254740992\n007\n9\n"), "shop")
                .labels())
        .containsExactly("007", "9", "10", "9007199254740992", "9007199254740993");
    DataFile.Part mixed = categories(file("shop\nA7\nB2\n12\n13\n14\n"), "shop");
    assertThat(mixed.vector()).containsExactly(4, 5, 1, 2, 3);
  }

  @Test
  void labelsComeBackFromAnArchive() throws IOException {
    List<String> labels = List.of("=1+1", "a, \"b\"", "\uD83D\uDE00");
    Path fit = folder.resolve("fit.npz");
    try (OutputStream out = Files.newOutputStream(fit)) {
      DataFile.writeNpz(
          List.of(new Unknown("b", 0, List.of(3))),
          new double[] {7, 5, 7},
          Map.of("shop", labels),
          out);
    }
    assertThat(categories(DataFile.of(fit), "shop.labels").labels()).isEqualTo(labels);
    assertThat(categories(DataFile.of(fit), "b").labels()).containsExactly("5", "7");
  }

  @Test
  void faultsNameTheirLine() {
    assertThatThrownBy(() -> categories(file("shop,sold\nA,1\n,2\n"), "shop"))
        .hasMessageContainingAll("line 3", "is empty");
    assertThatThrownBy(() -> categories(file("shop\nA\n#1\nB\n"), "shop"))
        .hasMessageContainingAll("line 3", "could begin a comment");
    assertThatThrownBy(() -> categories(file("shop,sold\nA,1\n"), "shop,sold"))
        .hasMessageContaining("one column");
    assertThatThrownBy(() -> categories(file("store,sold\nA,1\n"), "shop"))
        .hasMessageContaining("no column 'shop'");
  }

  @Test
  void aListOfColumnsKeepsItsOrder() throws IOException {
    DataFile table = file("shop,age,price,stock,\"age,price\"\nA,1,2,3,4\nB,5,6,7,8\n");
    assertThat(table.vector("stock, age")).containsExactly(3, 1, 7, 5);
    assertThat(table.matrix("5,age..price").cols()).isEqualTo(3);
    assertThat(table.vector("age,price")).containsExactly(4, 8);
    assertThatThrownBy(() -> table.matrix("age,prise"))
        .hasMessageContaining("Did you mean 'price'?");
  }
}
