package dev.conjugo.internal.method;

import static dev.conjugo.internal.method.CgRule.Form.PLAIN;
import static dev.conjugo.internal.method.CgRule.Form.PROJECTED;

import dev.conjugo.BetaRule;
import dev.conjugo.internal.Ids;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.internal.linesearch.Conditions.Kind;
import dev.conjugo.internal.method.CgRule.CgCoefficients;
import dev.conjugo.internal.method.CgRule.Form;
import dev.conjugo.internal.method.MethodSpec.About;
import dev.conjugo.internal.method.MethodSpec.Family;
import dev.conjugo.internal.method.MethodSpec.Memory;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The built-in methods with their defaults. */
public final class Methods {
  private static final String A = "Andrei 2009";
  private static final String S = "Salih 2018";
  private static final String K = "Kaelo 2020";
  private static final String N = "Narayanan 2017";
  private static final String B = "Khelladi 2022";
  private static final String CLASSICAL = "all five papers";
  private static final String OUR_DEFAULT = "The default is ours: the paper gives none.";
  private static final String INVERSE =
      "H approximates the inverse Hessian, from c I with c = sy/yy, and the CG term is scaled by c"
          + " too; as printed, g is multiplied by the Hessian's approximation.";

  private static final Conditions TIGHT = Conditions.of(Kind.STRONG_WOLFE);
  private static final Conditions LOOSE = TIGHT.with(Map.of("sigma", 0.9));
  private static final CgRule NO_RULE = (p, constants) -> CgCoefficients.STEEPEST;
  private static final int HISTORY = 5;

  private static final List<MethodSpec> ALL =
      List.of(
          new Draft("auto", NO_RULE, "chosen from the objective's structure", "Conjugo")
              .build(Family.AUTO, Memory.NONE),
          plain(
                  "ccomb",
                  "a ((1 - t) PRP + t gg/ys), t = (gy ys - gy pp)/(gy ys - gg pp) in [0, 1]",
                  A)
              .powell()
              .noting("The factor a is there because the paper's direction holds s = a d.")
              .cg(),
          plain("yhm", "PRP if 0 <= gp <= gg, else WYL", S).cg(),
          projected("pkt", "(gy if 0 < gp < gg, else gg)/max(dy, -pd)", K).powell().cg(),
          plain("nkt", "Q(PRP + 2 gp/pp), with the minus root", N)
              .noting("Q keeps the max(0, b) of Kaelo 2020, which the paper's equation 8 omits.")
              .cg(),
          projected("mlscd", "LS-CD", B).cg(),
          projected("mmdl", "max(0, min(DHSDL, DLSDL))", B).with("mu", 1.2).cg(),
          new Draft("bfgs-cg", Betas.rule("bfgs-cg", PROJECTED), "d = -H g + c projected(LS-CD)", B)
              .noting(INVERSE)
              .build(Family.HYBRID, Memory.LIMITED),
          new Draft(
                  "bfgs-cg-ibrahim",
                  Betas.rule("bfgs-cg-ibrahim", PLAIN),
                  "d = -H g + c eta (-g + beta d), beta = gp/gd",
                  B)
              .with("eta", 1)
              .noting(INVERSE + " " + OUR_DEFAULT)
              .build(Family.HYBRID, Memory.LIMITED),
          new Draft("bfgs", NO_RULE, "d = -H g, dense", B).build(Family.BFGS, Memory.DENSE),
          new Draft("lbfgs", NO_RULE, "d = -H g, limited memory", "the usual peer")
              .build(Family.BFGS, Memory.LIMITED),
          plain("fr", "gg/pp", CLASSICAL).cg(),
          plain("dy", "gg/dy", CLASSICAL).cg(),
          plain("cd", "-gg/pd", CLASSICAL).cg(),
          plain("prp", "gy/pp", CLASSICAL).cg(),
          plain("hs", "gy/dy", CLASSICAL).cg(),
          plain("ls", "-gy/pd", CLASSICAL).cg(),
          plain("prp+", "max(0, PRP)", N).cg(),
          plain("ts", "PRP if 0 <= PRP <= FR, else FR", A, K).cg(),
          plain("hus", "max(0, min(PRP, FR))", A).cg(),
          plain("gn", "max(-FR, min(PRP, FR))", A).cg(),
          plain("ls-cd", "max(0, min(LS, CD))", A, B).cg(),
          plain("hdy", "max(-DY (1 - sigma)/(1 + sigma), min(HS, DY))", A).cg(),
          plain("hdyz", "max(0, min(HS, DY))", A).cg(),
          plain("wyl", "(gg - r gp)/pp", S, K).cg(),
          plain("ywh", "(gg - r gp)/dy", K).cg(),
          plain("jhj", "(gg - max(0, r gp))/max(pp, dy)", K).cg(),
          plain("azprp", "PRP if gg > abs(gp), else max(0, (gg - a sqrt(dd/yy) abs(gp))/pp)", K)
              .cg(),
          plain("hq+", "Q(PRP), with the plus root", N, K).cg(),
          plain("hq-", "Q(PRP), with the minus root", N, K).cg(),
          plain("mgw", "max(0, min(FR, PRP, PRP + 2 gp/pp))", N).cg(),
          plain("dy-family", "gg/(lambda pp + (1 - lambda) dy)", N).with("lambda", 0.5).cg(),
          plain("ls-dy", "(1 - gamma) LS + gamma DY", N).with("gamma", 0.5).cg(),
          plain("dl", "HS - t a gd/dy", B).with("t", 0.1).cg(),
          plain("dhsdl", "(gg - r abs(gp))/(mu abs(gd) + dy) - a^2 gd/dy", B).with("mu", 1.2).cg(),
          plain("dlsdl", "(gg - r abs(gp))/(mu abs(gd) - pd) - a^2 gd/dy", B).with("mu", 1.2).cg(),
          projected("mfr", "FR", B).cg(),
          projected("mdy", "DY", B).cg(),
          projected("nh1", "HUS", B).cg(),
          projected("nh2", "HDYZ", B).cg(),
          plain("hz", "max((gy - 2 yy gd/dy)/dy, -1/(sqrt(dd) min(0.01, sqrt(pp))))", A).cg(),
          new Draft("zdk", Betas::zdk, "spectral, beta = gz/dz - zz gd/dz^2", K)
              .with(Map.of("d", 1e-6, "r", 1.0, "eta", 0.01, "tau", 10.0, "plus", 1.0))
              .noting("The constants are ours: the paper gives none.")
              .cg());

