package dev.conjugo.data.internal.mesh;

import static dev.conjugo.data.internal.input.FileException.quote;

import dev.conjugo.data.internal.array.DoubleList;
import dev.conjugo.data.internal.array.IntList;
import dev.conjugo.data.internal.input.FileException;
import dev.conjugo.data.internal.text.Tokenizer;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Gmsh's MSH format, in versions 2.2 and 4.1. Memory is taken as entries arrive, whatever the
 * counts claim.
 */
public final class Gmsh {
  private static final Pattern START = Pattern.compile("(?s)\\s*(\\$Comments.*)?\\$MeshFormat\\s");

  private record Type(Shape shape, int width) {}

  /** By their numbers in a file. */
  private static final Map<Integer, Type> TYPES = new HashMap<>();

  static {
    define(Shape.VERTICES, 15, 1);
    define(Shape.LINES, 1, 2, 8, 3, 26, 4, 27, 5, 28, 6);
    define(Shape.TRIANGLES, 2, 3, 9, 6, 20, 9, 21, 10, 22, 12, 23, 15, 24, 15, 25, 21);
    define(Shape.QUADRILATERALS, 3, 4, 16, 8, 10, 9, 36, 16, 37, 25);
    define(Shape.TETRAHEDRA, 4, 4, 11, 10, 29, 20, 30, 35, 31, 56);
    define(Shape.HEXAHEDRA, 5, 8, 17, 20, 12, 27, 92, 64, 93, 125);
    define(Shape.PRISMS, 6, 6, 18, 15, 13, 18);
    define(Shape.PYRAMIDS, 7, 5, 19, 13, 14, 14);
  }

  /** An entity or a physical group. Tags count within one dimension. */
  private record Key(int dimension, int tag) {}

  private record Block(int width, IntList nodes) {}

  private final GmshFields in;
  private boolean legacy;
  private final Map<Key, String> names = new HashMap<>();
  private final Map<Key, List<Key>> groupsOfEntities = new HashMap<>();
  private final Map<Key, BitSet> groups = new LinkedHashMap<>();
  private final Map<Shape, Block> blocks = new EnumMap<>(Shape.class);
  private final IntList listedTags = new IntList();
  private final DoubleList listedPoints = new DoubleList();

  /** In order. A node's number is the place of its tag. */
  private int[] tags = {};

  private double[] points = {};

  private Gmsh(GmshFields in) {
    this.in = in;
  }

  private static void define(Shape shape, int... numbersAndWidths) {
    for (int k = 0; k < numbersAndWidths.length; k += 2) {
      TYPES.put(numbersAndWidths[k], new Type(shape, numbersAndWidths[k + 1]));
    }
  }

  public static boolean begins(String head) {
    return START.matcher(head).lookingAt();
  }

  public static MeshContent read(InputStream bytes, Path file) throws IOException {
    var reader = new Gmsh(new GmshFields(new Tokenizer(bytes, file, '\n')));
    for (String section; (section = reader.in.nextSection()) != null; ) {
      reader.read(section);
    }
    if (reader.tags.length == 0) {
      throw new FileException(file, "it has no nodes. Was it saved before the mesh was made?");
    }
    var cells = new ArrayList<Cells>();
    // Version 2 repeats an element for each group that it is in.
    reader.blocks.forEach(
        (shape, block) -> cells.add(new Cells(shape, block.width, block.nodes.drain()).distinct()));
    var named = new LinkedHashMap<String, BitSet>();
    reader.groups.forEach(
        (group, nodes) ->
            named
                .computeIfAbsent(
                    reader.names.getOrDefault(group, "" + group.tag), unused -> new BitSet())
                .or(nodes));
    return new MeshContent(file, "Gmsh", reader.points, cells, named);
  }

  private void read(String section) throws IOException {
    switch (section) {
      case "MeshFormat" -> format();
      case "PhysicalNames" -> names();
      case "Entities" -> entities();
      case "Nodes" -> nodes();
      case "Elements" -> elements();
      case "PartitionedEntities", "ParametricNodes" ->
          throw in.fault("$%s cannot be read. Save the mesh without them".formatted(section));
      default -> {
        in.skipSection();
        return;
      }
    }
    in.endSection();
  }

  private void format() throws IOException {
    String version = in.word("the version");
    legacy = version.matches("2(\\.\\d)?");
    if (!legacy && !version.equals("4.1")) {
      throw in.fault(
          "version " + quote(version) + " cannot be read. Save the mesh as version 4.1 or 2.2");
    }
    boolean binary = in.integer("the type of file", 0, 1) == 1;
    int size = in.integer("the size of a number", Integer.BYTES, Long.BYTES);
    if (binary && size != Long.BYTES && (legacy || size != Integer.BYTES)) {
      throw in.fault("numbers of " + size + " bytes cannot be read");
    }
    if (binary) {
      in.openBinary(legacy ? Integer.BYTES : size);
    }
  }

  private void names() throws IOException {
    for (int left = in.size("the number of names"); left > 0; left--) {
      var group = new Key(dimension(), Math.abs(in.tag("a group's tag")));
      String name = in.name();
      names.put(group, name.isEmpty() ? "" + group.tag : name);
    }
  }

  private int dimension() throws IOException {
    return in.integer("a dimension", 0, 3);
  }

