package dev.conjugo.kernels.internal.host;

/**
 * What a {@link Body} leaves open, numbered as its instructions number them. The arrays may be
 * longer than the body needs.
 */
public final class Arguments {
  public double[][] arrays = {};
  public int[] offsets = {};
  public double[] uniforms = {};

  /** Makes room for this many arrays and offsets, and takes these uniforms. */
  void prepare(int arrayCount, int offsetCount, double[] values) {
    if (arrays.length < arrayCount) {
      arrays = new double[arrayCount][];
    }
    if (offsets.length < offsetCount + Scratch.PADDING) {
      offsets = new int[offsetCount + Scratch.PADDING];
    }
    if (uniforms.length < values.length + Scratch.PADDING) {
      uniforms = new double[values.length + Scratch.PADDING];
    }
    System.arraycopy(values, 0, uniforms, 0, values.length);
  }

  /** Arguments of the same lengths, which stay as they are while the loop goes on. */
  public Arguments snapshot() {
    var copy = new Arguments();
    copy.arrays = new double[arrays.length][];
    copy.offsets = offsets.clone();
    copy.uniforms = uniforms.clone();
    return copy;
  }
}
