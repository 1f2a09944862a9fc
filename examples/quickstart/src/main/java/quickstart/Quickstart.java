package quickstart;

import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import java.util.Random;

public class Quickstart {
  public static void main(String[] args) {
    double[] noisy = new Random(1).doubles(1_000_000).toArray();
    String model = "sum(i=1..n: (x[i] - y[i])^2) + w*sum(i=1..n-1: sqrt(1e-4 + (x[i+1] - x[i])^2))";
    Objective denoise = Objective.formula(model).with("y", noisy).with("w", 0.3);

    Result result = Minimizer.builder().build().minimize(denoise, noisy);

    System.out.println(result); // result.x() is the smoothed signal
    System.out.println("backend: " + result.backend());
  }
}