  private void entities() throws IOException {
    in.beginData();
    int[] counts = new int[4];
    for (int dimension = 0; dimension < counts.length; dimension++) {
      counts[dimension] = in.size("a number of entities");
    }
    for (int dimension = 0; dimension < counts.length; dimension++) {
      for (int left = counts[dimension]; left > 0; left--) {
        var own = new ArrayList<Key>();
        groupsOfEntities.put(new Key(dimension, in.tag("an entity's tag")), own);
        skipReals(dimension == 0 ? 3 : 6);
        for (int k = in.size("an entity's number of groups"); k > 0; k--) {
          own.add(new Key(dimension, Math.abs(in.tag("a group's tag"))));
        }
        for (int k = dimension == 0 ? 0 : in.size("the size of an entity's boundary"); k > 0; k--) {
          in.tag("an entity's tag");
        }
      }
    }
  }

  private void skipReals(int count) throws IOException {
    for (int k = 0; k < count; k++) {
      in.real("a coordinate");
    }
  }

  /** The part of a section that lies on one entity. It gives the number of its entries. */
  private interface EntityBlock {
    int read(Key entity) throws IOException;
  }

  private void inBlocks(String things, EntityBlock block) throws IOException {
    in.beginData();
    int count = in.size("the number of blocks");
    int promised = in.size("the number of " + things);
    in.size("the least tag");
    in.size("the greatest tag");
    long found = 0;
    for (int k = 0; k < count; k++) {
      found += block.read(new Key(dimension(), in.tag("an entity's tag")));
    }
    if (found != promised) {
      throw in.fault(
          "its blocks have %s %s, but the section begins by promising %s"
              .formatted(found, things, promised));
    }
  }

  private void nodes() throws IOException {
    if (tags.length > 0) {
      throw in.fault("it has a second $Nodes");
    }
    if (legacy) {
      int count = in.size("the number of nodes");
      in.beginData();
      for (int k = 0; k < count; k++) {
        listedTags.add(in.size("a node's tag"));
        point(0);
      }
    } else {
      inBlocks("nodes", this::nodes);
    }
    sortNodes();
  }

  private int nodes(Key entity) throws IOException {
    int parameters = in.integer("the mark of parametric nodes", 0, 1) * entity.dimension;
    int count = in.size("a block's number of nodes");
    for (int k = 0; k < count; k++) {
      listedTags.add(in.size("a node's tag"));
    }
    for (int k = 0; k < count; k++) {
      point(parameters);
    }
    return count;
  }

  private void point(int parameters) throws IOException {
    for (int axis = 0; axis < 3; axis++) {
      double coordinate = in.real("a coordinate");
      if (!Double.isFinite(coordinate)) {
        throw in.fault("a coordinate is not finite");
      }
      listedPoints.add(coordinate);
    }
    skipReals(parameters);
    in.endLine("a node's coordinates");
  }

  private void sortNodes() {
    int[] listed = listedTags.drain();
    tags = Arrays.stream(listed).sorted().toArray();
    points = new double[3 * tags.length];
    for (int k = 0; k < tags.length; k++) {
      if (k > 0 && tags[k] == tags[k - 1]) {
        throw in.fault("two nodes above have the tag " + tags[k]);
      }
      for (int axis = 0, node = node(listed[k]); axis < 3; axis++) {
        points[3 * node + axis] = listedPoints.get(3 * k + axis);
      }
    }
  }

  private int node(int tag) {
    int node =
        tag > 0 && tag <= tags.length && tags[tag - 1] == tag
            ? tag - 1
            : Arrays.binarySearch(tags, tag);
    if (node < 0) {
      throw in.fault("an element has the node " + tag + ", which is not among the nodes");
    }
    return node;
  }

  private void elements() throws IOException {
    if (!legacy) {
      inBlocks("elements", this::elements);
      return;
    }
    int left = in.size("the number of elements");
    in.beginData();
    while (left > 0 && !in.isBinary()) {
      in.size("an element's tag");
      Type type = type();
      legacyElement(type, in.size("an element's number of tags"));
      left--;
    }
    while (left > 0) {
      Type type = type();
      int count = in.integer("a block's number of elements", 0, left);
      int ownTags = in.size("an element's number of tags");
      for (left -= count; count > 0; count--) {
        in.size("an element's tag");
        legacyElement(type, ownTags);
      }
    }
  }

  /** The first tag is its group, or 0. */
  private void legacyElement(Type type, int ownTags) throws IOException {
    int group = ownTags > 0 ? Math.abs(in.tag("a group's tag")) : 0;
    for (int k = 1; k < ownTags; k++) {
      in.tag("an entity's tag");
    }
    element(type, group == 0 ? List.of() : List.of(group(new Key(type.shape.dimension, group))));
  }

  private int elements(Key entity) throws IOException {
    Type type = type();
    int count = in.size("a block's number of elements");
    List<BitSet> own =
        groupsOfEntities.getOrDefault(entity, List.of()).stream().map(this::group).toList();
    for (int k = 0; k < count; k++) {
      in.size("an element's tag");
      element(type, own);
    }
    return count;
  }

  private BitSet group(Key key) {
    return groups.computeIfAbsent(key, unused -> new BitSet());
  }

  private Type type() throws IOException {
    int number = in.tag("the type of an element");
    Type type = TYPES.get(number);
    if (type == null) {
      throw in.fault("elements of type " + number + " cannot be read");
    }
    return type;
  }

  private void element(Type type, List<BitSet> own) throws IOException {
    int width = type.width;
    Block block = blocks.computeIfAbsent(type.shape, unused -> new Block(width, new IntList()));
    if (block.width != width) {
      throw in.fault(
          "its %s have both %s and %s nodes".formatted(type.shape.id(), block.width, width));
    }
    for (int k = 0; k < width; k++) {
      int node = node(in.size("a node of an element"));
      block.nodes.add(node);
      for (BitSet group : own) {
        group.set(node);
      }
    }
    in.endLine("an element's nodes");
  }
}
