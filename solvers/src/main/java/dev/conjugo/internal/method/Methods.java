package dev.conjugo.internal.method;

import static dev.conjugo.internal.method.Betas.ccomb;
import static dev.conjugo.internal.method.Betas.cd;
import static dev.conjugo.internal.method.Betas.daiLiao;
import static dev.conjugo.internal.method.Betas.dy;
import static dev.conjugo.internal.method.Betas.fr;
import static dev.conjugo.internal.method.Betas.hs;
import static dev.conjugo.internal.method.Betas.ls;
import static dev.conjugo.internal.method.Betas.prp;
import static dev.conjugo.internal.method.Betas.prpStar;
import static dev.conjugo.internal.method.Betas.quadraticHybrid;
import static dev.conjugo.internal.method.Betas.rgp;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;

import dev.conjugo.internal.Ids;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.internal.method.CgRule.Beta;
import dev.conjugo.internal.method.CgRule.Form;
import dev.conjugo.internal.method.MethodSpec.Definition;
import dev.conjugo.internal.method.MethodSpec.Family;
import dev.conjugo.internal.method.MethodSpec.Memory;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The built-in methods: one entry each, with its formula as text and as code. */
public final class Methods {
  private static final String ANDREI = "Andrei 2009";
  private static final String SALIH = "Salih 2018";
  private static final String KAELO = "Kaelo 2020";
  private static final String NARAYANAN = "Narayanan 2017";
  private static final String KHELLADI = "Khelladi 2022";
  private static final String ALL_PAPERS = "all five papers";
  private static final String OUR_DEFAULT = "The default is ours: the paper gives none.";
  private static final String INVERSE =
      "H approximates the inverse Hessian, from c I with c = sy/yy, and the CG term is scaled by c"
          + " too; as printed, g is multiplied by the Hessian's approximation.";
  private static final int HISTORY = 5;

  private static final CgRule NO_RULE = (p, c) -> CgCoefficients.STEEPEST;
  private static final Beta HUS = (p, c) -> max(0, min(prp(p), fr(p)));
  private static final Beta LS_CD = (p, c) -> max(0, min(ls(p), cd(p)));
  private static final Beta HDYZ = (p, c) -> max(0, min(hs(p), dy(p)));

