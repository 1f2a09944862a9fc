package dev.conjugo;

import dev.conjugo.internal.Ids;
import dev.conjugo.internal.method.CgRule;
import dev.conjugo.internal.method.MethodSpec;
import dev.conjugo.internal.method.Methods;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * How each search direction is made. Immutable: an option gives a new method, and one that does not
 * apply or is out of range throws {@link IllegalArgumentException}.
 */
public final class Method {
  /** The most variables that a method with a dense matrix takes. */
  public static final int MAX_DENSE_SIZE = MethodSpec.MAX_DENSE_SIZE;

  /** Chooses the method and its preconditioner from the objective's structure. The default. */
  public static final Method AUTO = builtIn("auto");

  /** Andrei's convex combination of PRP and DY, with Powell's restart. */
  public static final Method CCOMB = builtIn("ccomb");

  /** Salih's hybrid of PRP and WYL. */
  public static final Method YHM = builtIn("yhm");

  /** Kaelo's projected hybrid, with Powell's restart. */
  public static final Method PKT = builtIn("pkt");

  /** Narayanan's quadratic hybrid. */
  public static final Method NKT = builtIn("nkt");

  /** The projected form of LS-CD. */
  public static final Method MLSCD = builtIn("mlscd");

  /** The projected hybrid of DHSDL and DLSDL. */
  public static final Method MMDL = builtIn("mmdl");

  /** Khelladi's sum of the BFGS and the MLSCD directions, with limited memory. */
  public static final Method BFGS_CG = builtIn("bfgs-cg");

  /** Ibrahim's sum of the BFGS and a CG direction; parameter {@code eta}. */
  public static final Method BFGS_CG_IBRAHIM = builtIn("bfgs-cg-ibrahim");

  /** BFGS with a dense matrix. */
  public static final Method BFGS = builtIn("bfgs");

  /** BFGS with limited memory. */
  public static final Method LBFGS = builtIn("lbfgs");

  /** Truncated Newton: conjugate gradients on products with the Hessian find each direction. */
  public static final Method NEWTON_CG = builtIn("newton-cg");

  /** Fletcher and Reeves. */
  public static final Method FR = builtIn("fr");

  /** Dai and Yuan. */
  public static final Method DY = builtIn("dy");

  /** Fletcher's conjugate descent. */
  public static final Method CD = builtIn("cd");

  /** Polak, Ribiere and Polyak. */
  public static final Method PRP = builtIn("prp");

  /** Hestenes and Stiefel. */
  public static final Method HS = builtIn("hs");

  /** Liu and Storey. */
  public static final Method LS = builtIn("ls");

  /** PRP, never negative. */
  public static final Method PRP_PLUS = builtIn("prp+");

  /** Touati-Ahmed and Storey. */
  public static final Method TS = builtIn("ts");

  /** Hu and Storey. */
  public static final Method HUS = builtIn("hus");

  /** Gilbert and Nocedal. */
  public static final Method GN = builtIn("gn");

  /** The smaller of LS and CD, never negative. */
  public static final Method LS_CD = builtIn("ls-cd");

  /** Dai and Yuan's hybrid of HS and DY. */
  public static final Method HDY = builtIn("hdy");

  /** The smaller of HS and DY, never negative. */
  public static final Method HDYZ = builtIn("hdyz");

  /** Wei, Yao and Liu. */
  public static final Method WYL = builtIn("wyl");

  /** Yao, Wei and Huang. */
  public static final Method YWH = builtIn("ywh");

  /** Jian, Han and Jiang. */
  public static final Method JHJ = builtIn("jhj");

  /** Alhawarat's modified PRP. */
  public static final Method AZPRP = builtIn("azprp");

  /** The quadratic hybrid of PRP and FR, with the larger root. */
  public static final Method HQ_PLUS = builtIn("hq+");

  /** The same with the smaller root. */
  public static final Method HQ_MINUS = builtIn("hq-");

  /** Mo, Gu and Wei. */
  public static final Method MGW = builtIn("mgw");

  /** Between FR and DY; parameter {@code lambda}. */
  public static final Method DY_FAMILY = builtIn("dy-family");

  /** Between LS and DY; parameter {@code gamma}. */
  public static final Method LS_DY = builtIn("ls-dy");

