package dev.conjugo.data.internal.mesh;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.conjugo.Unknown;
import dev.conjugo.data.DataFile;
import dev.conjugo.data.Mesh;
import dev.conjugo.data.internal.input.FileException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.w3c.dom.NodeList;

/**
 * The boxes were written by Gmsh 4.15: 2 by 1 by 1, in two groups, with a named and a numbered
 * face.
 */
class MeshFilesTest {
  private static final List<String> BOXES =
      List.of("2.2-text", "2.2-binary", "4.1-text", "4.1-binary");

  /** Its tags have gaps, and are out of order. */
  private static final String SQUARE =
      """
      $MeshFormat
      2.2 0 8
      $EndMeshFormat
      $Nodes
      4
      30 1 1 0
      10 0 0 0
      20 1 0 0
      40 0 1 0
      $EndNodes
      $Elements
      2
      1 2 2 0 1 10 20 30
      2 2 2 5 1 10 30 40
      $EndElements
      """;

  @TempDir Path folder;

  static List<String> boxes() {
    return BOXES;
  }

  private static byte[] box(String kind) throws IOException {
    try (InputStream in = MeshFilesTest.class.getResourceAsStream("box-" + kind + ".msh")) {
      return in.readAllBytes();
    }
  }

  private DataFile file(String name, byte[] bytes) throws IOException {
    return DataFile.of(Files.write(folder.resolve(name), bytes));
  }

  private DataFile file(String name, String text) throws IOException {
    return file(name, text.getBytes(ISO_8859_1));
  }

  private static double volume(double[] points, int a, int b, int c, int apex) {
    double volume = 0;
    for (int k = 0; k < 3; k++) {
      IntToDoubleFunction along = at -> points[at] - (apex < 0 ? 0 : points[3 * apex + at % 3]);
      volume +=
          along.applyAsDouble(3 * a + k)
              * (along.applyAsDouble(3 * b + (k + 1) % 3) * along.applyAsDouble(3 * c + (k + 2) % 3)
                  - along.applyAsDouble(3 * b + (k + 2) % 3)
                      * along.applyAsDouble(3 * c + (k + 1) % 3));
    }
    return volume / 6;
  }

  private static double enclosed(Mesh mesh) {
    int[] faces = mesh.surface();
    return IntStream.range(0, faces.length / 3)
        .mapToDouble(
            k -> volume(mesh.points(), faces[3 * k], faces[3 * k + 1], faces[3 * k + 2], -1))
        .sum();
  }

  @ParameterizedTest
  @MethodSource("boxes")
  void eachFormOfABoxHasItsVolumeAndItsFaces(String kind) throws IOException {
    DataFile box = file("box.msh", box(kind));
    double[] x = box.vector("points");
    int[] t = Arrays.stream(box.vector("tetrahedra")).mapToInt(node -> (int) node - 1).toArray();

    assertThat(x).hasSize(3 * 14);
    assertThat(
            IntStream.range(0, t.length / 4)
                .mapToDouble(e -> volume(x, t[4 * e + 1], t[4 * e + 2], t[4 * e + 3], t[4 * e]))
                .toArray())
        .containsExactly(DoubleStream.generate(() -> 2.0 / 24).limit(24).toArray(), within(1e-14));
    assertThat(box.vector("Left Wall"))
        .containsExactly(IntStream.range(0, 14).mapToDouble(a -> x[3 * a] == 0 ? 1 : 0).toArray());
    assertThat(box.vector("7"))
        .containsExactly(IntStream.range(0, 14).mapToDouble(a -> x[3 * a] == 2 ? 1 : 0).toArray());
    assertThat(box.vector("steel")).containsOnly(1);
    assertThat(box.mesh().surface()).hasSize(3 * 24);
    assertThat(enclosed(box.mesh())).isCloseTo(2, within(1e-14));
  }

  @ParameterizedTest
  @MethodSource("boxes")
  void aFileThatIsCutOrDamagedIsReadOrRefusedByName(String kind) throws IOException {
    byte[] whole = box(kind);
    int elements = new String(whole, ISO_8859_1).indexOf("$EndElements");
    var random = new Random(1);
    for (int length = 13; length < elements + 8; length += 7) {
      DataFile cut = file("box.msh", Arrays.copyOf(whole, length));
      assertThatIllegalArgumentException()
          .isThrownBy(() -> cut.vector("tetrahedra"))
          .withMessageContaining("box.msh");

      byte[] damaged = whole.clone();
      damaged[length] = (byte) random.nextInt(256);
      DataFile other = file("box.msh", damaged);
      Throwable thrown = catchThrowable(() -> other.mesh().surface());
      assertThat(thrown == null || thrown instanceof FileException).as("%s", thrown).isTrue();
    }
  }