  private static final List<MethodSpec> ALL =
      List.of(
          new Entry("auto", Family.AUTO, "chosen from the objective's structure", NO_RULE)
              .from("Conjugo"),
          plain(
                  "ccomb",
                  "a ((1 - t) PRP + t gg/ys), t = (gy ys - gy pp)/(gy ys - gg pp) in [0, 1]",
                  (p, c) -> ccomb(p))
              .powell()
              .noting("The factor a is there because the paper's direction holds s = a d.")
              .from(ANDREI),
          plain(
                  "yhm",
                  "PRP if 0 <= gp <= gg, else WYL",
                  (p, c) -> 0 <= p.gp() && p.gp() <= p.gg() ? prp(p) : (p.gg() - rgp(p)) / p.pp())
              .from(SALIH),
          projected(
                  "pkt",
                  "(gy if 0 < gp < gg, else gg)/max(dy, -pd)",
                  (p, c) ->
                      (0 < p.gp() && p.gp() < p.gg() ? p.gy() : p.gg()) / max(p.dy(), -p.pd()))
              .powell()
              .from(KAELO),
          plain(
                  "nkt",
                  "Q(PRP + 2 gp/pp), with the minus root",
                  (p, c) -> quadraticHybrid(p, prpStar(p), false))
              .noting("Q keeps the max(0, b) of Kaelo 2020, which the paper's equation 8 omits.")
              .from(NARAYANAN),
          projected("mlscd", "LS-CD", LS_CD).from(KHELLADI),
          projected(
                  "mmdl",
                  "max(0, min(DHSDL, DLSDL))",
                  (p, c) -> max(0, min(daiLiao(p, c, p.dy()), daiLiao(p, c, -p.pd()))))
              .with("mu", 1.2, Range.ABOVE_ONE)
              .from(KHELLADI),
          new Entry(
                  "bfgs-cg",
                  Family.HYBRID,
                  "d = -H g + c projected(LS-CD)",
                  Form.PROJECTED.of(LS_CD))
              .keeping(Memory.LIMITED)
              .noting(INVERSE)
              .from(KHELLADI),
          new Entry(
                  "bfgs-cg-ibrahim",
                  Family.HYBRID,
                  "d = -H g + c eta (-g + beta d), beta = gp/gd",
                  // After an exact step gd is only rounding, and the quotient as undefined as at 0.
                  Form.PLAIN.of(
                      (p, c) -> abs(p.gd()) > -1e-8 * p.pd() ? p.gp() / p.gd() : Double.NaN))
              .keeping(Memory.LIMITED)
              .with("eta", 1, Range.POSITIVE)
              .noting(INVERSE + " Where gd is 0, the CG term is left out. " + OUR_DEFAULT)
              .from(KHELLADI),
          new Entry("bfgs", Family.BFGS, "d = -H g, dense", NO_RULE)
              .keeping(Memory.DENSE)
              .from(KHELLADI),
          new Entry("lbfgs", Family.BFGS, "d = -H g, limited memory", NO_RULE)
              .keeping(Memory.LIMITED)
              .from("the usual peer"),
          new Entry(
                  "newton-cg",
                  Family.NEWTON,
                  "d = -g over the Hessian, by conjugate gradients to a tenth of the residual",
                  NO_RULE)
              .noting(
                  "A callback's products with the Hessian are differences of gradients, and count as evaluations.")
              .from("Dembo 1983"),
          plain("fr", "gg/pp", (p, c) -> fr(p)).from(ALL_PAPERS),
          plain("dy", "gg/dy", (p, c) -> dy(p)).from(ALL_PAPERS),
          plain("cd", "-gg/pd", (p, c) -> cd(p)).from(ALL_PAPERS),
          plain("prp", "gy/pp", (p, c) -> prp(p)).from(ALL_PAPERS),
          plain("hs", "gy/dy", (p, c) -> hs(p)).from(ALL_PAPERS),
          plain("ls", "-gy/pd", (p, c) -> ls(p)).from(ALL_PAPERS),
          plain("prp+", "max(0, PRP)", (p, c) -> max(0, prp(p))).from(NARAYANAN),
          plain(
                  "ts",
                  "PRP if 0 <= PRP <= FR, else FR",
                  (p, c) -> 0 <= prp(p) && prp(p) <= fr(p) ? prp(p) : fr(p))
              .from(ANDREI, KAELO),
          plain("hus", "max(0, min(PRP, FR))", HUS).from(ANDREI),
          plain("gn", "max(-FR, min(PRP, FR))", (p, c) -> max(-fr(p), min(prp(p), fr(p))))
              .from(ANDREI),
          plain("ls-cd", "max(0, min(LS, CD))", LS_CD).from(ANDREI, KHELLADI),
          plain(
                  "hdy",
                  "max(-DY (1 - sigma)/(1 + sigma), min(HS, DY))",
                  (p, c) ->
                      max(-(1 - c.get("sigma")) / (1 + c.get("sigma")) * dy(p), min(hs(p), dy(p))))
              .from(ANDREI),
          plain("hdyz", "max(0, min(HS, DY))", HDYZ).from(ANDREI),
          plain("wyl", "(gg - r gp)/pp", (p, c) -> (p.gg() - rgp(p)) / p.pp()).from(SALIH, KAELO),
          plain("ywh", "(gg - r gp)/dy", (p, c) -> (p.gg() - rgp(p)) / p.dy()).from(KAELO),
          plain(
                  "jhj",
                  "(gg - max(0, r gp))/max(pp, dy)",
                  (p, c) -> (p.gg() - max(0, rgp(p))) / max(p.pp(), p.dy()))
              .from(KAELO),
          plain(
                  "azprp",
                  "PRP if gg > abs(gp), else max(0, (gg - a sqrt(dd/yy) abs(gp))/pp)",
                  (p, c) ->
                      p.gg() > abs(p.gp())
                          ? prp(p)
                          : max(
                              0,
                              (p.gg() - p.step() * sqrt(p.dd() / p.yy()) * abs(p.gp())) / p.pp()))
              .from(KAELO),
          plain("hq+", "Q(PRP), with the plus root", (p, c) -> quadraticHybrid(p, prp(p), true))
              .from(NARAYANAN, KAELO),
          plain("hq-", "Q(PRP), with the minus root", (p, c) -> quadraticHybrid(p, prp(p), false))
              .from(NARAYANAN, KAELO),
          plain(
                  "mgw",
                  "max(0, min(FR, PRP, PRP + 2 gp/pp))",
                  (p, c) -> max(0, min(fr(p), min(prp(p), prpStar(p)))))
              .from(NARAYANAN),
          plain(
                  "dy-family",
                  "gg/(lambda pp + (1 - lambda) dy)",
                  (p, c) -> p.gg() / (c.get("lambda") * p.pp() + (1 - c.get("lambda")) * p.dy()))
              .with("lambda", 0.5, Range.FRACTION)
              .from(NARAYANAN),
          plain(
                  "ls-dy",
                  "(1 - gamma) LS + gamma DY",
                  (p, c) -> (1 - c.get("gamma")) * ls(p) + c.get("gamma") * dy(p))
              .with("gamma", 0.5, Range.FRACTION)
              .from(NARAYANAN),
          plain("dl", "HS - t a gd/dy", (p, c) -> hs(p) - c.get("t") * p.step() * p.gd() / p.dy())
              .with("t", 0.1, Range.NOT_NEGATIVE)
              .from(KHELLADI),
          plain(
                  "dhsdl",
                  "(gg - r abs(gp))/(mu abs(gd) + dy) - a^2 gd/dy",
                  (p, c) -> daiLiao(p, c, p.dy()))
              .with("mu", 1.2, Range.ABOVE_ONE)
              .from(KHELLADI),
          plain(
                  "dlsdl",
                  "(gg - r abs(gp))/(mu abs(gd) - pd) - a^2 gd/dy",
                  (p, c) -> daiLiao(p, c, -p.pd()))
              .with("mu", 1.2, Range.ABOVE_ONE)
              .from(KHELLADI),
          projected("mfr", "FR", (p, c) -> fr(p)).from(KHELLADI),
          projected("mdy", "DY", (p, c) -> dy(p)).from(KHELLADI),
          projected("nh1", "HUS", HUS).from(KHELLADI),
          projected("nh2", "HDYZ", HDYZ).from(KHELLADI),
          plain(
                  "hz",
                  "max((gy - 2 yy gd/dy)/dy, -1/(sqrt(dd) min(0.01, sqrt(pp))))",
                  (p, c) ->
                      max(
                          (p.gy() - 2 * p.yy() * p.gd() / p.dy()) / p.dy(),
                          -1 / (sqrt(p.dd()) * min(0.01, sqrt(p.pp())))))
              .from(ANDREI),
          new Entry("zdk", Family.CG, "spectral, beta = gz/dz - zz gd/dz^2", Betas::zdk)
              .with("d", 1e-6, Range.POSITIVE)
              .with("r", 1, Range.NOT_NEGATIVE)
              .with("eta", 0.01, Range.POSITIVE)
              .with("tau", 10, Range.ABOVE_ONE)
              .with("plus", 1, Range.FLAG)
              .noting("The constants are ours: the paper gives none.")
              .from(KAELO));