  /** Dai and Liao; parameter {@code t}. */
  public static final Method DL = builtIn("dl");

  /** A Dai-Liao rule over d'y; parameter {@code mu}. */
  public static final Method DHSDL = builtIn("dhsdl");

  /** A Dai-Liao rule over the last slope; parameter {@code mu}. */
  public static final Method DLSDL = builtIn("dlsdl");

  /** The projected form of FR. */
  public static final Method MFR = builtIn("mfr");

  /** The projected form of DY. */
  public static final Method MDY = builtIn("mdy");

  /** The projected form of HUS. */
  public static final Method NH1 = builtIn("nh1");

  /** The projected form of HDYZ. */
  public static final Method NH2 = builtIn("nh2");

  /** Hager and Zhang. */
  public static final Method HZ = builtIn("hz");

  /** A spectral rule on a modified secant equation; see {@link #parameters}. */
  public static final Method ZDK = builtIn("zdk");

  private final MethodSpec spec;

  private Method(MethodSpec spec) {
    this.spec = spec;
  }

  private static Method builtIn(String id) {
    return new Method(Methods.named(id));
  }

  /** Every built-in method, {@link #AUTO} first. */
  public static List<Method> all() {
    return Methods.all().stream().map(Method::new).toList();
  }

  /** The method with this id, in any letter case. An unknown id's error names the nearest. */
  public static Method byId(String id) {
    return Ids.find("method", id, all(), Method::id);
  }

  /** Your own rule, with the direction -g + beta d. It runs on the built-in rules' passes. */
  public static Method plain(String id, BetaRule rule) {
    return custom(id, CgRule.Form.PLAIN, rule);
  }

  /** Your own rule, with the direction -(1 + beta gd/gg) g + beta d, whose slope is -gg. */
  public static Method projected(String id, BetaRule rule) {
    return custom(id, CgRule.Form.PROJECTED, rule);
  }

  private static Method custom(String id, CgRule.Form form, BetaRule rule) {
    Objects.requireNonNull(rule, "rule");
    return new Method(Methods.custom(id, form, (p, constants) -> rule.beta(new ProductsView(p))));
  }

  /** Its id, such as {@code bfgs-cg}. */
  public String id() {
    return spec.id();
  }

  /** Its direction as a line of text, in the notation of {@link InnerProducts}. */
  public String formula() {
    return spec.definition().formula();
  }

  /** The papers that it is taken from. */
  public String source() {
    return spec.definition().source();
  }

  /** Where it departs from its source, or settles what that leaves open; often empty. */
  public String departures() {
    return spec.definition().departures();
  }

  /** Its parameters, memory, restart and search as they stand, as a line of text. */
  public String defaults() {
    return spec.defaults();
  }

  /** The search that it runs with unless the minimizer names another. */
  public LineSearch lineSearch() {
    return new LineSearch(spec.search());
  }

  /** Its parameters by name. */
  public Map<String, Double> parameters() {
    return spec.parameters();
  }

  /** This method with another value for one of its {@link #parameters}. */
  public Method with(String name, double value) {
    return new Method(spec.with(name, value));
  }

  /** This BFGS method or hybrid with a limited memory of so many pairs, from 1 to 100. */
  public Method withHistory(int pairs) {
    return new Method(spec.withHistory(pairs));
  }

  /** This BFGS method or hybrid with a dense matrix, for at most {@link #MAX_DENSE_SIZE}. */
  public Method dense() {
    return new Method(spec.with(MethodSpec.Memory.DENSE));
  }

  /**
   * This BFGS-CG hybrid as Khelladi 2022 prints it: g is multiplied by the dense approximation of
   * the Hessian, not of its inverse, and nothing is scaled. For study; it solves far fewer
   * problems.
   */
  public Method asPrinted() {
    return new Method(spec.with(MethodSpec.Memory.AS_PRINTED));
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Method method && spec.equals(method.spec);
  }

  @Override
  public int hashCode() {
    return spec.hashCode();
  }

  /** Its id, and the options that differ from the built-in method's. */
  @Override
  public String toString() {
    return Methods.label(spec);
  }

  MethodSpec spec() {
    return spec;
  }
}
