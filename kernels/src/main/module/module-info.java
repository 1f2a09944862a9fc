module dev.conjugo.kernels {
  requires static org.jspecify;

  exports dev.conjugo.kernels;

  // Not API. They are open to all because an engine may lie on the class path.
  exports dev.conjugo.kernels.internal.compiler;
  exports dev.conjugo.kernels.internal.compiler.autodiff;
  exports dev.conjugo.kernels.internal.compiler.bind;
  exports dev.conjugo.kernels.internal.compiler.hessian;
  exports dev.conjugo.kernels.internal.compiler.layout;
  exports dev.conjugo.kernels.internal.compiler.lower;
  exports dev.conjugo.kernels.internal.compiler.rewrite;
  exports dev.conjugo.kernels.internal.compiler.schedule;
  exports dev.conjugo.kernels.internal.compiler.syntax;
  exports dev.conjugo.kernels.internal.data;
  exports dev.conjugo.kernels.internal.engine;
  exports dev.conjugo.kernels.internal.host;
  exports dev.conjugo.kernels.internal.host.band;
  exports dev.conjugo.kernels.internal.ir;
  exports dev.conjugo.kernels.internal.numerics.elements;
  exports dev.conjugo.kernels.internal.numerics.multigrid;
  exports dev.conjugo.kernels.internal.numerics.preconditioner;
  exports dev.conjugo.kernels.internal.numerics.workspace;
  exports dev.conjugo.kernels.internal.threads;

  uses dev.conjugo.kernels.internal.engine.Backend;

  provides dev.conjugo.kernels.internal.engine.Backend with
      dev.conjugo.kernels.internal.host.ScalarBackend;
}
