package dev.conjugo;

import dev.conjugo.internal.method.Products;

/** What a user's rule sees of a step. */
record ProductsView(
    double step,
    double gg,
    double pp,
    double gp,
    double gd,
    double pd,
    double dd,
    double gy,
    double yy,
    double dy)
    implements InnerProducts {
  ProductsView(Products p) {
    this(p.step(), p.gg(), p.pp(), p.gp(), p.gd(), p.pd(), p.dd(), p.gy(), p.yy(), p.dy());
  }
}
