package dev.conjugo;

import dev.conjugo.internal.method.Products;

/**
 * What is known after a step along d: g is the new gradient, p the previous one and y = g - p. Two
 * letters are an inner product. Under a preconditioner they are those of the transformed problem.
 * Not for implementing: later releases may add methods.
 */
public interface InnerProducts {
  /** The products of three vectors of one length, for testing a rule. */
  static InnerProducts of(double[] g, double[] p, double[] d, double step) {
    return new ProductsView(Products.of(g, p, d, step));
  }

  /** The step's length a, so that x moved by a d. */
  double step();

  /** g'g. */
  double gg();

  /** p'p. */
  double pp();

  /** g'p. */
  double gp();

  /** g'd, the slope at the end of the step. */
  double gd();

  /** p'd, the slope at its beginning. */
  double pd();

  /** d'd. */
  double dd();

  /** g'y. */
  double gy();

  /** y'y. */
  double yy();

  /** d'y. */
  double dy();
}
