package dev.conjugo.kernels.internal.engine;

import dev.conjugo.kernels.BackendException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/** Finds the backends on the class path and opens the one asked for. */
public final class Engines {
  private static final String AUTO = "auto";
  private static final List<String> NAMES = List.of("scalar", "simd", "cuda");
  private static final List<String> ARTIFACTS = List.of("kernels", "engine-cpu", "engine-gpu");
  private static final List<Backend> BACKENDS = load();

  private Engines() {}

  /** The ids that may be asked for. */
  public static List<String> choices() {
    return Stream.concat(Stream.of(AUTO), NAMES.stream()).toList();
  }

  /** The backends on the class path, whether or not they can run here. */
  public static List<Backend> backends() {
    return BACKENDS;
  }

  /**
   * Opens an engine for n variables.
   *
   * @param backend auto or a backend's id, in any letter case
   * @throws BackendException if the backend is unknown or cannot run here
   */
  public static Engine open(String backend, int threads, int n) {
    return open(BACKENDS, backend, threads, n);
  }

  static Engine open(List<Backend> backends, String backend, int threads, int n) {
    if (threads < 1) {
      throw new IllegalArgumentException("threads must be at least 1, but is " + threads + ".");
    }
    String name = backend.strip().toLowerCase(Locale.ROOT);
    if (name.equals(AUTO)) {
      return openBest(backends, threads, n);
    }
    for (Backend candidate : backends) {
      if (candidate.name().equals(name)) {
        Optional<String> obstacle = candidate.obstacle();
        if (obstacle.isPresent()) {
          throw unavailable(name, obstacle.get());
        }
        return candidate.open(threads);
      }
    }
    if (NAMES.contains(name)) {
      String artifact = "dev.conjugo:conjugo-" + ARTIFACTS.get(NAMES.indexOf(name));
      throw unavailable(name, "Add " + artifact + " to the class path.");
    }
    throw new BackendException(
        "Unknown backend '" + backend + "'. Choose from auto, " + String.join(", ", NAMES) + ".");
  }

  private static Engine openBest(List<Backend> backends, int threads, int n) {
    var remaining = new ArrayList<>(backends);
    while (!remaining.isEmpty()) {
      Backend best = remaining.get(0);
      for (Backend other : remaining) {
        best = other.preference(n) > best.preference(n) ? other : best;
      }
      if (best.preference(n) <= 0) {
        break;
      }
      if (best.obstacle().isEmpty()) {
        try {
          return best.open(threads);
        } catch (BackendException e) {
          // A device can be present and yet busy or full.
          if (remaining.size() == 1) {
            throw e;
          }
          System.getLogger("dev.conjugo")
              .log(
                  System.Logger.Level.WARNING,
                  "Passing over " + best.name() + ". " + e.getMessage());
        }
      } else {
        Optional<Engine> substitute = best.substitute(threads);
        if (substitute.isPresent()) {
          return substitute.get();
        }
      }
      remaining.remove(best);
    }
    throw new BackendException(
        "No backend was found. If Conjugo was repackaged, merge its META-INF/services files.");
  }

  private static BackendException unavailable(String name, String obstacle) {
    return new BackendException("The " + name + " backend is unavailable. " + obstacle);
  }

  private static List<Backend> load() {
    var backends = new ArrayList<Backend>();
    for (Backend backend : ServiceLoader.load(Backend.class, Backend.class.getClassLoader())) {
      backends.add(backend);
    }
    return List.copyOf(backends);
  }
}
