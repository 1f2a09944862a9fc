module dev.conjugo.kernels {
  requires static org.jspecify;

  exports dev.conjugo.kernels;

  // Not API. They are open to all because an engine may lie on the class path.
  exports dev.conjugo.kernels.internal.band;
  exports dev.conjugo.kernels.internal.conformance;
  exports dev.conjugo.kernels.internal.data;
  exports dev.conjugo.kernels.internal.engine;
  exports dev.conjugo.kernels.internal.formula;
  exports dev.conjugo.kernels.internal.hessian;
  exports dev.conjugo.kernels.internal.host;
  exports dev.conjugo.kernels.internal.ir;
  exports dev.conjugo.kernels.internal.multigrid;
  exports dev.conjugo.kernels.internal.workspace;
  exports dev.conjugo.kernels.internal.plan;
  exports dev.conjugo.kernels.internal.problems;
  exports dev.conjugo.kernels.internal.threads;

  uses dev.conjugo.kernels.internal.engine.Backend;

  provides dev.conjugo.kernels.internal.engine.Backend with
      dev.conjugo.kernels.internal.host.ScalarBackend;
}