  @Test
  void nodesAreNumberedInTheOrderOfTheirTagsHoweverTheTextWasSaved() throws IOException {
    String untidy =
        "$Comments\n$Nodes\n$EndComments\n"
            + SQUARE.replace("\n", " \r\n")
            + "$NodeData\n1\n$EndNodeData";
    for (byte[] bytes :
        List.of(
            SQUARE.getBytes(ISO_8859_1), untidy.getBytes(ISO_8859_1), SQUARE.getBytes(UTF_16))) {
      DataFile square = file("square", bytes);
      assertThat(square.vector("points")).containsExactly(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0);
      assertThat(square.vector("triangles")).containsExactly(1, 2, 3, 1, 3, 4);
      assertThat(square.vector("5")).containsExactly(1, 0, 1, 1);
    }
  }

  @Test
  void bytesMayComeInEitherOrder() throws IOException {
    var bytes =
        ByteBuffer.allocate(200).put("$MeshFormat\n2.2 1 8\n".getBytes(ISO_8859_1)).putInt(1);
    bytes
        .put("\n$EndMeshFormat\n$Nodes\n1\n".getBytes(ISO_8859_1))
        .putInt(1)
        .putDouble(0.5)
        .putDouble(-2)
        .putDouble(3);
    bytes.put("\n$EndNodes\n".getBytes(ISO_8859_1));
    assertThat(file("big.msh", Arrays.copyOf(bytes.array(), bytes.position())).vector("points"))
        .containsExactly(0.5, -2, 3);
  }

  @ParameterizedTest
  @CsvSource({"5, 1 2 3 4 5 6 7 8, 1", "6, 1 2 4 5 6 8, 0.5", "7, 1 2 3 4 5, 0.3333333333333333"})
  void theFacesOfEachSolidLookOutward(int type, String corners, double volume) throws IOException {
    String cube =
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n1 1 1 1\n2 2 1 1\n3 2 2 1\n4 1 2 1\n5 1 1 2\n6 2 1 2\n7 2 2 2\n8 1 2 2\n$EndNodes\n";
    assertThat(
            enclosed(
                file(
                        "one.msh",
                        cube + "$Elements\n1\n1 " + type + " 0 " + corners + "\n$EndElements")
                    .mesh()))
        .isCloseTo(volume, within(1e-14));
  }

  @Test
  void anObjFileMayHavePolygonsTexturesGroupsAndContinuedLines() throws IOException {
    DataFile sheet =
        file(
            "sheet.obj",
            """
            # A square and a triangle
            mtllib sheet.mtl
            v 0 0 0
            v 1 0 0 1.0
            v 1 1 0 0.5 0.5 0.5
            v 0 1 \\
              0
            vt 0 0
            vn 0 0 1
            f 1/1/1 2/1/1 3//1 4/1
            g flap
            v 2 0.5 1e0
            s off
            f -4 -1 -3 # the flap
            """);
    assertThat(sheet.vector("points"))
        .containsExactly(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 2, 0.5, 1);
    assertThat(sheet.vector("triangles")).containsExactly(1, 2, 3, 1, 3, 4, 2, 5, 3);
    assertThat(sheet.vector("flap")).containsExactly(0, 1, 1, 0, 1);
  }

