package dev.conjugo.bench.internal.peer;

import java.util.List;
import java.util.stream.Stream;

/**
 * How to compile a C program.
 *
 * @param sources the resource to compile, then its headers
 * @param needs what to install if it does not compile
 */
record CBuild(String compiler, List<String> sources, List<String> flags, String needs) {
  /** With the user's C compiler. */
  CBuild(List<String> sources, List<String> flags, String needs) {
    this(System.getenv().getOrDefault("CC", "cc"), sources, flags, needs);
  }

  CBuild with(List<String> headers, List<String> moreFlags) {
    return new CBuild(compiler, join(sources, headers), join(flags, moreFlags), needs);
  }

  private static List<String> join(List<String> first, List<String> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
