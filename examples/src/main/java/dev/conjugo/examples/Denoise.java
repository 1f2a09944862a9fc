package dev.conjugo.examples;

import dev.conjugo.Matrix;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import java.awt.image.BufferedImage;
import java.awt.image.IndexColorModel;
import java.awt.image.WritableRaster;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import javax.imageio.ImageIO;

/** Removes noise from a PNG image by smoothed total variation, one colour channel at a time. */
public final class Denoise {
  private static final String MODEL =
      """
      sum(r=1..height: sum(c=1..width: (u[r, c] - noisy[r, c])^2))/2
        + weight*sum(r=1..height-1: sum(c=1..width-1:
            sqrt(1e-4 + (u[r, c+1] - u[r, c])^2 + (u[r+1, c] - u[r, c])^2)))
      over u[height, width]
      """;

  /** The model's curvature is at least 1, so this is far below one level in 255. */
  private static final Minimizer MINIMIZER = Minimizer.builder().tolerance(1e-5).build();

  private Denoise() {}

  /** Takes the input, the output, and optionally the weight of smoothness. */
  public static void main(String[] args) throws IOException {
    if (args.length < 2 || args.length > 3) {
      throw new IllegalArgumentException("Arguments: NOISY.png CLEAN.png [WEIGHT]");
    }
    BufferedImage image = read(new File(args[0]));
    Objective model =
        Objective.formula(MODEL)
            .with("width", image.getWidth())
            .with("height", image.getHeight())
            .with("weight", args.length == 3 ? Double.parseDouble(args[2]) : 0.08);
    for (int channel = 0; channel < image.getColorModel().getNumColorComponents(); channel++) {
      denoise(image.getRaster(), channel, model);
    }
    ImageIO.write(image, "png", new File(args[1]));
  }

  private static void denoise(WritableRaster raster, int channel, Objective model) {
    int width = raster.getWidth();
    int height = raster.getHeight();
    double white = (1 << raster.getSampleModel().getSampleSize(channel)) - 1;
    double[] noisy = raster.getSamples(0, 0, width, height, channel, new double[width * height]);
    Arrays.setAll(noisy, k -> noisy[k] / white);

    Result result =
        MINIMIZER.minimize(model.with("noisy", Matrix.dense(height, width, noisy)), noisy);
    System.out.printf("Channel %d in %.1f s: %s%n", channel, result.seconds(), result);
    if (!result.converged()) {
      throw new IllegalStateException(result.message());
    }

    double[] clean = result.x();
    Arrays.setAll(clean, k -> Math.rint(white * Math.max(0, Math.min(1, clean[k]))));
    raster.setSamples(0, 0, width, height, channel, clean);
  }

  /** The samples of a palette image are not intensities, so it is converted. */
  private static BufferedImage read(File file) throws IOException {
    BufferedImage image = file.canRead() ? ImageIO.read(file) : null;
    if (image == null) {
      throw new IOException(file + " is not a readable image");
    }
    return image.getColorModel() instanceof IndexColorModel palette
        ? palette.convertToIntDiscrete(image.getRaster(), false)
        : image;
  }
}