  static Stream<Arguments> malformed() {
    String vertices = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
    return Stream.of(
        arguments(SQUARE.replace("2.2", "4.0"), "line 2: version '4.0' cannot be read"),
        arguments(
            SQUARE.replace("\n4\n", "\n2000000000\n"),
            "line 10: '$EndNodes' stands where a node's tag should"),
        arguments(
            SQUARE.replace("\n4\n", "\n99999999999\n"),
            "line 5: the number of nodes is '99999999999'"),
        arguments(SQUARE.replace("\n4\n", "\n3\n"), "line 9: '40' stands where $EndNodes should"),
        arguments(SQUARE.replace("20 1 0 0", "20 1 nan 0"), "line 8: a coordinate is 'nan'"),
        arguments(SQUARE.replace("20 1 0 0", "10 1 0 0"), "two nodes above have the tag 10"),
        arguments(SQUARE.replace("10 30 40", "10 30 41"), "line 14: an element has the node 41"),
        arguments(SQUARE.replace("10 20 30", "10 20 30 40"), "line 13: '40' is left over"),
        arguments(SQUARE.replace("2 2 2 5", "2 77 2 5"), "line 14: elements of type 77"),
        arguments(SQUARE, "the mesh has no 'tetrahedra'. Its parts are 'points', 'triangles', '5'"),
        arguments(vertices + "f 1 2 4", "line 4: it names vertex 4, but there are 3"),
        arguments(vertices + "g all\nf 1 2 2000000000", "line 5: it names vertex 2000000000"),
        arguments(vertices + "f 0 1 2", "line 4: '0' is not the number of a vertex"),
        arguments(vertices + "f 1 2 -4", "line 4: '-4' is not"),
        arguments(vertices + "f 1 2 2.5", "line 4: '2.5' is not"),
        arguments(vertices + "f 1 2", "line 4: a face has 2 vertices"),
        arguments(vertices + "v 1 2", "line 4: a vertex has 2 coordinates"),
        arguments(vertices + "v 1,5 2 3", "line 4: the coordinate '1,5'"));
  }

  @ParameterizedTest
  @MethodSource("malformed")
  void aMalformedFileGetsItsLineAndTheCause(String text, String message) throws IOException {
    DataFile mesh = file("mesh", text);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> mesh.vector("tetrahedra"))
        .withMessageContaining(message);
  }

  /** Each array of a VTK file by its name, without the length ahead of it. */
  private static Map<String, ByteBuffer> arrays(ByteArrayOutputStream file) throws Exception {
    NodeList all =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(file.toByteArray()))
            .getElementsByTagName("DataArray");
    var arrays = new HashMap<String, ByteBuffer>();
    for (int k = 0; k < all.getLength(); k++) {
      var bytes = ByteBuffer.wrap(Base64.getDecoder().decode(all.item(k).getTextContent().strip()));
      assertThat(bytes.getLong()).isEqualTo(bytes.remaining());
      arrays.put(
          all.item(k).getParentNode().getNodeName()
              + " "
              + all.item(k).getAttributes().getNamedItem("Name").getNodeValue(),
          bytes);
    }
    return arrays;
  }

  private static double[] reals(ByteBuffer bytes) {
    return DoubleStream.generate(bytes::getDouble)
        .limit(bytes.remaining() / Double.BYTES)
        .toArray();
  }

  @Test
  void aVtuFileHasEachUnknownWhereItLies() throws Exception {
    var unknowns =
        List.of(
            new Unknown("u", 0, List.of(4, 2)),
            new Unknown("p", 8, List.of(2)),
            new Unknown("a<", 10, List.of()),
            new Unknown("w", 11, List.of(3, 4)));
    var out = new ByteArrayOutputStream();
    file("square.msh", SQUARE)
        .mesh()
        .writeVtu(unknowns, IntStream.range(1, 24).asDoubleStream().toArray(), out);

    Map<String, ByteBuffer> arrays = arrays(out);
    assertThat(reals(arrays.get("PointData u")))
        .containsExactly(1, 2, 0, 3, 4, 0, 5, 6, 0, 7, 8, 0);
    assertThat(reals(arrays.get("PointData w")))
        .containsExactly(12, 16, 20, 13, 17, 21, 14, 18, 22, 15, 19, 23);
    assertThat(reals(arrays.get("CellData p"))).containsExactly(9, 10);
    assertThat(reals(arrays.get("FieldData a<"))).containsExactly(11);
    assertThat(IntStream.generate(arrays.get("Cells connectivity")::getInt).limit(6))
        .containsExactly(0, 1, 2, 0, 2, 3);
  }

  @Test
  void theFirstIndexOfAGridIsX() throws Exception {
    var out = new ByteArrayOutputStream();
    DataFile.writeVti(
        List.of(new Unknown("u", 0, List.of(2, 3))), new double[] {11, 12, 13, 21, 22, 23}, out);

    assertThat(out.toString(ISO_8859_1)).contains("WholeExtent=\"1 2 1 3 1 1\"");
    assertThat(reals(arrays(out).get("PointData u"))).containsExactly(11, 21, 12, 22, 13, 23);
  }
}