  private Methods() {}

  public static List<MethodSpec> all() {
    return ALL;
  }

  public static MethodSpec named(String id) {
    return Ids.find("method", id, ALL, MethodSpec::id);
  }

  public static MethodSpec custom(String id, Form form, Beta beta) {
    if (id.isBlank() || ALL.stream().anyMatch(known -> known.id().equalsIgnoreCase(id))) {
      throw new IllegalArgumentException(
          "A rule of your own needs an id that no built-in method has, not '" + id + "'");
    }
    return new Entry(id, Family.CG, Ids.of(form), form.of(beta)).from("the user");
  }

  /** The id, with the options if they are not the built-in ones. */
  public static String label(MethodSpec method) {
    return ALL.contains(method) ? method.id() : method.idAndOptions();
  }

  private static Entry plain(String id, String formula, Beta beta) {
    return new Entry(id, Family.CG, "plain, beta = ".concat(formula), Form.PLAIN.of(beta));
  }

  private static Entry projected(String id, String formula, Beta beta) {
    return new Entry(id, Family.CG, "projected, beta = ".concat(formula), Form.PROJECTED.of(beta));
  }

  private static final class Entry {
    private final String id;
    private final Family family;
    private final String formula;
    private final CgRule rule;
    private final Map<String, Double> defaults = new HashMap<>();
    private final Map<String, Range> ranges = new HashMap<>();
    private Memory memory = Memory.NONE;
    private String departures = "";
    private boolean powell;

    Entry(String id, Family family, String formula, CgRule rule) {
      this.id = id;
      this.family = family;
      this.formula = formula;
      this.rule = rule;
    }

    Entry with(String parameter, double value, Range range) {
      defaults.put(parameter, value);
      ranges.put(parameter, range);
      return noting(OUR_DEFAULT);
    }

    Entry keeping(Memory kind) {
      memory = kind;
      return this;
    }

    Entry noting(String text) {
      departures = text;
      return this;
    }

    Entry powell() {
      powell = true;
      return this;
    }

    MethodSpec from(String... sources) {
      var definition =
          new Definition(
              id,
              family,
              rule,
              Map.copyOf(ranges),
              formula,
              String.join(", ", sources),
              departures);
      Conditions search = family == Family.CG ? Conditions.TIGHT : Conditions.LOOSE;
      return new MethodSpec(
          definition, defaults, memory, memory == Memory.LIMITED ? HISTORY : 0, powell, search);
    }
  }
}