  private Methods() {}

  public static List<MethodSpec> all() {
    return ALL;
  }

  public static MethodSpec named(String id) {
    return Ids.find("method", id, ALL, MethodSpec::id);
  }

  public static MethodSpec custom(String id, Form form, BetaRule rule) {
    Objects.requireNonNull(rule, "rule");
    if (id.isBlank() || ALL.stream().anyMatch(known -> known.id().equalsIgnoreCase(id))) {
      throw new IllegalArgumentException(
          "A rule of your own needs an id that no built-in method has, not '" + id + "'");
    }
    return new Draft(id, form.of((p, constants) -> rule.beta(p)), Ids.of(form), "the user").cg();
  }

  /** The id, with the options if they are not the built-in ones. */
  public static String label(MethodSpec recipe) {
    boolean usual = ALL.contains(recipe) || recipe.options().isEmpty();
    return usual ? recipe.id() : recipe.id() + " (" + recipe.options() + ")";
  }

  private static Draft plain(String id, String beta, String... sources) {
    return new Draft(id, Betas.rule(id, PLAIN), "plain, beta = ".concat(beta), sources);
  }

  private static Draft projected(String id, String beta, String... sources) {
    return new Draft(id, Betas.rule(id, PROJECTED), "projected, beta = ".concat(beta), sources);
  }

  /** A line of the table above. */
  private static final class Draft {
    private final String id;
    private final CgRule rule;
    private final String formula;
    private final String source;
    private Map<String, Double> parameters = Map.of();
    private String departures = "";
    private boolean powell;

    Draft(String id, CgRule rule, String formula, String... sources) {
      this.id = id;
      this.rule = rule;
      this.formula = formula;
      this.source = String.join(", ", sources);
    }

    Draft with(String name, double value) {
      return with(Map.of(name, value)).noting(OUR_DEFAULT);
    }

    Draft with(Map<String, Double> values) {
      parameters = values;
      return this;
    }

    Draft noting(String text) {
      departures = text;
      return this;
    }

    Draft powell() {
      powell = true;
      return this;
    }

    MethodSpec cg() {
      return build(Family.CG, Memory.NONE);
    }

    MethodSpec build(Family family, Memory memory) {
      return new MethodSpec(
          id,
          family,
          rule,
          parameters,
          memory,
          memory == Memory.LIMITED ? HISTORY : 0,
          powell,
          family == Family.CG ? TIGHT : LOOSE,
          new About(formula, source, departures));
    }
  }
}
