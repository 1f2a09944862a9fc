module dev.conjugo.problems {
  requires dev.conjugo.kernels;
  requires static org.jspecify;

  // Not API.
  exports dev.conjugo.problems.internal;
}
